// Package check is the second stage of running a cell: it type-checks the cell against what earlier
// cells declared, with go/types.
//
// Each cell becomes a new package named main, into whose scope the earlier names that it mentions
// are put. So the cost of a cell does not grow with the session. When a cell redefines a name, the
// declarations that depend on it are parsed again from their text and join the new package. Those
// that no longer compile are marked as broken, and come back when a later cell mends them.
//
// Checking changes nothing. A [Unit] takes effect when it is committed.
package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"unicode"
	"unsafe"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// An Env holds the top-level names of a session. It is not safe for concurrent use.
type Env struct {
	entries map[string]*Entry
	// history has every entry that was ever committed, since code that is still held may refer to it.
	history map[types.Object]*Entry
	// users lists, by name, the declarations to check again when the name is redefined.
	users map[string]map[*Decl]bool
	// holders lists, by the name of a type, variables whose type may mention it.
	holders map[string]map[string]bool
	pieces  map[*token.File]*Piece
	decls   int
	version int
}

// An Entry is the meaning of a top-level name. A method's name is "Type.Method".
type Entry struct {
	Name string
	// Object is nil for an import, and for a broken declaration.
	Object types.Object
	Import *types.Package
	Broken *source.Problem
	// Decl is the text of a constant, type, function or method, and Piece its checked syntax.
	Decl  *Decl
	Piece *Piece
	// Storage is where a variable lives.
	Storage *Storage
}

// A Storage is the memory of a variable. It outlives a redeclaration with the same layout, which is
// how `data := …` reaches the functions that use data.
type Storage struct {
	Addr unsafe.Pointer // nil until the variable is first used
	// Unset says that the cell which declares it has not yet got that far. Reading it is then an
	// error if a statement declares it, since Go's order of initialization does not cover that.
	Unset       atomic.Bool
	ByStatement bool
}

// A Decl is the text of one top-level declaration.
type Decl struct {
	Cell *source.Cell
	source.Span
	names    []string
	receiver string
	order    int
	uses     []string
	// pinned keeps the packages and predeclared names that the text meant when it was written, so
	// that a later variable named time or max does not break it.
	pinned map[string]types.Object
}

// Text returns the declaration without its doc comment.
func (d *Decl) Text() string { return d.Cell.Text[d.Start:d.End] }

// A Piece is a part of a cell, parsed as a file of its own.
type Piece struct {
	File *ast.File
	Info *types.Info
	Cell *source.Cell
	Decl *Decl // nil for a cell's statements

	tokens     *token.File
	start, end int // of the part, in the cell
	prefix     int // bytes of the file before the part
	version    int // of the Env, once the piece was committed
}

// Offset returns where in the cell a position of the piece lies.
func (p *Piece) Offset(pos token.Pos) int {
	return min(max(p.tokens.Offset(pos)-p.prefix, 0)+p.start, p.end)
}

// Text returns the text of a node of the piece.
func (p *Piece) Text(n ast.Node) string { return p.Cell.Text[p.Offset(n.Pos()):p.Offset(n.End())] }

// NewEnv returns the names of an empty session.
func NewEnv() *Env {
	return &Env{
		entries: map[string]*Entry{}, history: map[types.Object]*Entry{}, pieces: map[*token.File]*Piece{},
		users: map[string]map[*Decl]bool{}, holders: map[string]map[string]bool{},
	}
}

// Lookup returns the current meaning of a name, or nil.
func (e *Env) Lookup(name string) *Entry { return e.entries[name] }

// Entries yields the current entries, in no order.
func (e *Env) Entries() iter.Seq[*Entry] { return maps.Values(e.entries) }

// EntryOf returns the entry, current or not, that declared a top-level object or a method, or nil.
func (e *Env) EntryOf(obj types.Object) *Entry { return e.history[obj] }

// Version changes whenever a name gets a new meaning.
func (e *Env) Version() int { return e.version }

// PieceAt returns the committed piece that holds a position, or nil.
func (e *Env) PieceAt(pos token.Pos) *Piece { return e.pieces[gmcstdlib.Fset.File(pos)] }

// Locate returns the place of a position in a committed piece, or else the zero Location.
func (e *Env) Locate(pos token.Pos) source.Location {
	if p := e.PieceAt(pos); p != nil && p.Cell != nil {
		return source.Location{Cell: p.Cell, Offset: p.Offset(pos)}
	}
	return source.Location{}
}

// Commit makes a unit's declarations the current ones.
func (e *Env) Commit(u *Unit) {
	for name, entry := range u.entries {
		e.bind(name, entry)
	}
	for _, p := range u.pieces {
		e.pieces[p.tokens], p.version = p, e.version
	}
	for d, uses := range u.uses {
		e.forgetUses(d)
		d.uses = uses
		for _, name := range uses {
			addTo(e.users, name, d)
		}
	}
	for d, pinned := range u.pinned {
		d.pinned = pinned
	}
}

func (e *Env) bind(name string, entry *Entry) {
	old := e.entries[name]
	e.version++
	if entry == nil {
		delete(e.entries, name)
	} else {
		e.entries[name] = entry
		if entry.Object != nil {
			e.history[entry.Object] = entry
		}
		if entry.Storage != nil {
			for _, named := range cellTypesIn(entry.Object.Type()) {
				addTo(e.holders, named.Name(), name)
			}
		}
	}
	if old != nil && old.Decl != nil && !slices.ContainsFunc(old.Decl.names, func(n string) bool { return e.declares(old.Decl, n) }) {
		e.forgetUses(old.Decl)
	}
}

// declares reports whether the name still has the meaning that d gives it.
func (e *Env) declares(d *Decl, name string) bool {
	return e.entries[name] != nil && e.entries[name].Decl == d
}

func (e *Env) forgetUses(d *Decl) {
	for _, name := range d.uses {
		delete(e.users[name], d)
	}
}

func addTo[T comparable](sets map[string]map[T]bool, name string, member T) {
	if sets[name] == nil {
		sets[name] = map[T]bool{}
	}
	sets[name][member] = true
}

// Clone returns a copy in which units can be committed on trial.
func (e *Env) Clone() *Env {
	c := NewEnv()
	c.decls, c.entries, c.history, c.pieces = e.decls, maps.Clone(e.entries), maps.Clone(e.history), maps.Clone(e.pieces)
	for name, set := range e.users {
		c.users[name] = maps.Clone(set)
	}
	for name, set := range e.holders {
		c.holders[name] = maps.Clone(set)
	}
	return c
}

// Identifier returns an identifier as the user wrote it. It differs from id.Name where a later cell
// has taken over the name.
func (p *Piece) Identifier(id *ast.Ident) string {
	rest := p.Cell.Text[p.Offset(id.Pos()):]
	if end := strings.IndexFunc(rest, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }); end >= 0 {
		return rest[:end]
	}
	return rest
}
