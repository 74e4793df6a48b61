// The program's own types in the hands of compiled packages.
package main

import (
	"bufio"
	"bytes"
	"container/heap"
	"encoding/binary"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"math/big"
	"math/rand/v2"
	"os"
	"reflect"
	"sort"
	"strings"
	"sync"
	"text/template"
	"time"
)

type Phase int

func (p Phase) String() string               { return [...]string{"solid", "liquid"}[p] }
func (p Phase) MarshalText() ([]byte, error) { return []byte(p.String()), nil }
func (p *Phase) UnmarshalText(text []byte) error {
	*p = map[string]Phase{"liquid": 1}[string(text)]
	return nil
}
func (p *Phase) Set(text string) error { return p.UnmarshalText([]byte(text)) }

type Base struct {
	ID     int `json:"id" xml:"id,attr"`
	secret Phase
}

func (b Base) Label(prefix string) string { return fmt.Sprint(prefix, b.ID) }

type Run struct {
	Base
	Phase  Phase         `json:"phase"`
	Took   time.Duration `json:",omitempty"`
	Values []float32
	Next   *Run `json:"next,omitempty"`
}

type Pair[K comparable, V any] struct {
	Key   K
	Value V
}

func (p Pair[K, V]) String() string { return fmt.Sprintf("%v=%v", p.Key, p.Value) }

type Queue []float64

func (q Queue) Len() int           { return len(q) }
func (q Queue) Less(i, j int) bool { return q[i] < q[j] }
func (q Queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *Queue) Push(x any)        { *q = append(*q, x.(float64)) }
func (q *Queue) Pop() (x any) {
	x, *q = (*q)[len(*q)-1], (*q)[:len(*q)-1]
	return
}

type Counter struct {
	sync.Mutex
	bytes.Buffer
	writes int
}

func (c *Counter) Write(p []byte) (int, error) {
	c.Lock()
	defer c.Unlock()
	c.writes++
	return c.Buffer.Write(p)
}

type Sawtooth uint64

func (s *Sawtooth) Uint64() uint64 { *s += 0x9e3779b97f4a7c15; return uint64(*s) }

type Money struct{ cents int }

func (m Money) Format(f fmt.State, verb rune) {
	width, _ := f.Width()
	fmt.Fprintf(f, "%c:%*d", verb, width, m.cents)
}

type Timeout struct{ error }

func (t Timeout) Is(target error) bool { return target == os.ErrDeadlineExceeded }
func (t Timeout) Unwrap() error        { return t.error }

type ReaderFunc func([]byte) (int, error)

func (f ReaderFunc) Read(p []byte) (int, error) { return f(p) }

func printing(run Run) {
	fmt.Printf("%v\n%+v\n%#v\n%T %T %T\n", run, &run, run, run, run.Label, map[Phase][]*Run{})
	type local struct{ A any }
	fmt.Printf("%v %T %#v\n", Pair[Phase, []int]{1, nil}, Pair[Phase, *Run]{}, local{struct{ x, Y int }{1, 2}})
	fmt.Printf("%d %s %q %x %5v %v %v\n", run.Phase, run.Phase, run.Phase, run.Phase, Money{3}, []any{Money{1}, Phase(0)}, (*Phase)(nil))
	fmt.Println(Phase(7), new(big.Int).Lsh(big.NewInt(1), 100))
	t := reflect.TypeOf(run)
	fmt.Println(t.Name(), t.PkgPath(), t.NumMethod(), t.Size(), t.Field(1).Tag, t.Field(0).Anonymous, reflect.PointerTo(t.Field(1).Type).NumMethod())
	fmt.Println(reflect.ValueOf(run).MethodByName("Label").Call([]reflect.Value{reflect.ValueOf("#")})[0])
	fmt.Println(template.Must(template.New("").Parse(`{{.Label "run "}} {{.Phase}} {{range .Values}}{{.}} {{end}}`)).Execute(os.Stdout, run))
	slog.New(slog.NewJSONHandler(os.Stdout, &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}})).Info("done", "phase", run.Phase, "run", run)
}

func encoding(run Run) {
	run.Next = &Run{Took: time.Second}
	text, err := json.Marshal(map[Phase]any{0: run, 1: Pair[string, int]{"a", 1}})
	fmt.Println(string(text), err)
	var back map[Phase]Run
	fmt.Println(json.Unmarshal(text, &back), back[0].Phase, back[0].Next.Took, json.Unmarshal([]byte(`{"id": "x"}`), &run))
	text, err = xml.Marshal(run)
	fmt.Println(string(text), err)

	var buffer bytes.Buffer
	var pairs []Pair[string, float64]
	fmt.Println(gob.NewEncoder(&buffer).Encode([]Pair[string, float64]{{"e", 2.7}}), gob.NewDecoder(&buffer).Decode(&pairs), pairs)
	fmt.Println(binary.Append(nil, binary.BigEndian, Pair[int16, [2]uint8]{-2, [2]uint8{3, 4}}))
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	flags.Var(&run.Phase, "phase", "")
	fmt.Println(flags.Parse([]string{"-phase", "solid"}), run.Phase)
}

func interfaces() {
	q := Queue{5, 2, 8}
	heap.Init(&q)
	heap.Push(&q, 1.0)
	fmt.Println(heap.Pop(&q), heap.Pop(&q))
	sort.Sort(sort.Reverse(q))
	fmt.Println(q, rand.New(new(Sawtooth)).NormFloat64())

	var c Counter
	fmt.Fprint(&c, "a", 1)
	io.WriteString(&c, "bypasses Write")
	fmt.Println(c.writes, &c)

	err := fmt.Errorf("fit: %w", Timeout{io.EOF})
	var unwrapper interface{ Is(error) bool }
	fmt.Println(err, errors.Is(err, os.ErrDeadlineExceeded), errors.Is(err, io.EOF), errors.As(err, new(Timeout)), errors.As(err, &unwrapper))
	for lines := bufio.NewScanner(ReaderFunc(strings.NewReader("one\ntwo").Read)); lines.Scan(); {
		fmt.Println(lines.Text())
	}
}

func main() {
	run := Run{Base: Base{7, 1}, Phase: 1, Values: []float32{0.1, 2}}
	printing(run)
	encoding(run)
	interfaces()
}
