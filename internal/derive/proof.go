package derive

import (
	"context"
	"fmt"

	"github.com/hoare-imp/hoare/internal/derive/rules"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// A Proof is a checked derivation for each procedure of a program, and for the program.
type Proof struct {
	program *lowered
	parts   []part // as program.units
}

type part struct {
	*knowledge
	derivation   *rules.Derivation
	implications []rules.Implication
}

// Prove derives a checked program's triples and checks the derivations. It returns either
// the proof or conditions that stay open: for each procedure, those that the solver finds
// invalid or, if there are none, one on which it gives up.
//
// The result does not vary from run to run if the pool has one process. The error is that
// of ctx, an [*smt.SolverError], or a [*syntax.InputError] if the proof is too large to read.
// With that of ctx come the conditions that were open until then.
func Prove(ctx context.Context, pool *smt.Pool, program *syntax.Program, opts Options) (*Proof, []Condition, error) {
	low, open, err := lowerWithMeasures(ctx, pool, program, opts)
	if err != nil || len(open) > 0 {
		return nil, open, err
	}
	proof := &Proof{program: low}
	for _, u := range low.units {
		p, failed, err := low.prove(ctx, newSolver(pool, low, u), u, opts.Strict)
		if proof.parts, open = append(proof.parts, p), append(open, failed...); err != nil {
			return nil, open, err
		}
	}
	if len(open) > 0 {
		return nil, open, nil
	}
	return proof, nil, nil
}

func (low *lowered) prove(ctx context.Context, s *solver, u *unit, strict bool) (p part, open []Condition, err error) {
	p.knowledge = explore(ctx, u, false)
	if strict {
		if open, err = low.openUnderStrict(ctx, s, u); err != nil || len(open) > 0 {
			return p, open, err
		}
	}
	f := &framer{knowledge: p.knowledge, solver: s}
	if p.derivation, open, err = f.derive(ctx, low.Program); err != nil || len(open) > 0 {
		return p, open, err
	}
	if p.implications, err = s.check(ctx, u.Logic, p.derivation); err != nil {
		err = fmt.Errorf("checking the derivation: %w", err)
	}
	return p, nil, err
}

// openUnderStrict returns the conditions that need more than the strict rules keep.
func (low *lowered) openUnderStrict(ctx context.Context, s *solver, u *unit) (open []Condition, err error) {
	conditions, err := low.conditions(ctx, u, true)
	for _, c := range conditions {
		for _, q := range c.sequents() {
			a, err := s.decide(ctx, q.with(formulas(c.cut.recall())...), prove.Thorough)
			if err != nil {
				return nil, err
			}
			if a != valid {
				open = append(open, c.withFrame())
				break
			}
		}
	}
	return open, err
}

// check validates a derivation, proves the implications that it rests on, and returns them.
func (s *solver) check(ctx context.Context, l rules.Logic, d *rules.Derivation) ([]rules.Implication, error) {
	implications, err := rules.Check(l, d)
	if err != nil {
		return nil, err
	}
	for _, i := range implications {
		for _, q := range sequents([]syntax.Expr{i.Hypothesis}, i.Conclusion) {
			a, err := s.decide(ctx, q, prove.Thorough)
			if err != nil {
				return nil, err
			}
			if a != valid {
				return nil, &rules.Error{At: i.Of, Reason: key(q.goal) + " does not follow"}
			}
		}
	}
	return implications, nil
}
