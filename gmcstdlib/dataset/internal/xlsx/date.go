package xlsx

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// readStyles finds the styles that show a number as a date or a time. Such a
// number counts days, which no one who sees "00:01:30" expects; and it may be a
// "1.5" that the spreadsheet took for the first of May.
func (b *Book) readStyles(part string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := b.decode(part, &styles); err != nil {
		return err
	}
	custom := map[int]bool{}
	for _, f := range styles.Custom {
		custom[f.ID] = showsDate(f.Code)
	}
	for _, f := range styles.Cells {
		isDate, ok := custom[f.ID]
		if id := f.ID; !ok {
			isDate = id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58
		}
		b.isDate = append(b.isDate, isDate)
	}
	return nil
}

// showsDate reports whether a format has a code of a date or a time outside its
// literal text.
func showsDate(code string) bool {
	code = strings.ToLower(code)
	for i := 0; i < len(code); i++ {
		switch code[i] {
		case '\\', '_', '*':
			i++
		case '"':
			i += 1 + max(strings.IndexByte(code[i+1:], '"'), 0)
		case '[': // a colour or a condition, or an elapsed time such as [mm]
			inside, _, _ := strings.Cut(code[i+1:], "]")
			if inside != "" && strings.Trim(inside, "hms") == "" {
				return true
			}
			i += 1 + len(inside)
		case 'y', 'm', 'd', 'h', 's':
			return true
		}
	}
	return false
}

func (b *Book) date(serial string) string {
	days, err := strconv.ParseFloat(strings.TrimSpace(serial), 64)
	if err != nil || !(days >= 0 && days < 3e6) {
		return "date " + serial
	}
	// Spreadsheets count a 29 February 1900, which never was.
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if days < 60 {
		epoch = epoch.AddDate(0, 0, 1)
	}
	moment := time.UnixMilli(epoch.UnixMilli() + int64(math.Round(days*864e5))).UTC()
	switch {
	case days < 1:
		return moment.Format("15:04:05.999")
	case days == math.Trunc(days):
		return moment.Format(time.DateOnly)
	}
	return moment.Format("2006-01-02 15:04:05.999")
}
