package kernel

import "context"

// An Interpreter runs the cells of one language. The kernel calls one method at a time.
// A MIME bundle maps media types to values that encoding/json can marshal.
type Interpreter interface {
	// Execute runs a cell, and returns after all its output. The result is a MIME bundle or nil.
	// An interrupt cancels ctx.
	Execute(ctx context.Context, c Cell, f Frontend) (result map[string]any, err error)
	// Evaluate returns the value of an expression as a MIME bundle.
	Evaluate(ctx context.Context, expr string) (map[string]any, error)
	// Complete lists what could be typed at the cursor, which counts code points.
	Complete(code string, cursor int) Completion
	// Inspect describes the name at the cursor, briefly for detail 0 and fully for 1.
	Inspect(code string, cursor, detail int) (text string, found bool)
	// IsComplete returns "complete", "invalid", or "incomplete" with the next line's indent.
	IsComplete(code string) (status, indent string)
}

// A Cell is the code of one execute request.
type Cell struct {
	Code string
	// Count is the number in the cell's prompt, or 0 for a cell that is kept out of the history.
	Count int
}

// A Frontend is the client that asked for a cell to run. Its methods are safe for concurrent use,
// and block while clients are slow to read.
type Frontend interface {
	// Stream shows text; name is "stdout" or "stderr".
	Stream(name, text string)
	// Display shows a MIME bundle. With update set it replaces the earlier display of that id.
	Display(data map[string]any, id string, update bool)
	// ClearOutput clears the cell's output, at once or when the next output arrives.
	ClearOutput(wait bool)
	// ReadLine asks the user for one line, without its line end. It returns io.EOF at the end of
	// input, and when the client takes none.
	ReadLine(ctx context.Context) (string, error)
}

// An Error is a failure as clients show it. Any other error from an Interpreter is shown by its text.
type Error struct {
	Name  string `json:"ename"`
	Value string `json:"evalue"`
	// Traceback is the whole report: notebooks show nothing else.
	Traceback []string `json:"traceback"`
}

func (e *Error) Error() string { return e.Value }

// A Completion lists the texts that could replace the code points from Start up to End.
type Completion struct {
	Matches    []Match
	Start, End int
}

// A Match is one completion.
type Match struct {
	Text string
	// Kind picks the icon beside it: "function", "variable", "module" and so on.
	Kind      string
	Signature string
}

// Info is what a kernel tells clients about itself.
type Info struct {
	Implementation string   `json:"implementation"`
	Version        string   `json:"implementation_version"`
	Banner         string   `json:"banner"`
	Language       Language `json:"language_info"`
}

// A Language tells clients how to highlight and save code.
type Language struct {
	Name           string `json:"name"`
	Version        string `json:"version"`
	MIMEType       string `json:"mimetype"`
	FileExtension  string `json:"file_extension"`
	PygmentsLexer  string `json:"pygments_lexer,omitempty"`
	CodeMirrorMode string `json:"codemirror_mode,omitempty"`
}
