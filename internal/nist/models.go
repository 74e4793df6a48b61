package nist

import "math"

// models has the formula of each file but Nelson, which has two predictors.
var models = map[string]func(x float64, b []float64) float64{
	"Bennett5": func(x float64, b []float64) float64 { return b[0] * math.Pow(b[1]+x, -1/b[2]) },
	"BoxBOD":   saturation,
	"Chwirut1": chwirut,
	"Chwirut2": chwirut,
	"DanWood":  func(x float64, b []float64) float64 { return b[0] * math.Pow(x, b[1]) },
	"ENSO": func(x float64, b []float64) float64 {
		return b[0] + cycle(x/12, b[1], b[2]) + cycle(x/b[3], b[4], b[5]) + cycle(x/b[6], b[7], b[8])
	},
	"Eckerle4": func(x float64, b []float64) float64 { return peak(x, b[0]/b[1], b[2], math.Sqrt2*b[1]) },
	"Gauss1":   gauss,
	"Gauss2":   gauss,
	"Gauss3":   gauss,
	"Hahn1":    cubicRatio,
	"Kirby2":   func(x float64, b []float64) float64 { return (b[0] + x*(b[1]+x*b[2])) / (1 + x*(b[3]+x*b[4])) },
	"Lanczos1": lanczos,
	"Lanczos2": lanczos,
	"Lanczos3": lanczos,
	"MGH09":    func(x float64, b []float64) float64 { return b[0] * x * (x + b[1]) / (x*(x+b[2]) + b[3]) },
	"MGH10":    func(x float64, b []float64) float64 { return b[0] * math.Exp(b[1]/(x+b[2])) },
	"MGH17":    func(x float64, b []float64) float64 { return b[0] + b[1]*math.Exp(-x*b[3]) + b[2]*math.Exp(-x*b[4]) },
	"Misra1a":  saturation,
	"Misra1b":  func(x float64, b []float64) float64 { return b[0] * (1 - math.Pow(1+b[1]*x/2, -2)) },
	"Misra1c":  func(x float64, b []float64) float64 { return b[0] * (1 - 1/math.Sqrt(1+2*b[1]*x)) },
	"Misra1d":  func(x float64, b []float64) float64 { return b[0] * b[1] * x / (1 + b[1]*x) },
	"Rat42":    func(x float64, b []float64) float64 { return b[0] / (1 + math.Exp(b[1]-b[2]*x)) },
	"Rat43":    func(x float64, b []float64) float64 { return b[0] / math.Pow(1+math.Exp(b[1]-b[2]*x), 1/b[3]) },
	"Roszman1": func(x float64, b []float64) float64 { return b[0] - b[1]*x - math.Atan(b[2]/(x-b[3]))/math.Pi },
	"Thurber":  cubicRatio,
}

func saturation(x float64, b []float64) float64 { return b[0] * (1 - math.Exp(-b[1]*x)) }

func chwirut(x float64, b []float64) float64 { return math.Exp(-b[0]*x) / (b[1] + b[2]*x) }

func cycle(turns, a, b float64) float64 {
	sin, cos := math.Sincos(2 * math.Pi * turns)
	return a*cos + b*sin
}

func peak(x, height, centre, width float64) float64 {
	z := (x - centre) / width
	return height * math.Exp(-z*z)
}

func gauss(x float64, b []float64) float64 {
	return b[0]*math.Exp(-b[1]*x) + peak(x, b[2], b[3], b[4]) + peak(x, b[5], b[6], b[7])
}

func cubicRatio(x float64, b []float64) float64 {
	return (b[0] + x*(b[1]+x*(b[2]+x*b[3]))) / (1 + x*(b[4]+x*(b[5]+x*b[6])))
}

func lanczos(x float64, b []float64) float64 {
	return b[0]*math.Exp(-b[1]*x) + b[2]*math.Exp(-b[3]*x) + b[4]*math.Exp(-b[5]*x)
}
