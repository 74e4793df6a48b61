package interp

import "context"

// A Frontend shows what a cell produces and supplies what it reads.
// Its methods are called one at a time, in the order that the output was made.
type Frontend interface {
	// Stream shows text, which is valid UTF-8; name is "stdout" or "stderr".
	// It may block to slow the writer down.
	Stream(name, text string)
	// Display shows a MIME bundle. With update set it replaces the earlier display of that id.
	Display(data map[string]any, id string, update bool)
	// ClearOutput clears the cell's output, at once or when the next output arrives.
	ClearOutput(wait bool)
	// ReadLine asks the user for one line, without its line end. It returns io.EOF at the end
	// of input. It alone may be called while another method is running.
	ReadLine(ctx context.Context) (string, error)
}

// A Cell is one piece of source text to run.
type Cell struct {
	// Name is what errors and tracebacks call the cell: "In[3]", or a file name.
	Name string
	Code string
	// Line is how many lines of the file come before Code.
	Line int
}

// An Error is the reason that a cell failed.
type Error struct {
	// Kind is "CompileError", "Panic", "Error", "Exit" or "KeyboardInterrupt".
	Kind string
	// Message is the cause, in one line where it fits.
	Message string
	// Traceback is the whole report as lines of plain text, the message included.
	Traceback []string
	// ExitCode is the status given to os.Exit, when Kind is "Exit".
	ExitCode int
}

func (e *Error) Error() string { return e.Message }

// A Completion lists the texts that could replace the code points from Start up to End.
type Completion struct {
	Matches    []Match
	Start, End int
}

// A Match is one completion.
type Match struct {
	Text string
	// Kind is "function", "variable", "constant", "type", "module", "field", "keyword", "magic" or "path".
	Kind      string
	Signature string
}
