package display_test

import (
	"encoding/json"
	"image"
	"image/gif"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/gmckernel/gmckernel/gmcstdlib/display"
	"github.com/gmckernel/gmckernel/gmcstdlib/internal/show"
)

type message struct {
	Text, ID      string
	Update, Clear bool
}

type recorder []message

func (r *recorder) Display(data map[string]any, id string, update bool) {
	*r = append(*r, message{Text: data[show.Plain].(string), ID: id, Update: update})
}

func (r *recorder) ClearOutput(wait bool) { *r = append(*r, message{Clear: true, Update: wait}) }

func TestUpdateReplacesOnlyItsOwnDisplay(t *testing.T) {
	var got recorder
	show.SetOutput(&got)
	defer show.SetOutput(nil)
	first := display.Show(1)
	display.Show(display.Text("two"))
	first.Update("three")
	display.Clear(true)
	want := recorder{{Text: "1", ID: got[0].ID}, {Text: "two", ID: got[1].ID}, {Text: `"three"`, ID: got[0].ID, Update: true}, {Clear: true, Update: true}}
	if diff := cmp.Diff(want, got); diff != "" || got[0].ID == got[1].ID {
		t.Errorf("got %v\n%s", got, diff)
	}
	if data := show.Bundle(first); data != nil {
		t.Errorf("a cell that ends with Show also shows %v", data)
	}
}

func TestForms(t *testing.T) {
	for _, c := range []struct {
		value any
		mime  string
		want  any
	}{
		{display.HTML("<b>x</b>"), show.HTML, "<b>x</b>"},
		{display.Markdown("*x*"), show.Markdown, "*x*"},
		{display.LaTeX(`x^2`), show.LaTeX, "$$x^2$$"},
		{display.LaTeX(`so $x$`), show.LaTeX, "so $x$"},
		{display.SVG("<svg/>"), show.SVG, `<svg xmlns="http://www.w3.org/2000/svg"/>`},
		{display.PNG{0xff}, show.PNG, "/w=="},
		{display.JPEG{0xff}, show.JPEG, "/w=="},
		{display.JSON(map[string]uint64{"<": math.MaxUint64}), show.JSON, json.RawMessage("{\n  \"<\": 18446744073709551615\n}")},
		{display.JSON(" [1]"), show.JSON, json.RawMessage("[\n  1\n]")},
	} {
		data := show.Bundle(c.value)
		if !cmp.Equal(data[c.mime], c.want) || len(data) != 2 || data[show.Plain] == "" {
			t.Errorf("%T gives %q, want %s %q and plain text", c.value, data, c.mime, c.want)
		}
	}
	for _, invalid := range []any{math.NaN(), "{oops"} {
		if show.Failure(display.JSON(invalid)) == nil {
			t.Errorf("JSON accepts %v", invalid)
		}
	}
}

func TestImage(t *testing.T) {
	var animation strings.Builder
	if err := gif.Encode(&animation, image.NewGray(image.Rect(0, 0, 2, 2)), nil); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct{ content, mime string }{
		"a.gif": {animation.String(), show.PNG}, "b.SVG": {"<svg/>", show.SVG}, "c.png": {"not an image", ""},
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte(c.content), 0o600); err != nil {
			t.Fatal(err)
		}
		img, err := display.Image(path)
		if (err != nil) != (c.mime == "") || err == nil && show.Bundle(img)[c.mime] == nil {
			t.Errorf("%s gives %v, %v", name, img, err)
		}
	}
}

func TestTable(t *testing.T) {
	tab, err := display.Table("name", []string{"=a"}, "n", []int{-2}, "x", [1]float64{1.0 / 3}, "y", []float32{0.1}, "t", []any{time.Second})
	if want := "name,n,x,y,t\n'=a,-2,0.3333333333333333,0.1,1s\n"; err != nil || tab.CSV() != want {
		t.Errorf("got %q, %v; want %q", tab.CSV(), err, want)
	}
	for want, args := range map[string][]any{
		"has 1 arguments":  {"a"},
		"string and int":   {"a", 1},
		`"b" has 2 rows, `: {"a", []int{1}, "b", []int{1, 2}},
	} {
		if _, err := display.Table(args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Table%v gives %v, want %q", args, err, want)
		}
	}
}

func ExampleShow() {
	h := display.Show(display.Markdown("**working…**"))
	h.Update([]int{1, 2})
	// Output:
	// **working…**
	// [1 2]
}
