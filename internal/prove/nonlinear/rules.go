package nonlinear

import (
	"math/big"

	"github.com/hoare-imp/hoare/smt"
)

// The rules. Each returns a theorem whatever it is given, so a poor choice of arguments can
// cost a proof but cannot fake one.

// division defines the Euclidean quotient and remainder.
//
//	y ≠ 0  ⇒  x = y·(x div y) + x mod y  ∧  0 ≤ x mod y < |y|
func (a *abstraction) division(x, y *smt.Term) *smt.Term {
	q, r, zero := a.Div(x, y), a.Mod(x, y), a.Int(0)
	small := a.And(a.Le(zero, r), a.Or(a.Lt(r, y), a.Lt(r, a.Neg(y))))
	return a.Or(a.Eq(y, zero), a.And(a.Eq(x, a.Add(a.Mul(y, q), r)), small))
}

// zero says that a combination of zeros is zero.
//
//	p₁ = 0 ∧ … ∧ pₙ = 0  ⇒  q₁·p₁ + … + qₙ·pₙ = 0
func (a *abstraction) zero(generators equations, c combination) *smt.Term {
	return a.Implies(a.vanish(generators, c), a.Eq(a.term(c.polynomial), a.Int(0)))
}

// multiple says that no multiple of y lies between two neighbouring ones. The generators
// of c are those given and then, if there is one more, y.
//
//	p₁ = 0 ∧ … ∧ pₙ = 0  ⇒  ¬(k·y < q₁·p₁ + … + qₙ·pₙ + q·y < (k+1)·y),  and so for -y
func (a *abstraction) multiple(generators equations, c combination, y polynomial, k int64) *smt.Term {
	x := a.term(c.polynomial)
	outside := func(k, l int64) *smt.Term {
		return a.Or(a.Le(x, a.term(y.scaled(big.NewInt(k)))), a.Le(a.term(y.scaled(big.NewInt(l))), x))
	}
	return a.Implies(a.vanish(generators, c), a.And(outside(k, k+1), outside(-k, -k-1)))
}

// equations are polynomials, each with the formula which says that it is zero.
type equations struct {
	polynomials []polynomial
	formulas    []*smt.Term
}

func (a *abstraction) equations(polynomials []polynomial) equations {
	e := equations{polynomials: polynomials}
	for _, p := range polynomials {
		e.formulas = append(e.formulas, a.Eq(a.term(p), a.Int(0)))
	}
	return e
}

// vanish says that the generators which c uses are zero.
func (a *abstraction) vanish(generators equations, c combination) *smt.Term {
	var used []*smt.Term
	for i, formula := range generators.formulas {
		if c.uses.Bit(i) == 1 {
			used = append(used, formula)
		}
	}
	return a.And(used...)
}

// product is the rule of signs.
//
//	p ≥ 0 ∧ q ≥ 0  ⇒  p·q ≥ 0
func (a *abstraction) product(p, q polynomial) *smt.Term {
	natural := func(p polynomial) *smt.Term { return a.Le(a.Int(0), a.term(p)) }
	return a.Implies(a.And(natural(p), natural(q)), natural(p.times(q)))
}

// residue says that the remainder of a polynomial depends only on those of its atoms.
//
//	x₁ mod k = c₁ mod k ∧ … ∧ xₙ mod k = cₙ mod k  ⇒  p(x) mod k = p(c) mod k
func (a *abstraction) residue(p polynomial, k *big.Int, value func(atom *smt.Term) *big.Int) *smt.Term {
	var premises []*smt.Term
	for _, x := range p.atoms() {
		premises = append(premises, a.congruent(x, value(x), k))
	}
	return a.Implies(a.And(premises...), a.congruent(a.term(p), p.at(value), k))
}

// fixedResidue is the rule above for all residues at once, if they all give the same. If
// they do not, or are too many, it is "true".
func (a *abstraction) fixedResidue(p polynomial, k *big.Int) *smt.Term {
	const maxCases = 2000
	atoms := p.atoms()
	n := cases(k, len(atoms), maxCases)
	if n == 0 {
		return a.Bool(true)
	}
	var first *big.Int
	for i := range n {
		values := map[*smt.Term]*big.Int{}
		for _, x := range atoms {
			values[x], i = big.NewInt(i%k.Int64()), i/k.Int64()
		}
		r := p.at(func(x *smt.Term) *big.Int { return values[x] })
		if r.Mod(r, k); first == nil {
			first = r
		} else if r.Cmp(first) != 0 {
			return a.Bool(true)
		}
	}
	return a.congruent(a.term(p), first, k)
}

func (a *abstraction) congruent(x *smt.Term, c, k *big.Int) *smt.Term {
	return a.Eq(a.Mod(x, a.Number(k)), a.Number(new(big.Int).Mod(c, k)))
}

// cases returns kⁿ if k is positive and that is within the limit, or else 0.
func cases(k *big.Int, n int, limit int64) int64 {
	if k.Sign() <= 0 || k.Cmp(big.NewInt(limit)) > 0 {
		return 0
	}
	total := int64(1)
	for range n {
		if total *= k.Int64(); total > limit {
			return 0
		}
	}
	return total
}
