package dataset_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/gmckernel/gmckernel/gmcstdlib/dataset"
	"github.com/gmckernel/gmckernel/internal/nist"
	"github.com/gmckernel/gmckernel/internal/testenv"
)

var nan = math.NaN()

func parse(content string, o dataset.Options) (*dataset.Table, error) {
	return dataset.Parse(strings.NewReader(content), o)
}

// xy reads a content and returns two of its columns.
func xy(content string, o dataset.Options, x, y string) ([][]float64, error) {
	table, err := parse(content, o)
	if err != nil {
		return nil, err
	}
	xs, ys, err := table.XY(x, y)
	return [][]float64{xs, ys}, err
}

func differences(got, want [][]float64) string { return cmp.Diff(want, got, cmpopts.EquateNaNs()) }

// A sheet is a synthetic file before it is written out.
type sheet struct {
	above  [][]string
	header []string
	below  [][]string // between the header and the rows
	rows   [][]string
	names  [2]string
	want   [][]float64
}

func sample() *sheet {
	return &sheet{
		header: []string{"time", "µ conc", "note"}, names: [2]string{"time", "µ conc"},
		rows: [][]string{{"0", "1.5", "a"}, {"0.5", "1234.25", "b c"}, {"1", "-0.003", "d"}, {"2.125", "1.0e-3", "e"}, {"10", "7", "f"}},
		want: [][]float64{{0, 0.5, 1, 2.125, 10}, {1.5, 1234.25, -0.003, 0.001, 7}},
	}
}

func (s *sheet) replace(old, with string) {
	for _, row := range s.rows {
		row[0], row[1] = strings.ReplaceAll(row[0], old, with), strings.ReplaceAll(row[1], old, with)
	}
}

func (s *sheet) lines() [][]string {
	lines := slices.Clone(s.above)
	if s.header != nil {
		lines = append(lines, s.header)
	}
	return slices.Concat(lines, s.below, s.rows)
}

func (s *sheet) text(separator string) string {
	var b strings.Builder
	for _, line := range s.lines() {
		cells := slices.Clone(line)
		for j, cell := range cells {
			if strings.Contains(cell, separator[:1]) && cell[0] != '#' || cell == "" && separator[0] == ' ' {
				cells[j] = `"` + cell + `"`
			}
		}
		b.WriteString(strings.Join(cells, separator) + "\n")
	}
	return b.String()
}

// habits are the ways in which people write the same table, in an order in which
// they can be combined.
var habits = []struct {
	name   string
	change func(*sheet)
}{
	{"clean", func(*sheet) {}},
	{"Fortran exponent", func(s *sheet) { s.replace("e-", "D-") }},
	{"decimal commas", func(s *sheet) { s.replace(".", ",") }},
	{"NA", func(s *sheet) { s.rows[4][1], s.want[1][4] = "NA", nan }},
	{"empty cell", func(s *sheet) { s.rows[0][0], s.want[0][0] = "", nan }},
	{"stray spaces", func(s *sheet) { s.header[0], s.rows[1][1] = " time  ", " "+s.rows[1][1]+" " }},
	{"letter case", func(s *sheet) { s.header[0] = strings.ToUpper(s.header[0]) }},
	{"units row", func(s *sheet) { s.below = [][]string{{"s", "mol/L", ""}} }},
	{"empty rows", func(s *sheet) { s.rows = slices.Insert(s.rows, 2, nil, []string{"", "", ""}) }},
	{"comments", func(s *sheet) { s.above = append(s.above, []string{"# run 12, at 25.0 °C; 2 repeats"}, []string{"#"}) }},
	{"title", func(s *sheet) { s.above = append(s.above, []string{"Kinetics of run 7"}, nil) }},
	{"notes", func(s *sheet) { s.above = append(s.above, []string{"Operator", "AB"}, []string{"Points", "5"}) }},
	{"padded title", func(s *sheet) { s.above = append(s.above, []string{"Results", "", ""}) }},
	{"no header", func(s *sheet) { s.above, s.header, s.below, s.names = nil, nil, nil, [2]string{"#1", "#2"} }},
}

