package jobs

import (
	"crypto/rand"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

const (
	redrawInterval = 250 * time.Millisecond
	maxCurvePoints = 1000
)

// progress shows a job's state. It draws on a timer of its own, so that a slow objective does not
// freeze it and a slow front end does not hold up the search.
type progress struct {
	runner *Runner
	began  time.Time

	mu    sync.Mutex // guards the next three
	state host.Progress
	curve []gmc.TracePoint
	place string

	drawing sync.Mutex // guards the rest
	timer   *time.Timer
	id      string // of the display, once there is one
	closed  bool
}

func newProgress(r *Runner) *progress {
	p := &progress{runner: r, began: time.Now()}
	p.reset()
	p.drawing.Lock()
	defer p.drawing.Unlock()
	p.timer = time.AfterFunc(r.quiet, p.draw)
	return p
}

func (p *progress) reset() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.state, p.curve = host.Progress{Best: math.NaN(), Fraction: math.NaN()}, nil
}

// update ignores a worker that has yet to catch up with the interpreter.
func (p *progress) update(state host.Progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if state.Evals < p.state.Evals {
		return
	}
	if state.Best != p.state.Best && !math.IsNaN(state.Best) {
		if len(p.curve) == maxCurvePoints {
			for i := range maxCurvePoints / 2 {
				p.curve[i] = p.curve[2*i]
			}
			p.curve = p.curve[:maxCurvePoints/2]
		}
		p.curve = append(p.curve, gmc.TracePoint{Evals: state.Evals, F: state.Best})
	}
	p.state = state
}

func (p *progress) setPlace(place string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.place = place
}

func (p *progress) latest() host.Progress {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.state
}

func (p *progress) picture() gmcstdlib.Progress {
	p.mu.Lock()
	defer p.mu.Unlock()
	s := p.state
	notes := []string{s.Warning, s.Label, "", p.place}
	if s.Total > 1 {
		notes[2] = fmt.Sprintf("%d of %d %ss", s.Done, s.Total, s.Noun)
	}
	picture := gmcstdlib.Progress{
		Evals: s.Evals, Best: s.Best, Elapsed: time.Since(p.began), Curve: slices.Clone(p.curve),
		Note: strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), " · "),
	}
	if s.Fraction > 0 {
		picture.Done = s.Fraction
	}
	return picture
}

func (p *progress) draw() {
	p.drawing.Lock()
	defer p.drawing.Unlock()
	if p.closed {
		return
	}
	update := p.id != ""
	if !update {
		p.id = "progress-" + rand.Text()
	}
	if t := p.runner.terminal; t != nil {
		t.draw(p.picture())
	} else {
		p.runner.host.Display(p.picture().Bundle(), p.id, update)
	}
	p.timer.Reset(redrawInterval)
}

// close takes the display away.
func (p *progress) close() {
	p.drawing.Lock()
	defer p.drawing.Unlock()
	p.timer.Stop()
	if p.id != "" && p.runner.terminal == nil {
		p.runner.host.Erase(p.id)
	} else if p.id != "" {
		p.runner.terminal.clear()
	}
	p.id, p.closed = "", true
}

// terminal shows progress on one line.
type terminal struct {
	mu    sync.Mutex
	out   io.Writer
	shown bool
}

func (t *terminal) draw(picture gmcstdlib.Progress) {
	columns := 80
	if file, ok := t.out.(*os.File); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
			columns = width
		}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	// The cursor goes back to the start, so that what the cell prints overwrites the line.
	fmt.Fprint(t.out, "\r"+picture.Line(columns)+"\x1b[K\r")
	t.shown = true
}

func (t *terminal) clear() {
	if t == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.shown {
		fmt.Fprint(t.out, "\r\x1b[K")
	}
	t.shown = false
}
