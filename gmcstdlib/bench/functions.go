package bench

import "math"

// The formulas of the paper's Table 2. The coefficients of Shekel's and
// Hartman's functions are those of Dixon and Szegö (1978).

var shekelWells = [...]struct {
	centre [4]float64
	width  float64
}{
	{[4]float64{4, 4, 4, 4}, 0.1},
	{[4]float64{1, 1, 1, 1}, 0.2},
	{[4]float64{8, 8, 8, 8}, 0.2},
	{[4]float64{6, 6, 6, 6}, 0.4},
	{[4]float64{3, 7, 3, 7}, 0.4},
	{[4]float64{2, 9, 2, 9}, 0.6},
	{[4]float64{5, 5, 3, 3}, 0.3},
	{[4]float64{8, 1, 8, 1}, 0.7},
	{[4]float64{6, 2, 6, 2}, 0.5},
	{[4]float64{7, 3.6, 7, 3.6}, 0.5},
}

func shekel(wells int) func(x []float64) float64 {
	return func(x []float64) float64 {
		sum := 0.0
		for i := range wells {
			well := &shekelWells[i]
			distance := well.width
			for j := range well.centre {
				distance += square(x[j] - well.centre[j])
			}
			sum -= 1 / distance
		}
		return sum
	}
}

type hartmanWell struct {
	depth             float64
	steepness, centre []float64
}

var hartman3 = []hartmanWell{
	{1, []float64{3, 10, 30}, []float64{0.3689, 0.1170, 0.2673}},
	{1.2, []float64{0.1, 10, 35}, []float64{0.4699, 0.4387, 0.7470}},
	{3, []float64{3, 10, 30}, []float64{0.1091, 0.8732, 0.5547}},
	{3.2, []float64{0.1, 10, 35}, []float64{0.03815, 0.5743, 0.8828}},
}

var hartman6 = []hartmanWell{
	{1, []float64{10, 3, 17, 3.5, 1.7, 8}, []float64{0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886}},
	{1.2, []float64{0.05, 10, 17, 0.1, 8, 14}, []float64{0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991}},
	{3, []float64{3, 3.5, 1.7, 10, 17, 8}, []float64{0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650}},
	{3.2, []float64{17, 8, 0.05, 10, 0.1, 14}, []float64{0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381}},
}

func hartman(wells []hartmanWell) func(x []float64) float64 {
	return func(x []float64) float64 {
		sum := 0.0
		for _, well := range wells {
			distance := 0.0
			for j, v := range x {
				distance += well.steepness[j] * square(v-well.centre[j])
			}
			sum -= well.depth * math.Exp(-distance)
		}
		return sum
	}
}

func branin(x []float64) float64 {
	const pi = math.Pi
	return square(x[1]-5.1/(4*pi*pi)*x[0]*x[0]+5/pi*x[0]-6) + 10*(1-1/(8*pi))*math.Cos(x[0]) + 10
}

func goldsteinPrice(x []float64) float64 {
	a, b := x[0], x[1]
	return (1 + square(a+b+1)*(19-14*a+3*a*a-14*b+6*a*b+3*b*b)) *
		(30 + square(2*a-3*b)*(18-32*a+12*a*a+48*b-36*a*b+27*b*b))
}

func cosineMixture(x []float64) float64 {
	sum := 0.0
	for j, v := range x {
		sum += cosineTerm(float64(j+1), v)
	}
	return sum
}

func cosineTerm(i, v float64) float64 { return i*v*v + (i+2)/10*(1-math.Cos((i+2)*math.Pi*v)) }

func breimanCutlerCosine(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += 0.1*math.Cos(5*math.Pi*v) - v*v
	}
	return sum
}

func cosineProduct(x []float64) float64 {
	return x[0]*x[0] + 2*x[1]*x[1] - 0.3*math.Cos(3*math.Pi*x[0])*math.Cos(4*math.Pi*x[1]) + 0.3
}

func cosineOfSum(x []float64) float64 {
	return x[0]*x[0] + 2*x[1]*x[1] - 0.3*math.Cos(3*math.Pi*x[0]+4*math.Pi*x[1]) + 0.3
}

// modifiedShekel has one well a variable, each ten times deeper than the last.
func modifiedShekel(x []float64) float64 {
	sum := 0.0
	for j, v := range x {
		i := j + 1
		sum -= 1 / (square(float64(2*i)-v) + math.Pow10(2-i))
	}
	return sum
}

func rastrigin18(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v*v - math.Cos(18*v)
	}
	return sum
}

func camelHump(x []float64) float64 {
	a, b := x[0]*x[0], x[1]*x[1]
	return (4-2.1*a+a*a/3)*a + x[0]*x[1] + (4*b-4)*b
}

func doubleWell(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v*v*v*v - 16*v*v + 5*v
	}
	return sum
}

func rippledBowl(x []float64) float64 {
	return 0.5*x[0]*x[0] + 0.5*(1-math.Cos(2*x[0])) + x[1]*x[1]
}

func bell(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v * v
	}
	return math.Exp(-0.5 * sum)
}

func shallowDome(x []float64) float64 {
	a, b := x[0], x[1]
	return 20 + 0.8*a + 0.8*b + 0.022*a*b - 0.015*a*a - 0.015*b*b
}

// Two standard functions that the paper does not use.

func rosenbrock(x []float64) float64 {
	sum := 0.0
	for i := 1; i < len(x); i++ {
		sum += 100*square(x[i]-x[i-1]*x[i-1]) + square(1-x[i-1])
	}
	return sum
}

func rastrigin(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v*v + 10*(1-math.Cos(2*math.Pi*v))
	}
	return sum
}

func square(v float64) float64 { return v * v }
