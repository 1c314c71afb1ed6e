package symbolic

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

const (
	stateBudget smt.Budget = 400_000
	// maxCuts is how far back the annotation to blame is looked for.
	maxCuts = 8
)

// A Breakage is a way through the rules, though perhaps not through the program, on which
// an obligation's claim is false.
type Breakage struct {
	Old, At interp.State // at the start of the procedure, and at the claim
	// Cut is the latest loop head, step or call on the way that forgot something that the
	// claim depends on, and From is the state there. Cut is nil if nothing was forgotten.
	Cut  *vcgen.Cut
	From interp.State
	// Head, for the measure of a loop, is the state at that loop's head.
	Head interp.State
	// Exact is set if the solver vouches for it, and not only for a likeness of the query.
	Exact bool
}

// Break looks for a state that meets the facts of o and not its first goal, small ones
// first, and returns the first that confirm accepts. Vars are the variables to read.
func (f *Finder) Break(ctx context.Context, o *vcgen.Obligation, vars []*syntax.Var, confirm func(*Breakage) bool) (*Breakage, error) {
	goal := o.Goals[0].Formula
	s := search{
		formulas: append(o.Given.Since(nil), f.Not(goal)),
		observed: slices.Concat(valuesIn(o.Old, vars), valuesIn(o.State, vars)),
		sizes:    []size{{3, 3}, {30, 8}, {0, 64}, {}},
		budget:   stateBudget,
	}
	cuts := suspects(o, goal)
	for _, cut := range cuts {
		s.observed = append(append(s.observed, vcgen.Value{Term: cut.Taken}), valuesIn(cut.State, vars)...)
	}
	var head vcgen.State
	for cut := o.Cuts; cut != nil && o.Claim == syntax.ClaimDecreases; cut = cut.Earlier {
		if cut.At == o.At {
			head = cut.State
		}
	}
	s.observed = append(s.observed, valuesIn(head, vars)...)
	var found *Breakage
	s.accept = func(m *model) bool {
		b := &Breakage{Old: m.state(ctx, o.Old, vars), At: m.state(ctx, o.State, vars), Head: m.state(ctx, head, vars), Exact: m.exact}
		if i := slices.IndexFunc(cuts, func(cut *vcgen.Cut) bool { return m.holds(ctx, cut.Taken) }); i >= 0 {
			b.Cut, b.From = cuts[i], m.state(ctx, cuts[i].State, vars)
		}
		if m.err == nil && confirm(b) {
			found = b
		}
		return found != nil
	}
	_, err := f.find(ctx, s)
	return found, err
}

// suspects returns the latest cuts before o, first those that forgot a value in the goal.
func suspects(o *vcgen.Obligation, goal *smt.Term) []*vcgen.Cut {
	inGoal := map[*smt.Term]bool{}
	smt.Walk(func(t *smt.Term) bool {
		inGoal[t] = true
		return true
	}, goal)
	var likely, others []*vcgen.Cut
	for cut := o.Cuts; cut != nil && len(likely)+len(others) < maxCuts; cut = cut.Earlier {
		if slices.ContainsFunc(valuesIn(cut.State, cut.Forgotten), func(v vcgen.Value) bool { return inGoal[v.Term] }) {
			likely = append(likely, cut)
		} else {
			others = append(others, cut)
		}
	}
	return append(likely, others...)
}
