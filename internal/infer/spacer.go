package infer

import (
	"context"
	"slices"
	"strconv"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/internal/prove/nonlinear"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

const spacerBudget smt.Budget = 1_500_000

// maxSolution is the size of the largest answer that is read.
const maxSolution = 2000

// A predicate is the unknown invariant of a loop, and what its parameters stand for.
type predicate struct {
	*smt.Func
	args []syntax.Expr
}

// solveHorn asks Spacer for invariants that prove the goals, and returns their conjuncts for
// each loop, or nil. With I for a loop's invariant, the clauses are:
//
//	facts at entry ⇒ I(entry)      facts after the body ⇒ I(back)      facts ⇒ goal
//
// where the facts have I(head) in each hole, beside what is assumed there already.
func (s *search) solveHorn(ctx context.Context) [][]syntax.Expr {
	predicates, unknowns := make([]predicate, len(s.loops)), make([]*smt.Func, len(s.loops))
	filling := map[*smt.Term][]*smt.Term{}
	at := func(p predicate, point *vcgen.Point) *smt.Term {
		terms := make([]*smt.Term, len(p.args))
		for i, e := range p.args {
			terms[i] = s.read(point, e).term
		}
		return s.Apply(p.Func, terms...)
	}
	for i, l := range s.loops {
		predicates[i], filling[l.Formula] = s.predicate(l), nil
		if unknowns[i] = predicates[i].Func; l.amendable {
			filling[l.Formula] = []*smt.Term{at(predicates[i], l.Head)}
		}
		for _, f := range l.assumed {
			filling[l.Formula] = append(filling[l.Formula], s.read(l.Head, f.Expr).term)
		}
	}
	var clauses []*smt.Term
	require := func(given *vcgen.Facts, head *smt.Term) {
		clauses = append(clauses, s.closure(s.Implies(s.And(given.Fill(s.Builder, filling).Since(nil)...), head)))
	}
	for _, g := range s.goals {
		if g.claim != nil {
			require(g.given, g.formula)
		}
	}
	if len(clauses) == 0 {
		return nil
	}
	for i, l := range s.loops {
		require(l.Entry.Given, at(predicates[i], l.Entry))
		require(l.Back.Given, at(predicates[i], l.Back))
	}
	if !isHorn(clauses, unknowns) {
		return nil
	}
	s.close()
	bodies, err := s.Pool.SolveHorn(ctx, s.Builder, unknowns, clauses, spacerBudget)
	if s.fail(err); bodies == nil {
		return nil
	}
	solutions := make([][]syntax.Expr, len(bodies))
	for i, body := range bodies {
		if body.Size() <= maxSolution {
			solutions[i] = syntax.Conjuncts(predicates[i].expr(body))
		}
	}
	return solutions
}

func (s *search) predicate(l *loop) (p predicate) {
	var params []*smt.Term
	written := syntax.Writes(s.procedure)
	for _, v := range l.Loop.Visible {
		if v.Type != syntax.Int && v.Type != syntax.Bool {
			continue
		}
		p.args = append(p.args, formula.Name(v))
		if slices.Contains(s.procedure.Inputs, v) && slices.Contains(written, syntax.Write{Var: v, Whole: true}) {
			p.args = append(p.args, formula.Old(v))
		}
	}
	for i, e := range p.args {
		params = append(params, s.Var("parameter"+strconv.Itoa(i), s.read(l.Head, e).term.Sort()))
	}
	p.Func, _ = s.Func(l.Formula.Name(), smt.Bool, params...)
	return p
}

// closure quantifies over the constants of a formula.
func (s *search) closure(p *smt.Term) *smt.Term {
	var vars []*smt.Term
	body := s.Rewriter(func(t *smt.Term) *smt.Term {
		if t.Op() == smt.OpConst {
			t = s.Var(t.Name(), t.Sort())
			vars = append(vars, t)
		}
		return t
	})(p)
	return s.Forall(vars, body)
}

// isHorn reports whether the clauses are of linear arithmetic, but for the unknowns.
func isHorn(clauses []*smt.Term, unknowns []*smt.Func) bool {
	ok := !nonlinear.Occurs(clauses...)
	smt.Walk(func(t *smt.Term) bool {
		ok = ok && t.Sort() != smt.Array && (t.Func() == nil || slices.Contains(unknowns, t.Func())) &&
			(t.Op() != smt.OpForall || slices.Contains(clauses, t))
		return ok
	}, clauses...)
	return ok
}

// expr translates a term over the parameters back.
func (p predicate) expr(t *smt.Term) syntax.Expr {
	args := make([]syntax.Expr, len(t.Args()))
	for i, arg := range t.Args() {
		args[i] = p.expr(arg)
	}
	switch t.Op() {
	case smt.OpVar:
		return p.args[slices.Index(p.Params, t)]
	case smt.OpNumber:
		return &syntax.Number{Value: t.Number()}
	case smt.OpNot:
		return formula.Not(args[0])
	case smt.OpAnd:
		return formula.Join(syntax.And, args...)
	case smt.OpOr:
		return formula.Join(syntax.Or, args...)
	case smt.OpIte:
		return &syntax.Conditional{Cond: args[0], Then: args[1], Else: args[2]}
	case smt.OpMul:
		return formula.Join(syntax.Mul, args...)
	case smt.OpDiv:
		return formula.Join(syntax.Div, args...)
	case smt.OpMod:
		return formula.Join(syntax.Mod, args...)
	case smt.OpSum:
		addends := make([]formula.Addend, len(args))
		for i, e := range args {
			addends[i] = formula.Addend{Coefficient: integer.FromBig(t.Coefficient(i)), Term: e}
		}
		return formula.Plus(formula.Sum(addends...), integer.FromBig(t.Number()))
	case smt.OpEq, smt.OpLe:
		if t.Args()[0].Sort() == smt.Bool {
			return formula.Join(syntax.Iff, args...)
		}
		addends, k := formula.Linear(args[0])
		return formula.Relation(addends, map[smt.Op]syntax.Op{smt.OpEq: syntax.Eq, smt.OpLe: syntax.Le}[t.Op()], k.Neg())
	}
	return &syntax.Truth{Value: t.Op() == smt.OpTrue}
}
