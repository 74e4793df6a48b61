package checkpoint

import (
	"cmp"
	"maps"
	"slices"
)

// A Key names one run within one unit of work.
type Key struct{ Unit, Run int }

// content is the part of a file's records that later ones have not replaced.
type content struct {
	identity []byte
	samples  map[Key][]byte // by objective and slot
	outcomes map[int][]byte
	runs     map[int]map[int]*run // by unit and run
	bytes    int                  // about the size of a file that holds just this
}

type run struct {
	state, values []byte
	stateSaved    bool
	valuesSaved   int // bytes
}

func newContent() content {
	return content{samples: map[Key][]byte{}, outcomes: map[int][]byte{}, runs: map[int]map[int]*run{}}
}

func (c *content) apply(r record) {
	c.bytes += len(r.data)
	switch r.kind {
	case identityRecord:
		c.identity = r.data
	case sampleRecord:
		c.bytes -= len(c.samples[r.key])
		c.samples[r.key] = r.data
	case stateRecord:
		run := c.run(r.key)
		c.bytes -= len(run.state) + len(run.values)
		run.state, run.values, run.stateSaved, run.valuesSaved = r.data, nil, false, 0
	case valuesRecord:
		run := c.run(r.key)
		run.values = append(run.values, r.data...)
	case outcomeRecord:
		for _, run := range c.runs[r.key.Unit] {
			c.bytes -= len(run.state) + len(run.values) + 2*recordHead
		}
		delete(c.runs, r.key.Unit)
		c.outcomes[r.key.Unit] = r.data
		c.bytes += recordHead
	}
}

func (c *content) run(key Key) *run {
	if c.runs[key.Unit] == nil {
		c.runs[key.Unit] = map[int]*run{}
	}
	if c.runs[key.Unit][key.Run] == nil {
		c.runs[key.Unit][key.Run] = new(run)
		c.bytes += 2 * recordHead
	}
	return c.runs[key.Unit][key.Run]
}

// A change names a part of the content: a sample, an outcome, or with the kind
// stateRecord both the state and the values of a run.
type change struct {
	kind byte
	key  Key
}

func (c *content) everything() map[change]bool {
	all := map[change]bool{}
	for key := range c.samples {
		all[change{sampleRecord, key}] = true
	}
	for unit := range c.outcomes {
		all[change{outcomeRecord, Key{Unit: unit}}] = true
	}
	for unit, runs := range c.runs {
		for index := range runs {
			all[change{stateRecord, Key{unit, index}}] = true
		}
	}
	return all
}

// appendRecords encodes the changes. Samples come first, so that no value is
// ever on disk without the means to check it. Unless whole is set, what a run
// has saved already is left out.
func (c *content) appendRecords(b []byte, changes map[change]bool, whole bool) []byte {
	for _, ch := range slices.SortedFunc(maps.Keys(changes), func(a, b change) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.key.Unit, b.key.Unit), cmp.Compare(a.key.Run, b.key.Run))
	}) {
		switch run := c.runs[ch.key.Unit][ch.key.Run]; {
		case ch.kind == sampleRecord:
			b = record{ch.kind, ch.key, c.samples[ch.key]}.appendTo(b)
		case ch.kind == outcomeRecord:
			b = record{ch.kind, ch.key, c.outcomes[ch.key.Unit]}.appendTo(b)
		case run != nil:
			b = run.appendRecords(b, ch.key, whole)
		}
	}
	return b
}

func (r *run) appendRecords(b []byte, key Key, whole bool) []byte {
	if r.state != nil && (whole || !r.stateSaved) {
		b = record{stateRecord, key, r.state}.appendTo(b)
	}
	values := r.values
	if !whole {
		values = values[r.valuesSaved:]
	}
	if len(values) > 0 {
		b = record{valuesRecord, key, values}.appendTo(b)
	}
	return b
}

func (c *content) markSaved(changes map[change]bool) {
	for ch := range changes {
		if run := c.runs[ch.key.Unit][ch.key.Run]; ch.kind == stateRecord && run != nil {
			run.stateSaved, run.valuesSaved = true, len(run.values)
		}
	}
}
