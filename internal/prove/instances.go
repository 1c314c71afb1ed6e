package prove

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// Bounds on the instances of one quantifier in one round, and on those of a whole query.
const maxInstancesEach, maxInstances = 36, 300

// instantiate adds instances of the quantifiers in the formulas, and then of those in the
// instances, for some rounds.
//
//	(∀x. P(x)) ⇒ P(t)
//
// A solver finds t by matching terms as they are written, which fails where x stands only
// inside arithmetic, as in a[x + 1] or n mod x. This solves for x.
func (p *Prover) instantiate(ctx context.Context, formulas []*smt.Term, rounds int) []*smt.Term {
	made := map[*smt.Term]bool{}
	for range rounds {
		m := p.newMatcher(formulas)
		var instances []*smt.Term
		for _, q := range m.quantifiers {
			vars, body := binding(q)
			for _, values := range m.tuples(vars, body) {
				if len(made) >= maxInstances || ctx.Err() != nil {
					break
				}
				if instance := p.Substitute(body, vars, values); !made[p.Implies(q, instance)] {
					made[p.Implies(q, instance)] = true
					instances = append(instances, p.Implies(q, p.skolemise([]*smt.Term{instance})[0]))
				}
			}
		}
		formulas = append(p.unfold(ctx, instances, 0), formulas...)
	}
	return formulas
}

func binding(forall *smt.Term) (vars []*smt.Term, body *smt.Term) {
	args := forall.Args()
	return args[:len(args)-1], args[len(args)-1]
}

// A matcher holds the ground terms of a query, those of its last formulas first.
type matcher struct {
	*smt.Builder
	quantifiers []*smt.Term
	targets     []*smt.Term // what a pattern can match
	unknowns    []*smt.Term
}

func (p *Prover) newMatcher(formulas []*smt.Term) *matcher {
	m := &matcher{Builder: p.Builder}
	smt.Walk(func(t *smt.Term) bool {
		switch {
		case !t.Ground():
		case t.Op() == smt.OpForall:
			m.quantifiers = append(m.quantifiers, t)
		case t.Op() == smt.OpConst && t.Sort() == smt.Int:
			m.unknowns = append(m.unknowns, t)
		case isPattern(t):
			m.targets = append(m.targets, t)
		case t.Op() == smt.OpStore:
			m.targets = append(m.targets, p.Select(t.Args()[0], t.Args()[1]))
		}
		return true
	}, backward(formulas)...)
	return m
}

// isPattern leaves out the division of a negated term, which mirrors another in each
// truncating division.
func isPattern(t *smt.Term) bool {
	if t.Op() == smt.OpDiv || t.Op() == smt.OpMod {
		x := t.Args()[0]
		for i := range x.Args() {
			if x.Op() == smt.OpSum && x.Coefficient(i).Sign() > 0 {
				return true
			}
		}
		return x.Op() != smt.OpSum
	}
	return t.Op() == smt.OpSelect || t.Op() == smt.OpApply
}

// tuples returns values for the variables, the likeliest first.
func (m *matcher) tuples(vars []*smt.Term, body *smt.Term) [][]*smt.Term {
	each := []int{maxInstancesEach, 6, 3, 2, 1}[min(len(vars), 5)-1]
	tuples := [][]*smt.Term{nil}
	for _, v := range vars {
		values := m.candidates(v, body)
		var longer [][]*smt.Term
		for _, tuple := range tuples {
			for _, value := range values[:min(len(values), each)] {
				longer = append(longer, append(slices.Clip(tuple), value))
			}
		}
		tuples = longer
	}
	return tuples
}

// candidates returns the values of v that make a term of the body meet one of the query. If
// v stands in no such term, they are those that make a comparison tight, and the unknowns.
func (m *matcher) candidates(v, body *smt.Term) []*smt.Term {
	if v.Sort() != smt.Int {
		return nil
	}
	var patterns, matches, roots []*smt.Term
	add := func(list *[]*smt.Term, value *smt.Term) {
		if value != nil && !slices.Contains(*list, value) {
			*list = append(*list, value)
		}
	}
	smt.Walk(func(t *smt.Term) bool {
		if isPattern(t) && !t.Ground() {
			patterns = append(patterns, t)
		} else if t.Op() == smt.OpLe || t.Op() == smt.OpEq {
			add(&roots, m.solve(v, t.Args()[0], t.Args()[1]))
		}
		return !t.Ground()
	}, body)
	for _, target := range m.targets {
		for _, pattern := range patterns {
			if pattern.Op() != target.Op() || pattern.Func() != target.Func() || len(matches) > maxInstancesEach {
				continue
			}
			for i, arg := range pattern.Args() {
				add(&matches, m.solve(v, arg, target.Args()[i]))
			}
			if args := target.Args(); pattern.Op() == smt.OpMod && pattern.Args()[0] == args[0] && pattern.Args()[1] == v {
				add(&matches, m.Div(args[0], args[1])) // divisors come in pairs
			}
		}
	}
	if len(matches) > 0 {
		return matches
	}
	for _, x := range m.unknowns {
		add(&roots, x)
	}
	return roots
}

// solve returns the v for which x = y, if x is like c·v + d and has no other variable.
func (m *matcher) solve(v, x, y *smt.Term) *smt.Term {
	if x.Ground() || x.Sort() != smt.Int {
		return nil
	}
	at := func(n int64) *smt.Term { return m.Substitute(x, []*smt.Term{v}, []*smt.Term{m.Int(n)}) }
	d := at(0)
	if c := m.Sub(at(1), d); d.Ground() && c.Ground() && c == m.Sub(at(2), at(1)) && c != m.Int(0) {
		return m.Div(m.Sub(y, d), c)
	}
	return nil
}
