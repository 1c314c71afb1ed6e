package nonlinear

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// A monomial is a product of atoms, greatest first. An atom is any integer term that is not
// a number, a sum or a product.
type monomial []*smt.Term

// A polynomial is a sum, greatest monomial first. No coefficient is zero.
type polynomial []addend

type addend struct {
	coef *big.Int
	monomial
}

var one, minusOne = big.NewInt(1), big.NewInt(-1)

// compareAtoms puts remainders below quotients, and those below all else. Reduction replaces
// greater by smaller, so it expresses what it can by remainders.
func compareAtoms(x, y *smt.Term) int {
	if x == y {
		return 0
	}
	rank := func(t *smt.Term) int {
		switch t.Op() {
		case smt.OpMod:
			return 0
		case smt.OpDiv:
			return 1
		}
		return 2
	}
	return cmp.Or(cmp.Compare(rank(x), rank(y)), smt.Compare(x, y))
}

// compare orders monomials by degree, and then lexicographically.
func (m monomial) compare(n monomial) int {
	if len(m) != len(n) {
		return cmp.Compare(len(m), len(n))
	}
	return slices.CompareFunc(m, n, compareAtoms)
}

func (m monomial) times(n monomial) monomial {
	product := make(monomial, 0, len(m)+len(n))
	for len(m) > 0 && len(n) > 0 {
		if compareAtoms(m[0], n[0]) < 0 {
			m, n = n, m
		}
		product, m = append(product, m[0]), m[1:]
	}
	return append(append(product, m...), n...)
}

// without returns m with as many of the factors of n cancelled as it has.
func (m monomial) without(n monomial) monomial {
	rest := slices.Clone(m)
	for _, x := range n {
		if i := slices.Index(rest, x); i >= 0 {
			rest = slices.Delete(rest, i, i+1)
		}
	}
	return rest
}

func (m monomial) divides(n monomial) bool {
	for _, x := range n {
		if len(m) > 0 && m[0] == x {
			m = m[1:]
		}
	}
	return len(m) == 0
}

func (m monomial) polynomial() polynomial { return polynomial{{one, m}} }

func constant(n *big.Int) polynomial {
	if n.Sign() == 0 {
		return nil
	}
	return polynomial{{n, nil}}
}

func (p polynomial) degree() int {
	if len(p) == 0 {
		return 0
	}
	return len(p[0].monomial)
}

// plus returns p + k·m·q.
func (p polynomial) plus(k *big.Int, m monomial, q polynomial) polynomial {
	sum := make(polynomial, 0, len(p)+len(q))
	for _, a := range q {
		if k != one {
			a.coef = new(big.Int).Mul(k, a.coef)
		}
		if len(m) > 0 {
			a.monomial = a.times(m)
		}
		for len(p) > 0 && p[0].compare(a.monomial) > 0 {
			sum, p = append(sum, p[0]), p[1:]
		}
		if len(p) > 0 && slices.Equal(p[0].monomial, a.monomial) {
			a.coef, p = new(big.Int).Add(a.coef, p[0].coef), p[1:]
		}
		if a.coef.Sign() != 0 {
			sum = append(sum, a)
		}
	}
	return append(sum, p...)
}

func (p polynomial) minus(q polynomial) polynomial { return p.plus(minusOne, nil, q) }

func (p polynomial) scaled(k *big.Int) polynomial { return polynomial{}.plus(k, nil, p) }

func (p polynomial) times(q polynomial) (product polynomial) {
	for _, a := range p {
		product = product.plus(a.coef, a.monomial, q)
	}
	return product
}

func (p polynomial) equal(q polynomial) bool {
	return slices.EqualFunc(p, q, func(a, b addend) bool {
		return a.coef.Cmp(b.coef) == 0 && slices.Equal(a.monomial, b.monomial)
	})
}

// atoms returns the distinct atoms of p.
func (p polynomial) atoms() (atoms []*smt.Term) {
	for _, a := range p {
		for _, x := range a.monomial {
			if !slices.Contains(atoms, x) {
				atoms = append(atoms, x)
			}
		}
	}
	return atoms
}

// at returns the value of p where each atom has the given value.
func (p polynomial) at(value func(atom *smt.Term) *big.Int) *big.Int {
	sum := new(big.Int)
	for _, a := range p {
		product := new(big.Int).Set(a.coef)
		for _, x := range a.monomial {
			product.Mul(product, value(x))
		}
		sum.Add(sum, product)
	}
	return sum
}

// unwieldy reports whether p is too large to work with.
func (p polynomial) unwieldy() bool {
	const maxAddends, maxDegree, maxBits = 200, 16, 512
	return len(p) > maxAddends || p.degree() > maxDegree ||
		slices.ContainsFunc(p, func(a addend) bool { return a.coef.BitLen() > maxBits })
}
