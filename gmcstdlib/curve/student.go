package curve

import "math"

// studentFactor returns the t for which Student's distribution has the given
// probability between -t and t. It is written out because this package is
// compiled into native workers, which gonum would make slow to build.
func studentFactor(probability float64, dof int) float64 {
	if dof < 1 {
		return math.NaN()
	}
	n := float64(dof)
	if dof > 500 {
		// Fisher's expansion around the normal quantile (Abramowitz and Stegun 26.7.5).
		z := math.Sqrt2 * math.Erfinv(probability)
		s := z * z
		return z * (1 + ((s+1)/4+(((5*s+16)*s+3)/96+(((3*s+19)*s+17)*s-15)/384/n)/n)/n)
	}
	lo, hi := 0.0, math.Pi/2
	for range 60 {
		if angle := (lo + hi) / 2; studentMass(angle, dof) < probability {
			lo = angle
		} else {
			hi = angle
		}
	}
	return math.Sqrt(n) * math.Tan(lo)
}

// studentMass returns the probability within ±√dof·tan(angle), by the finite
// series of Abramowitz and Stegun 26.7.3 and 26.7.4.
func studentMass(angle float64, dof int) float64 {
	sin, cos := math.Sincos(angle)
	sum, term := 0.0, 1.0
	for power := dof % 2; power <= dof-2; power += 2 {
		sum += term
		term *= cos * cos * float64(power+1) / float64(power+2)
	}
	if dof%2 == 0 {
		return sin * sum
	}
	return (angle + sin*cos*sum) * 2 / math.Pi
}
