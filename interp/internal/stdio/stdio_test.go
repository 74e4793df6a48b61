package stdio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"log/slog"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"unicode/utf8"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) {
	if os.Getenv("STDIO_TEST_CHILD") != "" {
		fmt.Print(strings.Repeat("é", 200_000))
		return
	}
	goleak.VerifyTestMain(m)
}

// A transcript records deliveries, and marks each change of stream.
type transcript struct {
	mu              sync.Mutex
	text            strings.Builder
	name            string
	batches, faulty int
}

func (r *transcript) deliver(name, text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if name != r.name {
		r.name = name
		r.text.WriteString("<" + name + ">")
	}
	r.text.WriteString(text)
	r.batches++
	if text == "" || !utf8.ValidString(text) || len(text) > 3*batchSize {
		r.faulty++
	}
}

// capture runs write and returns what was delivered by the time that Flush returned.
func capture(t *testing.T, write func(c *Capture)) (text string, batches int) {
	t.Helper()
	var r transcript
	c, err := Redirect(r.deliver)
	if err != nil {
		t.Fatal(err)
	}
	write(c)
	c.Flush()
	r.mu.Lock()
	text, batches = r.text.String(), r.batches
	r.mu.Unlock()
	if err := errors.Join(c.Close(), c.Close()); err != nil || r.faulty > 0 {
		t.Errorf("Close: %v; %d batches were empty, invalid or too large", err, r.faulty)
	}
	return text, batches
}

func TestOrderIsKept(t *testing.T) {
	got, _ := capture(t, func(c *Capture) {
		log.SetFlags(0)
		fmt.Print("a")
		log.Print("b")
		fmt.Fprint(c.Writer(os.Stdout), "c")
		fmt.Fprint(os.Stderr, "d")
		fmt.Fprint(c.Writer(os.Stdout), "e")
		slog.Info("f")
	})
	if want := "<stdout>a<stderr>b\n<stdout>c<stderr>d<stdout>e<stderr>INFO f\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestManyLinesAreBatchedAndNoneIsLost(t *testing.T) {
	var want strings.Builder
	const lines = 50_000
	got, batches := capture(t, func(c *Capture) {
		for i := range lines {
			w := []io.Writer{os.Stdout, c.Writer(os.Stdout)}[i/7%2]
			fmt.Fprintln(io.MultiWriter(w, &want), "línea", i)
		}
	})
	if got != "<stdout>"+want.String() || batches > lines/10 {
		t.Errorf("got %d bytes in %d batches, want %d bytes", len(got), batches, want.Len())
	}
}

func TestTextDoesNotDependOnHowItIsCut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	data := []byte(strings.Repeat("aé世🙂\xff\xf0\x9f", 40_000))
	got, _ := capture(t, func(c *Capture) {
		for rest := data; len(rest) > 0; {
			n := min(len(rest), 1+random.IntN(1<<random.IntN(19)))
			w := []io.Writer{os.Stdout, c.Writer(os.Stdout)}[random.IntN(2)]
			fmt.Fprintf(w, "%s", rest[:n])
			if rest = rest[n:]; random.IntN(2) == 0 {
				c.Sync()
			}
		}
	})
	if got != "<stdout>"+string([]rune(string(data))) {
		t.Error("the text differs")
	}
}

func TestChildProcessesInheritThePipes(t *testing.T) {
	var err error
	got, _ := capture(t, func(*Capture) {
		child := exec.CommandContext(t.Context(), os.Args[0])
		child.Env, child.Stdout = append(os.Environ(), "STDIO_TEST_CHILD=1"), os.Stdout
		err = child.Run()
	})
	if err != nil || got != "<stdout>"+strings.Repeat("é", 200_000) {
		t.Errorf("got %d bytes, %v", len(got), err)
	}
}

func TestResetMendsTheStreamsAndCloseRestoresThem(t *testing.T) {
	stdout, stderr, logged := os.Stdout, os.Stderr, log.Writer()
	var lost, reset error
	got, _ := capture(t, func(c *Capture) {
		os.Stdout.Close()
		_, lost = fmt.Fprint(c.Writer(os.Stdout), "lost")
		os.Stderr = nil
		reset = c.Reset()
		fmt.Print("a")
		c.Sync()
		fmt.Fprint(os.Stderr, "b")
	})
	if got != "<stdout>a<stderr>b" || reset != nil || !errors.Is(lost, os.ErrClosed) {
		t.Errorf("got %q; Reset: %v; writing to the closed file: %v", got, reset, lost)
	}
	if os.Stdout != stdout || os.Stderr != stderr || log.Writer() != logged {
		t.Error("Close did not restore the streams")
	}
}

func TestOutputArrivesUnasked(t *testing.T) {
	arrived := make(chan string, 1)
	c, err := Redirect(func(_, text string) { arrived <- text })
	if err != nil {
		t.Fatal(err)
	}
	fmt.Print("now")
	got := <-arrived
	if err := c.Close(); err != nil || got != "now" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAFloodIsHeldBackAndDoesNotStarveSync(t *testing.T) {
	var written, delivered, lead atomic.Int64
	c, err := Redirect(func(_, text string) {
		lead.Store(max(lead.Load(), written.Load()-delivered.Add(int64(len(text)))))
	})
	if err != nil {
		t.Fatal(err)
	}
	var flood sync.WaitGroup
	stdout := os.Stdout
	flood.Go(func() {
		for block := make([]byte, 5000); ; written.Add(int64(len(block))) {
			if _, err := stdout.Write(block); err != nil {
				return
			}
		}
	})
	late := false
	for written.Load() < 20<<20 {
		before := written.Load()
		c.Sync()
		late = late || delivered.Load() < before
	}
	err = c.Close()
	flood.Wait()
	if err != nil || late || lead.Load() > maxPipeSize+2*batchSize {
		t.Errorf("Close: %v; Sync returned early: %t; the writer led by %d bytes", err, late, lead.Load())
	}
}

func TestInput(t *testing.T) {
	lines := []string{"héllo", ""}
	in := NewInput(func(ctx context.Context) (line string, err error) {
		if len(lines) == 0 {
			return "", errors.Join(ctx.Err(), io.EOF)
		}
		line, lines = lines[0], lines[1:]
		return line, nil
	})
	buffer := make([]byte, 4)
	for _, want := range []string{"hél", "lo\n", "\n"} {
		if n, err := in.Read(t.Context(), buffer); err != nil || string(buffer[:n]) != want {
			t.Errorf("read %q, %v; want %q", buffer[:n], err, want)
		}
	}
	if _, err := in.Read(t.Context(), buffer); !errors.Is(err, io.EOF) {
		t.Errorf("at the end: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := in.Read(ctx, buffer); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: %v", err)
	}
}

func BenchmarkCapture(b *testing.B) {
	for name, op := range map[string]func(*Capture){
		"Sync":    (*Capture).Sync,
		"Pipe":    func(*Capture) { fmt.Println("a line") },
		"Ordered": func(c *Capture) { fmt.Fprintln(c.Writer(os.Stdout), "a line") },
	} {
		b.Run(name, func(b *testing.B) {
			c, err := Redirect(func(_, _ string) {})
			if err != nil {
				b.Fatal(err)
			}
			defer c.Close()
			for b.Loop() {
				op(c)
			}
		})
	}
}
