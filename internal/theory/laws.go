package theory

import (
	"math/big"

	"github.com/hoare-imp/hoare/smt"
)

// Laws returns theorems about one application of a built-in function that would take an
// induction to prove. They hold for all arguments.
func (t Theory) Laws(app *smt.Term) []*smt.Term {
	args := app.Args()
	switch app.Func() {
	case t.factorial: // n! ≥ 1 and n! ≥ n
		return []*smt.Term{t.Le(t.Int(1), app), t.Le(args[0], app)}
	case t.power:
		return t.powerBounds(app, args[0], args[1])
	case t.bag:
		return t.bagLaws(app, args[0], args[1])
	case t.count:
		return t.countLaws(app, args[0], args[1], args[2], args[3])
	}
	return nil
}

// Relations returns theorems that bring in other applications, or link two of them. They
// are many and can slow a solver down, so they are for a second attempt.
func (t Theory) Relations(apps []*smt.Term) (theorems []*smt.Term) {
	for i, f := range apps {
		if f.Func() == t.power {
			theorems = append(theorems, t.exponentLaws(f, f.Args()[1])...)
			theorems = append(theorems, t.baseLaws(f, f.Args()[0])...)
		}
		for j, g := range apps {
			if i != j && f.Func() == g.Func() {
				theorems = append(theorems, t.pairLaws(f, g)...)
			}
		}
	}
	return theorems
}

// powerBounds gives the sign and the growth of a power.
//
//	x ≥ 0 ⇒ xⁿ ≥ 0        x ≥ 1 ⇒ xⁿ ≥ 1        x ≥ 2 ⇒ xⁿ > n        x = 1 ⇒ xⁿ = 1
func (t Theory) powerBounds(power, x, n *smt.Term) []*smt.Term {
	zero, one := t.Int(0), t.Int(1)
	return []*smt.Term{
		t.Implies(t.Le(zero, x), t.Le(zero, power)),
		t.Implies(t.Le(one, x), t.Le(one, power)),
		t.Implies(t.Lt(one, x), t.Lt(n, power)),
		t.Implies(t.Eq(x, one), t.Eq(power, one)),
	}
}

// exponentLaws takes an exponent apart, and gives the sign of a power of a negative number.
//
//	m, k ≥ 0 ⇒ x^(m·k) = (xᵐ)ᵏ        x ≠ 0 ⇒ xⁿ ≠ 0
//	xⁿ < 0 ⇔ x < 0 ∧ n > 0 ∧ n is odd        x = -1 ⇒ -1 ≤ xⁿ ≤ 1
func (t Theory) exponentLaws(power, n *smt.Term) []*smt.Term {
	x, zero, one := power.Args()[0], t.Int(0), t.Int(1)
	var laws []*smt.Term
	if x.Op() != smt.OpNumber || x.Number().Sign() < 0 {
		odd := t.And(t.Lt(zero, n), t.Eq(t.Mod(n, t.Int(2)), one))
		laws = append(laws,
			t.Implies(t.Lt(x, zero), t.Ite(odd, t.Lt(power, zero), t.Lt(zero, power))),
			t.Implies(t.Eq(x, t.Int(-1)), t.Within(t.Int(-1), power, t.Int(2))))
	}
	if m, k := t.factors(n); m != nil {
		laws = append(laws, t.Implies(t.And(t.Le(zero, m), t.Le(zero, k)), t.Eq(power, t.Power(t.Power(x, k), m))))
	}
	return laws
}

