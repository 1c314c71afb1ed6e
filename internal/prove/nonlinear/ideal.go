package nonlinear

import (
	"math/big"
	"slices"
)

// maxSteps bounds the cancellations that one ideal makes in all.
const maxSteps = 3000

// A combination is a sum of multiples of some generators.
type combination struct {
	polynomial
	uses *big.Int // a bit for each generator that it takes
}

// An ideal is the set of all combinations of some polynomials, with integer polynomials as
// the multipliers. Nothing here divides, not even by a number.
type ideal struct {
	basis []combination
	steps int
}

// newIdeal runs Buchberger's algorithm, as far as the degree and maxSteps allow. Stopping
// early only makes normal forms less normal.
func newIdeal(generators []polynomial, maxDegree int) *ideal {
	id := &ideal{}
	var queue []combination
	for i, g := range generators {
		queue = append(queue, combination{g, new(big.Int).Lsh(one, uint(i))})
	}
	for len(queue) > 0 && id.steps < maxSteps {
		next := 0
		for i, c := range queue {
			if c.degree() < queue[next].degree() {
				next = i
			}
		}
		c, _ := id.reduce(queue[next])
		queue = slices.Delete(queue, next, next+1)
		if len(c.polynomial) == 0 || c.unwieldy() {
			continue
		}
		lead := c.polynomial[0].monomial
		var kept []combination
		for _, b := range id.basis {
			switch extra := b.polynomial[0].without(lead); {
			case lead.divides(b.polynomial[0].monomial):
				queue = append(queue, b)
				continue
			case len(extra) < b.degree() && len(extra)+len(lead) <= maxDegree:
				raised := combination{polynomial{}.plus(one, extra, c.polynomial), c.uses}
				s, _ := id.cancel(raised, 0, b)
				queue = append(queue, s)
			}
			kept = append(kept, b)
		}
		id.basis = slices.Concat(kept, []combination{c})
	}
	return id
}

// cancel returns k·c - m·b, with k and m such that the i-th addend of c is gone.
func (id *ideal) cancel(c combination, i int, b combination) (_ combination, k *big.Int) {
	id.steps++
	target, lead := c.polynomial[i], b.polynomial[0]
	ratio := new(big.Rat).SetFrac(target.coef, lead.coef)
	p, k := c.polynomial, ratio.Denom()
	if !ratio.IsInt() {
		p = p.scaled(k)
	}
	p = p.plus(new(big.Int).Neg(ratio.Num()), target.without(lead.monomial), b.polynomial)
	return combination{p, new(big.Int).Or(c.uses, b.uses)}, k
}

// reduce returns k·c less some multiples of the basis, such that no more can be cancelled.
func (id *ideal) reduce(c combination) (_ combination, k *big.Int) {
	k = big.NewInt(1)
	for i := 0; i < len(c.polynomial) && !c.unwieldy() && id.steps < 2*maxSteps; {
		j := id.reducer(c.polynomial[i].monomial)
		if j < 0 {
			i++
			continue
		}
		var factor *big.Int
		c, factor = id.cancel(c, i, id.basis[j])
		k.Mul(k, factor)
	}
	return c, k
}

// reducer returns the place in the basis of a polynomial that can cancel m, or -1.
func (id *ideal) reducer(m monomial) int {
	return slices.IndexFunc(id.basis, func(b combination) bool { return b.polynomial[0].divides(m) })
}

// normalForm returns the simplest polynomial r that it finds, and the member k·p - r.
func (id *ideal) normalForm(p polynomial) (r polynomial, member combination) {
	c, k := id.reduce(combination{p, new(big.Int)})
	return c.polynomial, combination{p.scaled(k).minus(c.polynomial), c.uses}
}
