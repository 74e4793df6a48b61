// Package xlsx streams the values of an Office Open XML workbook (ECMA-376).
//
// It exists because the row iterator of excelize ends silently at damaged XML
// and does not tell numbers from dates, booleans or formulas never computed.
// Each of those would become wrong data.
package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// Limits on what a file may unpack to. Real sheets pack 5 to 30 times.
const (
	maxUnpacked  = 512 << 20
	maxRatio     = 200
	smallEnough  = 16 << 20 // below this any ratio will do
	maxIndexPart = 32 << 20 // for the parts that are read whole
	maxSheets    = 1000
)

// A Book is an open workbook.
type Book struct {
	Sheets []Sheet

	parts    map[string]*zip.File // by name in lower case
	strings  []string
	isDate   []bool // for each style
	from1904 bool
}

// A Sheet is a worksheet of a Book.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// Open reads what the sheets have in common.
func Open(r io.ReaderAt, size int64) (*Book, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil {
		return nil, fmt.Errorf("the xlsx file is damaged or cut short: %w", err)
	}
	b := &Book{parts: map[string]*zip.File{}}
	// Package zip refuses to unpack more than a part declares.
	var unpacked float64
	for _, f := range archive.File {
		b.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
		unpacked += float64(f.UncompressedSize64)
	}
	if unpacked > maxUnpacked || unpacked > smallEnough && unpacked > maxRatio*float64(size) {
		return nil, fmt.Errorf("the file unpacks to %.0f MiB, too large: the limit is %d MiB and %d times its own size",
			unpacked/(1<<20), maxUnpacked>>20, maxRatio)
	}
	root, _ := b.links("")
	main := root.ofType("/officeDocument")
	if !strings.HasSuffix(main, ".xml") || b.parts[main] == nil {
		return nil, errors.New("this is a zip archive but no xlsx workbook; unpack it, or save it as xlsx or CSV")
	}
	return b, b.readWorkbook(main)
}

func (b *Book) readWorkbook(part string) error {
	var workbook struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	links, err := b.links(part)
	if err = errors.Join(err, b.decode(part, &workbook)); err != nil {
		return err
	}
	if len(workbook.Sheets) > maxSheets {
		return fmt.Errorf("there are more sheets than the limit of %d", maxSheets)
	}
	b.from1904 = workbook.Properties.From1904
	for _, s := range workbook.Sheets {
		for _, l := range links {
			if l.ID == s.ID && strings.HasSuffix(l.Type, "/worksheet") {
				b.Sheets = append(b.Sheets, Sheet{Name: s.Name, Hidden: s.State != "" && s.State != "visible", part: l.Target})
				break
			}
		}
	}
	if len(b.Sheets) == 0 {
		return errors.New("the file has no worksheet")
	}
	if part := links.ofType("/sharedStrings"); b.parts[part] != nil {
		if err := b.readStrings(part); err != nil {
			return err
		}
	}
	if part := links.ofType("/styles"); b.parts[part] != nil {
		return b.readStyles(part)
	}
	return nil
}

// links are what one part of the archive points to.
type links []struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:",attr"`
	Target string `xml:",attr"`
}

func (b *Book) links(part string) (links, error) {
	folder, name := path.Split(part)
	var file struct {
		Links links `xml:"Relationship"`
	}
	err := b.decode(folder+"_rels/"+name+".rels", &file)
	for i, l := range file.Links {
		target, absolute := strings.CutPrefix(strings.ToLower(l.Target), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		file.Links[i].Target = target
	}
	return file.Links, err
}

func (ls links) ofType(suffix string) string {
	for _, l := range ls {
		if strings.HasSuffix(l.Type, suffix) {
			return l.Target
		}
	}
	return ""
}

// read calls use on a part, and then reads to its end, where the checksum is.
func (b *Book) read(part string, use func(*xml.Decoder) error) error {
	f := b.parts[part]
	if f == nil {
		return fmt.Errorf("the xlsx file is damaged: it lacks %q", part)
	}
	r, err := f.Open()
	if err == nil {
		defer r.Close()
		if err = use(xml.NewDecoder(r)); err == nil {
			_, err = io.Copy(io.Discard, r)
		}
	}
	if err != nil {
		return fmt.Errorf("the xlsx file is damaged: %q: %w", part, err)
	}
	return nil
}

func (b *Book) decode(part string, v any) error {
	if f := b.parts[part]; f != nil && f.UncompressedSize64 > maxIndexPart {
		return fmt.Errorf("%q is larger than the limit of %d MiB", part, maxIndexPart>>20)
	}
	return b.read(part, func(d *xml.Decoder) error { return d.Decode(v) })
}