// baseLaws takes apart a base that x may be equal to. They hold whatever x is.
//
//	(u·v)ⁿ = uⁿ·vⁿ        (u·u)ⁿ = u²ⁿ
//	m, n ≥ 0 ⇒ (uᵐ)ⁿ = u^(m·n)        m ≠ 0 ⇒ (u mod m)ⁿ ≡ uⁿ (mod m)
func (t Theory) baseLaws(power, x *smt.Term) []*smt.Term {
	const maxSize = 200 // as a tree, which is how the choices are followed
	n, zero, parts := power.Args()[1], t.Int(0), x.Args()
	var law *smt.Term
	switch u, v := t.factors(x); {
	case x.Op() == smt.OpIte && x.Size() <= maxSize:
		return append(t.baseLaws(power, parts[1]), t.baseLaws(power, parts[2])...)
	case x.Func() == t.power:
		law = t.Implies(t.And(t.Le(zero, parts[1]), t.Le(zero, n)), t.Eq(power, t.Power(parts[0], t.Mul(parts[1], n))))
	case x.Op() == smt.OpMod:
		whole, m := t.Apply(t.power, parts[0], n), parts[1] // not folded, since it is taken apart next
		law = t.Or(t.Eq(m, zero), t.Eq(t.Mod(power, m), t.Mod(whole, m)))
		return append(t.baseLaws(whole, parts[0]), t.Implies(t.Eq(power.Args()[0], x), law))
	case u != nil && u.Op() == smt.OpNumber && u.Number().Sign() < 0:
		return nil
	case u != nil && u == v:
		law = t.And(t.Eq(power, t.Mul(t.Power(u, n), t.Power(u, n))), t.Eq(power, t.Power(u, t.Add(n, n))))
	case u != nil:
		law = t.Eq(power, t.Mul(t.Power(u, n), t.Power(v, n)))
	default:
		return nil
	}
	return []*smt.Term{t.Implies(t.Eq(power.Args()[0], x), law)}
}

// factors returns u and v such that x is u·v, or nil if x is not written as a product.
func (t Theory) factors(x *smt.Term) (u, v *smt.Term) {
	switch args := x.Args(); {
	case x.Op() == smt.OpSum && len(args) == 1 && x.Number().Sign() == 0:
		return t.Number(x.Coefficient(0)), args[0]
	case x.Op() == smt.OpMul:
		v = args[1]
		for _, arg := range args[2:] {
			v = t.Mul(v, arg)
		}
		return args[0], v
	}
	return nil, nil
}

// pairLaws links two applications of one function.
//
//	m ≤ n ⇒ m! ≤ n!
//	0 ≤ m ≤ n ⇒ xⁿ = xᵐ·xⁿ⁻ᵐ        x ≥ 1 ∧ m ≤ n ⇒ xᵐ ≤ xⁿ        0 ≤ x ≤ y ⇒ xⁿ ≤ yⁿ
//	y = x·z ⇒ yⁿ = xⁿ·zⁿ, for numbers x and y
func (t Theory) pairLaws(f, g *smt.Term) []*smt.Term {
	zero := t.Int(0)
	switch f.Func() {
	case t.factorial:
		return []*smt.Term{t.Implies(t.Le(f.Args()[0], g.Args()[0]), t.Le(f, g))}
	case t.count:
		return t.countGrows(f, g)
	case t.power:
	default:
		return nil
	}
	x, m, y, n := f.Args()[0], f.Args()[1], g.Args()[0], g.Args()[1]
	switch {
	case x == y:
		return []*smt.Term{
			t.Implies(t.And(t.Le(zero, m), t.Le(m, n)), t.Eq(g, t.Mul(f, t.Power(x, t.Sub(n, m))))),
			t.Implies(t.And(t.Lt(zero, x), t.Le(m, n)), t.Le(f, g)),
		}
	case x.Op() == smt.OpNumber && y.Op() == smt.OpNumber && x.Number().Sign() != 0:
		if z, rest := new(big.Int).QuoRem(y.Number(), x.Number(), new(big.Int)); rest.Sign() == 0 {
			return []*smt.Term{t.Eq(g, t.Mul(t.Power(x, n), t.Power(t.Number(z), n)))}
		}
	}
	if m == n {
		return []*smt.Term{t.Implies(t.And(t.Le(zero, x), t.Le(x, y)), t.Le(f, g))}
	}
	return nil
}
