package derive

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/internal/derive/rules"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/syntax"
)

// errNewAuxiliary ends a pass whose frames have come to name a variable that it does not assign.
var errNewAuxiliary = errors.New("the frames need another auxiliary variable")

// A framer grows the frames of one unit until its conditions hold.
type framer struct {
	*knowledge
	*solver
	needed map[*symbol]bool
	grown  bool
	failed map[failure]bool
	open   [][]Condition // latest first
}

// A failure is a goal that does not follow from all that is known at a cut.
type failure struct {
	cut  *cut
	goal string
}

// derive returns a derivation, or else the conditions that no frame can make valid.
func (f *framer) derive(ctx context.Context, program *syntax.Program) (*rules.Derivation, []Condition, error) {
	f.needed, f.failed = map[*symbol]bool{}, map[failure]bool{}
	for {
		f.grown, f.open = false, nil
		b := &builder{knowledge: f.knowledge, ctx: ctx, program: program, needed: f.needed}
		b.oblige = func(p *premise, claims assertion.Claims) error { return f.supportAll(ctx, p.conditions(claims)) }
		switch d, err := b.derive(); {
		case errors.Is(err, errNewAuxiliary):
		case err != nil:
			return nil, nil, err
		case len(f.open) > 0:
			slices.Reverse(f.open)
			return nil, slices.Concat(f.open...), nil
		case !f.grown:
			return d, nil, nil
		}
	}
}

func (f *framer) supportAll(ctx context.Context, conditions []Condition) error {
	var open []Condition
	auxiliaries := len(f.needed)
	for _, c := range conditions {
		for _, q := range c.sequents() {
			ok, err := f.support(ctx, c, q)
			if err != nil {
				return err
			}
			if !ok {
				open = append(open, c.withFrame())
				break
			}
		}
	}
	if len(open) > 0 {
		f.open = append(f.open, open)
	}
	if len(f.needed) > auxiliaries {
		return errNewAuxiliary
	}
	return nil
}

func (c Condition) sequents() []sequent {
	return sequents(append(c.Hypotheses(), c.before...), c.Formula)
}

// support adds to the frame of c's cut what q needs, and reports whether q is then valid.
func (f *framer) support(ctx context.Context, c Condition, q sequent) (bool, error) {
	q = q.with(c.cut.frame()...)
	if f.evident(q) {
		return true, ctx.Err()
	}
	known := failure{c.cut, key(assertion.Implies(assertion.And(q.hypotheses...), q.goal))}
	if f.failed[known] {
		return false, nil
	}
	spare := slices.DeleteFunc(slices.Clone(c.cut.recall()), func(p *fact) bool { return p.kept })
	hopeless := false // without the spare facts
	for effort := prove.Glance; effort <= prove.Thorough; effort++ {
		if !hopeless {
			alone, err := f.decide(ctx, q, effort)
			if alone == valid || err != nil {
				return err == nil, err
			}
			hopeless = alone == invalid
		}
		if len(spare) == 0 {
			continue
		}
		helped, err := f.decide(ctx, q.with(formulas(spare)...), effort)
		if err != nil {
			return false, err
		}
		if helped == valid {
			return true, f.keep(ctx, c.cut, q, spare, min(effort, prove.Quick))
		}
		if helped == invalid {
			break
		}
	}
	f.failed[known] = true
	return false, nil
}

func formulas(facts []*fact) []syntax.Expr {
	ps := make([]syntax.Expr, len(facts))
	for i, p := range facts {
		ps[i] = p.Expr
	}
	return ps
}

// keep adds to the frame of c as little as it can of the facts, which together make q valid.
func (f *framer) keep(ctx context.Context, c *cut, q sequent, facts []*fact, effort prove.Effort) error {
	facts, err := f.fewest(ctx, q, facts, effort)
	if err != nil {
		return err
	}
	// If the goal holds at the cut already, it may be simpler than the reasons why it does.
	if goal := (&fact{Expr: q.goal}); c.canState(q.goal) && f.cost(goal) < f.cost(facts...) && (len(facts) > 1 || f.cost(facts...) > auxiliaryCost) {
		a, err := f.decide(ctx, sequent{goal: q.goal}.with(append(c.frame(), formulas(facts)...)...), prove.Glance)
		if err != nil {
			return err
		}
		if a == valid {
			facts, c.recalled = []*fact{goal}, append(c.recalled, goal)
		}
	}
	for _, p := range facts {
		p.kept, f.grown = true, true
		for _, s := range f.auxiliaries(p.Expr) {
			f.needed[s] = true
		}
	}
	return nil
}

// fewest returns facts that make q valid, as all of them do. It tries to do without them by
// halves, and first without those that would be hardest to read.
func (f *framer) fewest(ctx context.Context, q sequent, facts []*fact, effort prove.Effort) ([]*fact, error) {
	if i := slices.IndexFunc(facts, func(p *fact) bool { return f.key(p.Expr) == f.key(q.goal) }); i >= 0 {
		return facts[i : i+1], nil
	}
	slices.SortStableFunc(facts, func(a, b *fact) int { return cmp.Compare(f.cost(b), f.cost(a)) })
	var drop func(some []*fact) error
	drop = func(some []*fact) error {
		rest := slices.DeleteFunc(slices.Clone(facts), func(p *fact) bool { return slices.Contains(some, p) })
		if len(rest) > 0 {
			if a, err := f.decide(ctx, q.with(formulas(rest)...), effort); a == valid || err != nil {
				facts = rest
				return err
			}
		}
		if len(some) == 1 {
			return nil
		}
		if err := drop(some[:len(some)/2]); err != nil {
			return err
		}
		return drop(some[len(some)/2:])
	}
	err := drop(slices.Clone(facts))
	return facts, err
}

// auxiliaryCost is that of a new auxiliary variable, which takes a statement.
const auxiliaryCost = 1000

// cost estimates how much facts add to the proof, in symbols.
func (f *framer) cost(facts ...*fact) (cost int) {
	for _, p := range facts {
		cost += assertion.Size(p.Expr, maxAssertion)
		for _, s := range f.auxiliaries(p.Expr) {
			if !f.needed[s] {
				cost += auxiliaryCost
			}
		}
		if x, _ := sides(p.Expr); x != nil && syntax.TypeOf(x) == syntax.Array {
			cost += 10 // it says more than the equation between the lengths
		}
	}
	return cost
}
