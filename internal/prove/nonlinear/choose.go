package nonlinear

import (
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

const (
	// These bound the instances of three rules in one round. Too many make the query hard.
	maxZeros, maxMultiples, maxSigns = 48, 12, 12
	// maxDivisors bounds the variable divisors whose multiples are sought in one round.
	maxDivisors = 6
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
	c.normalForms(zeros)
	c.multiples(zeros)
	if len(c.chosen) < maxSigns {
		c.residues()
		c.factorSigns(nearZero)
		c.pairSigns()
	}
	if len(c.chosen) == 0 {
		c.orders()
	}
	if len(c.chosen) == 0 {
		c.normalForms(m.equations(append(zeros.polynomials, m.coincidences()...)))
		c.factorSigns(nearModel)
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
	earlier := map[string]*smt.Term{}
	for _, x := range m.atoms {
		value := m.number(x).String()
		if y := earlier[value]; y != nil {
			zeros = append(zeros, m.expand(x).minus(m.expand(y)))
		}
		earlier[value] = x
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
	for _, divisor := range divisors[:min(len(divisors), maxDivisors)] {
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
			if value := c.value(p); len(c.chosen) < 2*maxZeros && value != nil && cases(k, len(p.atoms()), maxResidues) > 0 &&
				value.Mod(value.Sub(value, p.at(c.number)), k).Sign() != 0 {
				c.choose(c.residue(p, k, c.number))
			}
		}
	}
}

// first returns the start of a long list, which is nearest to the goal.
func first[T any](list []T) []T { return list[:min(len(list), maxPaired)] }
