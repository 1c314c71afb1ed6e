package symbolic

import (
	"context"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

const unrollBudget smt.Budget = 1_000_000

// A Run is an input of a procedure, and the free choices to make.
type Run struct {
	Procedure *syntax.Procedure
	Input     interp.State
	Choices   []interp.Value
}

// Unroll looks for a run of proc that breaks a wanted claim within depth iterations of
// each loop, and offers what it finds to try until that returns true. It reports whether
// a greater depth might find what this one has not.
func (f *Finder) Unroll(ctx context.Context, proc *syntax.Procedure, depth int, wanted func(syntax.Site) bool, try func(Run) bool) (deeper bool, err error) {
	u, err := f.conditions.Unroll(ctx, proc, depth)
	if err != nil {
		return false, err
	}
	var breaches []*smt.Term
	for _, breach := range u.Breaches {
		if wanted(breach.Site) {
			breaches = append(breaches, breach.When)
		}
	}
	deeper = !u.Complete && !u.Clipped
	if len(breaches) == 0 {
		return deeper, nil
	}
	s := search{
		formulas: []*smt.Term{f.Or(breaches...)},
		observed: valuesIn(u.Start, proc.Inputs),
		sizes:    []size{{0, int64(depth) + 4}},
		budget:   unrollBudget,
	}
	if depth <= 2 {
		s.sizes = append(s.sizes, size{0, maxLength})
	}
	for _, choice := range u.Choices {
		s.observed = append(s.observed, vcgen.Value{Term: choice.Made}, choice.Value)
	}
	s.accept = func(m *model) bool {
		run := Run{Procedure: proc, Input: m.state(ctx, u.Start, proc.Inputs)}
		for _, choice := range u.Choices {
			if m.holds(ctx, choice.Made) {
				run.Choices = append(run.Choices, m.value(ctx, choice.Value))
			}
		}
		return m.err == nil && try(run)
	}
	answer, err := f.find(ctx, s)
	// Once the solver is out of its depth, it stays so. Tiny depths are too cheap to matter.
	return deeper && (answer != smt.Unknown || depth <= 2), err
}