var encodings = []encoding.Encoding{
	unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
	unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
}

// variants calls check on each habit alone, and on random mixtures of them.
func variants(mixtures int, check func(name string, s *sheet, rng *rand.Rand)) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range len(habits) + mixtures {
		s, name := sample(), ""
		for j, habit := range habits {
			if i == j || i >= len(habits) && rng.IntN(3) == 0 {
				habit.change(s)
				name += habit.name + "; "
			}
		}
		check(name, s, rng)
	}
}

func TestEveryTextVariantReadsTheSame(t *testing.T) {
	variants(150, func(name string, s *sheet, rng *rand.Rand) {
		for _, separator := range []string{",", ", ", ";", "\t", "|", " ", "   "} {
			content := strings.ReplaceAll(s.text(separator), "\n", []string{"\n", "\r\n", "\r"}[rng.IntN(3)])
			code := encodings[rng.IntN(len(encodings))]
			if code != charmap.Windows1252 && rng.IntN(2) == 0 {
				content = strings.ReplaceAll(content, "-", "\u2212")
			}
			encoded, err := code.NewEncoder().String(content)
			if err != nil {
				t.Fatal(err)
			}
			got, err := xy(encoded, dataset.Options{}, s.names[0], s.names[1])
			if err != nil || differences(got, s.want) != "" {
				t.Fatalf("%s%v: got %v, %v from\n%q", name, code, got, err, content)
			}
		}
	})
}

// layouts all hold x = 1, 2 and y = 1.5, 2.5.
var layouts = []string{
	"x,y\n1,1.5\n2,2.5",
	"x,y,\n1,1.5\n2,2.5,\n,,\n\n",
	"x,y\n1,1.5,\n2,2.5,\n",
	"\"x\",\"y\"\n\"1\",\"1.5\"\n\"2\",\"2.5\"\n",
	"x,\ty\n1,\t1.5\n2,\t2.5\n",
	"x\ty\n1\t\t1.5\n2\t\t2.5\n",
	"  x    y\n  1 \t 1.5\n  2  2.5  # checked\n",
	"sep=;\nx;y\n1;1,5\n2;2,5\n",
	"x, in s;y, in m;x;y\n0,1;0,2;1;1,5\n0,3;0,4;2;2,5\n",
	"x y\n1,0 1,5\n2,0 2,5\n",
	"# made by a script\n# x y\n1 1.5\n2 2.5\n",
	"# x,y\n# s,mm\n1,1.5\n# 9,9\n#9,9\n2,2.5\n",
	"% x\ty\n1\t1.5\n2\t2.5\n",
	"x (s)  y [mol / L]\n1 1.5\n2 2.5\n",
	"x y\n(s) (furlong)\n---- ----\n1 1.5\n2 2.5\n",
	"Two words\nx y\n1 1.5\n2 2.5\n",
	"x,y\nfortnight,furlong\n1,1.5\n2,2.5\n",
	"x,y\n,mV\n1,1.5\n2,2.5\n",
	"x,y\ns,\n1,1.5\n2,2.5\n",
	"x,y\n-,-\n1,1.5\n2,2.5\n",
	"x,y\n%,1/s\n1,1.5\n2,2.5\n",
	"x,y\n1/min,10^3 Pa\n1,1.5\n2,2.5\n",
	"x,y\nTime,Signal\ns,mV\n1,1.5\n2,2.5\n",
	"Inputs,,Outputs\nx,z,y\n1,0,1.5\n2,0,2.5\n",
	"Sample,A7\nTemperature,25\nGain,3\nx,y\n1,1.5\n2,2.5\n",
	"Temperature,25,\nGain,3,\nname,x,y\na,1,1.5\nb,2,2.5\n",
	"Temperature: 25\nGain: 3\nSlit: 1\nLamp: 2\nDelay: 0\nx,y\n1,1.5\n2,2.5\n",
	"A \"quoted title\n\"Unclosed, too\nx,y\n1,1.5\n2,2.5\n",
	",x,y\n0,1,1.5\n1,2,2.5\n",
	"#,x,y\n1,1,1.5\n2,2,2.5\n",
	"well,x,y\n#1,1,1.5\n#2,2,2.5\n",
	"name\tx\ty\nrun 1\t1\t1.5\nrun 2\t2\t2.5\n",
	"date,x,y\nJan 1 2024,1,1.5\nJan 2 2024,2,2.5\n",
	"x,y,note\n1,1.5,\"a, \"\"b\"\"\nc\"\n2,2.5,5\" pipe\n",
	"x,y,note\n1,1.5,\"5 inch\n2,2.5,\"b\"\n",
	"x,y\n1,1.5\n2,2.5\nEnd of data\n\x1a",
	"```csv\nx,y\n1,1.5\n2,2.5\n```\n",
	"| x | y |\n|---|---|\n| 1 | 1.5 |\n| 2 | 2.5 |\n",
	"x\u00a0,\u200by\n1,\u00a01.5\n+2.,25E-1\n",
	"x\ty\ttags\n1\t1.5\ta;3\n2\t2.5\tb;4\n",
	"X,x,y\n7,1,1.5\n7,2,2.5\n",
}

