package dataset

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib/dataset/internal/xlsx"
)

// readWorkbook turns a sheet into text with a line for each row, so that one
// set of rules finds the table in every format.
func readWorkbook(content string, o Options) (*Table, error) {
	if o.Separator != 0 || o.Encoding != "" {
		return nil, errors.New("Options.Separator and Options.Encoding do not apply to an xlsx file")
	}
	book, err := xlsx.Open(strings.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	sheet, err := chooseSheet(book, o.Sheet)
	if err != nil {
		return nil, err
	}
	t, err := readSheet(book, sheet, o)
	if err != nil {
		return nil, fmt.Errorf("sheet %s: %w", quote(sheet.Name), err)
	}
	return t, nil
}

func readSheet(book *xlsx.Book, sheet xlsx.Sheet, o Options) (*Table, error) {
	content, err := sheetText(book, sheet, o.LastLine)
	if err != nil {
		return nil, err
	}
	l, err := newSurvey(content, dialect{separator: sheetCell, hashLabel: true}, o).layout(content, o)
	if err != nil {
		return nil, err
	}
	return l.load("xlsx, sheet " + quote(sheet.Name))
}

// chooseSheet returns the sheet that is named, or else the only visible one that
// has rows of numbers.
func chooseSheet(book *xlsx.Book, name string) (xlsx.Sheet, error) {
	if name != "" {
		i := slices.IndexFunc(book.Sheets, func(s xlsx.Sheet) bool { return s.Name == name })
		if i < 0 {
			i = slices.IndexFunc(book.Sheets, func(s xlsx.Sheet) bool { return fold(s.Name) == fold(name) })
		}
		if i < 0 {
			return xlsx.Sheet{}, fmt.Errorf("Options.Sheet is %q, but the sheets are %s", name, listSheets(book.Sheets))
		}
		return book.Sheets[i], nil
	}
	if len(book.Sheets) == 1 {
		return book.Sheets[0], nil
	}
	var tables []xlsx.Sheet
	for _, sheet := range book.Sheets {
		if sheet.Hidden {
			continue
		}
		top, err := sheetText(book, sheet, surveyRows)
		if err != nil {
			return sheet, fmt.Errorf("sheet %s: %w", quote(sheet.Name), err)
		}
		if newSurvey(top, dialect{separator: sheetCell, hashLabel: true}, Options{}).rows > 1 {
			tables = append(tables, sheet)
		}
	}
	switch len(tables) {
	case 0:
		return xlsx.Sheet{}, fmt.Errorf("no visible sheet has rows of numbers; set Options.Sheet to one of %s", listSheets(book.Sheets))
	case 1:
		return tables[0], nil
	}
	return xlsx.Sheet{}, fmt.Errorf("several sheets have numbers; set Options.Sheet to one of %s", listSheets(tables))
}

func listSheets(sheets []xlsx.Sheet) string {
	var names []string
	for _, s := range sheets {
		names = append(names, quote(s.Name))
	}
	return strings.Join(names, ", ")
}

var controls = strings.NewReplacer("\n", " ", "\r", " ", string(sheetCell), " ", typedNumber, " ")

// sheetText returns the rows up to lastRow, or all if that is 0.
func sheetText(book *xlsx.Book, sheet xlsx.Sheet, lastRow int) (string, error) {
	// A few bytes of a sheet can stand for a far column or a long shared string.
	const maxText = maxFileBytes / 4
	var b strings.Builder
	row, column := 1, 0
	for cell, err := range book.Cells(sheet) {
		if err != nil {
			return "", err
		}
		if lastRow > 0 && cell.Row > lastRow {
			break
		}
		if cell.Row > row {
			b.WriteString(strings.Repeat("\n", cell.Row-row))
			row, column = cell.Row, 0
		}
		b.WriteString(strings.Repeat(string(sheetCell), cell.Column-column))
		column = cell.Column
		if cell.IsNumber {
			b.WriteString(typedNumber)
		}
		b.WriteString(controls.Replace(cell.Text))
		if b.Len() > maxText {
			return "", errors.New("its cells hold more text than the limit of 256 MiB")
		}
	}
	return b.String(), nil
}

// columnLetters returns a spreadsheet's name for the column at an index.
func columnLetters(index int) string {
	letters := ""
	for ; index >= 0; index = index/26 - 1 {
		letters = string(rune('A'+index%26)) + letters
	}
	return letters
}
