package display

import (
	"fmt"
	"reflect"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/table"
	"github.com/gmckernel/gmckernel/gmcstdlib/internal/show"
)

// Table returns a table of slices, each after its name. It shows by itself, and
// has the methods CSV, Markdown and LaTeX.
//
//	display.Table("n", ns, "mean evaluations", means)
func Table(namesAndColumns ...any) (table.Table, error) {
	if len(namesAndColumns) == 0 || len(namesAndColumns)%2 != 0 {
		return table.Table{}, fmt.Errorf("display: Table needs a name and a slice for each column, and has %d arguments", len(namesAndColumns))
	}
	var t table.Table
	var columns []reflect.Value
	for i := 0; i < len(namesAndColumns); i += 2 {
		name, named := namesAndColumns[i].(string)
		column := reflect.ValueOf(namesAndColumns[i+1])
		if !named || column.Kind() != reflect.Slice && column.Kind() != reflect.Array {
			return table.Table{}, fmt.Errorf("display: column %d of Table needs a string and a slice, not %T and %T",
				i/2+1, namesAndColumns[i], namesAndColumns[i+1])
		}
		if i > 0 && column.Len() != t.Len {
			return table.Table{}, fmt.Errorf("display: column %q has %d rows, but %q has %d", name, column.Len(), t.Columns[0].Name, t.Len)
		}
		t.Columns, t.Len = append(t.Columns, table.Column{Name: name}), column.Len()
		columns = append(columns, column)
	}
	t.Row = func(i int) []table.Cell {
		row := make([]table.Cell, len(columns))
		for j, column := range columns {
			row[j] = show.Cell(column.Index(i))
		}
		return row
	}
	return t, nil
}