func TestLayouts(t *testing.T) {
	for _, content := range layouts {
		got, err := xy(content, dataset.Options{}, "x", "y")
		if err != nil || differences(got, [][]float64{{1, 2}, {1.5, 2.5}}) != "" {
			t.Errorf("%q: got %v, %v", content, got, err)
		}
	}
}

func TestNumbers(t *testing.T) {
	for cells, want := range map[string][]float64{
		"1.234|2.345":               {1.234, 2.345},
		"1,234|0,5":                 {1.234, 0.5},
		"1,234|1,234.5|0.5":         {1234, 1234.5, 0.5},
		"1.234|1.234.567,5|0,5":     {1234, 1234567.5, 0.5},
		"1\u00a0234,5|-1'000":       {1234.5, -1000},
		"1d2|.5|5.|\u22121e\u22122": {100, 0.5, 5, -0.01},
		"1|n/a|NaN|#N/A|-|-inf":     {1, nan, nan, nan, nan, math.Inf(-1)},
	} {
		content := "x\ty\n0\t" + strings.ReplaceAll(cells, "|", "\n0\t")
		if got, err := xy(content, dataset.Options{}, "y", "y"); err != nil || differences(got[:1], [][]float64{want}) != "" {
			t.Errorf("%s: got %v, %v", cells, got, err)
		}
	}
	for _, cell := range []string{"0x10", "1_000", "1e1_0", "1e", "1e999", "1.2.3", "12,34.5", "5%", "(3)", "3-", "1 2", "--1", "1.0-3", "<0.1", "#DIV/0!"} {
		if got, err := xy("x\ty\n1\t1\n2\t"+cell+"\n3\t3\n", dataset.Options{}, "x", "y"); err == nil || !strings.Contains(err.Error(), "line 3, column 2") {
			t.Errorf("%s: got %v, %v", cell, got, err)
		}
	}
}

func TestEveryFloatSurvives(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	lines, want := []string{"x;y"}, []float64(nil)
	for range 3000 {
		x := rng.NormFloat64() * math.Pow(10, 100*rng.NormFloat64()*rng.Float64()*rng.Float64()/2)
		cell := strconv.FormatFloat(x, "efg"[rng.IntN(3)], rng.IntN(20)-1, 64)
		x, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			t.Fatal(err)
		}
		lines, want = append(lines, cell+";"+strings.Replace(cell, ".", ",", 1)), append(want, x)
	}
	if got, err := xy(strings.Join(lines, "\n"), dataset.Options{}, "x", "y"); err != nil || differences(got, [][]float64{want, want}) != "" {
		t.Errorf("%v\n%s", err, differences(got, [][]float64{want, want}))
	}
}

