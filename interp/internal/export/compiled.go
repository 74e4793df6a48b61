package export

import (
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// Compiled code cannot be examined, so this file states what it does. A package that is not listed
// has effects.

// A conduct says what the functions of a package do to their arguments. Unless it says otherwise,
// they write to all that their arguments reach, and keep no state of their own.
type conduct struct {
	// only lists the functions without effects, if there are others; except lists those with effects.
	only, except string
	// writes, if set, lists all that is written: parameters, as "name" or "Function:name", and functions (their first slice or receiver).
	writes string
	// readers lists methods that leave their receiver alone, where writes is set. Other methods of pointers do not.
	readers string
	// copies lists functions whose result shares no memory with their arguments.
	copies string
}

const (
	gonum   = "gonum.org/v1/gonum/"
	own     = "github.com/gmckernel/gmckernel/gmcstdlib/"
	nothing = "-"
)

// The lists are separated by spaces, and may have the wildcards of path.Match.
var conducts = map[string]conduct{
	"bytes":          {writes: "p", readers: "Len String Cap", copies: "Clone Join Repeat"},
	"container/heap": {writes: nothing}, // only through the methods of its argument
	"container/list": {writes: "e mark", readers: "Len Front Back Next Prev"},
	"errors":         {writes: "As:target"},
	"fmt":            {only: "Sprint* Errorf", writes: nothing},
	"math":           {},
	"math/big":       {writes: "r z mant buf rnd *Mod:m *.GCD:x *.GCD:y", readers: "Cmp* Sign Int64 Uint64 Float32 Float64 IsInt* IsInf String Text Bit BitLen Prec"},
	"math/bits":      {},
	"math/cmplx":     {},
	"math/rand":      {only: "New* *.*"},
	"math/rand/v2":   {only: "New* *.*"},
	"regexp":         {writes: "dst", readers: "Find* Match* Replace* Split String"},
	"sort":           {writes: "Float64s Ints Strings Slice SliceStable *.Sort *.Swap"},
	"strconv":        {writes: "dst"},
	"strings":        {writes: "b p", readers: "Len String"},
	"sync":           {except: "OnceFunc"},
	"sync/atomic":    {},
	"time":           {except: "Now Since Until After* Tick NewTimer NewTicker LoadLocation* Timer.* Ticker.*", writes: "b"},
	"unicode":        {writes: nothing},
	"unicode/utf8":   {writes: "p"},

	gonum + "floats":         {writes: "dst inds Reverse"},
	gonum + "integrate":      {writes: nothing},
	gonum + "integrate/quad": {writes: "*.FixedLocations weight"},
	gonum + "stat":           {writes: "dst count SortWeighted*"},
	gonum + "stat/distuv":    {except: "*.Rand *.Reweight*", writes: "deriv suffStat priorStrength", readers: "*Prob CDF Quantile Survival Mean Median Mode Variance StdDev Entropy"},
	gonum + "mat": {
		writes: "dst *.Values:s", copies: "*CopyOf",
		readers: "At AtVec Dims Caps Len Cap T TVec TTri Raw* *View Slice* Norm Trace Det LogDet Cond IsEmpty SymmetricDim Triangle Bandwidth Diag Do* *To Values Rank Kind",
	},

	own + "gmc":                   {writes: nothing, readers: "String"},
	own + "curve":                 {only: "Fit*", writes: nothing},
	own + "internal/overlay/host": {only: "Sort Pull*", writes: "Sort"},
}

func listed(list, name string) bool {
	return slices.ContainsFunc(strings.Fields(list), func(pattern string) bool {
		matched, _ := path.Match(pattern, name) // the patterns are valid
		return matched
	})
}

// callCompiled applies a conduct to a call.
func (e *effects) callCompiled(f *types.Func, c call) {
	name, parameters := f.Name(), slices.Collect(f.Signature().Params().Variables())
	receiver := f.Signature().Recv()
	if receiver != nil {
		text := receiver.Type().String()
		name, parameters = text[strings.LastIndex(text, ".")+1:]+"."+name, slices.Insert(parameters, 0, receiver)
	}
	how, known := conducts[f.Pkg().Path()]
	full := f.Pkg().Name() + "." + name
	if strings.HasSuffix(f.Pkg().Path(), "/overlay/host") {
		full = "a generic function of the standard library"
	}
	if !known || how.only != "" && !listed(how.only, name) || listed(how.except, name) || touchesFiles(f) {
		e.note("calls " + full)
		for _, arg := range c.args {
			e.write(arg, "") // so that the hash leaves it out
		}
		return
	}

	all, written := pointers{}, pointers{}
	first := slices.IndexFunc(parameters, func(p *types.Var) bool { return hasPointers(p.Type()) })
	for i, p := range parameters {
		maps.Copy(all, unlabelled(c.args[i]))
		_, isPointer := p.Type().(*types.Pointer)
		named := p != receiver && (listed(how.writes, p.Name()) || listed(how.writes, name+":"+p.Name()))
		switch {
		case how.writes == "":
			e.write(reachable(c.args[i]), "calls "+full+", which changes")
		case p == receiver && isPointer && !listed(how.readers, f.Name()), isPointer && named:
			maps.Copy(written, c.args[i])
			e.write(reachable(c.args[i]), "calls "+full+", which changes")
		case named, i == first && listed(how.writes, name), listed("stat.SortWeighted*", full):
			maps.Copy(written, c.args[i])
			e.write(c.args[i], "calls "+full+", which changes")
		}
	}
	if how.writes == "" || listed("SetRaw* Reset Push* Insert*", f.Name()) { // these keep their arguments
		e.store(all, all)
	}

	made := e.private(c.site)
	results := maps.Clone(made)
	switch {
	case listed(how.copies, name):
	case len(written) > 0 && f.Pkg().Path() != "container/list": // it returns its destination
		maps.Copy(results, written)
	default:
		e.store(made, all)
		maps.Copy(results, reachable(all))
	}
	for i := range f.Signature().Results().Len() {
		c.result(i, results)
	}
	if !strings.HasPrefix(f.Pkg().Path(), own) { // ours hand out copies
		maps.Copy(made, reachable(all))
	}
	for i, p := range parameters {
		if p != receiver || f.Pkg().Name() != "distuv" { // only Rand calls a distribution's source
			back := callback{e, c, made, e.dynamicTypes, c.args[i]}
			if direct, ok := c.site.Common().Value.(*ssa.Function); ok && direct.Object() == f {
				back.narrow(c.site.Common().Args[i])
			}
			back.through(p.Type(), 0)
		}
	}
}

func touchesFiles(f *types.Func) bool {
	return strings.HasPrefix(f.Pkg().Path(), own) && listed("Save* Load*", f.Name())
}

// reachable returns the pointers and all that they lead to.
func reachable(start pointers) pointers {
	all := unlabelled(start)
	for size := -1; size != len(all) && len(all) > 0; {
		size = len(all)
		maps.Copy(all, unlabelled(contents(all)))
	}
	return all
}
