package vcgen

import (
	"context"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// A Sketch is the conditions of one procedure with a hole in the invariant of each loop,
// so that many invariants can be tried on one walk. Nothing rests on it: what is found with
// its help is proved by [Generate], as [Options.Extra].
type Sketch struct {
	Holes       []*Hole       // in the order in which the loops are entered
	Obligations []*Obligation // but for those about what fills the holes
}

// A Hole is the unknown part of a loop's invariant. Whatever fills it must hold at Entry
// and at Back, and is then known at Head.
type Hole struct {
	Loop              *syntax.While
	Formula           *smt.Term // the constant that stands for it in the facts
	Entry, Head, Back *Point
}

// A Point is a place where a loop's invariant is read.
type Point struct {
	Given *Facts

	at *walker // has the values of the variables that the invariant can name
}

// Sketch walks a procedure of the program, or its Main, over the terms and functions of c.
// One goroutine at a time may use c and its sketches. The error is as for [Generate].
func (c *Conditions) Sketch(ctx context.Context, proc *syntax.Procedure, extra map[*syntax.While]Clauses) (*Sketch, error) {
	w := &walker{world: c.world, opts: Options{Extra: extra}, proc: proc, sketch: &Sketch{}}
	if err := w.limited(ctx, w.procedure); err != nil {
		return nil, err
	}
	w.sketch.Obligations = w.obligations
	return w.sketch, nil
}

// point returns the present place, or nil if no sketch is being made.
func (w *walker) point(s *syntax.While) *Point {
	if w.sketch == nil {
		return nil
	}
	frozen := &store{current: make(map[*syntax.Var]*binding, len(s.Visible)), initial: w.store.initial}
	for _, v := range s.Visible {
		frozen.current[v] = w.store.current[v]
	}
	return &Point{Given: w.facts, at: &walker{world: w.world, proc: w.proc, store: frozen}}
}

// openHole assumes the unknown part of an invariant, if a sketch is being made.
func (w *walker) openHole(s *syntax.While, entry *Point) *Hole {
	if w.sketch == nil {
		return nil
	}
	hole := &Hole{Loop: s, Formula: w.unknown("invariant", syntax.Bool).Term, Entry: entry}
	w.assume(hole.Formula)
	hole.Head = w.point(s)
	w.sketch.Holes = append(w.sketch.Holes, hole)
	return hole
}

// Term returns an integer or boolean annotation as it reads at p, and the lemmas that give
// it its meaning if it compares or computes arrays.
func (p *Point) Term(e syntax.Expr) (t *smt.Term, lemmas []*smt.Term) {
	p.at.facts = nil
	t = p.at.here().term(e)
	return t, p.at.facts.Since(nil)
}

// Descends returns the claim that an iteration makes a measure smaller.
func (h *Hole) Descends(measure []syntax.Expr) *smt.Term {
	return h.Head.at.descends(h.Head.at.here().terms(measure), h.Back.at.here().terms(measure))
}

// Fill returns the facts with formulas in the place of each hole's constant.
func (f *Facts) Fill(b *smt.Builder, filling map[*smt.Term][]*smt.Term) *Facts {
	fill := b.Rewriter(func(t *smt.Term) *smt.Term {
		if formulas, isHole := filling[t]; isHole {
			return b.And(formulas...)
		}
		return t
	})
	var filled *Facts
	for _, fact := range f.Since(nil) {
		formulas, isHole := filling[fact]
		if !isHole {
			formulas = []*smt.Term{fill(fact)}
		}
		for _, p := range formulas {
			filled = filled.with(p)
		}
	}
	return filled
}
