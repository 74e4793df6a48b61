package notebook

import (
	"encoding/json"
	"strings"
)

// The types of output.
const (
	Stream  = "stream"
	Display = "display_data"
	Result  = "execute_result"
	Error   = "error"
)

// An Output is one thing that a cell has shown.
type Output struct {
	Type string
	// Name is "stdout" or "stderr" for a Stream, and the kind of an Error.
	Name string
	// Text is what a Stream holds, or an Error's message.
	Text      []byte
	Traceback []string
	// Data is the content of a Display or Result.
	Data Bundle
	// Count is the execution count of a Result.
	Count int
}

// A Bundle holds one thing in several forms, by MIME type: JSON types as JSON text, and binary ones in base64.
type Bundle map[string]string

func isJSON(mime string) bool { return mime == "application/json" || strings.HasSuffix(mime, "+json") }

// NewBundle converts a MIME bundle as a session makes it.
func NewBundle(data map[string]any) (Bundle, error) {
	encoded, err := marshal(data, "")
	if err != nil {
		return nil, err
	}
	var bundle Bundle
	err = json.Unmarshal(encoded, &bundle)
	return bundle, err
}

// UnmarshalJSON reads the "data" field of an output.
func (b *Bundle) UnmarshalJSON(data []byte) error {
	var forms object
	if err := json.Unmarshal(data, &forms); err != nil {
		return err
	}
	*b = Bundle{}
	for mime, raw := range forms {
		text := multiline(raw)
		if !isJSON(mime) {
			if err := json.Unmarshal(raw, &text); err != nil {
				return err
			}
		}
		(*b)[mime] = string(text)
	}
	return nil
}

// MarshalJSON writes the "data" field of an output.
func (b Bundle) MarshalJSON() ([]byte, error) {
	forms := map[string]any{}
	for mime, text := range b {
		switch {
		case isJSON(mime):
			forms[mime] = json.RawMessage(text)
		case strings.HasPrefix(mime, "text/") || mime == "image/svg+xml":
			forms[mime] = splitLines(text)
		default:
			forms[mime] = text
		}
	}
	return marshal(forms, "")
}

// UnmarshalJSON reads an element of a cell's "outputs".
func (o *Output) UnmarshalJSON(data []byte) error {
	var known struct {
		Type                string `json:"output_type"`
		Name, Ename, Evalue string
		Text                multiline
		Traceback           []string
		Data                Bundle
		Count               int `json:"execution_count"`
	}
	err := json.Unmarshal(data, &known)
	*o = Output{Type: known.Type, Name: known.Name, Text: []byte(known.Text), Traceback: known.Traceback, Data: known.Data, Count: known.Count}
	if o.Type == Error {
		o.Name, o.Text = known.Ename, []byte(known.Evalue)
	}
	return err
}

// MarshalJSON writes an element of a cell's "outputs".
func (o *Output) MarshalJSON() ([]byte, error) {
	fields := map[string]any{"output_type": o.Type}
	switch o.Type {
	case Stream:
		fields["name"], fields["text"] = o.Name, splitLines(string(o.Text))
	case Error:
		fields["ename"], fields["evalue"], fields["traceback"] = o.Name, string(o.Text), append([]string{}, o.Traceback...)
	case Result:
		fields["execution_count"] = o.Count
		fallthrough
	default:
		fields["data"], fields["metadata"] = o.Data, object{}
	}
	return marshal(fields, "")
}
