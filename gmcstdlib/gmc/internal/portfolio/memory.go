package portfolio

import (
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/portable"
)

const (
	memorySlots = 1 << 14
	// repeatLimit is how many known points in a row show that the search has nothing new to try.
	repeatLimit = 100_000
)

// memory saves the search from paying twice for a point when all variables are
// integers, and ends it once it has seen them all. It is a hash table that is
// emptied whenever it is half full.
type memory struct {
	keys        []uint64 // 0 in an empty slot
	scores      []Score
	constraints []float64
	held        int
	total       float64 // the points within the bounds
	repeats     int     // in a row
	slots       []int   // of the points of a batch
	fresh       []Point // those that are new
}

func newMemory(p Problem) *memory {
	m := &memory{total: 1}
	for _, ax := range p.Axes {
		m.total *= ax.Values
	}
	size := int(min(2*m.total, memorySlots))
	m.keys, m.scores = make([]uint64, size), make([]Score, size)
	m.constraints = make([]float64, size*(p.Inequalities+p.Equalities))
	return m
}

func (m *memory) spent() bool { return float64(m.held) >= m.total || m.repeats > repeatLimit }

// evaluate is o.Evaluate for the points that are new.
func (m *memory) evaluate(o Objective, points []Point) bool {
	if len(points) > memorySlots/4 {
		return o.Evaluate(points)
	}
	if m.held > memorySlots/2 {
		clear(m.keys)
		m.held = 0
	}
	m.slots, m.fresh = m.slots[:0], m.fresh[:0]
	for _, p := range points {
		slot, known := m.claim(p.X)
		m.slots = append(m.slots, slot)
		if m.repeats++; !known {
			p.Constraints = m.constraints[slot*len(p.Constraints):][:len(p.Constraints)]
			m.fresh, m.repeats = append(m.fresh, p), 0
		}
	}
	going := len(m.fresh) == 0 || o.Evaluate(m.fresh)
	for _, p := range m.fresh {
		slot, _ := m.claim(p.X)
		m.scores[slot] = p.Score
	}
	for k, slot := range m.slots {
		p := &points[k]
		p.Score = m.scores[slot]
		copy(p.Constraints, m.constraints[slot*len(p.Constraints):])
	}
	return going && !m.spent()
}

// claim returns the slot of x, and whether x had it already.
func (m *memory) claim(x []float64) (slot int, known bool) {
	key := uint64(1)
	for _, v := range x {
		key = portable.Mix(key ^ math.Float64bits(v))
	}
	key |= 1
	for slot = int(key >> 1 % uint64(len(m.keys))); m.keys[slot] != 0; slot = (slot + 1) % len(m.keys) {
		if m.keys[slot] == key {
			return slot, true
		}
	}
	m.keys[slot] = key
	m.held++
	return slot, false
}
