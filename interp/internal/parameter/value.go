package parameter

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

type form int

const (
	bare form = iota // a number, a name, or other text without quotes
	quoted
	list
	dictionary
)

// A value is data as Python or JSON write it.
type value struct {
	form form
	text string
	// items are those of a list, or the values that go with a dictionary's keys.
	items, keys []value
}

const maxDepth = 32

// A reader takes values from the front of its text.
type reader struct{ text string }

var (
	space    = regexp.MustCompile(`^(\s|#.*)*`)
	nonReal  = regexp.MustCompile(`^float\(['"](nan|-?inf)['"]\)`)
	bareText = regexp.MustCompile(`^[^,:\[\]{}()"'#\n]+`)
)

// take drops space, and then the prefix if it is there.
func (r *reader) take(prefix string) bool {
	rest, ok := strings.CutPrefix(r.text[len(space.FindString(r.text)):], prefix)
	r.text = rest
	return ok
}

func (r *reader) unexpected() error {
	if r.text == "" {
		return errors.New("the value ends too soon")
	}
	return fmt.Errorf("cannot read the value from %.20q on", r.text)
}

func (r *reader) value(depth int) (value, error) {
	switch {
	case depth > maxDepth:
		return value{}, fmt.Errorf("the value is nested more than %d deep", maxDepth)
	case r.take("["):
		return r.items(list, "]", depth)
	case r.take("{"):
		return r.items(dictionary, "}", depth)
	case r.take("("): // a formatter's way to break a long line
		v, err := r.value(depth + 1)
		if err == nil && !r.take(")") {
			err = r.unexpected()
		}
		return v, err
	case r.take(`"`):
		return r.quoted('"')
	case r.take("'"):
		return r.quoted('\'')
	}
	if m := nonReal.FindStringSubmatch(r.text); m != nil {
		r.text = r.text[len(m[0]):]
		return value{text: m[1]}, nil
	}
	text := bareText.FindString(r.text)
	if text == "" {
		return value{}, r.unexpected()
	}
	r.text = r.text[len(text):]
	return value{text: strings.TrimSpace(text)}, nil
}

func (r *reader) items(f form, end string, depth int) (value, error) {
	v := value{form: f}
	for !r.take(end) {
		item, err := r.value(depth + 1)
		if err == nil && f == dictionary {
			if !r.take(":") {
				return v, r.unexpected()
			}
			v.keys = append(v.keys, item)
			item, err = r.value(depth + 1)
		}
		if err != nil {
			return v, err
		}
		v.items = append(v.items, item)
		if !r.take(",") && !strings.HasPrefix(r.text, end) {
			return v, r.unexpected()
		}
	}
	return v, nil
}

// quoted reads a string after its opening quote. As in Python, \xe9 is a character and not a byte.
func (r *reader) quoted(quote byte) (value, error) {
	var text strings.Builder
	for r.text == "" || r.text[0] != quote {
		char, _, rest, err := strconv.UnquoteChar(r.text, quote)
		if err != nil {
			return value{}, r.unexpected()
		}
		text.WriteRune(char)
		r.text = rest
	}
	r.text = r.text[1:]
	return value{form: quoted, text: text.String()}, nil
}

// parseValue reads a text that is one value.
func parseValue(text string) (value, error) {
	r := reader{text}
	v, err := r.value(0)
	if r.take(""); err == nil && r.text != "" {
		err = r.unexpected()
	}
	return v, err
}
