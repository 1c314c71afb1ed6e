package formula

import (
	"slices"
	"strconv"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// Key returns a text that is equal for equal formulas.
func Key(e syntax.Expr) string { return syntax.Notation{}.Expr(e) }

// Size returns the number of nodes in e.
func Size(e syntax.Expr) (n int) {
	syntax.Inspect(e, func(syntax.Node) bool {
		n++
		return true
	})
	return n
}

// Any reports whether some part of n, or n itself, passes the test.
func Any(n syntax.Node, test func(syntax.Expr) bool) (found bool) {
	syntax.Inspect(n, func(n syntax.Node) bool {
		e, ok := n.(syntax.Expr)
		found = found || ok && test(e)
		return !found
	})
	return found
}

// Free calls visit for each mention of a variable that no quantifier in e binds, and tells
// whether it stands inside old(…).
func Free(e syntax.Expr, visit func(v *syntax.Var, old bool)) {
	var bound []*syntax.Var
	var walk func(e syntax.Expr, old bool)
	walk = func(e syntax.Expr, old bool) {
		syntax.Inspect(e, func(n syntax.Node) bool {
			switch n := n.(type) {
			case *syntax.Quantifier:
				for _, name := range n.Bound {
					bound = append(bound, name.Var)
				}
			case *syntax.Old:
				walk(n.X, true)
				return false
			case *syntax.Name:
				if !slices.Contains(bound, n.Var) {
					visit(n.Var, old)
				}
			}
			return true
		})
	}
	walk(e, false)
}

// Mentions reports whether e reads the present value of a variable that passes the test.
func Mentions(e syntax.Expr, test func(*syntax.Var) bool) (found bool) {
	Free(e, func(v *syntax.Var, old bool) { found = found || (!old || v.Kind == syntax.Bound) && test(v) })
	return found
}

// Rewrite returns a copy of e, which has no effect inside, in which each outermost part for
// which rule returns an expression is replaced by that. Literals that meet are added up.
func Rewrite(e syntax.Expr, rule func(syntax.Expr) syntax.Expr) syntax.Expr {
	if replacement := rule(e); replacement != nil {
		return replacement
	}
	do := func(e syntax.Expr) syntax.Expr { return Rewrite(e, rule) }
	all := func(exprs []syntax.Expr) []syntax.Expr {
		exprs = slices.Clone(exprs)
		for i, e := range exprs {
			exprs[i] = do(e)
		}
		return exprs
	}
	switch e := e.(type) {
	case *syntax.Number:
		return &syntax.Number{Value: e.Value}
	case *syntax.Truth:
		return &syntax.Truth{Value: e.Value}
	case *syntax.Name:
		return &syntax.Name{Text: e.Text, Var: e.Var}
	case *syntax.Unary:
		return &syntax.Unary{Op: e.Op, X: do(e.X)}
	case *syntax.Binary:
		b := &syntax.Binary{Op: e.Op, X: do(e.X), Y: do(e.Y), Chained: e.Chained}
		if e.Op == syntax.Add || e.Op == syntax.Sub {
			return Plus(b, integer.Int{})
		}
		return b
	case *syntax.Conditional:
		return &syntax.Conditional{Cond: do(e.Cond), Then: do(e.Then), Else: do(e.Else)}
	case *syntax.Quantifier:
		return &syntax.Quantifier{Op: e.Op, Bound: e.Bound, Body: do(e.Body)}
	case *syntax.Call:
		return &syntax.Call{Name: e.Name, Args: all(e.Args), Function: e.Function, Builtin: e.Builtin}
	case *syntax.Index:
		return &syntax.Index{X: do(e.X), Index: do(e.Index)}
	case *syntax.Update:
		return &syntax.Update{X: do(e.X), Index: do(e.Index), Value: do(e.Value)}
	case *syntax.ArrayLit:
		return &syntax.ArrayLit{Elems: all(e.Elems)}
	case *syntax.Old:
		return &syntax.Old{X: do(e.X)}
	}
	return e
}

// Copy returns e without its positions and needless parentheses.
func Copy(e syntax.Expr) syntax.Expr {
	return Rewrite(e, func(syntax.Expr) syntax.Expr { return nil })
}

// Substitute replaces variables. Inside old(…) only quantified variables are replaced.
func Substitute(e syntax.Expr, values map[*syntax.Var]syntax.Expr) syntax.Expr {
	var rule func(old bool) func(syntax.Expr) syntax.Expr
	rule = func(old bool) func(syntax.Expr) syntax.Expr {
		return func(e syntax.Expr) syntax.Expr {
			switch e := e.(type) {
			case *syntax.Old:
				return &syntax.Old{X: Rewrite(e.X, rule(true))}
			case *syntax.Name:
				if !old || e.Var.Kind == syntax.Bound {
					return values[e.Var]
				}
			}
			return nil
		}
	}
	return Rewrite(e, rule(false))
}

// Replace replaces each part of e that is equal to part.
func Replace(e, part, by syntax.Expr) syntax.Expr {
	key, size := Key(part), Size(part)
	return Rewrite(e, func(e syntax.Expr) syntax.Expr {
		if Size(e) == size && Key(e) == key {
			return by
		}
		return nil
	})
}

// renamed gives each quantified variable a name that is not taken where it stands.
func renamed(e syntax.Expr, taken []string) syntax.Expr {
	return Rewrite(e, func(e syntax.Expr) syntax.Expr {
		q, ok := e.(*syntax.Quantifier)
		if !ok {
			return nil
		}
		fresh, names, inner := &syntax.Quantifier{Op: q.Op}, map[*syntax.Var]syntax.Expr{}, slices.Clone(taken)
		for _, name := range q.Bound {
			v := &syntax.Var{Name: freeName(name.Text, inner), Type: syntax.Int, Kind: syntax.Bound}
			fresh.Bound, names[name.Var], inner = append(fresh.Bound, Name(v)), Name(v), append(inner, v.Name)
		}
		fresh.Body = renamed(Substitute(q.Body, names), inner)
		return fresh
	})
}

func freeName(wanted string, taken []string) string {
	for _, name := range []string{wanted, "k", "j", "p", "q"} {
		if !slices.Contains(taken, name) {
			return name
		}
	}
	for n := 1; ; n++ {
		if name := wanted + strconv.Itoa(n); !slices.Contains(taken, name) {
			return name
		}
	}
}
