package prove

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// vacuityBudget is small because every sound proof pays it, for a query that is satisfiable.
const vacuityBudget smt.Budget = 20_000

// Vacuous returns the assumptions that turn consistent facts into contradictory ones, and
// so make what follows them true for no good reason. It can miss some.
func (p *Prover) Vacuous(ctx context.Context) ([]vcgen.Assumption, error) {
	s := &stack{Prover: p}
	defer s.close()
	var err error
	consistent := map[*vcgen.Facts]bool{nil: true} // as far as the solver can tell
	contradictory := func(facts *vcgen.Facts) bool {
		if _, known := consistent[facts]; !known && err == nil {
			var answer smt.Answer
			answer, err = s.check(ctx, facts, nil, vacuityBudget)
			consistent[facts] = answer != smt.Unsat
			for f := facts; consistent[f] && f != nil && !consistent[f.Earlier]; f = f.Earlier {
				consistent[f.Earlier] = true
			}
		}
		return err == nil && !consistent[facts]
	}

	// From the end backward, so that one query usually clears a whole procedure.
	var vacuous []vcgen.Assumption
	for _, a := range slices.Backward(p.conditions.Assumptions) {
		if !contradictory(a.After) {
			continue
		}
		blamed := !contradictory(a.Before)
		if _, isInvariant := a.At.(*syntax.While); isInvariant && !blamed && err == nil {
			// The facts before it include that it holds on entry.
			var answer smt.Answer
			answer, err = s.check(ctx, nil, []*smt.Term{a.Formula}, vacuityBudget)
			blamed = answer == smt.Unsat
		}
		if blamed {
			vacuous = append(vacuous, a)
		}
	}
	slices.Reverse(vacuous)
	return vacuous, err
}