// Each doubtful file is refused with its cause, and the option that the error
// names does settle it.
func TestDoubtIsRefusedAndSettled(t *testing.T) {
	type options = dataset.Options
	for _, c := range []struct {
		content, cause string
		settle         options
		want           []float64 // the last column
	}{
		{"x\ty\n1\t1,234\n2\t5,678\n", "Options.Decimal", options{Decimal: '.'}, []float64{1234, 5678}},
		{"x,y\n1,\"1,234\"\n2,\"5,678\"\n", "Options.Decimal", options{Decimal: ','}, []float64{1.234, 5.678}},
		{"x;y\n0,5;1.234\n1,5;5.678\n", "Options.Decimal", options{Decimal: ','}, []float64{1234, 5678}},
		{"x;y\n0.5;2.345\n1;1.234.567\n", "Options.Decimal", options{Decimal: ','}, []float64{2345, 1234567}},
		{"x;y\n1;950\n2;1.200\n", "Options.Decimal", options{Decimal: ','}, []float64{950, 1200}},
		{"x;y\n1;0.5\n2;1,200\n", "Options.Decimal", options{Decimal: '.'}, []float64{0.5, 1200}},
		{"1,5\n2,5\n", "Options.Separator or Options.Decimal", options{Decimal: ','}, []float64{1.5, 2.5}},
		{"1,5\n2,7\n", "Options.Separator or Options.Decimal", options{Separator: ','}, []float64{5, 7}},
		{"x,y\n1,<LOD\n2,3\n3,4\n", `line 2, column 2 ("y"): "<LOD"`, options{Missing: []string{"<LOD"}}, []float64{nan, 3, 4}},
		{"x,y\n1,2\n2,n.d.\n3,-999.0\n", "Options.Missing", options{Missing: []string{"n.d.", "-999"}}, []float64{2, nan, nan}},
		{"x,y\n1.2.3,#DIV/0!\n2,3\n3,4\n", "line 2, column 2", options{FirstLine: 3}, []float64{3, 4}},
		{"name,y\na,oops\nb,2\nc,3\n", "Options.Header to 2 or 1", options{Header: 1, Missing: []string{"oops"}}, []float64{nan, 2, 3}},
		{"nm,400,500\n1,0.1,0.2\n2,0.3,0.4\n", "Options.Header to 1", options{Header: 1}, []float64{0.2, 0.4}},
		{"Gain,3\n1,0.5\n2,0.7\n", "Options.FirstLine", options{FirstLine: 2}, []float64{0.5, 0.7}},
		{"One, two\n1,2,0.5\n3,4,0.7\n", "2 names but the rows have 3", options{Header: dataset.NoHeader}, []float64{0.5, 0.7}},
		{"x,z,y\n1,2,3\n4,5\n6,7,8\n", "line 3, \"4,5\", has 2 of 3", options{ShortRows: true}, []float64{3, nan, 8}},
		{"x z y\n1 2\n3 4 5\n6 7 8\n", "Options.ShortRows", options{ShortRows: true}, []float64{nan, 5, 8}},
		{"x,y\n1,2.5\n2,3.5\n3,4,5\n", "line 4 has 3 cells", options{LastLine: 3}, []float64{2.5, 3.5}},
		{"x,y\n1,2\nbroken\n2,3\n", "line 3", options{LastLine: 2}, []float64{2}},
		{"name,y\na,1\nb,2\nTotal,3\n", "Options.LastLine to 3", options{LastLine: 3}, []float64{1, 2}},
		{"x,y\n1,2\n2,3\n\nx,y\n1,7\n2,8\n", "repeats the header", options{Header: 5}, []float64{7, 8}},
		{"x:y\n1:2\n", "Options.Separator", options{Separator: ':'}, []float64{2}},
	} {
		last := func(o options) ([]float64, error) {
			table, err := parse(c.content, o)
			if err != nil {
				return nil, err
			}
			return table.Column("#" + strconv.Itoa(len(table.Names())))
		}
		if got, err := last(options{}); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%q: got %v, %v; want an error with %q", c.content, got, err, c.cause)
		}
		if got, err := last(c.settle); err != nil || differences([][]float64{got}, [][]float64{c.want}) != "" {
			t.Errorf("%q with %+v: got %v, %v", c.content, c.settle, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for content, cause := range map[string]string{
		" \n":                                  "empty",
		"x,y\n":                                "no row with a number",
		"x,y\n1,2\n\x00\x003,4\n":              "line 3 has a zero byte",
		"\xd0\xcf\x11\xe0":                     "old .xls",
		"PK\x03\x04 and no more":               "damaged or cut short",
		"x,y\n1,5,2,5\n3,5,4,5\n":              "a comma within a number",
		"x,y\n1,0.5\n2,\"0,7\"\n3,0.9\n":       `line 3, column 2 ("y"): "0,7" does not suit`,
		"x,y\n1,a\n2,b\n":                      "Text returns",
		"x,Time (s)\n1,2\n":                    `no column "y"; the columns are "x", "Time (s)"`,
		"x,y,y\n1,2,3\n":                       "column 2, \"y\", or column 3",
		"my x my y\n1 2\n":                     "4 words for 2 columns",
		"x,y\n" + strings.Repeat("1", 1<<20+1): "line 2 is longer than the limit",
		strings.Repeat("1,", 20_000):           "more columns than the limit",
	} {
		if got, err := xy(content, dataset.Options{}, "x", "y"); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.40q: got %v, %v; want an error with %q", content, got, err, cause)
		}
	}
}

func TestALongFileWithDecimalCommas(t *testing.T) {
	table, err := parse("t;y;z\n"+strings.Repeat("0,125;5,5;0,75\n", 3000), dataset.Options{})
	if err != nil || table.Len() != 3000 || !slices.Equal(table.Names(), []string{"t", "y", "z"}) {
		t.Errorf("got %v, %v", table, err)
	}
}

func TestAHugeFileIsRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge.csv")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, 1<<30+1)); err != nil {
		t.Fatal(err)
	}
	if _, err := dataset.Read(path); err == nil || !strings.Contains(err.Error(), "huge.csv: the file is larger than the limit") {
		t.Error(err)
	}
}

