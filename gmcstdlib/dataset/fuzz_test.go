package dataset_test

import (
	"strconv"
	"testing"

	"github.com/gmckernel/gmckernel/gmcstdlib/dataset"
)

// FuzzParse checks that any content gives an error or a table that holds together.
// A content that starts like XML is put into a workbook as its sheet.
func FuzzParse(f *testing.F) {
	book := workbook(f, 1, 1, smallSheet)
	for i, content := range append([]string{book, sheetTop + sheetEnd, "\xff\xfe1\x00\n\x00", "x;y\n1.234,5;1d3\n"}, layouts...) {
		f.Add(content, uint16(0))
		f.Add(content, uint16(i*1237))
	}
	f.Fuzz(func(t *testing.T, content string, choices uint16) {
		if len(content) > 0 && content[0] == '<' {
			content = withSheet(t, book, content)
		}
		o := optionsFrom(int(choices))
		table, err := parse(content, o)
		if err != nil {
			return
		}
		// Options.Missing turns off the fast way through simple rows.
		o.Missing = []string{"\x00"}
		if slow, err := parse(content, o); err != nil || slow.CSV() != table.CSV() || slow.String() != table.String() {
			t.Fatalf("the fast way gives\n%v\nand the general way %v\n%v", table, err, slow)
		}
		if table.Len() == 0 || table.String() == "" || table.HTML() == "" {
			t.Fatalf("an empty table and no error: %v", table)
		}
		for j := range table.Names() {
			name := "#" + strconv.Itoa(j+1)
			cells, textErr := table.Text(name)
			values, err := table.Column(name)
			if textErr != nil || err != nil {
				continue
			}
			if len(cells) != table.Len() || len(values) != table.Len() {
				t.Fatalf("%s has %d cells and %d values in %d rows", name, len(cells), len(values), table.Len())
			}
			for i, cell := range cells {
				if whole, err := strconv.Atoi(cell); err == nil && values[i] != float64(whole) {
					t.Fatalf("%q is read as %v", cell, values[i])
				}
			}
		}
	})
}

func optionsFrom(choices int) dataset.Options {
	pick := func(n int) int {
		choice := choices % n
		choices /= n
		return choice
	}
	return dataset.Options{
		Separator: []rune{0, ',', ' ', '\t', '#'}[pick(5)], Decimal: []rune{0, '.', ','}[pick(3)],
		Header: []int{0, dataset.NoHeader, 1, 2, 5}[pick(5)], FirstLine: pick(6), LastLine: pick(6), ShortRows: pick(2) == 1,
	}
}
