package syntax

import "math/big"

// An Expr is an expression, in a statement or in an annotation.
type Expr interface {
	Node
	// Head returns what all expressions have in common.
	Head() *ExprHead
}

// ExprHead is embedded in every expression.
type ExprHead struct {
	Span               // without the expression's own parentheses
	Parenthesised bool // the source has parentheses around it, needed or not
}

// Head returns h.
func (h *ExprHead) Head() *ExprHead { return h }

type (
	// A Number is an integer literal. A minus sign that stands directly before a
	// literal is part of it, unless "^" or "!" binds the literal first.
	Number struct {
		ExprHead
		Value *big.Int
	}

	// A Truth is true or false.
	Truth struct {
		ExprHead
		Value bool
	}

	// A Name mentions or declares a variable.
	Name struct {
		ExprHead
		Text  string
		Deref bool // written "!l" in l1; the span includes the "!"
		Var   *Var // checked
	}

	// A Unary is "-X", "not X" or "X!".
	Unary struct {
		ExprHead
		Op Op
		X  Expr
	}

	// A Binary is "X Op Y".
	//
	// The chain "a < b <= c" is the conjunction "a < b and b <= c" with Chained set.
	// Its two comparisons share the node b, which has no [Effect] inside.
	Binary struct {
		ExprHead
		Op      Op
		X, Y    Expr
		Chained bool
	}

	// A Conditional is "if Cond then Then else Else".
	Conditional struct {
		ExprHead
		Cond, Then, Else Expr
	}

	// A Quantifier is "forall Bound. Body" or "exists Bound. Body".
	Quantifier struct {
		ExprHead
		Op    Op // Forall or Exists
		Bound []*Name
		Body  Expr
	}

	// A Call applies a function. Once checked, it has a Function or a Builtin.
	Call struct {
		ExprHead
		Name     string
		Args     []Expr
		Function *Function
		Builtin  Builtin
	}

	// An Index is "X[Index]".
	Index struct {
		ExprHead
		X, Index Expr
	}

	// An Update is "X[Index := Value]": X with one element replaced, or X itself if it
	// is an array and Index is out of range. It is what the assignment rule substitutes
	// for X, and stands only in annotations and function bodies.
	Update struct {
		ExprHead
		X, Index, Value Expr
	}

	// An ArrayLit is "[Elems]".
	ArrayLit struct {
		ExprHead
		Elems []Expr
	}

	// An Old is "old(X)": X at the start of the program or procedure.
	Old struct {
		ExprHead
		X Expr
	}

	// A Star is the guard "*", a free choice. It stands only as a whole guard.
	Star struct {
		ExprHead
	}

	// An Effect is an l1 command in the place of an operand, as in "(l := 1; 0) + 2".
	// Unless its Type is Unit, its value is that of the last [Eval] or [Assign] to finish.
	// It never stands in an annotation, and holds no [Declare].
	Effect struct {
		ExprHead
		Body []Stmt
		Type Type // checked
	}
)

// A Builtin is a function that needs no declaration.
type Builtin string

// The built-in functions.
const (
	Abs   Builtin = "abs"   // abs(x)
	Min   Builtin = "min"   // min(x, y)
	Max   Builtin = "max"   // max(x, y)
	Len   Builtin = "len"   // len(a)
	Perm  Builtin = "perm"  // perm(a, b): the same elements, equally often
	Count Builtin = "count" // count(a, lo, hi, v): how many k have lo <= k < hi, 0 <= k < len(a) and a[k] = v
)

// TypeOf returns the type of a checked expression.
func TypeOf(e Expr) Type {
	switch e := e.(type) {
	case *Truth, *Quantifier, *Star:
		return Bool
	case *Name:
		return e.Var.Type
	case *Unary:
		return e.Op.Result()
	case *Binary:
		return e.Op.Result()
	case *Conditional:
		return TypeOf(e.Then)
	case *Call:
		if e.Function != nil {
			return e.Function.Result
		}
		if e.Builtin == Perm {
			return Bool
		}
	case *Update:
		return TypeOf(e.X)
	case *ArrayLit:
		return Array
	case *Old:
		return TypeOf(e.X)
	case *Effect:
		return e.Type
	}
	return Int
}

// Conjuncts splits each expression at its outermost conjunctions, chains included.
func Conjuncts(exprs ...Expr) []Expr {
	var parts []Expr
	var split func(Expr)
	split = func(e Expr) {
		if b, ok := e.(*Binary); ok && b.Op == And {
			split(b.X)
			split(b.Y)
		} else {
			parts = append(parts, e)
		}
	}
	for _, e := range exprs {
		split(e)
	}
	return parts
}

// Condition returns the boolean that a checked guard stands for: the guard itself or,
// if it is an integer, "guard != 0".
func Condition(guard Expr) Expr {
	if TypeOf(guard) != Int {
		return guard
	}
	return &Binary{ExprHead: ExprHead{Span: guard.Extent()}, Op: Ne, X: guard, Y: &Number{Value: new(big.Int)}}
}
