package xlsx

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
)

// The size of a sheet, as the format fixes it, and the depth of its XML.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
	maxDepth   = 64
)

// A Cell is a cell that is not empty.
type Cell struct {
	Row, Column int // the first row is 1, and the first column 0
	// Text is a number in full, whatever its format shows; a date or a time as
	// in ISO 8601; or else what a user sees.
	Text     string
	IsNumber bool
}

var errStopped = errors.New("stopped")

// Cells yields the cells of a sheet, row by row, and then any error.
func (b *Book) Cells(s Sheet) iter.Seq2[Cell, error] {
	return func(yield func(Cell, error) bool) {
		err := b.read(s.part, func(d *xml.Decoder) error {
			return b.readCells(d, func(c Cell) bool { return yield(c, nil) })
		})
		if err != nil && !errors.Is(err, errStopped) {
			yield(Cell{}, err)
		}
	}
}

func (b *Book) readCells(d *xml.Decoder, yield func(Cell) bool) error {
	row, column := 0, -1
	found := false
	err := walk(d, func(e xml.StartElement) (consumed bool, err error) {
		switch e.Name.Local {
		case "sheetData":
			found = true
		case "row":
			next := row + 1
			if r := attribute(e, "r"); r != "" {
				next, _ = strconv.Atoi(r)
			}
			if next <= row || next > maxRows {
				return false, fmt.Errorf("the row after row %d is out of order or beyond the limit of %d", row, maxRows)
			}
			row, column = next, -1
		case "c":
			next := columnOf(attribute(e, "r"), column+1)
			if next <= column || next >= maxColumns || row == 0 {
				return false, fmt.Errorf("a cell of row %d is out of place", row)
			}
			column = next
			cell := Cell{Row: row, Column: column}
			if cell.Text, cell.IsNumber, err = b.readValue(d, e); err == nil && cell.Text != "" && !yield(cell) {
				err = errStopped
			}
			return true, err
		}
		return false, nil
	})
	if err == nil && !found {
		return errors.New("it is not a worksheet")
	}
	return err
}

// walk visits the start of each element. visit says whether it has read the
// element to its end.
func walk(d *xml.Decoder, visit func(xml.StartElement) (consumed bool, err error)) error {
	for depth := 0; depth <= maxDepth; {
		token, err := d.RawToken()
		switch {
		case errors.Is(err, io.EOF) && depth == 0:
			return nil
		case errors.Is(err, io.EOF):
			return io.ErrUnexpectedEOF
		case err != nil:
			return err
		}
		switch e := token.(type) {
		case xml.StartElement:
			if consumed, err := visit(e); err != nil {
				return err
			} else if !consumed {
				depth++
			}
		case xml.EndElement:
			depth--
		}
	}
	return fmt.Errorf("its XML is nested more than %d deep", maxDepth)
}

// content is what a cell or a shared string holds.
type content struct {
	value, formula string
	hasFormula     bool
}

// readContent reads to the end of the element that has just begun.
func readContent(d *xml.Decoder) (content, error) {
	var c content
	var value strings.Builder
	inside, phonetic := "", false
	for depth := 1; depth > 0; {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			return c, io.ErrUnexpectedEOF
		} else if err != nil {
			return c, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			depth++
			inside = t.Name.Local
			phonetic = phonetic || inside == "rPh"
			c.hasFormula = c.hasFormula || inside == "f"
			if inside == "c" || inside == "row" {
				return c, errors.New("a cell is not closed")
			}
		case xml.EndElement:
			depth--
			inside, phonetic = "", phonetic && t.Name.Local != "rPh"
		case xml.CharData:
			if inside == "f" {
				c.formula = string(t)
			} else if inside == "v" || inside == "t" && !phonetic {
				value.Write(t)
			}
		}
	}
	c.value = value.String()
	return c, nil
}

func (b *Book) readValue(d *xml.Decoder, e xml.StartElement) (text string, isNumber bool, err error) {
	c, err := readContent(d)
	kind := attribute(e, "t")
	switch {
	case err != nil:
		return "", false, err
	case c.value == "" && c.hasFormula && kind != "str":
		return "=" + c.formula + " (never computed)", false, nil
	case c.value == "":
		return "", false, nil
	}
	switch kind {
	case "s":
		i, err := strconv.Atoi(strings.TrimSpace(c.value))
		if err != nil || i < 0 || i >= len(b.strings) {
			return "", false, fmt.Errorf("cell %q points to a text that is not there", attribute(e, "r"))
		}
		return b.strings[i], false, nil
	case "b":
		return strings.ToUpper(strconv.FormatBool(c.value != "0")), false, nil
	case "", "n":
		if style, _ := strconv.Atoi(attribute(e, "s")); style >= 0 && style < len(b.isDate) && b.isDate[style] {
			return b.date(c.value), false, nil
		}
		return strings.TrimSpace(c.value), true, nil
	}
	return c.value, false, nil
}

func (b *Book) readStrings(part string) error {
	return b.read(part, func(d *xml.Decoder) error {
		return walk(d, func(e xml.StartElement) (bool, error) {
			if e.Name.Local != "si" {
				return false, nil
			}
			c, err := readContent(d)
			b.strings = append(b.strings, strings.ReplaceAll(c.value, "_x000D_", ""))
			return true, err
		})
	})
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// columnOf returns the column of a reference such as "AB7", if there is one.
func columnOf(reference string, otherwise int) int {
	if reference == "" {
		return otherwise
	}
	column := 0
	for _, c := range strings.ToUpper(reference) {
		if c < 'A' || c > 'Z' || column > maxColumns {
			break
		}
		column = 26*column + int(c-'A') + 1
	}
	return column - 1
}
