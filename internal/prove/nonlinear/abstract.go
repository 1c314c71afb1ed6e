package nonlinear

import (
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// An abstraction turns formulas into linear ones that are satisfiable if they are. Each
// monomial, division by a variable and quantifier becomes an unknown of its own.
type abstraction struct {
	*smt.Builder
	expanded map[*smt.Term]polynomial
	linears  map[*smt.Term]*smt.Term
	unknowns []*smt.Term // the atoms, monomials and opaque formulas that have been met
	met      map[*smt.Term]bool
	factors  map[*smt.Term]monomial // of each monomial among them
	lossy    bool                   // it has hidden more than products and divisions
}

func newAbstraction(b *smt.Builder) *abstraction {
	return &abstraction{
		Builder: b, expanded: map[*smt.Term]polynomial{}, linears: map[*smt.Term]*smt.Term{},
		met: map[*smt.Term]bool{}, factors: map[*smt.Term]monomial{},
	}
}

// expand multiplies t out. A product that would be unwieldy stays an atom.
func (a *abstraction) expand(t *smt.Term) polynomial {
	p, done := a.expanded[t]
	if done {
		return p
	}
	switch t.Op() {
	case smt.OpNumber:
		p = constant(t.Number())
	case smt.OpSum:
		p = constant(t.Number())
		for i, arg := range t.Args() {
			p = p.plus(t.Coefficient(i), nil, a.expand(arg))
		}
	case smt.OpMul:
		p = constant(one)
		for _, arg := range t.Args() {
			q := a.expand(arg)
			if !q.unwieldy() {
				q = p.times(q)
			}
			if p = q; p.unwieldy() {
				p = monomial{t}.polynomial()
				break
			}
		}
	default:
		p = monomial{t}.polynomial()
	}
	a.expanded[t] = p
	return p
}

// term is the inverse of expand.
func (a *abstraction) term(p polynomial) *smt.Term {
	return a.sum(p, func(m monomial) *smt.Term {
		product := a.Int(1)
		for _, x := range m {
			product = a.Mul(product, x)
		}
		return product
	})
}

func (a *abstraction) sum(p polynomial, part func(monomial) *smt.Term) *smt.Term {
	addends := make([]*smt.Term, len(p))
	for i, each := range p {
		addends[i] = a.Mul(a.Number(each.coef), part(each.monomial))
	}
	return a.Add(addends...)
}

// name returns the term under which the model has the value of m.
func (a *abstraction) name(m monomial) *smt.Term {
	switch len(m) {
	case 0:
		return a.Int(1)
	case 1:
		return m[0]
	}
	return a.Const("product", smt.Int, m...)
}

// unknown returns the linear term for m, whose value is read from each model from now on.
func (a *abstraction) unknown(m monomial) *smt.Term {
	name := a.name(m)
	if len(m) > 1 && !a.met[name] {
		a.factors[name] = m
		for _, x := range m {
			a.linear(x)
		}
	}
	return a.linear(name)
}

// linear returns the abstraction of a ground term.
func (a *abstraction) linear(t *smt.Term) *smt.Term {
	if a.linears[t] != nil {
		return a.linears[t]
	}
	var result *smt.Term
	switch op := t.Op(); {
	case op == smt.OpSum || op == smt.OpMul && !a.isAtom(t):
		a.linears[t] = a.sum(a.expand(t), a.unknown)
		return a.linears[t]
	case op == smt.OpMul || op == smt.OpForall:
		result, a.lossy = a.Const("opaque", t.Sort(), t), true
	case isDivision(t) && divisorOf(t) == nil:
		name := map[smt.Op]string{smt.OpDiv: "quotient", smt.OpMod: "remainder"}[op]
		f, _ := a.Func(name, smt.Int, a.Var("x", smt.Int), a.Var("y", smt.Int))
		result = a.Apply(f, a.linear(t.Args()[0]), a.linear(t.Args()[1]))
	default:
		args := slices.Clone(t.Args())
		for i, arg := range args {
			args[i] = a.linear(arg)
		}
		result = a.Rebuild(t, args)
	}
	if t.Sort() == smt.Int && t.Op() != smt.OpNumber || isOpaque(t) {
		a.met[t], a.unknowns = true, append(a.unknowns, t)
	}
	a.linears[t] = result
	return result
}

func (a *abstraction) isAtom(t *smt.Term) bool { return a.expand(t).equal(monomial{t}.polynomial()) }

// isOpaque reports whether t is a formula whose truth does not follow from that of its
// parts, or from the values of integers.
func isOpaque(t *smt.Term) bool {
	switch t.Op() {
	case smt.OpConst, smt.OpApply, smt.OpForall:
		return t.Sort() == smt.Bool
	case smt.OpEq:
		return t.Args()[0].Sort() == smt.Array
	}
	return false
}

func isDivision(t *smt.Term) bool { return t.Op() == smt.OpDiv || t.Op() == smt.OpMod }

// divisorOf returns the divisor of a division, if it is a number other than 0.
func divisorOf(t *smt.Term) *big.Int {
	if y := t.Args()[1]; y.Op() == smt.OpNumber && y.Number().Sign() != 0 {
		return y.Number()
	}
	return nil
}

// Occurs reports whether the formulas multiply or divide by anything but a number.
func Occurs(formulas ...*smt.Term) (found bool) {
	smt.Walk(func(t *smt.Term) bool {
		found = found || t.Contains(smt.OpMul) || isDivision(t) && divisorOf(t) == nil
		return !found && (t.Contains(smt.OpDiv) || t.Contains(smt.OpMod))
	}, formulas...)
	return found
}
