package plot

import (
	"math"
	"strconv"
	"strings"

	gonum "gonum.org/v1/plot"
)

// An axis is what a figure asks of one direction of a panel.
type axis struct {
	label    string
	log      bool
	integer  bool  // tick whole numbers only
	grounded bool  // a least value of 0 gets no margin below it
	limits   *span // nil to fit the data
	ticks    []gonum.Tick
	origin   *float64 // if set, a vertical axis shows each value's distance from this
}

type span struct{ lo, hi float64 }

var emptySpan = span{math.Inf(1), math.Inf(-1)}

func (s *span) include(v float64) { s.lo, s.hi = min(s.lo, v), max(s.hi, v) }

// spanOf returns the range of the finite values.
func spanOf(values []float64) span {
	s := emptySpan
	for _, v := range values {
		if finite(v) {
			s.include(v)
		}
	}
	return s
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// between returns the value at a share of the way from a to b, without overflow.
func between(a, b, share float64) float64 { return a*(1-share) + b*share }

// shows reports whether v has a place on the axis.
func (a axis) shows(v float64) bool { return finite(v) && (v > 0 || !a.log) }

// A scale maps an axis's values onto 0 to 1, which is all that gonum sees: its
// own scales and ticks panic or hang on extreme ranges.
type scale struct {
	axis
	span // of the values, or of their logarithms to base 10
}

// fit returns the scale that holds data, which has only values that a shows.
func (a axis) fit(data span) scale {
	margin := 0.04
	if l := a.limits; l != nil && a.shows(l.lo) {
		data, margin = *l, 0
	} else if l != nil && l.hi > data.lo {
		data.hi, margin = l.hi, 0 // a log axis cannot begin at l.lo
	}
	switch {
	case data.lo > data.hi:
		data = span{0, 1}
	case a.log:
		data = span{log10(data.lo), log10(data.hi)}
	}
	half := data.hi/2 - data.lo/2
	pad := 2 * margin * half
	if size := max(math.Abs(data.lo), math.Abs(data.hi)); half <= 1e-14*size || half < 1e-300 {
		// The values are the same but for rounding.
		if pad = size / 10; a.log || a.integer && size < 10 || size < 1e-290 {
			pad = 1
		}
	}
	if a.grounded && !a.log && data.lo == 0 {
		return scale{a, span{0, data.hi + pad}}
	}
	return scale{a, span{max(data.lo-pad, -math.MaxFloat64), min(data.hi+pad, math.MaxFloat64)}}
}

// log10 is also right for subnormal numbers.
func log10(v float64) float64 { return math.Log2(v) * (math.Ln2 / math.Ln10) }

// share returns where v lies, or NaN if it has no place.
func (s scale) share(v float64) float64 {
	if !s.shows(v) {
		return math.NaN()
	}
	if s.log {
		v = log10(v)
	}
	const farOutside = 1e6
	return max(-farOutside, min((v/2-s.lo/2)/(s.hi/2-s.lo/2), farOutside))
}

// marks returns about n ticks, by their share.
func (s scale) marks(n int) []gonum.Tick {
	ticks := s.ticks
	switch {
	case ticks != nil:
	case !s.log:
		ticks = linearTicks(s.span, n, s.integer)
	case s.hi-s.lo < 0.7:
		ticks = linearTicks(span{math.Pow(10, s.lo), min(math.Pow(10, s.hi), math.MaxFloat64)}, n, s.integer)
	default:
		ticks = logTicks(s.span, n, s.integer)
	}
	var marks []gonum.Tick
	for _, t := range ticks {
		if share := s.share(t.Value); -1e-9 <= share && share <= 1+1e-9 {
			marks = append(marks, gonum.Tick{Value: max(0, min(share, 1)), Label: t.Label})
		}
	}
	return marks
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x*(1-1e-9) {
			return factor * power
		}
	}
	return min(10*power, 1e308)
}

func linearTicks(s span, n int, integer bool) []gonum.Tick {
	n = max(n, 5) // a round step may be 2.5 times too long, and two ticks must remain
	step := roundStep((s.hi/2 - s.lo/2) / float64(n) * 2)
	if integer {
		step = max(step, 1)
	}
	size := max(math.Abs(s.lo), math.Abs(s.hi))
	place := int(math.Floor(log10(step) + 1e-9))
	var ticks []gonum.Tick
	for i := range n + 2 {
		v := (math.Ceil(s.lo/step-1e-9) + float64(i)) * step
		if !finite(v) {
			break
		}
		label := strconv.FormatFloat(v, 'f', max(0, -place), 64)
		if v == 0 {
			label = "0"
		} else if size >= 1e6 || size < 1e-3 {
			label = strconv.FormatFloat(v, 'e', max(0, int(math.Floor(log10(math.Abs(v))+1e-9))-place), 64)
		}
		ticks = append(ticks, gonum.Tick{Value: v, Label: typeset(label)})
	}
	return ticks
}

// logTicks labels powers of ten, and 2 and 5 times them where there is room.
func logTicks(s span, n int, integer bool) []gonum.Tick {
	decades := s.hi - s.lo
	stride := int(max(1, roundStep(decades/float64(max(n+1, 5)))))
	var ticks []gonum.Tick
	for power := int(math.Floor(s.lo)); power <= int(math.Ceil(s.hi)); power++ {
		for digit := 1; digit <= 9 && power%stride == 0; digit++ {
			label := strconv.Itoa(digit) + "e" + strconv.Itoa(power)
			v, _ := strconv.ParseFloat(label, 64) // out of range it has no place on the axis
			switch {
			case digit > 1 && decades > float64(n), integer && v < 1:
				continue
			case digit > 1 && (decades > max(2, float64(n)/3) || digit != 2 && digit != 5):
				label = ""
			case s.lo > -4 && s.hi < 5, 0 <= power && power <= 2:
				label = strconv.FormatFloat(v, 'f', -1, 64)
			}
			ticks = append(ticks, gonum.Tick{Value: v, Label: typeset(label)})
		}
	}
	return ticks
}

// typeset gives a number a true minus sign and no needless digits beside an exponent.
func typeset(number string) string {
	if mantissa, exponent, ok := strings.Cut(number, "e"); ok {
		power, _ := strconv.Atoi(exponent) // strconv wrote it
		if strings.Contains(mantissa, ".") {
			mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
		}
		number = mantissa + "e" + strconv.Itoa(power)
	}
	return strings.ReplaceAll(number, "-", "−")
}

func number(x float64, digits int) string { return typeset(strconv.FormatFloat(x, 'g', digits, 64)) }

// spaced returns n values from lo to hi, evenly or in equal ratios.
func spaced(s span, n int, log bool) []float64 {
	values := make([]float64, n)
	for i := range values {
		share := float64(i) / float64(n-1)
		v := between(s.lo, s.hi, share)
		if log {
			v = math.Pow(10, between(log10(s.lo), log10(s.hi), share))
		}
		values[i] = max(s.lo, min(v, s.hi))
	}
	values[0], values[n-1] = s.lo, s.hi
	return values
}

// manyDecades reports whether values from lo to hi need a logarithmic axis.
func (s span) manyDecades() bool { return s.lo >= 0 && s.hi > 0 && s.hi/100 > s.lo }
