package equiv

import (
	"cmp"
	"math/big"

	"github.com/hoare-imp/hoare/syntax"
)

// Shorthands for building code.

func byName(v, w *syntax.Var) int { return cmp.Compare(v.Name, w.Name) }

func fresh(name string, t syntax.Type) *syntax.Var {
	return &syntax.Var{Name: name, Type: t, Kind: syntax.Own}
}

func use(v *syntax.Var) *syntax.Name { return &syntax.Name{Text: v.Name, Var: v} }

func truth(b bool) syntax.Expr { return &syntax.Truth{Value: b} }

func number(n int64) syntax.Expr { return &syntax.Number{Value: big.NewInt(n)} }

func binary(op syntax.Op, x, y syntax.Expr) syntax.Expr { return &syntax.Binary{Op: op, X: x, Y: y} }

// same returns x = y, which is false if their types differ.
func same(x, y *syntax.Var) syntax.Expr {
	if x.Type != y.Type {
		return truth(false)
	}
	return binary(syntax.Eq, use(x), use(y))
}

func set(v *syntax.Var, e syntax.Expr) syntax.Stmt {
	return &syntax.Assign{Targets: []syntax.Expr{use(v)}, Values: []syntax.Expr{e}}
}

func havoc(v *syntax.Var) syntax.Stmt { return &syntax.Havoc{Names: []*syntax.Name{use(v)}} }

// silently returns a statement that runs body, and does not change the value that l1 gives
// the sequence around it.
func silently(body ...syntax.Stmt) syntax.Stmt {
	return &syntax.Eval{X: &syntax.Effect{Body: body, Type: syntax.Unit}}
}

func impossible() syntax.Stmt { return &syntax.Assert{Cond: truth(false)} }

// expect returns a statement that evaluates a guard, and fails unless it comes out as wanted.
func expect(guard syntax.Expr, wanted bool) syntax.Stmt {
	if wanted {
		return &syntax.If{Guard: guard, Else: code(impossible())}
	}
	return &syntax.If{Guard: guard, Then: code(impossible())}
}

// evaluate returns a statement that fails if evaluating a guard does.
func evaluate(guard syntax.Expr) syntax.Stmt { return &syntax.If{Guard: guard} }

// agree returns a statement that fails unless two guards come out alike.
func agree(a, b syntax.Expr) syntax.Stmt {
	return &syntax.If{Guard: a, Then: code(expect(b, true)), Else: code(expect(b, false))}
}

func code(stmts ...syntax.Stmt) []syntax.Stmt { return stmts }

// find returns the nodes of one kind in a piece of code.
func find[N syntax.Node](body ...syntax.Stmt) (found []N) {
	syntax.Inspect(&syntax.Block{Body: body}, func(n syntax.Node) bool {
		if n, ok := n.(N); ok {
			found = append(found, n)
		}
		return true
	})
	return found
}
