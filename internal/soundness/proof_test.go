package soundness

import (
	"context"
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// An attempt is the prover at work on a program, with no search beside it. In a whole
// verification a failing run ends the work, and would hide that its claim can be proved.
type attempt struct {
	*prove.Prover
	solver      string
	program     *syntax.Program
	obligations []*vcgen.Obligation
}

// begin generates the obligations of p, and admits its functions.
func (s solver) begin(ctx context.Context, p *syntax.Program, opts vcgen.Options) (*attempt, error) {
	conditions, err := vcgen.Generate(ctx, p, opts)
	if err != nil {
		return nil, err
	}
	a := &attempt{Prover: prove.New(s.pool, conditions), solver: s.name, program: p}
	termination, err := a.Admit(ctx)
	a.obligations = slices.Concat(termination, conditions.Obligations)
	return a, err
}

// glance gives each obligation of p one small try.
func (s solver) glance(ctx context.Context, p *syntax.Program, opts vcgen.Options) (*attempt, error) {
	a, err := s.begin(ctx, p, opts)
	if err != nil {
		return nil, err
	}
	return a, a.Prove(ctx, prove.Glance, a.obligations)
}

func (a *attempt) complete() bool { return len(a.Unproved(a.obligations)) == 0 }

// declarationsProved reports whether nothing is open outside the main program.
func (a *attempt) declarationsProved() bool {
	return !slices.ContainsFunc(a.Unproved(a.obligations), func(o *vcgen.Obligation) bool { return o.Procedure != a.program.Main })
}

// grounded reports whether all is proved that later claims rest on and that no run tests.
func (a *attempt) grounded() bool {
	return !slices.ContainsFunc(a.Unproved(a.obligations), func(o *vcgen.Obligation) bool {
		call, isCall := o.At.(*syntax.Invoke)
		return o.Procedure == nil || o.Procedure.Lemma || isCall && call.Procedure.Lemma
	})
}

// resist tries with an effort to prove the claims that runs make false, and fails if it
// succeeds. It returns how many claims it could hold the prover to.
func (a *attempt) resist(ctx context.Context, effort prove.Effort, witnesses []witness) (int, error) {
	if !a.grounded() {
		return 0, nil
	}
	tried := 0
	for _, w := range witnesses {
		if !w.certain && !a.complete() {
			continue
		}
		tried++
		there := slices.DeleteFunc(slices.Clone(a.obligations), func(o *vcgen.Obligation) bool { return o.Site != w.site })
		if err := a.Prove(ctx, effort, there); err != nil {
			return tried, err
		}
		if len(a.Unproved(there)) == 0 {
			return tried, fmt.Errorf("%s, yet %s proves all %d obligations there", w.describe(a.program), a.solver, len(there))
		}
	}
	return tried, nil
}

// agree fails if one attempt proves an obligation of which the other has a countermodel.
// It returns how many obligations both have settled.
func agree(a, b *attempt) (int, error) {
	both := 0
	for i, x := range a.obligations {
		y := b.obligations[i]
		if a.Proof(x) != nil && b.Hopeless(y) || a.Hopeless(x) && b.Proof(y) != nil {
			return both, fmt.Errorf("%s and %s contradict each other on %s", a.solver, b.solver, describe(x.Site))
		}
		if a.Proof(x) != nil && b.Proof(y) != nil || a.Hopeless(x) && b.Hopeless(y) {
			both++
		}
	}
	return both, nil
}
