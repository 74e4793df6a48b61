package plot

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/curve"
)

// maxErrorBars is the most points that get their error bars, which would hide more.
const maxErrorBars = 500

// Fit draws the data with any error bars, the fitted curve and its confidence
// band, and below them the residuals. After curve.FitResiduals it draws only
// the residuals, by row.
func Fit(res *curve.Result) *Figure {
	if res == nil || res.Params == nil {
		return failed("Fit: the result is nil or has no parameters")
	}
	f := &Figure{kind: "Fit", stacked: true}
	if res.X == nil {
		if res.Residuals == nil {
			return f.fail("Fit: the result has neither data nor residuals")
		}
		f.panels = []*panel{residualPanel(res, axis{label: "row", integer: true}, indices(len(res.Residuals)))}
		return f
	}
	// Data that crowd one end of many decades were spaced for a log axis.
	sorted := slices.Sorted(slices.Values(res.X))
	xs := spanOf(sorted)
	x := axis{label: "x", log: xs.lo > 0 && xs.manyDecades() && quantile(sorted, 0.5) < xs.hi/10}
	p := &panel{x: x, y: axis{label: "y"}, weight: 2, colours: 2}
	f.panels = []*panel{p}

	fitted := fittedCurve(res, xs)
	if res.Model != nil {
		p.add(confidenceBand(res, fitted.xs))
	}
	if res.Sigma != nil && len(res.X) <= maxErrorBars {
		bars := &series{shape: whiskers, xs: res.X, style: style{color: faded(blue, 0.6), size: 0.8}}
		for i, y := range res.Y {
			bars.lows, bars.ys = append(bars.lows, y-res.Sigma[i]), append(bars.ys, y+res.Sigma[i])
		}
		p.add(bars)
	}
	p.add(&series{shape: dots, xs: res.X, ys: res.Y, style: dataDots(len(res.X)), label: "data", isData: true})
	p.add(fitted)
	if res.Residuals != nil {
		f.panels, f.height = append(f.panels, residualPanel(res, x, res.X)), 360
	}
	if len(res.Dropped) > 0 {
		f.note("Left out of the fit: %s with missing values.", counted(len(res.Dropped), "row"))
	}
	return f
}

func dataDots(n int) style {
	sty := nthDots(0)
	if n > 100 {
		sty.size = 1.6
	}
	return sty
}

// fittedCurve joins the fitted values of a result that was loaded without its model.
func fittedCurve(res *curve.Result, xs span) *series {
	s := &series{shape: line, style: nthLine(1), label: "fit"}
	if res.Model != nil {
		s.xs = curveGrid(xs)
		s.ys = mapped(s.xs, res.Predict)
		return s
	}
	rows := make([]int, len(res.Residuals))
	for i := range rows {
		rows[i] = i
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(res.X[a], res.X[b]) })
	s.xs = mapped(rows, func(i int) float64 { return res.X[i] })
	s.ys = mapped(rows, func(i int) float64 { return res.Y[i] - res.Residuals[i] })
	return s
}

// confidenceBand does not stretch the axes, since that of a poor fit can dwarf the data.
func confidenceBand(res *curve.Result, xs []float64) *series {
	s := &series{shape: band, xs: xs, style: style{color: faded(vermilion, 0.22)}, backdrop: true}
	for _, x := range xs {
		lo, hi := res.Band(x)
		s.lows, s.ys = append(s.lows, lo), append(s.ys, hi)
	}
	if slices.ContainsFunc(s.ys, finite) {
		s.label = fmt.Sprintf("%.4g%% confidence band", 100*res.Confidence)
	}
	return s
}

func residualPanel(res *curve.Result, x axis, xs []float64) *panel {
	p := &panel{x: x, y: axis{label: "residual"}}
	residuals := slices.Clone(res.Residuals)
	if len(res.Sigma) == len(residuals) {
		p.y.label = "residual / σ"
		for i, sigma := range res.Sigma {
			residuals[i] /= sigma
		}
	}
	p.add(&series{shape: rule, xs: []float64{0}, ys: []float64{0}, style: style{color: vermilion, size: 1}})
	p.add(&series{shape: dots, xs: xs, ys: residuals, style: dataDots(len(xs))})
	return p
}
