// Package dataset reads tables of measurements as people and instruments save
// them: CSV, TSV, whitespace-separated text and xlsx.
//
//	data, err := dataset.Read("run7.csv")
//	ts, ys, err := data.XY("time", "absorbance")
//
// It works out the encoding, the separator, the decimal mark and the header
// from the content, and a [Table] displays what it found. Where a file can be
// read in two ways that give different numbers it does not guess: the error
// names the field of [Options] that settles it.
package dataset

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"
)

// Limits of size.
const (
	maxFileBytes = 1 << 30
	maxLineBytes = 1 << 20
	maxColumns   = 1 << 14
	maxCells     = 100_000_000
)

// NoHeader is the Options.Header of a file whose columns have no names.
const NoHeader = -1

// Options settles what a file leaves ambiguous. Whatever is left zero is
// detected. Lines, and the rows of a sheet, count from 1.
type Options struct {
	// Separator stands between the cells of a text file. ' ' means any run of
	// spaces and tabs.
	Separator rune
	// Decimal is the decimal mark, '.' or ','. The other may then group thousands.
	Decimal rune
	// Encoding is that of a text file with no byte-order mark, such as
	// "shift_jis". The default is UTF-8 if the file is valid as that, and
	// otherwise Windows-1252.
	Encoding string
	// Sheet is the name of a sheet of an xlsx file.
	Sheet string

	// Header is the line that has the names of the columns, or NoHeader.
	Header int
	// FirstLine and LastLine are those of the data, without the header.
	FirstLine, LastLine int
	// ShortRows takes a row with too few cells to lack its last ones.
	ShortRows bool
	// Missing lists further cells that mean "no value", such as "-999" or "n.d.".
	Missing []string
}

// Read reads a table from a file. A cell that is not a number is no error here,
// but is one when its column is asked for.
func Read(path string) (*Table, error) { return ReadWith(path, Options{}) }

// ReadWith is like [Read], with options.
func ReadWith(path string, o Options) (*Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("dataset: %w", err)
	}
	defer file.Close()
	var size int64
	if info, err := file.Stat(); err == nil {
		size = info.Size()
	}
	return readNamed(path, file, size, o)
}

// Parse is like [ReadWith], for content that is not in a file of its own, such
// as os.Stdin or text pasted into a cell.
func Parse(r io.Reader, o Options) (*Table, error) { return readNamed("input", r, 0, o) }

func readNamed(name string, r io.Reader, size int64, o Options) (*Table, error) {
	t, err := read(r, size, o)
	if err != nil {
		return nil, fmt.Errorf("dataset: %s: %w", name, err)
	}
	t.name = name
	return t, nil
}

var errTooLarge = errors.New("the file is larger than the limit of 1 GiB")

func read(r io.Reader, size int64, o Options) (*Table, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	if size > maxFileBytes {
		return nil, errTooLarge
	}
	var buffer strings.Builder
	buffer.Grow(int(size))
	if _, err := io.Copy(&buffer, io.LimitReader(r, maxFileBytes+1)); err != nil {
		return nil, err
	}
	content := buffer.String()
	if len(content) > maxFileBytes {
		return nil, errTooLarge
	}
	if strings.HasPrefix(content, "PK\x03\x04") {
		return readWorkbook(content, o)
	}
	if o.Sheet != "" {
		return nil, errors.New("Options.Sheet is set, but this is not an xlsx file")
	}
	text, encoding, err := decode(content, o.Encoding)
	if err != nil {
		return nil, err
	}
	l, err := findLayout(text, o)
	if err != nil {
		return nil, err
	}
	return l.load(encoding + " text, " + l.describe())
}

func (o Options) validate() error {
	switch {
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return fmt.Errorf("Options.Decimal is %q; it must be '.' or ','", o.Decimal)
	case o.Separator < 0 || o.Separator >= utf8.RuneSelf || strings.ContainsRune("\r\n\".+-0123456789", o.Separator):
		return fmt.Errorf("Options.Separator is %q; it must be an ASCII character that is no part of a number, such as ';'", o.Separator)
	case o.Header < NoHeader || o.FirstLine < 0 || o.LastLine < 0:
		return errors.New("Options.Header, FirstLine and LastLine must be line numbers, counted from 1")
	case o.FirstLine > 0 && o.FirstLine <= o.Header || o.LastLine > 0 && (o.LastLine < o.FirstLine || o.LastLine <= o.Header):
		return fmt.Errorf("Options.Header %d, FirstLine %d and LastLine %d are out of order", o.Header, o.FirstLine, o.LastLine)
	}
	return nil
}
