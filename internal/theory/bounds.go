package theory

import (
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// Settle returns formulas with the same models, in which each conditional whose condition
// follows from the signs of terms is replaced by its branch. Mostly these are the cases of a
// division for a negative dividend or a zero divisor, which triple the terms of a query.
//
// The signs come from those of the formulas that are plain inequalities, which stay as they are.
func (t Theory) Settle(formulas []*smt.Term) []*smt.Term {
	b := bounds{t, map[*smt.Term]*big.Int{}}
	for _, fact := range formulas {
		if fact.Op() == smt.OpLe && !fact.Contains(smt.OpIte) {
			b.learn(fact.Args()[0])
		}
	}
	settle := t.Rewriter(func(x *smt.Term) *smt.Term {
		if x.Op() == smt.OpIte {
			return t.Ite(b.decide(x.Args()[0]), x.Args()[1], x.Args()[2])
		}
		return x
	})
	formulas = slices.Clone(formulas)
	for i, formula := range formulas {
		formulas[i] = settle(formula)
	}
	return formulas
}

// bounds holds lower bounds of terms; nil is none.
type bounds struct {
	Theory
	lower map[*smt.Term]*big.Int
}

// learn takes in e ≤ 0.
//
//	e = r - x  ⇒  x ≥ r
func (b bounds) learn(e *smt.Term) {
	for i, x := range e.Args() {
		if e.Op() != smt.OpSum || e.Coefficient(i).Cmp(big.NewInt(-1)) != 0 {
			continue
		}
		if bound, known := b.of(b.Add(e, x)), b.of(x); bound != nil && (known == nil || bound.Cmp(known) > 0) {
			b.lower[x] = bound
		}
	}
}

// decide returns true or false for a comparison that the bounds decide, and else the formula.
func (b bounds) decide(c *smt.Term) *smt.Term {
	if c.Op() != smt.OpLe && c.Op() != smt.OpEq || c.Args()[0].Sort() != smt.Int {
		return c
	}
	switch e := c.Args()[0]; {
	case b.atLeast(e, 1) || c.Op() == smt.OpEq && b.atLeast(b.Neg(e), 1):
		return b.Bool(false)
	case c.Op() == smt.OpLe && b.atLeast(b.Neg(e), 0):
		return b.Bool(true)
	}
	return c
}

func (b bounds) atLeast(x *smt.Term, n int64) bool {
	bound := b.of(x)
	return bound != nil && bound.Cmp(big.NewInt(n)) >= 0
}

func (b bounds) of(x *smt.Term) *big.Int {
	if _, done := b.lower[x]; !done {
		b.lower[x] = b.derive(x)
	}
	return b.lower[x]
}

// derive bounds a term by its parts.
func (b bounds) derive(x *smt.Term) *big.Int {
	args := x.Args()
	sign := func(args ...*smt.Term) *big.Int { // 1 if all are positive, and 0 if none is negative
		for n := int64(1); n >= 0; n-- {
			if !slices.ContainsFunc(args, func(arg *smt.Term) bool { return !b.atLeast(arg, n) }) {
				return big.NewInt(n)
			}
		}
		return nil
	}
	switch op := x.Op(); {
	case op == smt.OpNumber:
		return x.Number()
	case op == smt.OpSum:
		sum := new(big.Int).Set(x.Number())
		for i, arg := range args {
			if x.Coefficient(i).Sign() < 0 || b.of(arg) == nil {
				return nil
			}
			sum.Add(sum, new(big.Int).Mul(x.Coefficient(i), b.of(arg)))
		}
		return sum
	case op == smt.OpMul:
		return sign(args...)
	case op == smt.OpIte:
		return sign(args[1:]...)
	case x.Func() == b.power:
		return sign(args[0])
	case x.Func() == b.factorial:
		return big.NewInt(1)
	case (op == smt.OpMod || op == smt.OpDiv && b.atLeast(args[0], 0)) && b.atLeast(args[1], 1):
		return new(big.Int)
	}
	return nil
}
