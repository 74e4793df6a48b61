package check

import (
	"go/token"
	"go/types"

	"github.com/gmckernel/gmckernel/interp/internal/source"
)

// An Analysis is what the type checker makes of a cell that may be half typed. Its package's scope
// holds only the earlier names that the cell mentions; the Env has the rest. Names that start with
// [Mark] are not the user's.
type Analysis struct {
	Pkg  *types.Package
	Info *types.Info
	// Pieces holds the cell's declarations, without its imports, and last its statements.
	Pieces []*Piece
	// Imports holds what the cell's imports bind, by name.
	Imports map[string]*Entry

	all []*Piece
}

// Analyze checks a cell as far as it can, ignoring errors. It changes nothing, and runs nothing.
// The only error is a cell beyond the limits.
func (e *Env) Analyze(cell *source.Cell) (*Analysis, error) {
	p := newPlan(e)
	if err := p.read(cell); err != nil {
		return nil, err
	}
	for _, d := range p.fresh {
		if receiver := p.lookup(d.receiver); receiver != nil && receiver.Decl != nil {
			p.recheck(receiver.Decl)
		}
	}
	u := p.attempt()
	a := &Analysis{Pkg: u.Pkg, Info: u.Info, Imports: p.bindings, all: u.pieces}
	for _, piece := range u.pieces {
		if piece.Cell == cell && piece != u.body {
			a.Pieces = append(a.Pieces, piece)
		}
	}
	a.Pieces = append(a.Pieces, u.body)
	return a, nil
}

// At returns the piece that holds an offset of the cell, and the position there.
func (a *Analysis) At(offset int) (*Piece, token.Pos) {
	for _, p := range a.Pieces {
		if p.start <= offset && offset <= p.end {
			return p, p.tokens.Pos(offset - p.start + p.prefix)
		}
	}
	return nil, token.NoPos
}

// Release frees the analysis' positions, which are then no longer valid.
func (a *Analysis) Release() { forget(a.all...) }
