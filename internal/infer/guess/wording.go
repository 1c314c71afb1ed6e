package guess

import (
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// How linear facts are written.

// guarded returns "guard ==> a".
func (t *table) guarded(guard []atom, a atom) syntax.Expr {
	var conditions []syntax.Expr
	for _, g := range guard {
		conditions = append(conditions, t.expr(g))
	}
	switch last := len(guard) - 1; {
	case last < 0:
		return t.expr(a)
	case len(a.sum) > 0:
		return formula.Implies(formula.Join(syntax.And, conditions...), t.expr(a))
	case last == 0:
		return formula.Not(conditions[0])
	}
	return formula.Implies(conditions[0], formula.Not(conditions[1]))
}

func (t *table) expr(a atom) syntax.Expr {
	if len(a.sum) == 0 {
		return &syntax.Truth{}
	}
	if flag := t.columns[a.sum[0].column].flag; flag != nil {
		if integer.Holds(a.op, one, a.k) {
			return flag
		}
		return formula.Not(flag)
	}
	addends := make([]formula.Addend, len(a.sum))
	for i, s := range a.sum {
		addends[i] = formula.Addend{Coefficient: s.coefficient, Term: t.columns[s.column].expr}
	}
	if alone := t.subject(a); alone > 0 {
		addends = slices.Concat(addends[alone:alone+1], addends[:alone], addends[alone+1:])
	}
	if next := a.k.Add(one); a.op == syntax.Le && len(a.sum) == 1 && t.mentions(next) && !t.mentions(a.k) {
		return formula.Relation(addends, syntax.Lt, next)
	}
	if a.modulus.IsZero() {
		return formula.Relation(addends, a.op, a.k)
	}
	if len(addends) == 2 && a.k.IsZero() && addends[0].Coefficient.Equal(one) && addends[1].Coefficient.Equal(one.Neg()) {
		residue := func(i int) syntax.Expr { return formula.Binary(addends[i].Term, syntax.Mod, formula.Number(a.modulus)) }
		return formula.Binary(residue(0), a.op, residue(1))
	}
	remainder := syntax.Mod
	if a.k.IsZero() && !formula.Any(t.procedure, isOperator(syntax.Mod)) {
		remainder = syntax.Rem // the two agree on what divides what
	}
	return formula.Binary(formula.Binary(formula.Sum(addends...), remainder, formula.Number(a.modulus)), a.op, formula.Number(a.k))
}

func (t *table) mentions(k integer.Int) bool { return slices.ContainsFunc(t.constants, k.Equal) }

// subject returns the place of the addend that an equation defines, if that is not its first:
// "z = 2 * x + y" reads better than "2 * x + y = z".
func (t *table) subject(a atom) int {
	negative := func(s addend) bool { return s.coefficient.Sign() < 0 }
	at := slices.IndexFunc(a.sum, negative)
	if a.op != syntax.Eq || at < 0 || slices.ContainsFunc(a.sum[at+1:], negative) || !a.sum[at].coefficient.Equal(one.Neg()) ||
		!t.columns[a.sum[at].column].varies || len(a.sum) == 2 && a.sum[0].coefficient.Equal(one) {
		return 0
	}
	return at
}

func isOperator(op syntax.Op) func(syntax.Expr) bool {
	return func(e syntax.Expr) bool {
		b, ok := e.(*syntax.Binary)
		return ok && b.Op == op
	}
}
