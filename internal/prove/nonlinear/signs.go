package nonlinear

import (
	"math/big"
	"slices"
)

// Where to apply the rule of signs.

// pairSigns multiplies the inequalities of the case by each other, and by monomials.
func (c *chooser) pairSigns() {
	naturals := slices.Clone(first(c.naturals))
	for _, n := range first(c.monomials) {
		if p := n.polynomial(); c.value(p) != nil {
			naturals = append(naturals, p.scaled(big.NewInt(int64(c.value(p).Sign()|1))))
		}
	}
	for i, p := range first(c.naturals) {
		for _, q := range naturals[i:] {
			if c.signs >= 2*maxSigns || p.degree() == 0 || q.degree() == 0 || !c.met[c.name(p[0].times(q[0].monomial))] {
				continue
			}
			if value := c.value(p.times(q)); value != nil && value.Sign() < 0 {
				c.multiply(p, q)
			}
		}
	}
}

// orders looks for products x·y and u·v that are out of order, though x ≥ u ≥ 0 and
// y ≥ v ≥ 0. It puts u·y between them.
func (c *chooser) orders() {
	var products [][2]polynomial
	for _, n := range first(c.monomials) {
		for _, x := range slices.Compact(slices.Clone(n)) {
			products = append(products, [2]polynomial{c.expand(x), n.without(monomial{x}).polynomial()})
		}
	}
	natural := func(p polynomial) bool { return c.value(p) != nil && c.value(p).Sign() >= 0 }
	for _, greater := range first(products) {
		for _, less := range first(products) {
			x, y, u, v := greater[0], greater[1], less[0], less[1]
			if c.signs < maxSigns && y.degree() > 0 && v.degree() > 0 && natural(u) && natural(v) &&
				natural(x.minus(u)) && natural(y.minus(v)) && natural(u.times(v).minus(x.times(y)).minus(constant(one))) {
				c.multiply(x.minus(u), y)
				c.multiply(u, y.minus(v))
			}
		}
	}
}

// A point is where the planes u = a and v = b cut the surface u·v.
type point struct{ a, b *big.Int }

// factorSigns looks at products u·v whose monomials the model has: those that were written,
// the monomials themselves, u·(v ± w) where it has both u·v and u·w, and (u ± v)·(u ± v).
func (c *chooser) factorSigns(points func(u, v *big.Int) []point) {
	var factors []polynomial
	factor := func(u, v polynomial) {
		c.tangent(u, v, points)
		if !slices.ContainsFunc(factors, u.equal) {
			factors = append(factors, u)
		}
	}
	for _, t := range first(c.products) {
		for i, arg := range t.Args() {
			rest := c.Int(1)
			for _, other := range slices.Delete(slices.Clone(t.Args()), i, i+1) {
				rest = c.Mul(rest, other)
			}
			factor(c.expand(arg), c.expand(rest))
		}
	}
	for i := 0; i < min(len(c.monomials), 4*maxPaired); i++ {
		n := c.monomials[i]
		for _, x := range slices.Compact(slices.Clone(n)) {
			if rest := n.without(monomial{x}).polynomial(); len(n) > 1 {
				factor(c.expand(x), rest)
				c.mention(rest)
			}
		}
	}
	for _, u := range first(factors) {
		if c.signs >= maxSigns {
			return
		}
		var cofactors []polynomial
		for _, n := range first(c.monomials) {
			if v := n.polynomial(); c.value(u.times(v)) != nil {
				for _, w := range cofactors {
					c.tangent(u, v.minus(w), points)
					c.tangent(u, v.plus(one, nil, w), points)
				}
				cofactors = append(cofactors, v)
			}
		}
		for _, v := range first(factors) {
			sum, difference := u.plus(one, nil, v), u.minus(v)
			c.tangent(sum, difference, points)
			c.tangent(sum, sum, points)
			c.tangent(difference, difference, points)
		}
	}
}

// tangent applies the rule of signs to u - a and v - b, at the first point where the model
// breaks it.
func (c *chooser) tangent(u, v polynomial, points func(u, v *big.Int) []point) {
	if c.signs >= maxSigns || u.degree() == 0 || v.degree() == 0 || !c.met[c.name(u[0].times(v[0].monomial))] {
		return
	}
	x, y, xy := c.value(u), c.value(v), c.value(u.times(v))
	if x == nil || y == nil || xy == nil || xy.Cmp(new(big.Int).Mul(x, y)) == 0 {
		return
	}
	for _, at := range points(x, y) {
		p, q := u.minus(constant(at.a)), v.minus(constant(at.b))
		sp, sq, spq := x.Cmp(at.a), y.Cmp(at.b), c.value(p.times(q)).Sign()
		if spq == 0 || spq == sp*sq {
			continue
		}
		if sp == 0 { // a factor that is zero has either sign
			sp = -spq * (sq | 1)
		}
		c.multiply(p.scaled(big.NewInt(int64(sp))), q.scaled(big.NewInt(int64(-spq*sp))))
		return
	}
}

func nearZero(_, _ *big.Int) (points []point) {
	small := []*big.Int{new(big.Int), one, minusOne}
	for _, a := range small {
		for _, b := range small {
			points = append(points, point{a, b})
		}
	}
	return points
}

func nearModel(u, v *big.Int) []point {
	return []point{{new(big.Int), v}, {u, new(big.Int)}, {u, v}}
}
