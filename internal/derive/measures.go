package derive

import (
	"context"
	"maps"
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// Where no measure is written, the derivation uses the one that the verifier would.

// guessedObligations returns the obligations for which the verifier tries out measures.
func guessedObligations(ctx context.Context, program *syntax.Program, opts Options) ([]*vcgen.Obligation, error) {
	c, err := vcgen.Generate(ctx, program, opts)
	if err != nil {
		return nil, err
	}
	var all []*vcgen.Obligation
	for _, def := range c.Definitions {
		all = append(all, def.Termination...)
	}
	return slices.DeleteFunc(append(all, c.Obligations...), func(o *vcgen.Obligation) bool { return !o.Guessed }), nil
}

// withMeasure returns opts with a measure for one more loop.
func withMeasure(opts Options, loop *syntax.While, measure []syntax.Expr) Options {
	extra := map[*syntax.While]vcgen.Clauses{}
	maps.Copy(extra, opts.Extra)
	extra[loop] = vcgen.Clauses{Invariants: extra[loop].Invariants, Decreases: measure}
	opts.Extra = extra
	return opts
}

// adoptOnlyGuesses takes the guess for each loop that has just one, and returns the others.
func adoptOnlyGuesses(guesses []*vcgen.Obligation, opts Options) (rest []*vcgen.Obligation, _ Options) {
	for _, o := range guesses {
		if loop, ok := o.At.(*syntax.While); ok && len(o.Goals) == 1 {
			opts = withMeasure(opts, loop, o.Goals[0].Measure)
		} else {
			rest = append(rest, o)
		}
	}
	return rest, opts
}

// conditionOf describes an obligation that is left to the verifier: the termination of a
// function, the choice of a measure, or a lemma with no body.
func conditionOf(program *syntax.Program, o *vcgen.Obligation) Condition {
	c := Condition{Site: o.Site, Known: assertion.Truth(true)}
	for _, goal := range o.Goals {
		tried := func(m []syntax.Expr) bool { return slices.EqualFunc(m, goal.Measure, assertion.Equal) }
		if len(goal.Measure) > 0 && !slices.ContainsFunc(c.Measures, tried) {
			c.Measures = append(c.Measures, goal.Measure)
		}
	}
	if p := o.Procedure; p != nil {
		if c.Within = p.Name; p.Bodyless {
			c.Known, c.Formula, c.Induction = assertion.And(p.Requires...), assertion.And(p.Ensures...), true
		}
		return c
	}
	for _, f := range program.Functions {
		if at := o.At.Extent().Start.Offset; f.Start.Offset <= at && at < f.End.Offset {
			c.Within = f.Name
			if i := slices.IndexFunc(termination(f), func(c Condition) bool { return c.At == o.At }); i >= 0 {
				return termination(f)[i]
			}
		}
	}
	return c
}

// A survey is the verifier's answer on what the rules leave to it.
type survey struct {
	loops      map[*syntax.While][]syntax.Expr
	procedures map[string][]syntax.Expr // a measure for one member of each recursive group
	open       []Condition
}

// ask has the verifier prove that functions terminate, prove the lemmas with no body, and
// choose measures.
func ask(ctx context.Context, pool *smt.Pool, program *syntax.Program, opts Options) (*survey, error) {
	opts.Strict = false
	c, err := vcgen.Generate(ctx, program, opts)
	if err != nil {
		return nil, err
	}
	prover := prove.New(pool, c)
	functions, err := prover.Admit(ctx)
	if err != nil {
		return nil, err
	}
	guesses := slices.DeleteFunc(c.Obligations, func(o *vcgen.Obligation) bool {
		return !o.Guessed && (o.Procedure == nil || !o.Procedure.Bodyless)
	})
	if err := prover.Prove(ctx, prove.Thorough, guesses); err != nil {
		return nil, err
	}
	s := &survey{loops: map[*syntax.While][]syntax.Expr{}, procedures: map[string][]syntax.Expr{}}
	for _, o := range slices.Concat(functions, guesses) {
		proof := prover.Proof(o)
		if proof == nil {
			s.open = append(s.open, conditionOf(program, o))
			continue
		}
		switch at := o.At.(type) {
		case *syntax.While:
			s.loops[at] = proof.Measure
		case *syntax.Procedure:
			s.procedures[at.Name] = proof.Measure
		}
	}
	return s, nil
}

// lowerWithMeasures lowers a program, and writes in a measure wherever one is needed. The
// conditions are those that the verifier could not prove.
func lowerWithMeasures(ctx context.Context, pool *smt.Pool, program *syntax.Program, opts Options) (*lowered, []Condition, error) {
	s, err := ask(ctx, pool, program, opts)
	if err != nil {
		return nil, nil, err
	}
	for loop, measure := range s.loops {
		opts = withMeasure(opts, loop, measure)
	}
	low := lower(program, opts)
	for len(s.open) == 0 && low.adopt(s.procedures) {
		if s, err = ask(ctx, pool, low.Program, Options{Total: opts.Total}); err != nil {
			return nil, nil, err
		}
	}
	return low, s.open, nil
}

// adopt gives procedures their measures, and reports whether others in their groups have none yet.
func (low *lowered) adopt(measures map[string][]syntax.Expr) (more bool) {
	for _, p := range low.Procedures {
		if measure := measures[p.Name]; measure != nil {
			p.Decreases = measure
			more = more || slices.ContainsFunc(p.Group, func(q *syntax.Procedure) bool { return len(q.Decreases) == 0 })
		}
	}
	return more
}
