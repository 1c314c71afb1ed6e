package assertion

import (
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// Equal reports whether p and q are the same text, but for the names of bound variables,
// the grouping of conjunctions, and conjuncts and hypotheses that are just true.
func Equal(p, q syntax.Expr) bool { return binders{}.equal(p, q) }

// binders pairs the variables that are bound around two expressions, outermost first.
type binders struct{ left, right []*syntax.Var }

func (b binders) equal(p, q syntax.Expr) bool {
	return p == q && len(b.left) == 0 || slices.EqualFunc(essentials(p), essentials(q), b.sameTree)
}

// essentials returns the conjuncts of p, where "true ==> q" is q and "p ==> true" is true.
func essentials(p syntax.Expr) (parts []syntax.Expr) {
	for _, part := range Conjuncts(p) {
		implication, ok := part.(*syntax.Binary)
		switch {
		case !ok || implication.Op != syntax.Implies:
			parts = append(parts, part)
		case IsTrue(implication.X):
			parts = append(parts, essentials(implication.Y)...)
		case len(essentials(implication.Y)) > 0:
			parts = append(parts, part)
		}
	}
	return parts
}

func (b binders) sameTree(p, q syntax.Expr) bool {
	same := false
	switch p := p.(type) {
	case *syntax.Number:
		q, ok := q.(*syntax.Number)
		same = ok && p.Value.Cmp(q.Value) == 0
	case *syntax.Truth:
		q, ok := q.(*syntax.Truth)
		same = ok && p.Value == q.Value
	case *syntax.Name:
		q, ok := q.(*syntax.Name)
		same = ok && b.sameVar(p.Var, q.Var)
	case *syntax.Unary:
		q, ok := q.(*syntax.Unary)
		same = ok && p.Op == q.Op
	case *syntax.Binary:
		q, ok := q.(*syntax.Binary)
		same = ok && p.Op == q.Op
	case *syntax.Call:
		q, ok := q.(*syntax.Call)
		same = ok && p.Function == q.Function && p.Builtin == q.Builtin
	case *syntax.Quantifier:
		q, ok := q.(*syntax.Quantifier)
		if same = ok && p.Op == q.Op && len(p.Bound) == len(q.Bound); same {
			b = binders{slices.Concat(b.left, Vars(p.Bound)), slices.Concat(b.right, Vars(q.Bound))}
		}
	case *syntax.Conditional:
		_, same = q.(*syntax.Conditional)
	case *syntax.Index:
		_, same = q.(*syntax.Index)
	case *syntax.Update:
		_, same = q.(*syntax.Update)
	case *syntax.ArrayLit:
		_, same = q.(*syntax.ArrayLit)
	case *syntax.Old:
		_, same = q.(*syntax.Old)
	}
	return same && slices.EqualFunc(Operands(p), Operands(q), b.equal)
}

func (b binders) sameVar(x, y *syntax.Var) bool {
	for i := len(b.left) - 1; i >= 0; i-- {
		if b.left[i] == x || b.right[i] == y {
			return b.left[i] == x && b.right[i] == y
		}
	}
	return x == y
}

// Vars returns the variables that the names stand for.
func Vars(names []*syntax.Name) []*syntax.Var {
	vars := make([]*syntax.Var, len(names))
	for i, name := range names {
		vars[i] = name.Var
	}
	return vars
}
