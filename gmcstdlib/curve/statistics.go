package curve

import (
	"cmp"
	"math"
	"slices"
)

// uncertainty is what the derivatives say about the free parameters, for
// residuals of variance 1.
type uncertainty struct {
	gauges  []gauge
	lengths []float64 // of the derivatives
	axes    matrix    // one for each direction that the data determine
	loose   []bool    // the parameters that take part in any other direction
}

// newUncertainty overwrites the Jacobian. A direction counts as undetermined if
// its effect is no greater than the measured error of the derivatives.
func newUncertainty(jacobian matrix, gauges []gauge) *uncertainty {
	k := len(jacobian)
	u := &uncertainty{gauges: gauges, lengths: make([]float64, k), loose: make([]bool, k)}
	errors := make([]float64, k)
	for j, column := range jacobian {
		if u.lengths[j] = norm(column); u.lengths[j] > 0 {
			divide(column, u.lengths[j])
			errors[j] = gauges[j].error
		}
	}
	var factors qr
	factors.factor(jacobian)
	values, vectors := singular(factors.r)
	determined, undetermined := make([]float64, k), make([]float64, k)
	for i, vector := range vectors {
		floor := 1e-14
		for j, part := range vector {
			floor += 5 * errors[j] * math.Abs(part)
		}
		if values[i] <= floor {
			for j, part := range vector {
				undetermined[j] = math.Hypot(undetermined[j], part/floor)
			}
			continue
		}
		for j, part := range vector {
			determined[j] = math.Hypot(determined[j], part/values[i])
			if vector[j] = 0; u.lengths[j] > 0 {
				vector[j] = part / values[i] / u.lengths[j]
			}
		}
		u.axes = append(u.axes, vector)
	}
	for j := range u.loose {
		u.loose[j] = undetermined[j] > determined[j]
	}
	return u
}

func (f *finished) dof() int { return f.objective.rows - len(f.axes) }

// scatter returns the variance by which the covariance is scaled, and the mean
// curvature of the loss. For a robust loss it is Huber's estimate (Robust
// Statistics, 1981, section 7.6); for squares that comes to RSS/DOF.
func (f *finished) scatter() (variance, stiffness float64) {
	c, n, dof := f.objective.criterion, float64(f.objective.rows), float64(f.dof())
	switch {
	case f.AbsoluteSigma:
		return 1, 1
	case dof == 0:
		return math.NaN(), 1
	case c.loss == Squares:
		return f.cost / dof, 1
	}
	var pulls, squares float64
	for _, r := range f.residuals {
		_, pull, s := c.loss.at(r / c.scale)
		pulls, stiffness, squares = pulls+pull*pull, stiffness+s/n, squares+s*s/n
	}
	if stiffness <= 0 {
		return math.NaN(), 1
	}
	correction := 1 + (n-dof)/n*(squares/(stiffness*stiffness)-1)
	factor := correction * c.scale / stiffness
	return factor * factor * pulls / dof, stiffness
}

// result returns the fit with its statistics.
func (f *finished) result() *Result {
	res := f.newResult(f.expand(f.x))
	res.Loss, res.LossScale = f.objective.loss, f.objective.scale
	if res.Loss == Squares {
		res.RSS = f.cost
	}
	if f.residuals != nil {
		res.RSS = dot(f.residuals, f.residuals)
		for i, r := range f.residuals {
			res.Residuals = append(res.Residuals, r*f.data.sigmaAt(i))
		}
	}
	n := f.objective.rows
	res.DOF = n - len(f.free)
	if f.uncertainty != nil {
		res.DOF = f.dof()
		f.addErrors(res)
		res.Undetermined = f.undetermined(res)
	}
	res.OnBound = f.onBound()
	if res.DOF > 0 {
		res.ReducedChiSquare = res.RSS / float64(res.DOF)
	}
	res.AIC = float64(n)*math.Log(res.RSS/float64(n)) + 2*float64(n-res.DOF)
	if f.AbsoluteSigma {
		res.AIC = res.RSS + 2*float64(n-res.DOF)
	}
	return res
}

