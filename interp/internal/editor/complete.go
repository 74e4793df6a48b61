package editor

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/check"
	"github.com/gmckernel/gmckernel/interp/internal/magic"
)

// A Match is one completion. See interp.Match.
type Match struct{ Text, Kind, Signature string }

// Complete returns the texts that could replace code[start:cursor], the likeliest first.
func (e Editor) Complete(code string, cursor int) (matches []Match, start int) {
	text := magic.Blank(code)
	if line, ok := e.specialLine(code, text, cursor); ok {
		matches, start = e.completeSpecial(line)
		return matches, cursor - len(line) + start
	}
	start, end := wordAt(code, cursor)
	st := scan(text[:cursor])
	switch prefix := code[start:cursor]; {
	case st.inside == token.STRING && st.inImport():
		return importPaths(text[st.insideFrom+1 : cursor]), st.insideFrom + 1
	case st.inside == token.STRING && cursor > st.insideFrom+1:
		matches, start = filePaths(text[st.insideFrom+1:cursor], false)
		return matches, st.insideFrom + 1 + start
	case st.inside != token.ILLEGAL, st.inImport(), prefix != text[start:cursor],
		st.last(0) == token.INT && prefix != "", st.last(0) == token.FLOAT && st.end == cursor:
		return nil, cursor
	}
	s := e.analyze(mend(text[:start]+placeholder+text[end:], start+len(placeholder)), start)
	if s == nil {
		return nil, cursor
	}
	defer s.Release()
	afterDot := scan(text[:start]).last(0) == token.PERIOD
	return choose(s.candidates(afterDot, code[start:cursor]), code[start:cursor]), start
}

// A candidate is a name that could be typed. Its Match is made only if it is chosen.
type candidate struct {
	name string
	rank rank
	// object is nil for a keyword, or a package that may not be loaded yet; path is the package's.
	object types.Object
	path   string
}

// A rank orders candidates, and decides between two of one name.
type rank int

const (
	memberRank rank = iota
	localRank
	sessionRank
	packageRank
	universeRank
	keywordRank
)

// choose returns the candidates that start with prefix or, failing that, do so in another letter case.
func choose(candidates []candidate, prefix string) []Match {
	chosen := startingWith(candidates, prefix)
	slices.SortStableFunc(chosen, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.name, b.name)) })
	var matches []Match
	seen := map[string]bool{"_": true, placeholder: true}
	for _, c := range chosen {
		if !seen[c.name] && !strings.HasPrefix(c.name, check.Mark) {
			seen[c.name] = true
			matches = append(matches, c.match())
		}
	}
	return matches
}

func startingWith(candidates []candidate, prefix string) (chosen []candidate) {
	for _, fold := range []func(string) string{func(s string) string { return s }, strings.ToLower} {
		folded := fold(prefix)
		for _, c := range candidates {
			if strings.HasPrefix(fold(c.name), folded) {
				chosen = append(chosen, c)
			}
		}
		if chosen != nil {
			break
		}
	}
	return chosen
}

func (c candidate) match() Match {
	switch obj := c.object.(type) {
	case nil:
		if c.path == "" {
			return Match{c.name, "keyword", ""}
		}
		return Match{c.name, "module", c.path}
	case *types.PkgName:
		return Match{c.name, "module", obj.Imported().Path()}
	case *types.Func:
		return Match{c.name, "function", strings.TrimPrefix(typeString(obj.Type(), nil), "func")}
	case *types.Builtin:
		return Match{c.name, "function", ""}
	case *types.TypeName:
		return Match{c.name, "type", ""}
	case *types.Var:
		if obj.IsField() {
			return Match{c.name, "field", typeString(obj.Type(), nil)}
		}
		return Match{c.name, "variable", typeString(obj.Type(), nil)}
	}
	return Match{c.name, "constant", typeString(c.object.Type(), nil)}
}

func (s *site) candidates(afterDot bool, prefix string) []candidate {
	path := s.pathToName(placeholder)
	if len(path) > 1 {
		if selector, ok := path[1].(*ast.SelectorExpr); ok && selector.Sel == path[0] {
			return s.members(selector.X)
		}
	}
	if afterDot {
		return nil
	}
	fields, onlyFields := s.literalKeys(path)
	if onlyFields || len(startingWith(fields, prefix)) > 0 && !isUsers(fields[0].object) {
		return fields // a package's structs are written with keys
	}
	return append(fields, s.names()...)
}

