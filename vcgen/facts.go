package vcgen

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// Facts is a list of formulas that are known, latest first; nil is the empty list. The
// lists of a program share their tails, and so form a tree in the shape of its paths.
type Facts struct {
	Latest  *smt.Term
	Earlier *Facts

	count int
	all   *smt.Term
}

// Len returns the number of facts.
func (f *Facts) Len() int {
	if f == nil {
		return 0
	}
	return f.count
}

// Since returns the facts that were added to the list tail, oldest first.
func (f *Facts) Since(tail *Facts) []*smt.Term {
	var terms []*smt.Term
	for ; f != tail; f = f.Earlier {
		terms = append(terms, f.Latest)
	}
	slices.Reverse(terms)
	return terms
}

// Shared returns the longest tail that f and g have in common.
func (f *Facts) Shared(g *Facts) *Facts {
	for f != g {
		if f.Len() < g.Len() {
			f, g = g, f
		}
		f = f.Earlier
	}
	return f
}

func (f *Facts) with(p *smt.Term) *Facts {
	if p.Op() == smt.OpTrue {
		return f
	}
	return &Facts{Latest: p, Earlier: f, count: f.Len() + 1}
}

// conjunction returns all the facts as one term, which shares that of the tail.
func (f *Facts) conjunction(b *smt.Builder) *smt.Term {
	if f == nil {
		return b.Bool(true)
	}
	if f.all == nil {
		f.all = b.And(f.Earlier.conjunction(b), f.Latest)
	}
	return f.all
}
