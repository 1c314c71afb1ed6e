package guess

import (
	"context"
	"slices"
	"strconv"

	"github.com/hoare-imp/hoare/internal/infer/algebra"
	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	maxApplications = 4
	maxSmallStates  = 60
	smallInput      = 12 // a recursive function can be evaluated at this, however it is written
)

// isApplication reports whether e applies a function that the solver must unfold.
func isApplication(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Call:
		return e.Function != nil || e.Builtin == syntax.Count || e.Builtin == syntax.Perm
	case *syntax.Unary:
		return e.Op == syntax.Factorial
	case *syntax.Binary:
		return e.Op == syntax.Pow && (!isLiteral(e.Y) || isLiteral(e.X))
	}
	return false
}

// relateApplications takes each application in the claims, as in "f = n!", puts counters for
// its arguments, and seeks an equation that has the result in it, alone or times a variable:
//
//	b = fib(i + 1)      gcd(x, y) = gcd(a, b)      f * i! = n!      r * b^e = x^n
func (l *Loop) relateApplications(ctx context.Context, found *list) {
	applications, states := l.applications(), l.smallStates()
	if len(applications) == 0 || len(states) <= spareStates {
		return
	}
	evaluate := func(e syntax.Expr) (s series, ok bool) {
		if !l.nameable(e) || l.work > filterSteps {
			return s, false
		}
		values := l.values(ctx, e, states)
		return series{e, algebra.VectorOf(values)}, values != nil
	}
	b := newBasis(len(states))
	var factors []series
	for _, e := range slices.Concat(l.counters(), l.quantities(), l.goals(applications)) {
		if s, ok := evaluate(e); ok && len(b.members) < len(states)-spareStates && b.add(s) && l.varies(e) {
			factors = append(factors, s)
		}
	}
	relate := func(s series) bool {
		addends, k := b.relate(s)
		if len(addends) < 2 {
			return addends != nil
		}
		e, cost, vars := equate(addends, k), costEquation+len(addends)-2, map[string]bool{}
		if formula.Any(s.expr, isShifted) {
			cost += costVaried
		}
		// One about a single variable, as in "x = gcd(x, x)", is a law and not an invariant.
		if formula.Free(e, func(v *syntax.Var, old bool) { vars[v.Name+strconv.FormatBool(old)] = true }); len(vars) > 1 {
			found.try(ctx, e, cost)
		}
		return true
	}
	var unrelated []series
	for _, app := range applications {
		for _, e := range l.reapplied(app) {
			s, ok := evaluate(e)
			if !ok || relate(s) {
				continue
			}
			multiples := []series{s}
			for _, v := range factors {
				multiples = append(multiples, series{formula.Binary(v.expr, syntax.Mul, e), v.values.Times(s.values)})
			}
			if !slices.ContainsFunc(multiples[1:], relate) && !formula.Any(e, isShifted) {
				unrelated = append(unrelated, multiples...)
			}
		}
	}
	// Failing that, an equation may have two of them, as that of Horner's rule has.
	for _, s := range unrelated {
		if len(found.found) == 0 && len(b.members) < len(states)-spareStates && !b.add(s) {
			relate(s)
		}
	}
}

func isShifted(e syntax.Expr) bool { return isOperator(syntax.Add)(e) || isOperator(syntax.Sub)(e) }

// equate writes "m = i!" rather than "i! = m".
func equate(addends []formula.Addend, k integer.Int) syntax.Expr {
	if _, isName := addends[1].Term.(*syntax.Name); isName {
		addends = append(addends[1:], addends[0])
	}
	return formula.Relation(addends, syntax.Eq, k)
}

// applications returns the integer applications in the claims that no quantifier reaches into,
// and then those of other functions that their definitions make.
func (l *Loop) applications() []syntax.Expr {
	all := applicationsIn(l.claims)
	for _, app := range all {
		if call, ok := app.(*syntax.Call); ok && call.Function != nil {
			for _, inner := range applicationsIn([]syntax.Expr{inlined(call)}) {
				if again, ok := inner.(*syntax.Call); (!ok || again.Function != call.Function) && len(all) < maxApplications {
					all = appendNew(all, inner)
				}
			}
		}
	}
	return all
}

func applicationsIn(claims []syntax.Expr) (all []syntax.Expr) {
	for _, claim := range claims {
		syntax.Inspect(claim, func(n syntax.Node) bool {
			e := n.(syntax.Expr)
			quantified := formula.Mentions(e, func(v *syntax.Var) bool { return v.Kind == syntax.Bound })
			if isApplication(e) && syntax.TypeOf(e) == syntax.Int && !quantified && len(all) < maxApplications {
				all = appendNew(all, e)
			}
			return true
		})
	}
	return all
}

func appendNew(exprs []syntax.Expr, more ...syntax.Expr) []syntax.Expr {
	for _, e := range more {
		key := formula.Key(e)
		if !slices.ContainsFunc(exprs, func(known syntax.Expr) bool { return formula.Key(known) == key }) {
			exprs = append(exprs, e)
		}
	}
	return exprs
}

// goals returns the applications whose value the loop does not change.
func (l *Loop) goals(applications []syntax.Expr) []syntax.Expr {
	return slices.DeleteFunc(slices.Clone(applications), l.varies)
}

// smallStates returns states of runs on small inputs.
func (l *Loop) smallStates() []*state {
	large := func(s *state) bool {
		return slices.ContainsFunc(l.procedure.Inputs, func(v *syntax.Var) bool {
			n, fits := s.old[v].Int64()
			return v.Type == syntax.Int && (!fits || max(n, -n) > smallInput)
		})
	}
	return sample(slices.DeleteFunc(slices.Clone(l.states), large), maxSmallStates)
}

// reapplied returns an application with a stand-in for one argument, or counters for two.
func (l *Loop) reapplied(app syntax.Expr) []syntax.Expr {
	var args []syntax.Expr
	syntax.Inspect(app, func(n syntax.Node) bool {
		if e := n.(syntax.Expr); e != app && syntax.TypeOf(e) == syntax.Int {
			args = append(args, e)
		}
		return n == app
	})
	with := func(values map[syntax.Expr]syntax.Expr) syntax.Expr {
		return formula.Rewrite(app, func(e syntax.Expr) syntax.Expr { return values[e] })
	}
	all := []syntax.Expr{app}
	for i, arg := range args {
		standIns := l.standIns(arg)
		for _, v := range slices.Concat(standIns[0], standIns[1]) {
			all = append(all, with(map[syntax.Expr]syntax.Expr{arg: v}))
		}
		for _, other := range args[i+1:] {
			for _, v := range standIns[0] {
				for _, w := range standIns[0] {
					if v != w {
						all = append(all, with(map[syntax.Expr]syntax.Expr{arg: v, other: w}))
					}
				}
			}
		}
	}
	return slices.DeleteFunc(all, func(e syntax.Expr) bool { return !l.varies(e) })
}
