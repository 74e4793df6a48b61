package host

import (
	"context"
	"encoding/binary"
	"math"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/checkpoint"
)

// A Place says where in a batch a search belongs.
type Place struct {
	Batch     *Batch
	Unit      int
	FirstRun  int // the number, within the unit, of the search's first run
	Objective int // which of the batch's objectives it has
}

type placeKey struct{}

// WithTrial returns the context for a call of gmc that is one trial of a study,
// or a part of one. The call saves its work in the study's checkpoint, keeps
// every improvement in its trace, and keeps no path. It is no error if it finds
// no usable value.
func WithTrial(ctx context.Context, place Place, progress func(Progress)) context.Context {
	job := &Job{Progress: progress, Milestone: place.Batch.job.Milestone}
	return context.WithValue(With(ctx, job), placeKey{}, &place)
}

// TrialFrom returns the place that WithTrial put in a context, or nil.
func TrialFrom(ctx context.Context) *Place {
	place, _ := ctx.Value(placeKey{}).(*Place)
	return place
}

// File returns the batch's checkpoint, or nil.
func (b *Batch) File() *checkpoint.File { return b.file }

// A Sample is an evaluation that is kept to recognise an objective by.
type Sample struct {
	X      []float64
	Values []float64 // of the objective, then of the constraints
	Single bool      // the objective's value was rounded to float32
}

// KeepSamples stores the first evaluation that it is ever given for an
// objective, and the latest best one.
func (p Place) KeepSamples(first, best Sample) {
	p.Batch.file.SetSample(checkpoint.Key{Unit: p.Objective}, first.bytes(), false)
	p.Batch.file.SetSample(checkpoint.Key{Unit: p.Objective, Run: 1}, best.bytes(), true)
}

func (s Sample) bytes() []byte {
	data := binary.LittleEndian.AppendUint32(nil, uint32(len(s.X)))
	data, _ = binary.Append(data, binary.LittleEndian, s.Single) // fails only on types of no fixed size
	data, _ = binary.Append(data, binary.LittleEndian, s.X)
	data, _ = binary.Append(data, binary.LittleEndian, s.Values)
	return data
}

func parseSample(data []byte) Sample {
	const head = 5
	if len(data) < head {
		return Sample{}
	}
	numbers := make([]float64, (len(data)-head)/8)
	for i := range numbers {
		numbers[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[head+8*i:]))
	}
	dim := min(int(binary.LittleEndian.Uint32(data)), len(numbers))
	return Sample{numbers[:dim], numbers[dim:], data[head-1] != 0}
}
