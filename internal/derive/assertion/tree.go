package assertion

import (
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// Operands returns the expressions directly inside e, in source order. It looks neither
// at a quantifier's variables nor into an effect.
func Operands(e syntax.Expr) []syntax.Expr {
	switch e := e.(type) {
	case *syntax.Unary:
		return []syntax.Expr{e.X}
	case *syntax.Binary:
		return []syntax.Expr{e.X, e.Y}
	case *syntax.Conditional:
		return []syntax.Expr{e.Cond, e.Then, e.Else}
	case *syntax.Quantifier:
		return []syntax.Expr{e.Body}
	case *syntax.Call:
		return slices.Clone(e.Args)
	case *syntax.Index:
		return []syntax.Expr{e.X, e.Index}
	case *syntax.Update:
		return []syntax.Expr{e.X, e.Index, e.Value}
	case *syntax.ArrayLit:
		return slices.Clone(e.Elems)
	case *syntax.Old:
		return []syntax.Expr{e.X}
	}
	return nil
}

// Rebuild returns e with other operands, or e itself if they are the same.
func Rebuild(e syntax.Expr, xs []syntax.Expr) syntax.Expr {
	if slices.Equal(xs, Operands(e)) {
		return e
	}
	switch head := *e.Head(); e := e.(type) {
	case *syntax.Unary:
		return &syntax.Unary{ExprHead: head, Op: e.Op, X: xs[0]}
	case *syntax.Binary:
		return &syntax.Binary{ExprHead: head, Op: e.Op, X: xs[0], Y: xs[1], Chained: e.Chained}
	case *syntax.Conditional:
		return &syntax.Conditional{ExprHead: head, Cond: xs[0], Then: xs[1], Else: xs[2]}
	case *syntax.Quantifier:
		return &syntax.Quantifier{ExprHead: head, Op: e.Op, Bound: e.Bound, Body: xs[0]}
	case *syntax.Call:
		return &syntax.Call{ExprHead: head, Name: e.Name, Args: xs, Function: e.Function, Builtin: e.Builtin}
	case *syntax.Index:
		return &syntax.Index{ExprHead: head, X: xs[0], Index: xs[1]}
	case *syntax.Update:
		return &syntax.Update{ExprHead: head, X: xs[0], Index: xs[1], Value: xs[2]}
	case *syntax.ArrayLit:
		return &syntax.ArrayLit{ExprHead: head, Elems: xs}
	default:
		return &syntax.Old{ExprHead: head, X: xs[0]}
	}
}

// Map returns f of each expression.
func Map(es []syntax.Expr, f func(syntax.Expr) syntax.Expr) []syntax.Expr {
	results := make([]syntax.Expr, len(es))
	for i, e := range es {
		results[i] = f(e)
	}
	return results
}

// Rewrite applies f to every part of e, innermost first, and to a shared part once.
func Rewrite(e syntax.Expr, f func(syntax.Expr) syntax.Expr) syntax.Expr {
	done := map[syntax.Expr]syntax.Expr{}
	var rewrite func(syntax.Expr) syntax.Expr
	rewrite = func(e syntax.Expr) syntax.Expr {
		if done[e] == nil {
			done[e] = f(Rebuild(e, Map(Operands(e), rewrite)))
		}
		return done[e]
	}
	return rewrite(e)
}

// Size returns the number of symbols in e, but stops counting once it is past limit.
func Size(e syntax.Expr, limit int) (size int) {
	syntax.Inspect(e, func(syntax.Node) bool {
		size++
		return size <= limit
	})
	return size
}

// A Mention is a free variable: its present value or, if Old is set, its initial one.
type Mention struct {
	Var *syntax.Var
	Old bool
}

// Free returns the free variables of the expressions, in order of first mention.
func Free(es ...syntax.Expr) []Mention {
	var free []Mention
	seen, bound := map[Mention]bool{}, map[*syntax.Var]int{}
	var walk func(e syntax.Expr, old bool)
	walk = func(e syntax.Expr, old bool) {
		switch e := e.(type) {
		case *syntax.Name:
			if m := (Mention{e.Var, old}); bound[e.Var] == 0 && !seen[m] {
				seen[m], free = true, append(free, m)
			}
		case *syntax.Old:
			walk(e.X, true)
		case *syntax.Quantifier:
			for _, name := range e.Bound {
				bound[name.Var]++
			}
			walk(e.Body, old)
			for _, name := range e.Bound {
				bound[name.Var]--
			}
		default:
			for _, x := range Operands(e) {
				walk(x, old)
			}
		}
	}
	for _, e := range es {
		walk(e, false)
	}
	return free
}

// Reads reports whether the present value of v matters to one of the expressions.
func Reads(v *syntax.Var, es ...syntax.Expr) bool {
	return slices.Contains(Free(es...), Mention{Var: v})
}
