package bench

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"
)

func init() { host.Builtin.Describe, host.Builtin.Rebuild = describe, rebuild }

// A recipe says how to make a built-in objective again, in another process.
type recipe struct {
	Kind                     string
	Family                   string
	Size, Function, Instance int

	// A moved problem has a seed, the problem that was moved, and the recipe of
	// that one's objective unless it is the user's.
	Seed   uint64
	Source *Problem
	Inner  *recipe
}

var recipeFormat = host.Format{Name: "bench.recipe", Version: 1}

// A builtin is an objective of this package. The recipe belongs to the function
// and not to the Problem, whose F a user may replace.
type builtin struct {
	f      host.Objective
	name   string
	dim    int
	recipe *recipe
	inner  host.Objective // the user's function within it, if any
}

func (p Problem) builtin(r *recipe, inner host.Objective) Problem {
	p.F = (&builtin{p.F, p.label(), p.Dim(), r, inner}).eval
	return p
}

func (p Problem) moved(m *motion) Problem {
	r, inner := &recipe{Kind: m.kind, Seed: m.seed, Source: &m.source}, m.source.F
	if b := builtinOf(inner); b != nil {
		r.Inner, inner = b.recipe, b.inner
	}
	return p.builtin(r, inner)
}

// eval refuses a point of the wrong length, for which a sum over the variables
// would quietly give the value of another problem.
func (b *builtin) eval(x []float64) float64 {
	if len(x) != b.dim {
		panic(&lengthError{b, len(x)})
	}
	return b.f(x)
}

type lengthError struct {
	of     *builtin
	length int
}

func (e *lengthError) Error() string {
	return fmt.Sprintf("bench: %s takes %s, not %d", e.of.name, count(e.of.dim, "variable"), e.length)
}

// builtinOf returns the builtin whose eval is f, or nil. All method values of
// eval share their code, and the panic for an empty point names the receiver.
func builtinOf(f host.Objective) (b *builtin) {
	if reflect.ValueOf(f).Pointer() != reflect.ValueOf(b.eval).Pointer() {
		return nil
	}
	defer func() { b = recover().(*lengthError).of }()
	f(nil)
	return nil
}

func describe(f host.Objective) (data []byte, inner host.Objective) {
	b := builtinOf(f)
	if b == nil {
		return nil, nil
	}
	data, err := recipeFormat.Marshal(b.recipe)
	if err != nil {
		return nil, nil // moved too many times over to be stored
	}
	return data, b.inner
}

func rebuild(data []byte, inner host.Objective) (host.Objective, error) {
	var r recipe
	if err := recipeFormat.Unmarshal(data, &r); err != nil {
		return nil, err
	}
	p, err := r.cook(inner)
	return p.F, err
}

func (r *recipe) cook(inner host.Objective) (Problem, error) {
	switch r.Kind {
	case "family":
		return Lookup(r.Family, r.Size)
	case "BBOB":
		return BBOB(r.Function, r.Size, r.Instance)
	case "Lennard-Jones":
		return LennardJones(r.Size)
	}
	move := map[string]func(Problem, uint64) (Problem, error){"shifted": Shifted, "mirrored": Mirrored, "rotated": Rotated}[r.Kind]
	if move == nil || r.Source == nil {
		return Problem{}, errors.New("bench: the recipe of a problem is damaged")
	}
	source := *r.Source
	source.F = inner
	if r.Inner != nil {
		p, err := r.Inner.cook(inner)
		if err != nil {
			return Problem{}, err
		}
		source.F = p.F
	}
	return move(source, r.Seed)
}
