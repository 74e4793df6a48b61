package dataset_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/gmckernel/gmckernel/gmcstdlib/dataset"
)

// workbook returns an xlsx file, written by another library, whose first sheet
// has the rows from a cell on.
func workbook(t testing.TB, column, row int, rows [][]any, edits ...func(*excelize.File) error) string {
	t.Helper()
	f := excelize.NewFile()
	var failure error
	for i, cells := range rows {
		name, err := excelize.CoordinatesToCellName(column, row+i)
		failure = errors.Join(failure, err, f.SetSheetRow("Sheet1", name, &cells))
	}
	for _, edit := range edits {
		failure = errors.Join(failure, edit(f))
	}
	buffer, err := f.WriteToBuffer()
	if err = errors.Join(failure, err, f.Close()); err != nil {
		t.Fatal(err)
	}
	return buffer.String()
}

var smallSheet = [][]any{{"x", "y"}, {1, 1.234}, {2, 0.312500000001}, {3, 1200}}

func TestEveryWorkbookVariantReadsTheSame(t *testing.T) {
	variants(40, func(name string, s *sheet, rng *rand.Rand) {
		asText := rng.IntN(3) == 0
		var rows [][]any
		for _, line := range s.lines() {
			var cells []any
			for _, cell := range line {
				if x, err := strconv.ParseFloat(cell, 64); err == nil && !asText {
					cells = append(cells, x)
				} else {
					cells = append(cells, strings.ReplaceAll(cell, "-", "\u2212"))
				}
			}
			rows = append(rows, cells)
		}
		got, err := xy(workbook(t, 1+rng.IntN(3), 1+rng.IntN(3), rows), dataset.Options{}, s.names[0], s.names[1])
		if err != nil || differences(got, s.want) != "" {
			t.Fatalf("%sgot %v, %v from %v", name, got, err, rows)
		}
	})
}

func formatted(code string) func(*excelize.File) error {
	return func(f *excelize.File) error {
		style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &code})
		return errors.Join(err, f.SetCellStyle("Sheet1", "B3", "B3", style))
	}
}

func otherSheet(rows ...[]any) func(*excelize.File) error {
	return func(f *excelize.File) error {
		_, err := f.NewSheet("Other")
		for i, row := range rows {
			err = errors.Join(err, f.SetSheetRow("Other", "A"+strconv.Itoa(i+1), &row))
		}
		return errors.Join(err, f.MoveSheet("Other", "Sheet1"))
	}
}

func TestWorkbooks(t *testing.T) {
	set := func(value any) func(*excelize.File) error {
		return func(f *excelize.File) error { return f.SetCellValue("Sheet1", "B3", value) }
	}
	for _, c := range []struct {
		edit  func(*excelize.File) error
		sheet string
		cause string // empty if the file reads as smallSheet
	}{
		{edit: formatted(`0.0%`)},
		{edit: formatted(`[Red]0.00" mm/s";0.0E+00\s`)},
		{edit: otherSheet([]any{"About this file"}, []any{"Year", 2020})},
		{edit: otherSheet(smallSheet[:3]...), sheet: "sheet1"},
		{edit: otherSheet(smallSheet[:3]...), cause: `set Options.Sheet to one of "Other", "Sheet1"`},
		{edit: otherSheet(), sheet: "Data", cause: `the sheets are "Other", "Sheet1"`},
		{edit: formatted(`[mm]:ss`), cause: `row 3, column B ("y"): "07:30:00"`},
		{edit: set(time.Date(2024, 5, 1, 0, 0, 0, 0, time.UTC)), cause: `"2024-05-01" is not a number`},
		{edit: set(true), cause: `"TRUE" is not a number`},
		{edit: set("1,234"), cause: "Options.Decimal"},
		{edit: func(f *excelize.File) error { return f.SetCellValue("Sheet1", "A5", "Mean") }, cause: "Options.LastLine"},
	} {
		got, err := xy(workbook(t, 1, 1, smallSheet, c.edit), dataset.Options{Sheet: c.sheet}, "x", "y")
		if c.cause == "" && (err != nil || differences(got, [][]float64{{1, 2, 3}, {1.234, 0.312500000001, 1200}}) != "") ||
			c.cause != "" && (err == nil || !strings.Contains(err.Error(), c.cause)) {
			t.Errorf("got %v, %v; want cause %q", got, err, c.cause)
		}
	}
}

// withSheet returns a workbook whose sheet is replaced by the XML given.
func withSheet(t testing.TB, book, sheetXML string) string {
	t.Helper()
	from, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	to := zip.NewWriter(&out)
	const part = "xl/worksheets/sheet1.xml"
	for _, f := range from.File {
		if f.Name != part {
			err = errors.Join(err, to.Copy(f))
		}
	}
	w, createErr := to.Create(part)
	if createErr == nil {
		_, createErr = io.WriteString(w, sheetXML)
	}
	if err = errors.Join(err, createErr, to.Close()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// sheetTop has prefixes, inline text, a formula and no references, which other writers use.
const sheetTop = `<x:worksheet xmlns:x="urn:x"><x:sheetData><x:row><x:c t="s"><x:v>0</x:v></x:c>` +
	`<x:c t="inlineStr"><x:is><x:r><x:t>y</x:t></x:r><x:rPh><x:t>wai</x:t></x:rPh></x:is></x:c></x:row>` +
	`<x:row><x:c><x:v>1</x:v></x:c><x:c><x:f>A2*2</x:f><x:v>2</x:v></x:c></x:row>`

const sheetEnd = `</x:sheetData></x:worksheet>`

func TestDamagedSheetsAreRefused(t *testing.T) {
	book := workbook(t, 1, 1, smallSheet)
	if got, err := xy(withSheet(t, book, sheetTop+sheetEnd), dataset.Options{}, "x", "y"); err != nil || got[1][0] != 2 {
		t.Fatalf("the sound sheet gives %v, %v", got, err)
	}
	for rest, cause := range map[string]string{
		``:                                      "unexpected EOF",
		`<row><c><v>3</v></c`:                   "damaged",
		`<row r="1"/>` + sheetEnd:               "out of order",
		`<row r="2000000"/>` + sheetEnd:         "beyond the limit",
		`<row><c r="ZZZZZ3"/></row>` + sheetEnd: "out of place",
		`<row><c t="s"><v>99</v></c></row>` + sheetEnd:                "not there",
		`<row><c><v>2</v></c><c><f>A3*2</f><v/></c></row>` + sheetEnd: "never computed",
		strings.Repeat("<a>", 100):                                    "nested",
	} {
		if got, err := xy(withSheet(t, book, sheetTop+rest), dataset.Options{}, "x", "y"); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.60s: got %v, %v; want an error with %q", rest, got, err, cause)
		}
	}
}

func TestAWorkbookThatUnpacksToAHugeSizeIsRefused(t *testing.T) {
	for _, size := range []uint64{100 << 20, 1 << 40} {
		var out bytes.Buffer
		archive := zip.NewWriter(&out)
		_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", Method: zip.Deflate, UncompressedSize64: size})
		if err = errors.Join(err, archive.Close()); err != nil {
			t.Fatal(err)
		}
		if _, err := parse(out.String(), dataset.Options{}); err == nil || !strings.Contains(err.Error(), "the limit is 512 MiB") {
			t.Errorf("size %d: %v", size, err)
		}
	}
}