// members lists what can follow x and a dot.
func (s *site) members(x ast.Expr) (found []candidate) {
	add := func(obj types.Object) {
		if obj != nil && isVisible(obj) {
			found = append(found, candidate{name: obj.Name(), object: obj})
		}
	}
	if id, ok := x.(*ast.Ident); ok {
		if pkg, ok := s.Info.Uses[id].(*types.PkgName); ok {
			for _, name := range pkg.Imported().Scope().Names() {
				add(pkg.Imported().Scope().Lookup(name))
			}
			return found
		}
	}
	t := s.Info.TypeOf(x)
	if t == nil {
		return nil
	}
	for _, method := range methodsOf(t) {
		add(method)
	}
	if !s.Info.Types[x].IsType() {
		eachField(t, map[types.Type]bool{}, func(field *types.Var) {
			obj, _, _ := types.LookupFieldOrMethod(t, true, field.Pkg(), field.Name()) // nil if it is ambiguous
			add(obj)
		})
	}
	return found
}

// methodsOf returns the methods that a variable of type t has.
func methodsOf(t types.Type) (methods []types.Object) {
	if _, isPointer := t.Underlying().(*types.Pointer); !isPointer && !types.IsInterface(t) {
		t = types.NewPointer(t)
	}
	for selection := range types.NewMethodSet(t).Methods() {
		methods = append(methods, selection.Obj())
	}
	return methods
}

// structOf returns the struct that t is or points to, or nil.
func structOf(t types.Type) *types.Struct {
	if t == nil {
		return nil
	}
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	s, _ := t.Underlying().(*types.Struct)
	return s
}

// eachField visits the fields of t and of what it embeds.
func eachField(t types.Type, seen map[types.Type]bool, visit func(*types.Var)) {
	s := structOf(t)
	if s == nil || seen[s] {
		return
	}
	seen[s] = true
	for field := range s.Fields() {
		if visit(field); field.Embedded() {
			eachField(field.Type(), seen, visit)
		}
	}
}

// literalKeys lists the unused fields of a struct literal, if path starts where a key could stand.
// It reports whether nothing else can stand there.
func (s *site) literalKeys(path []ast.Node) (fields []candidate, only bool) {
	if len(path) < 3 {
		return nil, false
	}
	parent := path[1]
	if pair, ok := parent.(*ast.KeyValueExpr); ok && pair.Key == path[0] {
		parent = path[2]
	}
	literal, ok := parent.(*ast.CompositeLit)
	if !ok || literal.Type == path[0] || structOf(s.Info.TypeOf(literal)) == nil {
		return nil, false
	}
	used := map[string]bool{}
	for _, element := range literal.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			used[types.ExprString(pair.Key)] = true
		} else if element.Pos() < s.pos {
			return nil, false
		}
	}
	for field := range structOf(s.Info.TypeOf(literal)).Fields() {
		if isVisible(field) && !used[field.Name()] {
			fields = append(fields, candidate{name: field.Name(), object: field})
		}
	}
	return fields, len(used) > 0
}

// names lists all that is in scope at the site.
func (s *site) names() (found []candidate) {
	innermost := cmp.Or(s.Pkg.Scope().Innermost(s.pos), s.Pkg.Scope())
	for scope := innermost; scope != nil; scope = scope.Parent() {
		r := localRank
		switch {
		case scope == types.Universe:
			r = universeRank
		case scope.Parent() == s.Pkg.Scope() && s.piece.Decl == nil:
			continue // the statements' own variables, including those that come later
		case scope == s.Pkg.Scope() || scope.Parent() == s.Pkg.Scope():
			r = sessionRank
		}
		for _, name := range scope.Names() {
			if in, obj := innermost.LookupParent(name, s.pos); in == scope {
				found = append(found, candidate{name: name, rank: r, object: obj})
			}
		}
	}
	addEntry := func(entry *check.Entry) {
		switch {
		case entry.Import != nil:
			found = append(found, candidate{name: entry.Name, rank: sessionRank, path: entry.Import.Path()})
		case entry.Object != nil && !strings.Contains(entry.Name, "."):
			found = append(found, candidate{name: entry.Name, rank: sessionRank, object: entry.Object})
		}
	}
	for _, entry := range s.Imports {
		addEntry(entry)
	}
	for entry := range s.env.Entries() {
		addEntry(entry)
	}
	for name, path := range gmcstdlib.Preloaded() {
		found = append(found, candidate{name: name, rank: packageRank, path: path})
	}
	for keyword := token.BREAK; keyword.IsKeyword(); keyword++ {
		found = append(found, candidate{name: keyword.String(), rank: keywordRank})
	}
	return found
}
