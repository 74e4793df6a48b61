package gmc

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/checkpoint"
)

// journal saves a run's evaluations in the checkpoint. A run is decided by its
// seed and these values, so it is resumed by running it again and giving it
// them in place of calls.
//
// An entry is a 32-bit hash of the point and its value; with constraints, also
// the violation and the value of each.
type journal struct {
	*problem
	monitor *monitor
	file    *checkpoint.File
	key     checkpoint.Key
	width   int // of an entry, in bytes

	// saved has the entries that an earlier call left, from evaluation savedFrom on.
	saved     []byte
	savedFrom int

	state     []byte // the latest snapshot, if any
	stateAt   int    // the evaluations before it
	stateSize int    // of the latest that was taken, stored or not
	variables []any  // what it is of

	mu          sync.Mutex     // guards the rest
	next        int            // the evaluation whose entry comes next, from 0
	unsaved     []byte         // the entries before next that the file lacks
	early       map[int][]byte // entries that other workers finished out of turn
	tick        uint32
	first, best host.Sample
	bestScore   score
	sampled     bool // best has changed since the last hand-over
}

// newJournal returns nil if there is no checkpoint.
func newJournal(p *problem, m *monitor, run int) *journal {
	file := m.place.Batch.File()
	if file == nil {
		return nil
	}
	j := &journal{
		problem: p, monitor: m, file: file, key: m.keyOf(run), width: 4 + 8,
		early: map[int][]byte{}, tick: file.Tick(), bestScore: unusable,
	}
	if len(p.constraints) > 0 {
		j.width += 8 * (1 + len(p.constraints))
	}
	j.state, j.saved = file.Run(j.key)
	j.next = j.savedEnd() // resume corrects it, if there is a state
	return j
}

func (j *journal) savedEnd() int { return j.savedFrom + len(j.saved)/j.width }

// replays reports whether evaluation n, counted from 0, comes from the checkpoint.
func (j *journal) replays(n int) bool { return j != nil && n < j.savedEnd() }

// measureAt is problem.measure for evaluation n of the run.
func (j *journal) measureAt(n int, x, arg, values []float64) score {
	if j.replays(n) {
		return j.replay(n, x, values)
	}
	if j.monitor.failure.Load() != nil {
		return unusable
	}
	s := j.measure(x, arg, values)
	// An objective that is being interrupted may return anything.
	if !j.withdrawn && !j.monitor.interrupted() {
		j.add(n, x, s, values)
	}
	return s
}

func (j *journal) replay(n int, x, values []float64) score {
	entry := j.saved[(n-j.savedFrom)*j.width:]
	if binary.LittleEndian.Uint32(entry) != pointHash(x) {
		j.monitor.fail(fmt.Errorf("its evaluation %d was at another point than the one wanted now; it was made by another build or kind of machine", n+1))
		return unusable
	}
	number := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(entry[4+8*i:])) }
	if len(j.constraints) == 0 {
		if math.IsInf(number(0), 1) {
			return unusable
		}
		return score{0, number(0)}
	}
	for i := range values {
		values[i] = number(2 + i)
	}
	return score{number(1), number(0)}
}

func (j *journal) add(n int, x []float64, s score, values []float64) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if s.better(j.bestScore) {
		j.sample(x, s, values)
	}
	if n != j.next {
		j.early[n] = j.appendEntry(nil, x, s, values)
		return
	}
	j.unsaved = j.appendEntry(j.unsaved, x, s, values)
	for j.next++; len(j.early) > 0 && j.early[j.next] != nil; j.next++ {
		j.unsaved = append(j.unsaved, j.early[j.next]...)
		delete(j.early, j.next)
	}
	if tick := j.file.Tick(); tick != j.tick || j.told {
		j.tick = tick
		j.handOver()
		_ = j.file.Save() // the next save tries again, and the result warns if the last fails
	}
}

func (j *journal) appendEntry(b []byte, x []float64, s score, values []float64) []byte {
	b = binary.LittleEndian.AppendUint32(b, pointHash(x))
	b = binary.LittleEndian.AppendUint64(b, math.Float64bits(s.f))
	if len(j.constraints) == 0 {
		return b
	}
	b = binary.LittleEndian.AppendUint64(b, math.Float64bits(s.violation))
	for i := range j.constraints {
		value := math.NaN()
		if len(values) > 0 {
			value = values[i]
		}
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(value))
	}
	return b
}

func (j *journal) sample(x []float64, s score, values []float64) {
	j.bestScore, j.sampled = s, true
	j.best.X, j.best.Single = append(j.best.X[:0], x...), j.Float32
	j.best.Values = append(append(j.best.Values[:0], j.sign*s.f), values...)
	if j.first.X == nil {
		j.first = host.Sample{X: slices.Clone(x), Values: slices.Clone(j.best.Values), Single: j.Float32}
	}
}

// handOver gives the new entries to the file, which writes them at its next save.
func (j *journal) handOver() {
	if j == nil {
		return
	}
	if j.sampled {
		j.monitor.place.KeepSamples(j.first, j.best)
		j.sampled = false
	}
	if len(j.unsaved) > 0 {
		j.file.AddValues(j.key, j.unsaved)
		j.unsaved = j.unsaved[:0]
	}
}

// probe returns what a sample holds, for checking it.
func (p *problem) probe(_ int, x []float64) []float64 {
	if len(x) != len(p.vars) {
		return nil
	}
	values := []float64{p.objective(slices.Clone(x))}
	for _, constraint := range p.constraints {
		values = append(values, constraint(slices.Clone(x)))
	}
	return values
}

func pointHash(x []float64) uint32 { return uint32(digest(0, x...) >> 32) }

// digest stirs numbers into a hash.
func digest(hash uint64, numbers ...float64) uint64 {
	for _, x := range numbers {
		hash = stir(hash, x)
	}
	return hash
}

func stir(hash uint64, x float64) uint64 {
	hash = (hash ^ math.Float64bits(x)) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}