func (f *finished) addErrors(res *Result) {
	count := len(res.Params)
	variance, _ := f.scatter()
	// The parameters' rows of the axes: their products are the covariances.
	rows := newMatrix(len(f.axes), count)
	for a, axis := range f.axes {
		scaled := f.spread(axis, make([]float64, count))
		for i := range scaled {
			rows[i][a] = scaled[i]
			scaled[i] *= math.Sqrt(variance)
		}
		res.Axes = append(res.Axes, scaled)
	}
	clear(res.StdErr)
	for j, v := range f.free {
		res.StdErr[v.index] = math.Sqrt(variance) * norm(rows[v.index])
		if f.loose[j] {
			res.StdErr[v.index] = math.Inf(1)
		}
		divide(rows[v.index], norm(rows[v.index]))
	}
	res.Covariance, res.Correlation = newMatrix(count, count), newMatrix(count, count)
	for i, a := range res.StdErr {
		for j, b := range res.StdErr {
			correlation := min(max(dot(rows[i], rows[j]), -1), 1)
			if i == j {
				correlation = 1
			} else if math.IsInf(a+b, 1) {
				correlation = math.NaN()
			}
			res.Correlation[i][j], res.Covariance[i][j] = correlation, correlation*(a*b)
		}
	}
	factor := res.coverageFactor()
	for i, value := range res.Params {
		switch half := factor * res.StdErr[i]; {
		case res.StdErr[i] == 0:
			res.Intervals[i] = Interval{value, value}
		case f.bounds[i].Log:
			res.Intervals[i] = Interval{value * math.Exp(-half/value), value * math.Exp(half/value)}
		default:
			res.Intervals[i] = Interval{value - half, value + half}
		}
	}
}

// undetermined names the parameters that are loose, and those whose standard
// error says as much: it exceeds both the value and the range in which the
// model is linear, so that the true interval may well be endless. An offset
// that is merely near zero is not among them.
func (f *finished) undetermined(res *Result) []string {
	vague := func(j int) bool { return res.StdErr[f.free[j].index] > math.Abs(f.x[j]) }
	beyondReach := func(j int) bool { return vague(j) && res.StdErr[f.free[j].index] > f.gauges[j].reach }
	var names []string
	for j, v := range f.free {
		lost := f.loose[j]
		for other, w := range f.free {
			lost = lost || vague(j) && beyondReach(other) && math.Abs(res.Correlation[v.index][w.index]) > 0.99
		}
		if lost {
			names = append(names, v.Name)
		}
	}
	return names
}

func (f *finished) onBound() []string {
	var names []string
	for j, v := range f.free {
		gap := min(f.x[j]-v.Lo, v.Hi-f.x[j])
		if gap <= 1e-12*min(math.Abs(f.x[j]), v.Hi-v.Lo) {
			names = append(names, v.Name)
		}
	}
	return names
}

// serialScore measures how alike neighbouring residuals are, in standard
// deviations from chance. It is the higher of their correlation, which shows a
// narrow feature that the model lacks, and the runs test of Wald and Wolfowitz,
// which outliers cannot blind. They are taken in the order of x, if there is one.
func serialScore(residuals, x []float64) float64 {
	order := make([]int, len(residuals))
	for i := range order {
		order[i] = i
	}
	if x != nil && !slices.IsSorted(x) {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
	}
	var positive, runs, products float64
	for i, row := range order {
		if i > 0 {
			products += residuals[row] * residuals[order[i-1]]
		}
		if residuals[row] > 0 {
			positive++
		}
		if i == 0 || residuals[row] > 0 != (residuals[order[i-1]] > 0) {
			runs++
		}
	}
	n := float64(len(order))
	expected := 1 + 2*positive*(n-positive)/n
	if expected <= 2 {
		return math.Sqrt(n) // they all have one sign
	}
	return max((expected-runs)/math.Sqrt((expected-1)*(expected-2)/(n-1)), products/dot(residuals, residuals)*math.Sqrt(n))
}
