package prove

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// Bounds on the instances of one quantifier in one round, and on those of a whole query.
const maxInstancesEach, maxInstances = 36, 300

// instantiate adds instances of the quantifiers in the formulas, and then of those in the
// instances, for some rounds. For the facts it prefers values that are made of the
// witnesses, if any are given.
//
//	(∀x. P(x)) ⇒ P(t)
//
// A solver finds t by matching terms as they are written, which fails where x stands only
// inside arithmetic, as in a[x + 1] or n mod x. This solves for x.
func (p *Prover) instantiate(ctx context.Context, formulas, witnesses []*smt.Term, s strategy) []*smt.Term {
	made := map[*smt.Term]bool{}
	for range s.instances {
		m := p.newMatcher(formulas, witnesses)
		var instances []*smt.Term
		for _, q := range m.quantifiers {
			if len(made) >= maxInstances || ctx.Err() != nil {
				break
			}
			vars, body := binding(q)
			for _, values := range m.tuples(q) {
				if instance := p.Substitute(body, vars, values); !made[p.Implies(q, instance)] {
					made[p.Implies(q, instance)] = true
					instances = append(instances, p.Implies(q, p.skolemise([]*smt.Term{instance})[0]))
				}
			}
		}
		formulas = slices.Concat(p.unfold(ctx, instances, s.depth-1), formulas)
	}
	return formulas
}

func binding(forall *smt.Term) (vars []*smt.Term, body *smt.Term) {
	args := forall.Args()
	return args[:len(args)-1], args[len(args)-1]
}

// unknowns returns the integer constants in some terms.
func unknowns(terms ...*smt.Term) (found []*smt.Term) {
	smt.Walk(func(t *smt.Term) bool {
		if t.Op() == smt.OpConst && t.Sort() == smt.Int {
			found = append(found, t)
		}
		return true
	}, terms...)
	return found
}

// A matcher holds the ground terms of a query, those of its goal first.
type matcher struct {
	*Prover
	quantifiers []*smt.Term
	inGoal      map[*smt.Term]bool
	targets     []*smt.Term // what a pattern can match
	unknowns    []*smt.Term
	witnesses   []*smt.Term
	squares     bool // the query multiplies a term by itself
}

func (p *Prover) newMatcher(formulas, witnesses []*smt.Term) *matcher {
	formulas = backward(formulas)
	m := &matcher{Prover: p, unknowns: unknowns(formulas...), witnesses: witnesses, inGoal: map[*smt.Term]bool{}}
	smt.Walk(func(t *smt.Term) bool { m.inGoal[t] = true; return t.Contains(smt.OpForall) }, formulas[0])
	smt.Walk(func(t *smt.Term) bool {
		switch {
		case !t.Ground():
		case t.Op() == smt.OpForall:
			m.quantifiers = append(m.quantifiers, t)
		case t.Op() == smt.OpMul:
			m.squares = m.squares || t.Args()[0] == t.Args()[1]
		case isPattern(t):
			m.targets = append(m.targets, t)
		case t.Op() == smt.OpStore:
			m.targets = append(m.targets, p.Select(t.Args()[0], t.Args()[1]))
		}
		return true
	}, formulas...)
	m.targets = slices.DeleteFunc(m.targets, func(t *smt.Term) bool { return !isPattern(t) })
	return m
}

// isPattern leaves out the division of a negated term, which mirrors another in each
// truncating division.
func isPattern(t *smt.Term) bool {
	if t.Op() == smt.OpDiv || t.Op() == smt.OpMod {
		return !negated(t.Args()[0])
	}
	return t.Op() == smt.OpSelect || t.Op() == smt.OpApply
}

// tuples returns values for the variables of a quantifier.
func (m *matcher) tuples(q *smt.Term) [][]*smt.Term {
	vars, body := binding(q)
	each := []int{maxInstancesEach, 6, 3, 2, 1}[min(len(vars), 5)-1]
	tuples := [][]*smt.Term{nil}
	for _, v := range vars {
		values := m.candidates(v, body, m.inGoal[q])
		near := slices.DeleteFunc(slices.Clone(values), m.lacksWitness)
		switch {
		case len(vars) > 1:
			values = slices.Concat(near, slices.DeleteFunc(values, func(t *smt.Term) bool { return !m.lacksWitness(t) }))
		case len(near) > 0 && !m.inGoal[q]:
			values = near
		}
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

func (m *matcher) lacksWitness(t *smt.Term) bool {
	return !slices.ContainsFunc(unknowns(t), func(x *smt.Term) bool { return slices.Contains(m.witnesses, x) })
}

// candidates returns the values of v that make a term of the body meet one of the query. If
// there are none, or v is an example that the goal asks for, it adds guesses: the values that
// make a comparison tight, the next after a match, and the unknowns.
func (m *matcher) candidates(v, body *smt.Term, example bool) (values []*smt.Term) {
	add := func(value *smt.Term) {
		if value != nil && !slices.Contains(values, value) && len(values) < maxInstancesEach {
			values = append(values, value)
		}
	}
	var patterns, guesses []*smt.Term
	smt.Walk(func(t *smt.Term) bool {
		if isPattern(t) && !t.Ground() {
			patterns = append(patterns, t)
		} else if t.Op() == smt.OpLe || t.Op() == smt.OpEq {
			guesses = append(guesses, m.solve(v, t.Args()[0], t.Args()[1]))
		}
		return !t.Ground()
	}, body)
	for _, target := range m.targets {
		for _, pattern := range patterns {
			if pattern.Op() != target.Op() || pattern.Func() != target.Func() || len(values) == maxInstancesEach {
				continue
			}
			args := target.Args()
			for i, arg := range pattern.Args() {
				add(m.solve(v, arg, args[i]))
			}
			if m.squares && pattern.Op() == smt.OpMod && slices.Equal(pattern.Args(), []*smt.Term{args[0], v}) {
				add(m.Div(args[0], args[1])) // a divisor beyond the square root has a partner below it
			}
		}
	}
	switch {
	case len(values) == 0 && v.Sort() == smt.Int:
		guesses = append(guesses, m.unknowns...)
	case len(values) == 0 || !example:
		return values
	default:
		guesses = append(guesses, m.Add(values[0], m.Int(1)))
	}
	for _, guess := range guesses {
		add(guess)
	}
	return values
}

// solve returns the v for which x = y, if x is linear in v and has no other variable.
func (m *matcher) solve(v, x, y *smt.Term) *smt.Term {
	if x.Ground() {
		return nil
	}
	if c, r, ok := m.linearIn(v, x); ok && c.Ground() && r.Ground() && c != m.Int(0) {
		return m.Div(m.Sub(y, r), c)
	}
	return nil
}
