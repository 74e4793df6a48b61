package bench

import "math"

// none stands for a figure that was not reported.
var none = math.NaN()

// Figures are the columns of the paper's Tables 3 and 4.
type Figures struct {
	Accuracy   int     // significant figures, as published; 0 in ours, since the paper does not define it
	Evals      float64 // mean evaluations
	Shekels    float64 // mean time, in units of 1000 evaluations of S5
	PrecisionA float64 // correct variables per 1000; NaN where the paper gives none
	PrecisionB float64 // trials per 1000 with every variable correct
	Efficiency float64 // evaluations per shekel
}

// Published gives Table 3's figures for the problem of that name in [PaperProblems].
func Published(name string) (figures Figures, found bool) {
	for _, row := range table3 {
		if row.name == name {
			return row.Figures, true
		}
	}
	return Figures{}, false
}

type publishedRow struct {
	name string
	Figures
}

// All figures below are from R. Delgoda and J. D. Pulfer, "A Guided Monte Carlo
// Search Algorithm for Global Optimization of Multidimensional Functions",
// J. Chem. Inf. Comput. Sci. 1998.

var table3 = []publishedRow{
	{"S5", Figures{4, 661, 2.08, 936, 936, 318}},
	{"S7", Figures{4, 776, 1.66, 934, 934, 467}},
	{"S10", Figures{4, 778, 2.12, 935, 935, 367}},
	{"BR", Figures{3, 1160, 1.25, none, 924, 928}},
	{"H3", Figures{4, 1129, 2.69, 1000, 999, 420}},
	{"H6", Figures{4, 2111, 6.04, 1000, 1000, 350}},
	{"GP", Figures{4, 830, 5.08, 996, 992, 163}},
	{"cos1", Figures{6, 452, 0.39, 1000, 1000, 1159}},
	{"cos2", Figures{6, 597, 0.81, 1000, 1000, 737}},
	{"cos3", Figures{6, 743, 1.36, 1000, 1000, 546}},
	{"cos4", Figures{5, 877, 2.01, 1000, 1000, 436}},
	{"cos20", Figures{3, 2910, 28.33, 1000, 996, 103}},
	{"cos100", Figures{3, 12894, 614.27, 1000, 983, 21}},
	{"BC_cos1", Figures{6, 377, 0.28, 1000, 1000, 1346}},
	{"BC_cos2", Figures{6, 492, 0.55, 1000, 1000, 895}},
	{"BC_cos3", Figures{5, 576, 0.97, 1000, 1000, 594}},
	{"BC_cos4", Figures{5, 681, 1.27, 1000, 1000, 536}},
	{"BC_cos5", Figures{5, 781, 1.74, 1000, 1000, 449}},
	{"BC_cos6", Figures{5, 880, 2.28, 1000, 998, 386}},
	{"B", Figures{5, 605, 0.67, 995, 995, 903}},
	{"C", Figures{4, 618, 0.51, 986, 971, 1212}},
	{"E", Figures{4, 1075, 1.08, 1000, 1000, 995}},
	{"Ras2", Figures{5, 559, 0.60, 955, 923, 932}},
	{"HUMP", Figures{3, 1043, 0.80, 1000, 1000, 1304}},
	{"T1", Figures{3, 369, 0.30, 983, 974, 1230}},
	{"T2", Figures{4, 603, 0.46, 1000, 1000, 1311}},
	{"Exp4", Figures{5, 536, 0.47, 1000, 1000, 1140}},
	{"TC", Figures{3, 272, 0.14, 1000, 1000, 1943}},
}

var table4 = []publishedRow{
	{"S5", Figures{4, 1937, 6.10, none, 1000, 317}},
	{"S7", Figures{4, 2118, 4.53, none, 1000, 467}},
	{"S10", Figures{4, 2119, 5.79, none, 1000, 367}},
	{"BR", Figures{6, 2237, 2.41, none, 1000, 926}},
	{"B", Figures{6, 1817, 2.02, none, 997, 900}},
	{"C", Figures{6, 2017, 1.64, none, 1000, 1226}},
	{"Ras2", Figures{6, 1671, 1.78, none, 995, 940}},
	{"T1", Figures{3, 1047, 0.86, none, 996, 1217}},
}

var table5Problems = [...]string{"S5", "S7", "S10", "H3", "H6", "BR", "GP"}

type table5Line = [len(table5Problems)]float64

var blank = table5Line{none, none, none, none, none, none, none}

// The last entry is the paper's own. Its H3 differs from Table 3's, as printed.
var table5 = []struct {
	method                  string
	evals, shekels, success table5Line
}{
	{"Price", table5Line{3800, 4900, 4400, 2400, 7600, 1800, 2500}, table5Line{14, 20, 20, 8, 46, 4, 3}, blank},
	{
		"Fagiuoli et al.", table5Line{2514, 2519, 2518, 2060, 10970, 6012, 1076},
		table5Line{7, 9, 13, 18.5, 381, 19.7, 4.82}, table5Line{0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 0.9},
	},
	{"de Biase and Frontini", table5Line{620, 788, 1160, 732, 807, 597, 378}, table5Line{23, 20, 30, 16, 21, 14, 15}, blank},
	{"Törn", table5Line{3679, 3606, 3874, 2584, 3447, 1558, 2499}, table5Line{10, 13, 15, 8, 16, 4, 4}, blank},
	{"Branin", table5Line{5500, 5020, 4860, none, none, none, none}, table5Line{9, 8.5, 9.5, none, none, none, none}, blank},
	{"Törn and Žilinskas", table5Line{950, 1017, 2224, 363, 627, 164, 165}, table5Line{122, 160, 170, 99, 161, 27.5, 25.5}, blank},
	{
		"Rinnooy Kan and Timmer", table5Line{404, 432, 564, 197, 487, 206, 148},
		table5Line{1, 1, 2, 0.5, 2, 0.25, 0.15}, table5Line{1, 0.75, 1, 1, 1, 1, 1},
	},
	{
		"Brooks and Verdini", table5Line{696, 557, 520, 455, 522, 236, 292},
		table5Line{2.1, 1.7, 1.9, 1.2, 2.0, 0.4, 0.6}, table5Line{0.58, 0.47, 0.47, 0.78, 1, 1, 1},
	},
	{"Breiman and Cutler", table5Line{none, none, none, 2575, none, 269, none}, table5Line{none, none, none, 62.9, none, 1.5, none}, blank},
	{
		"GMC, published", table5Line{661, 776, 778, 1148, 2111, 1160, 830},
		table5Line{2.08, 1.66, 2.12, 2.73, 6.04, 1.25, 5.08}, table5Line{0.94, 0.93, 0.94, 1, 1, 0.92, 0.99},
	},
}
