package magic

import (
	"cmp"
	"context"
	"fmt"
	"go/types"
	"slices"
	"strings"
	"text/tabwriter"
)

// help serves %help, name? and ?name.
func help(_ context.Context, c Call) error {
	if c.Args == "" {
		return listMagics(c)
	}
	if strings.HasPrefix(c.Args, "%") {
		m, ok := c.run.Table.Find(c.Args)
		if !ok {
			return fmt.Errorf("%s: %w", c.Args, c.run.unknown(c.Args))
		}
		fmt.Fprintf(c.Stdout, "%s\n    %s\n", synopsis(m), m.Summary)
		return nil
	}
	detail := 0
	if c.part.name == "??" {
		detail = 1
	}
	text, found := c.run.Host.Describe(c.Args, detail)
	if !found {
		text = "Nothing is known by the name " + c.Args + "."
	}
	fmt.Fprintln(c.Stdout, strings.TrimRight(text, "\n"))
	return nil
}

func synopsis(m Magic) string { return strings.TrimSpace(m.Spelling() + " " + m.Usage) }

func listMagics(c Call) error {
	fmt.Fprint(c.Stdout, "A cell holds Go: imports, declarations, statements and a last expression, which is shown.\n"+
		"gmc, bench, plot, display, curve, dataset and the common standard packages need no import.\n"+
		"Start with gmc.Minimize? and gmc.Options?\n\n")
	w := tabwriter.NewWriter(c.Stdout, 0, 0, 2, ' ', 0)
	for _, m := range c.run.Table {
		fmt.Fprintf(w, "%s\t%s\n", synopsis(m), m.Summary)
	}
	fmt.Fprint(w, "!command\trun a shell command\n", "name?\tshow a name's declaration and documentation\n")
	return w.Flush()
}

func who(_ context.Context, c Call) error {
	if c.Args != "" {
		return ErrUsage
	}
	objects := slices.SortedFunc(slices.Values(c.run.Host.Declared()), func(a, b types.Object) int {
		return cmp.Compare(a.Name(), b.Name())
	})
	if len(objects) == 0 {
		fmt.Fprintln(c.Stdout, "Nothing is declared.")
	}
	w := tabwriter.NewWriter(c.Stdout, 0, 0, 2, ' ', 0)
	for _, object := range objects {
		kind, typ := "var", object.Type()
		switch object.(type) {
		case *types.Const:
			kind = "const"
		case *types.Func:
			kind = "func"
		case *types.TypeName:
			kind, typ = "type", typ.Underlying()
		}
		fmt.Fprintf(w, "%s\t%s\t%s\n", kind, object.Name(), types.TypeString(typ, func(p *types.Package) string {
			if p.Path() == object.Pkg().Path() {
				return ""
			}
			return p.Name()
		}))
	}
	return w.Flush()
}

func reset(_ context.Context, c Call) error {
	// IPython's users type -f, which there skips a question that is never asked here.
	if c.Args != "" && c.Args != "-f" {
		return ErrUsage
	}
	return c.run.Host.Reset()
}
