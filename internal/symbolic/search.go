// Package symbolic asks the solver for inputs and states in which something goes wrong:
// a state that breaks an open obligation (state.go), or a failing run of the unrolled
// program (unroll.go).
//
// Finding a model takes another encoding than proving. Recursive functions are given to the
// solver as definitions, quantifiers are instantiated from models, and small values are
// asked for first. If that fails, the query is replaced by a finite likeness of itself.
// Nothing here is trusted: whatever is found is then run, or evaluated, by the interpreter.
package symbolic

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// A Finder looks for models of the conditions of one program.
type Finder struct {
	*smt.Builder
	program    *syntax.Program
	conditions *vcgen.Conditions
	prover     *prove.Prover
	pool       *smt.Pool
}

// New returns a finder. It uses the definitions that the prover has admitted.
func New(program *syntax.Program, c *vcgen.Conditions, prover *prove.Prover, pool *smt.Pool) *Finder {
	return &Finder{Builder: c.Terms, program: program, conditions: c, prover: prover, pool: pool}
}

// A search is a request for a model.
type search struct {
	formulas []*smt.Term
	observed []vcgen.Value // what will be read from the model
	sizes    []size        // to try in order
	budget   smt.Budget
	accept   func(*model) bool
}

// A size bounds the unknowns of a query. A zero field bounds nothing.
type size struct {
	integers, lengths int64
}

// likenessSize bounds the unknowns of a finite likeness. Its quantifiers range a little further.
const likenessSize = 4

// find offers models to s.accept until it takes one. The answer is Unsat if there is none
// of the greatest size.
func (f *Finder) find(ctx context.Context, s search) (smt.Answer, error) {
	m := &model{Finder: f, aliases: map[*smt.Term]*smt.Term{}}
	formulas := slices.Clone(s.formulas)
	for _, t := range termsOf(s.observed) {
		if t.Contains(smt.OpForall) && m.aliases[t] == nil { // Z3 refuses to evaluate a quantifier
			m.aliases[t] = f.Const("observed", t.Sort(), t)
			formulas = append(formulas, f.Eq(m.aliases[t], t))
		}
	}
	defined := f.definitions(slices.Concat(formulas, termsOf(s.observed)))
	all := f.And(formulas...)

	m.exact = true
	answer, err := m.try(ctx, s, formulas, defined, smt.Tuning{ModelBased: true})
	if answer == smt.Unknown && err == nil && all.Contains(smt.OpMul) && len(defined) == 0 {
		answer, err = m.try(ctx, s, formulas, nil, smt.Tuning{ModelBased: true, Arithmetic: smt.Classic})
	}
	if answer == smt.Unknown && err == nil && (len(defined) > 0 || all.Contains(smt.OpForall)) {
		m.exact, s.sizes = false, []size{{likenessSize, likenessSize}}
		if answer, err = m.try(ctx, s, f.likeness(ctx, formulas), nil, smt.Tuning{}); answer == smt.Unsat {
			answer = smt.Unknown
		}
	}
	return answer, err
}

// try asks for a model of each size in turn.
func (m *model) try(ctx context.Context, s search, formulas []*smt.Term, defined []*smt.Func, tuning smt.Tuning) (smt.Answer, error) {
	session, err := m.pool.Open(ctx, smt.SessionOptions{Tuning: tuning, Fresh: true})
	if err != nil {
		return smt.Unknown, err
	}
	defer session.Close()
	m.session, m.formulas = session, formulas
	session.Define(defined...)
	session.Assert(formulas...)
	for _, t := range termsOf(s.observed) {
		session.Declare(m.alias(t))
	}
	answer := smt.Unknown
	for _, size := range s.sizes {
		session.Push()
		session.Assert(m.bounds(s, size)...)
		if answer, err = session.Check(ctx, s.budget); answer == smt.Sat {
			if s.accept(m) && m.err == nil {
				return smt.Sat, nil
			}
			answer, err = smt.Unknown, m.err
		}
		if err != nil {
			return smt.Unknown, err
		}
		session.Pop()
	}
	return answer, nil
}

// bounds keeps the unknowns small: integers, lengths and the first elements of arrays.
func (f *Finder) bounds(s search, size size) []*smt.Term {
	var bounds []*smt.Term
	bound := func(t *smt.Term, limit int64) {
		if limit > 0 {
			bounds = append(bounds, f.Le(f.Int(-limit), t), f.Le(t, f.Int(limit)))
		}
	}
	smt.Walk(func(t *smt.Term) bool {
		switch {
		case t.Op() != smt.OpConst || t.Sort() == smt.Bool:
		case t.Sort() == smt.Array:
			for i := range min(size.lengths, size.integers) {
				bound(f.Select(t, f.Int(i)), size.integers)
			}
		case slices.ContainsFunc(s.observed, func(v vcgen.Value) bool { return v.Length == t }):
			bound(t, size.lengths)
		default:
			bound(t, size.integers)
		}
		return true
	}, s.formulas...)
	return bounds
}

// definitions returns the admitted functions that the terms depend on.
func (f *Finder) definitions(terms []*smt.Term) []*smt.Func {
	var funcs []*smt.Func
	for len(terms) > 0 {
		var bodies []*smt.Term
		smt.Walk(func(t *smt.Term) bool {
			if g := t.Func(); f.prover.Admitted(g) && !slices.Contains(funcs, g) {
				funcs, bodies = append(funcs, g), append(bodies, g.Body)
			}
			return t.Contains(smt.OpApply)
		}, terms...)
		terms = bodies
	}
	return funcs
}

// likeness unfolds the functions, and turns each quantifier into a few of its instances.
// For small values that is usually the same thing.
func (f *Finder) likeness(ctx context.Context, formulas []*smt.Term) []*smt.Term {
	const maxSize = 200_000
	finite := f.Rewriter(func(t *smt.Term) *smt.Term {
		if t.Op() != smt.OpForall {
			return t
		}
		last := len(t.Args()) - 1
		body := t.Args()[last]
		for _, v := range t.Args()[:last] {
			if body.Size() > maxSize || ctx.Err() != nil {
				return t
			}
			var instances []*smt.Term
			for k := int64(-1); k <= likenessSize+1; k++ {
				instances = append(instances, f.Substitute(body, []*smt.Term{v}, []*smt.Term{f.Int(k)}))
			}
			body = f.And(instances...)
		}
		return body
	})
	formulas = f.prover.Unfold(ctx, formulas, 0)
	return []*smt.Term{finite(f.And(f.prover.Unfold(ctx, []*smt.Term{finite(f.And(formulas...))}, likenessSize+2)...))}
}
