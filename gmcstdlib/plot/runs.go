package plot

import (
	"cmp"
	"math"
	"slices"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc"
)

// Spread shows how far the runs of a search agree. Above are the values that
// they ended with, best first, where each distinct minimum makes a level
// stretch. Below is where each run left each variable within its range.
func Spread(res *gmc.Result) *Figure {
	if err := check(res); err != nil {
		return failed("Spread: %w", err)
	}
	f := &Figure{kind: "Spread of " + counted(len(res.Runs), "run"), height: 380}
	runs := slices.DeleteFunc(slices.Clone(res.Runs), func(r gmc.Run) bool { return r.X == nil || r.Violation > 0 })
	if lost := len(res.Runs) - len(runs); lost > 0 {
		f.note("Not drawn: %s that found no feasible point.", counted(lost, "run"))
	}
	slices.SortStableFunc(runs, func(a, b gmc.Run) int { return cmp.Compare(a.F, b.F) })
	if res.Maximized {
		slices.Reverse(runs)
	}
	ranks := mapped(indices(len(runs)), func(i float64) float64 { return i + 1 })
	values := mapped(runs, func(r gmc.Run) float64 { return r.F })
	top := &panel{x: axis{label: "run, from best to worst", integer: true}, y: axis{label: "final f", log: spanOf(values).manyDecades()}}
	top.add(&series{shape: dots, xs: ranks, ys: values, style: nthDots(0), isData: true, floored: true})
	f.panels = []*panel{top, positions(res, runs)}
	return f
}

// positions puts the variables side by side, with a line through each run's values.
func positions(res *gmc.Result, runs []gmc.Run) *panel {
	const maxNamed, maxJoined = 12, 5000
	p := &panel{x: axis{label: "variable", integer: true}, y: axis{label: "place in range", limits: &span{-0.05, 1.05}}}
	p.x.limits = &span{-0.4, float64(len(res.X)) - 0.6}
	p.y.ticks = []gonum.Tick{{Value: 0, Label: "low"}, {Value: 0.5, Label: "middle"}, {Value: 1, Label: "high"}}
	scales := make([]scale, len(res.X))
	for i := range scales {
		b := window(res, i)
		a := axisOf(b)
		a.limits = &span{b.Lo, b.Hi}
		scales[i] = a.fit(emptySpan)
		if len(res.X) <= maxNamed {
			p.x.label = ""
			p.x.ticks = append(p.x.ticks, gonum.Tick{Value: float64(i), Label: fitted(b.Name, textStyle(smallSize, muted), 400/vg.Length(len(res.X)))})
		}
	}
	add := func(points [][]float64, label string, sty style) {
		var xs, ys []float64
		for _, point := range points {
			for i, v := range point {
				xs, ys = append(xs, float64(i)), append(ys, scales[i].share(v))
			}
			xs, ys = append(xs, math.NaN()), append(ys, math.NaN())
		}
		if len(xs) <= maxJoined && len(res.X) > 1 {
			p.add(&series{shape: line, xs: xs, ys: ys, style: style{color: faded(sty.color, 0.5), size: 0.8}})
		}
		p.add(&series{shape: dots, xs: xs, ys: ys, style: sty, label: label})
	}
	var ends [][]float64
	for _, run := range runs {
		ends = append(ends, run.X)
	}
	add(ends, "end of a run", nthDots(0))
	add([][]float64{res.X}, "best point", style{color: vermilion, size: 3, symbol: diamond})
	return p
}

// Moves gives the paper's view of a search: each accepted move by its phase,
// with the value that it reached and, below, the level of the guide that made
// it. For Auto the phases are its stages, and there are no levels. Runs are
// laid end to end.
func Moves(res *gmc.Result) *Figure {
	if err := check(res); err != nil {
		return failed("Moves: %w", err)
	}
	f := &Figure{kind: "Accepted moves", stacked: true}
	moves, starts := movesEndToEnd(res.Runs)
	if len(moves) == 0 {
		return f.fail("Moves: the result keeps no path, since its runs and variables are too many")
	}
	if len(moves) > maxMoves {
		f.note("Only the first %d of %d moves are shown.", maxMoves, len(moves))
		moves = moves[:maxMoves]
	}
	y := valueAxis(spanOf(mapped(moves, func(m gmc.Move) float64 { return m.F })), res.Maximized, "f")
	evals := func(m gmc.Move) float64 { return float64(m.Evals) }
	value := func(m gmc.Move) float64 { return m.F }
	// The paper's phases recur at a steady pace, while Auto makes most gains early.
	x := axis{label: "evaluation", integer: true, log: res.Method == gmc.Auto}
	values, levels := &panel{x: x, y: y}, &panel{x: x, y: axis{label: "guide level", integer: true}}
	for k, start := range starts {
		run := slices.DeleteFunc(slices.Clone(moves), func(m gmc.Move) bool { return m.Evals <= start || m.Evals > start+res.Runs[k].Evals })
		if len(run) == 0 {
			continue
		}
		run = append(run, gmc.Move{Evals: start + res.Runs[k].Evals, F: run[len(run)-1].F})
		values.add(&series{shape: line, xs: stairsAcross(mapped(run, evals)), ys: stairsUp(mapped(run, value)), style: style{color: muted, size: 0.6}, floored: true})
	}
	for _, phase := range phasesOf(moves) {
		these := slices.DeleteFunc(slices.Clone(moves), func(m gmc.Move) bool { return m.Phase != phase })
		sty := style{color: ink, size: dotRadius, symbol: star}
		if phase != "start" {
			sty = nthDots(values.nextColour())
		}
		xs := mapped(these, evals)
		values.add(&series{shape: dots, xs: xs, ys: mapped(these, value), style: sty, label: phaseLabel(phase), floored: true, isData: true})
		if these[0].Level >= 0 {
			levels.add(&series{shape: dots, xs: xs, ys: mapped(these, func(m gmc.Move) float64 { return float64(m.Level) }), style: sty})
		}
	}
	f.panels = []*panel{values}
	if len(levels.series) > 0 {
		f.panels, f.height = append(f.panels, levels), 360
		f.note("The level is the number of failures before the move; a higher one means a shorter step.")
	}
	return f
}

const maxMoves = 1500

// movesEndToEnd numbers the moves of all runs as one series of evaluations, and
// returns the count before each run.
func movesEndToEnd(runs []gmc.Run) (moves []gmc.Move, starts []int) {
	before := 0
	for _, run := range runs {
		if len(moves) <= maxMoves {
			starts = append(starts, before)
		}
		for _, m := range run.Path {
			m.Evals += before
			moves = append(moves, m)
		}
		before += run.Evals
	}
	return moves, starts
}

// phasesOf lists the phases by name, so that each has the same colour in most figures.
func phasesOf(moves []gmc.Move) []string {
	var phases []string
	for _, m := range moves {
		phases = append(phases, m.Phase)
	}
	slices.Sort(phases)
	return slices.Compact(phases)
}

func phaseLabel(phase string) string {
	switch phase {
	case "joint":
		return phase + ": all variables moved"
	case "rocking":
		return phase + ": one moved"
	}
	return phase
}
