package equiv

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/vcgen"
)

// obvious reports whether o follows by unit propagation, with all but the connectives taken
// as atoms. The follower mostly has to show what the leader has just assumed, as the very
// same term, and a solver is slow to notice that among products and quantifiers.
func obvious(b *smt.Builder, o *vcgen.Obligation) bool {
	if len(o.Goals) != 1 {
		return false
	}
	p := &propagator{Builder: b, known: map[*smt.Term]bool{}}
	if p.learn(b.Not(o.Goals[0].Formula)) {
		return true
	}
	for facts := o.Given; facts != nil; facts = facts.Earlier { // the latest are the likeliest
		if p.learn(facts.Latest) {
			return true
		}
	}
	for size := 0; size < len(p.known); {
		size = len(p.known)
		for i := range p.clauses {
			p.clauses[i] = slices.DeleteFunc(p.clauses[i], p.denies)
			if clause := p.clauses[i]; len(clause) == 0 || len(clause) == 1 && p.learn(clause[0]) {
				return true
			}
		}
	}
	return false
}

type propagator struct {
	*smt.Builder
	known   map[*smt.Term]bool
	clauses [][]*smt.Term // of each, one member is true
}

// learn adds a fact, and reports whether that makes a contradiction.
func (p *propagator) learn(t *smt.Term) bool {
	if p.known[t] {
		return false
	}
	if p.known[t] = true; t.Op() == smt.OpFalse || p.known[p.Not(t)] {
		return true
	}
	if disjuncts := p.members(t, smt.OpOr, smt.OpAnd); disjuncts != nil {
		p.clauses = append(p.clauses, disjuncts)
	}
	return slices.ContainsFunc(p.members(t, smt.OpAnd, smt.OpOr), p.learn)
}

// denies reports whether t, or one of its conjuncts, is known to be false.
func (p *propagator) denies(t *smt.Term) bool {
	isFalse := func(t *smt.Term) bool { return p.known[p.Not(t)] }
	return isFalse(t) || slices.ContainsFunc(p.members(t, smt.OpAnd, smt.OpOr), isFalse)
}

// members returns the operands of t as an op, if it is one or is the negation of its dual.
func (p *propagator) members(t *smt.Term, op, dual smt.Op) (members []*smt.Term) {
	if t.Op() == op {
		return slices.Clone(t.Args())
	}
	if t.Op() == smt.OpNot && t.Args()[0].Op() == dual {
		for _, arg := range t.Args()[0].Args() {
			members = append(members, p.Not(arg))
		}
	}
	return members
}