func TestNISTFilesReadAsTheyAre(t *testing.T) {
	dir := testenv.Shared(t, "data/nist")
	problems, err := nist.ReadAll(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range problems {
		table, err := dataset.Read(filepath.Join(dir, p.Name+".dat"))
		if err != nil {
			t.Fatal(err)
		}
		if xs, ys, err := table.XY("#2", "y"); err != nil || !slices.Equal(xs, p.X[0]) || !slices.Equal(ys, p.Y) {
			t.Errorf("%s: %v\n%v", p.Name, err, table)
		}
	}
}

func TestDisplay(t *testing.T) {
	table, err := parse("Run 7\nt;<b>;=who\ns;\xb5M;\n0,5;1;a\n\n1,5;NA;b\n2,5;x;c\n3,5;2;d\n", dataset.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"4 rows", "<b> (µM)", "Windows-1252 text, separated by semicolons, decimal commas", "line 2, with units on line 3",
		"lines 4 to 8, less 1 empty", "1 in <b>", `line 7, column 2 ("<b>"): "x"`,
	} {
		if !strings.Contains(table.String(), want) {
			t.Errorf("the display lacks %q:\n%v", want, table)
		}
	}
	if strings.Contains(table.HTML(), "<b>") || strings.Contains(table.CSV(), ",=who") {
		t.Errorf("a name is not kept as text:\n%s\n%s", table.HTML(), table.CSV())
	}
	labels, err := table.Text("=who")
	if err != nil || strings.Join(labels, "") != "abcd" || strings.Join(table.Units(), "|") != "s|µM|" {
		t.Errorf("labels %q, %v; units %q", labels, err, table.Units())
	}
}
