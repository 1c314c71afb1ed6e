package nonlinear

import (
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// maxCase bounds the atoms and comparisons of a case, since pairs of them are tried.
const maxCase = 600

// A model is what the solver made of an abstraction, and the case of the query that it is
// in: just enough of what is true in it to make the formulas true.
type model struct {
	*abstraction
	values  map[*smt.Term]*big.Int
	truths  map[*smt.Term]bool
	visited map[*smt.Term]bool

	zeros     []polynomial // p = 0
	naturals  []polynomial // p ≥ 0
	monomials []monomial   // all that the case mentions, atoms too
	products  []*smt.Term  // as they were written
	atoms     []*smt.Term
	partial   bool // the case is too large, and what is far from the goal is left out
}

func newModel(a *abstraction, values []*big.Int, formulas []*smt.Term) *model {
	m := &model{
		abstraction: a, values: map[*smt.Term]*big.Int{a.Int(1): one},
		truths: map[*smt.Term]bool{}, visited: map[*smt.Term]bool{},
	}
	for i, value := range values {
		if value == nil {
			value, a.lossy = new(big.Int), true
		}
		m.values[a.unknowns[i]] = value
	}
	for _, formula := range slices.Backward(formulas) { // the goal first
		m.justify(formula)
	}
	return m
}

// value returns what the model makes of p, or nil if p has a monomial that is new to it.
func (m *model) value(p polynomial) *big.Int {
	sum := new(big.Int)
	for _, a := range p {
		value := m.values[m.name(a.monomial)]
		if value == nil {
			return nil
		}
		sum.Add(sum, new(big.Int).Mul(a.coef, value))
	}
	return sum
}

// number returns the value of an integer term of the query.
func (m *model) number(t *smt.Term) *big.Int {
	if value := m.value(m.expand(t)); value != nil {
		return value
	}
	return new(big.Int)
}

func (m *model) holds(p *smt.Term) bool {
	truth, known := m.truths[p]
	if known {
		return truth
	}
	switch args := p.Args(); {
	case isOpaque(p):
		truth = m.values[p] != nil && m.values[p].Sign() != 0
	case p.Op() == smt.OpNot:
		truth = !m.holds(args[0])
	case p.Op() == smt.OpAnd:
		truth = !slices.ContainsFunc(args, func(q *smt.Term) bool { return !m.holds(q) })
	case p.Op() == smt.OpOr:
		truth = slices.ContainsFunc(args, m.holds)
	case p.Op() == smt.OpLe:
		truth = m.number(args[0]).Sign() <= 0
	case p.Op() == smt.OpEq && args[0].Sort() == smt.Int:
		truth = m.number(args[0]).Sign() == 0
	case p.Op() == smt.OpEq:
		truth = m.holds(args[0]) == m.holds(args[1])
	default:
		truth = p.Op() == smt.OpTrue
	}
	m.truths[p] = truth
	return truth
}

// justify adds to the case what gives t its value.
func (m *model) justify(t *smt.Term) {
	if m.visited[t] {
		return
	}
	if len(m.atoms)+len(m.zeros)+len(m.naturals) > maxCase {
		m.partial = true
		return
	}
	m.visited[t] = true
	args := t.Args()
	switch op := t.Op(); {
	case op == smt.OpForall:
		return
	case op == smt.OpAnd && !m.holds(t) || op == smt.OpOr && m.holds(t):
		i := slices.IndexFunc(args, func(p *smt.Term) bool { return m.holds(p) == m.holds(t) })
		args = args[i : i+1]
	case op == smt.OpLe || op == smt.OpEq && args[0].Sort() == smt.Int:
		m.compare(t)
	case op == smt.OpIte && m.holds(args[0]):
		args = args[:2]
	case op == smt.OpIte:
		args = []*smt.Term{args[0], args[2]}
	case op == smt.OpMul:
		m.products = append(m.products, t)
		m.mention(m.expand(t))
	case isDivision(t):
		m.justify(m.division(args[0], args[1]))
	}
	if t.Sort() == smt.Int && m.isAtom(t) {
		m.atoms = append(m.atoms, t)
		m.mention(m.expand(t))
		if t.Op() == smt.OpIte {
			m.zeros = append(m.zeros, m.expand(t).minus(m.expand(args[1])))
		}
	}
	for _, arg := range args {
		m.justify(arg)
	}
}

// compare adds the side of zero that the left of a comparison is on.
func (m *model) compare(t *smt.Term) {
	p, sign := m.expand(t.Args()[0]), m.number(t.Args()[0]).Sign()
	switch {
	case sign > 0:
		p = p.minus(constant(one))
	case t.Op() == smt.OpLe:
		p = p.scaled(minusOne)
	case sign < 0:
		p = constant(minusOne).minus(p)
	default:
		m.zeros = append(m.zeros, p)
		return
	}
	if slices.ContainsFunc(m.naturals, p.scaled(minusOne).equal) {
		m.zeros = append(m.zeros, p)
	}
	m.naturals = append(m.naturals, p)
}

func (m *model) mention(p polynomial) {
	for _, a := range p {
		if len(m.monomials) > maxCase {
			m.partial = true
			return
		}
		if len(a.monomial) > 0 && !slices.ContainsFunc(m.monomials, func(n monomial) bool { return slices.Equal(n, a.monomial) }) {
			m.monomials = append(m.monomials, a.monomial)
		}
	}
}

// genuine reports whether each monomial of the case is the product of its factors.
func (m *model) genuine() bool {
	return !m.partial && !slices.ContainsFunc(m.monomials, func(n monomial) bool {
		value := m.value(n.polynomial())
		return value != nil && value.Cmp(n.polynomial().at(m.number)) != 0
	})
}
