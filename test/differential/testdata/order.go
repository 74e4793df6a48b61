// Where the language leaves the order of evaluation open, cells follow the compiler.
package main

import "fmt"

var calls int

func next() int {
	calls++
	return calls
}

func mutate(x []float64) float64 {
	x[0] += 10
	return 1
}

type state struct {
	n    int
	best [2]int
}

func (s *state) step() int {
	s.n++
	s.best[0]++
	return s.n
}

func counted() (int, int) { return calls, next() }

func main() {
	fmt.Println(calls + next())
	a, b := calls, next()
	fmt.Println(a, b, []int{calls, next(), calls})
	fmt.Println(counted())
	calls += next()
	fmt.Println(calls)

	x := []float64{1, 2}
	y := x[0] + mutate(x)
	x[0] += mutate(x)
	first, f := x[0], mutate(x)
	fmt.Println(x, y, first, f)

	var s state
	n, best, stepped := s.n, s.best, s.step()
	fmt.Println(n, best, stepped, state{n: s.n, best: [2]int{s.step()}})

	sum := 0
	add := func(k int) int { sum += k; return k }
	sum = sum*2 + add(3)
	sum += add(4)
	table := make([]int, 40)
	table[sum] = add(1)
	seen := map[int]int{}
	seen[sum] = add(1)
	fmt.Println(sum, table, seen)
}
