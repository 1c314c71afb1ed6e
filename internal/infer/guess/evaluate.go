package guess

import (
	"context"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// compile returns a function that evaluates e in a state.
func (l *Loop) compile(ctx context.Context, e syntax.Expr) func(*state) interp.Value {
	const perCompilation, perEvaluation = 2000, 20
	term := l.machine.Compile(e)
	term.MaxSteps = evalSteps
	l.work += perCompilation
	return func(s *state) interp.Value {
		term.Steps = 0
		value := term.Eval(ctx, s.now, s.old)
		l.work += term.Steps + perEvaluation
		return value
	}
}

// values returns an integer expression's value in each state, or nil if one is unknown.
func (l *Loop) values(ctx context.Context, e syntax.Expr, states []*state) []integer.Int {
	eval, values := l.compile(ctx, e), make([]integer.Int, len(states))
	for i, s := range states {
		value := eval(s)
		if !value.Known() {
			return nil
		}
		if n, small := value.Int64(); small {
			values[i] = integer.Of(n)
		} else {
			values[i] = integer.FromBig(value.BigInt())
		}
	}
	return values
}

// tester is like compile, but a forall over all integers is tested at the small ones.
func (l *Loop) tester(ctx context.Context, e syntax.Expr) func(*state) interp.Value {
	const reach = 6
	q, ok := e.(*syntax.Quantifier)
	if !ok || q.Op != syntax.Forall || len(q.Bound) > 1 || formula.Any(q.Body, func(e syntax.Expr) bool { return limits(e, q.Bound[0].Var) }) {
		return l.compile(ctx, e)
	}
	near := formula.Within(formula.Int(-reach), q.Bound[0], formula.Int(reach+1))
	return l.compile(ctx, formula.Forall(formula.Binary(near, syntax.Implies, q.Body), q.Bound[0].Var))
}

// limits reports whether e orders the variable k and something else.
func limits(e syntax.Expr, k *syntax.Var) bool {
	is := func(e syntax.Expr) bool {
		name, ok := e.(*syntax.Name)
		return ok && name.Var == k
	}
	b, ok := e.(*syntax.Binary)
	return ok && b.Op.IsComparison() && b.Op != syntax.Eq && b.Op != syntax.Ne && (is(b.X) || is(b.Y))
}

// survives reports whether no state makes e false, and few make it read an array out of range. A value
// that is unknown for another reason tells nothing, and is dear, so a few of them end the test.
func (l *Loop) survives(ctx context.Context, e syntax.Expr) bool {
	const maxUnknown = 24
	if l.work > filterSteps || ctx.Err() != nil {
		return false
	}
	eval, known, unknown, outside := l.tester(ctx, e), 0, 0, 0
	indexes := formula.Any(e, func(e syntax.Expr) bool {
		element, ok := e.(*syntax.Index)
		return ok && syntax.TypeOf(element.X) == syntax.Array
	})
	for _, s := range l.shuffled {
		before := l.work
		switch value := eval(s); {
		case value.IsFalse():
			return false
		case value.IsTrue():
			known++
		case indexes && l.work-before < evalSteps/2:
			if outside++; outside > 3+known/8 {
				return false
			}
		default:
			if unknown++; unknown == maxUnknown {
				return known > 0
			}
		}
	}
	return true
}
