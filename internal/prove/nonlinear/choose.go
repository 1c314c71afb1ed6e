package nonlinear

import (
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

const (
	// These bound the instances of three rules in one round. Too many make the query hard.
	maxZeros, maxMultiples, maxSigns = 48, 12, 12
	// maxResidues bounds the cases into which the residues of one monomial are split.
	maxResidues = 64
	// maxPaired bounds each list of which all pairs are tried.
	maxPaired = 48
)

// A chooser collects instances of the rules that a model breaks.
type chooser struct {
	*model
	asserted map[*smt.Term]bool
	chosen   []*smt.Term
	signs    int // how many of them are by the rule of signs
}

// lemmas returns new theorems that rule the model out. The kinds that say most come first,
// and those that hold on to the model's own numbers last, since there is no end to them.
func (m *model) lemmas(asserted map[*smt.Term]bool) []*smt.Term {
	c := &chooser{model: m, asserted: asserted}
	zeros := m.equations(append(m.zeros, m.congruences()...))
	for _, try := range []func(){
		func() { c.normalForms(zeros); c.multiples(zeros); c.residues(); c.factorSigns(nearZero); c.pairSigns() },
		c.orders,
		func() {
			c.normalForms(m.equations(append(zeros.polynomials, m.coincidences()...)))
			c.factorSigns(nearModel)
		},
	} {
		if try(); len(c.chosen) > 0 {
			break
		}
	}
	return c.chosen
}

func (c *chooser) choose(theorem *smt.Term) {
	if !c.asserted[theorem] && !slices.Contains(c.chosen, theorem) {
		c.chosen = append(c.chosen, theorem)
	}
}

func (c *chooser) multiply(p, q polynomial) {
	before := len(c.chosen)
	c.choose(c.product(p, q))
	c.signs += len(c.chosen) - before
}

// congruences returns the equations between like atoms whose arguments are equal, and those
// that give a remainder its value if it has few, or is 0.
func (m *model) congruences() (zeros []polynomial) {
	same := func(x, y *smt.Term) bool { return x.Sort() != smt.Int || m.number(x).Cmp(m.number(y)) == 0 }
	for i, x := range m.atoms {
		if len(x.Args()) == 0 || x.Op() == smt.OpIte || x.Op() == smt.OpMul {
			continue
		}
		if j := slices.IndexFunc(m.atoms[:i], func(y *smt.Term) bool {
			return x.Op() == y.Op() && x.Func() == y.Func() && same(x, y) && slices.EqualFunc(x.Args(), y.Args(), same)
		}); j >= 0 {
			zeros = append(zeros, m.expand(x).minus(m.expand(m.atoms[j])))
		}
		if x.Op() == smt.OpMod && divisorOf(x) != nil && (m.number(x).Sign() == 0 || cases(divisorOf(x), 1, 4) > 0) {
			zeros = append(zeros, m.expand(x).minus(constant(m.number(x))))
		}
	}
	return zeros
}

// coincidences returns equations that are true in the model, if perhaps by chance.
func (m *model) coincidences() (zeros []polynomial) {
	for _, p := range m.naturals {
		if value := m.value(p); value != nil && value.Sign() == 0 {
			zeros = append(zeros, p)
		}
	}
	for i, x := range m.atoms {
		if j := slices.IndexFunc(m.atoms[:i], func(y *smt.Term) bool { return m.number(x).Cmp(m.number(y)) == 0 }); j >= 0 {
			zeros = append(zeros, m.expand(x).minus(m.expand(m.atoms[j])))
		}
	}
	return zeros
}

func (m *model) ideal(generators []polynomial) *ideal {
	degree := 0
	for _, n := range m.monomials {
		degree = max(degree, len(n))
	}
	return newIdeal(generators, degree+1)
}

// normalForms equates each monomial with its normal form. Every equation between the
// monomials that follows by algebra then follows linearly. It takes two steps, the first by
// the linear equations alone, for the rule of signs needs the products that lie between.
func (c *chooser) normalForms(zeros equations) {
	whole := c.ideal(zeros.polynomials)
	linear := &ideal{basis: slices.DeleteFunc(slices.Clone(whole.basis), func(b combination) bool { return b.degree() > 1 })}
	for _, id := range []*ideal{linear, whole} {
		for _, n := range c.monomials {
			if id == whole && linear.reducer(n) >= 0 {
				continue
			}
			r, member := id.normalForm(n.polynomial())
			if member.unwieldy() {
				continue
			}
			if value := c.value(member.polynomial); (value == nil || value.Sign() != 0) && len(c.chosen) < maxZeros {
				c.choose(c.zero(zeros, member))
			}
			c.mention(r)
		}
	}
	for _, p := range c.naturals {
		if r, _ := linear.normalForm(p); !slices.ContainsFunc(c.naturals, r.equal) {
			c.naturals = append(c.naturals, r)
		}
	}
}

// multiples finds what each variable divisor divides, by taking it for zero as well.
func (c *chooser) multiples(zeros equations) {
	limit := len(c.chosen) + maxMultiples
	var divisors []*smt.Term
	for _, x := range c.atoms {
		if x.Op() == smt.OpMod && divisorOf(x) == nil && !slices.Contains(divisors, x.Args()[1]) {
			divisors = append(divisors, x.Args()[1])
		}
	}
	for _, divisor := range divisors {
		y, size := c.expand(divisor), new(big.Int).Abs(c.number(divisor))
		if size.Sign() == 0 || len(c.chosen) >= limit {
			continue
		}
		id := c.ideal(append(slices.Clip(zeros.polynomials), y))
		consider := func(member combination) {
			value := c.value(member.polynomial)
			if value == nil || len(c.chosen) >= limit {
				return
			}
			if k, rest := value.DivMod(value, size, new(big.Int)); rest.Sign() != 0 && k.IsInt64() && -2 <= k.Int64() && k.Int64() <= 1 {
				c.choose(c.multiple(zeros, member, y, k.Int64()))
			}
		}
		var forms []polynomial
		var members []combination
		for _, x := range first(c.atoms) {
			r, member := id.normalForm(c.expand(x))
			consider(member)
			for i, other := range members {
				if r.minus(forms[i]).degree() == 0 {
					consider(combination{member.minus(other.polynomial), new(big.Int).Or(member.uses, other.uses)})
				}
			}
			forms, members = append(forms, r), append(members, member)
		}
	}
}

// residues gives each monomial its remainder by each small divisor.
func (c *chooser) residues() {
	for _, x := range c.atoms {
		if x.Op() != smt.OpMod || divisorOf(x) == nil {
			continue
		}
		k := new(big.Int).Abs(divisorOf(x))
		for _, n := range c.monomials {
			p := n.polynomial()
			if value := c.value(p); value != nil && cases(k, len(p.atoms()), maxResidues) > 0 &&
				value.Mod(value.Sub(value, p.at(c.number)), k).Sign() != 0 {
				c.choose(c.residue(p, k, c.number))
			}
		}
	}
}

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
	for _, greater := range products {
		for _, less := range products {
			x, y, u, v := greater[0], greater[1], less[0], less[1]
			if c.signs < maxSigns && y.degree() > 0 && v.degree() > 0 && natural(u) && natural(v) &&
				natural(x.minus(u)) && natural(y.minus(v)) && natural(u.times(v).minus(x.times(y)).minus(constant(one))) {
				c.multiply(x.minus(u), y)
				c.multiply(u, y.minus(v))
			}
		}
	}
}

// first returns the start of a long list, which is nearest to the goal.
func first[T any](list []T) []T { return list[:min(len(list), maxPaired)] }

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
