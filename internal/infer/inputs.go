package infer

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

const solvedInputs = 32

// varyInputs asks the solver for inputs that get to the first loop, if few random ones have.
// Left to itself a solver gives much the same model every time, so each input in turn is held to
// a random value for as long as that can be met.
func (s *search) varyInputs(ctx context.Context) {
	inputs, entry := s.procedure.Inputs, s.loops[0].Entry
	if len(inputs) == 0 || s.runs.Varied() ||
		slices.ContainsFunc(inputs, func(v *syntax.Var) bool { return v.Type != syntax.Int }) {
		return
	}
	var terms []*smt.Term
	for _, v := range inputs {
		terms = append(terms, s.read(entry, formula.Old(v)).term)
	}
	facts, _ := s.filled(entry.Given)
	given := s.Prover.Unfold(ctx, facts.Since(nil), 1)
	const giveUp = 6 // failures to hold an input that has never been held
	fixed := make([]int, len(inputs))
	random, work := rand.New(rand.NewPCG(1, 0)), s.work
	for n := 0; n < solvedInputs && s.work > work/2; n++ {
		formulas, input := slices.Clone(given), interp.Store{}
		for _, i := range random.Perm(len(inputs)) {
			if fixed[i] == giveUp {
				continue
			}
			pinned := append(slices.Clip(formulas), s.Eq(terms[i], s.Int(random.Int64N(int64(8+2*n))-int64(n/4))))
			answer, values := s.check(ctx, pinned, terms, productBudget)
			if fixed[i]++; answer != smt.Sat {
				continue
			}
			formulas, fixed[i] = pinned, -solvedInputs
			for j, value := range values {
				if value != nil {
					input[inputs[j].Name] = interp.BigInt(value)
				}
			}
		}
		if len(input) > 0 {
			s.runs.Run(ctx, input)
		}
	}
	s.work = work
}
