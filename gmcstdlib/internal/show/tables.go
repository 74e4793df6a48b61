package show

import (
	"fmt"
	"reflect"
	"strconv"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/table"
)

const (
	matrixDigits = 6
	matrixRows   = 20
)

// matrix is the part of gonum's mat.Matrix that a display needs.
type matrix interface {
	Dims() (rows, columns int)
	At(i, j int) float64
}

// asMatrix also accepts a mat.Dense that is not a pointer, as `var m mat.Dense` declares.
func asMatrix(v any) (matrix, bool) {
	if m, ok := v.(matrix); ok {
		return m, true
	}
	value := reflect.ValueOf(v)
	if value.Kind() != reflect.Struct {
		return nil, false
	}
	pointer := reflect.New(value.Type())
	pointer.Elem().Set(value)
	m, ok := pointer.Interface().(matrix)
	return m, ok
}

func matrixTable(m matrix) table.Table {
	rows, columns := m.Dims()
	return table.Table{
		Title: fmt.Sprintf("%d × %d matrix", rows, columns), Columns: make([]table.Column, columns),
		Len: rows, MaxRows: matrixRows,
		Row: func(i int) []table.Cell {
			row := make([]table.Cell, columns)
			for j := range row {
				row[j] = table.Float(m.At(i, j), matrixDigits)
			}
			return row
		},
	}
}

// recordTable lays out a slice of plain structs with a column for each field.
func recordTable(v any) (table.Table, bool) {
	list := reflect.ValueOf(v)
	if list.Kind() != reflect.Slice || list.Len() == 0 || formatsItself(v) {
		return table.Table{}, false
	}
	record := list.Type().Elem()
	if record.Kind() != reflect.Struct || record.NumField() == 0 || formatsItself(list.Index(0).Interface()) {
		return table.Table{}, false
	}
	t := table.Table{Columns: make([]table.Column, 1), Len: list.Len()}
	for field := range record.Fields() {
		t.Columns = append(t.Columns, table.Column{Name: field.Name})
	}
	t.Row = func(i int) []table.Cell {
		row := []table.Cell{table.Int(i)}
		for j := range record.NumField() {
			row = append(row, Cell(list.Index(i).Field(j)))
		}
		return row
	}
	return t, true
}

// Cell returns v as an entry of a table.
func Cell(v reflect.Value) table.Cell {
	if v.Kind() == reflect.Interface && !v.IsNil() {
		v = v.Elem()
	}
	switch {
	case v.CanInterface() && formatsItself(v.Interface()):
	case v.Kind() == reflect.String:
		return table.Text(v.String())
	case v.CanFloat():
		c := table.Float(v.Float(), 8)
		if v.Kind() == reflect.Float32 {
			c.Number = strconv.FormatFloat(v.Float(), 'g', -1, 32)
			c.Text = c.Number
		}
		return c
	case v.CanInt() || v.CanUint():
		s := fmt.Sprint(v)
		return table.Cell{Text: s, Number: s}
	}
	return table.Text(abridge(v))
}
