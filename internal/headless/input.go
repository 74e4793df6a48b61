package headless

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/internal/atomicfile"
	"github.com/gmckernel/gmckernel/internal/notebook"
	"github.com/gmckernel/gmckernel/internal/textfile"
	"github.com/gmckernel/gmckernel/interp"
	"github.com/gmckernel/gmckernel/kernelspec"
)

// standard, as a file's name, means standard input or output.
const standard = "-"

// IsNotebook tells a notebook's path from a script's.
func IsNotebook(path string) bool { return strings.EqualFold(filepath.Ext(path), ".ipynb") }

func read(o Options) (*notebook.Notebook, error) {
	var text string
	var err error
	if o.Path == standard {
		text, err = textfile.Decode(o.Stdin)
	} else {
		text, err = textfile.Read(o.Path)
	}
	if err != nil {
		return nil, err
	}
	var nb *notebook.Notebook
	if !IsNotebook(o.Path) {
		if _, err := notebook.Parse(text); err == nil {
			return nil, fmt.Errorf("%s holds a notebook; give it a name that ends in .ipynb", o.Path)
		}
		nb = notebook.FromScript(text, func(code string) bool {
			status, _ := interp.IsComplete(code)
			return status == "incomplete" && !strings.HasPrefix(strings.TrimSpace(code), "%%")
		})
	} else if nb, err = notebook.Parse(text); err != nil {
		return nil, fmt.Errorf("%s: %w", o.Path, err)
	}
	if language := nb.Language(); language != "" && !strings.EqualFold(language, "go") {
		return nil, fmt.Errorf("%s is a %s notebook, not a Go one", o.Path, language)
	}
	nb.DefaultMetadata("kernelspec", map[string]string{"name": kernelspec.Name, "display_name": "Go (gmc)", "language": "go"})
	nb.DefaultMetadata("language_info", map[string]string{"name": "go", "file_extension": ".go", "mimetype": "text/x-go"})
	return nb, nil
}

// validate refuses, before anything runs, what could not succeed or would harm the input.
func validate(o Options, nb *notebook.Notebook) error {
	switch {
	case o.Check && !IsNotebook(o.Path):
		return errors.New("--check needs a notebook with saved outputs; make one from a script with -o")
	case o.Check && !slices.ContainsFunc(nb.Cells, func(c *notebook.Cell) bool { return c.Count > 0 || len(c.Outputs) > 0 }):
		return fmt.Errorf("%s has no saved outputs to compare with; save some with -o", o.Path)
	case len(o.Parameters) > 0 && parametersCell(nb) == nil:
		return fmt.Errorf(`-p needs a cell tagged "parameters", and %s has none (in a script, start one with the line "// %%%% parameters")`, o.Path)
	case o.Output == "" || o.Output == standard:
		return nil
	case o.inPlace() && o.Check:
		return errors.New("-o would overwrite the outputs that --check compares with; name another file")
	case strings.EqualFold(filepath.Ext(o.Output), ".go") || o.inPlace() && !IsNotebook(o.Path):
		return fmt.Errorf("-o writes a notebook, and %s is a script's name; name a .ipynb file", o.Output)
	}
	return atomicfile.Probe(o.Output)
}

func (o Options) inPlace() bool {
	in, errIn := os.Stat(o.Path)
	out, errOut := os.Stat(o.Output)
	return errIn == nil && errOut == nil && os.SameFile(in, out)
}

// parametersCell returns the cell after which parameters are injected, or nil.
func parametersCell(nb *notebook.Notebook) *notebook.Cell {
	for _, cell := range nb.Cells {
		if runs(cell) && cell.Has(parametersTag) {
			return cell
		}
	}
	return nil
}

func runs(cell *notebook.Cell) bool {
	return cell.Type == notebook.Code && !cell.Has(skipTag) && strings.TrimSpace(cell.Source) != ""
}
