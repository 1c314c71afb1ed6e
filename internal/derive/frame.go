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

// The reasons to end a pass early.
var (
	errNewAuxiliary = errors.New("the frames name an auxiliary variable that this pass does not assign")
	errGivenUp      = errors.New("a condition is open after every effort")
)

// A framer grows the frames of one unit until its conditions hold.
type framer struct {
	*knowledge
	*solver
	needed map[*symbol]bool
	effort prove.Effort
	tried  map[trial]answer

	// The outcome of a pass. The conditions are in groups, latest first.
	grown bool
	open  map[answer][][]Condition
}

// A trial is an attempt that has failed, on a sequent at a cut.
type trial struct {
	attempt
	cut     *cut
	sequent string
}

// derive returns a derivation, or else open conditions. It is thorough, which takes seconds
// for each condition that stays open, only as long as it has found none to be invalid. If ctx
// ends then, it returns the conditions that were hard along with the error.
func (f *framer) derive(ctx context.Context, program *syntax.Program) (*rules.Derivation, []Condition, error) {
	f.needed, f.tried, f.effort = map[*symbol]bool{}, map[trial]answer{}, prove.Quick
	var hard []Condition
	for {
		f.grown, f.open = false, map[answer][][]Condition{}
		b := &builder{knowledge: f.knowledge, ctx: ctx, program: program, needed: f.needed}
		b.oblige = func(p *premise, claims assertion.Claims) error { return f.supportAll(ctx, p.conditions(claims)) }
		switch d, err := b.derive(); {
		case errors.Is(err, errNewAuxiliary):
		case len(f.open[invalid]) > 0 && (err == nil || errors.Is(err, errGivenUp)):
			return nil, inOrder(f.open[invalid]), nil
		case errors.Is(err, errGivenUp):
			return nil, inOrder(f.open[unknown]), nil
		case err != nil:
			return nil, hard, err
		case len(f.open[unknown]) > 0:
			hard, f.effort = inOrder(f.open[unknown]), prove.Thorough
		case !f.grown:
			return d, nil, nil
		}
	}
}

func (f *framer) supportAll(ctx context.Context, conditions []Condition) error {
	open := map[answer][]Condition{}
	defer func() {
		for a, group := range open {
			f.open[a] = append(f.open[a], group)
		}
	}()
	auxiliaries := len(f.needed)
	for _, c := range conditions {
		for _, q := range c.sequents() {
			a, err := f.support(ctx, c.cut, q)
			if err != nil {
				return err
			}
			if a == valid {
				continue
			}
			if open[a] = append(open[a], c.withFrame()); f.effort == prove.Thorough {
				return errGivenUp
			}
			break
		}
	}
	if len(f.needed) > auxiliaries {
		return errNewAuxiliary
	}
	return nil
}

func (c Condition) sequents() []sequent {
	return sequents(append(c.Hypotheses(), c.before...), c.Formula)
}

// support adds to the frame of c what q needs, if anything makes q valid.
func (f *framer) support(ctx context.Context, c *cut, q sequent) (answer, error) {
	if q = q.with(c.frame()...); f.evident(q) {
		return valid, ctx.Err()
	}
	if i := slices.IndexFunc(c.recall(), func(p *fact) bool { return f.key(p.Expr) == f.key(q.goal) }); i >= 0 {
		f.adopt(c.recall()[i])
		return valid, nil
	}
	spare, text := c.spare(q), key(assertion.Implies(assertion.And(q.hypotheses...), q.goal))
	offers := map[offer][]*fact{allFacts: spare, fewFacts: f.cheapest(spare)}
	tooFew := -1 // a number of facts with which q is known to be invalid
	for _, try := range attempts {
		help := offers[try.help]
		if try.effort > f.effort || len(help) <= tooFew || try.help != allFacts && len(help) == len(spare) {
			continue
		}
		a, failed := f.tried[trial{try, c, text}]
		if !failed {
			var err error
			if a, err = f.decide(ctx, q.with(formulas(help)...), try.effort); err != nil {
				return unknown, err
			} else if a == valid {
				return valid, f.keep(ctx, c, q, help, try.effort)
			}
			f.tried[trial{try, c, text}] = a
		}
		if a == invalid {
			tooFew = len(help)
		}
	}
	if tooFew == len(spare) {
		return invalid, nil
	}
	return unknown, nil
}

// An offer says which of the spare facts a goal is tried with.
type offer int

const (
	noFacts  offer = iota
	fewFacts       // the few that are easiest to read
	allFacts
)

// few is the size of the offer fewFacts.
const few = 16

type attempt struct {
	effort prove.Effort
	help   offer
}

// attempts are the ways to try a goal. A thorough failure takes seconds, so there the
// likelier way comes first.
var attempts = []attempt{
	{prove.Glance, noFacts}, {prove.Glance, fewFacts}, {prove.Glance, allFacts},
	{prove.Quick, noFacts}, {prove.Quick, allFacts},
	{prove.Thorough, allFacts}, {prove.Thorough, noFacts},
}

// byCost returns facts in order of their cost, the highest first.
func (f *framer) byCost(facts []*fact) []*fact {
	costs := map[*fact]int{}
	for _, p := range facts {
		costs[p] = f.cost(p)
	}
	return slices.SortedStableFunc(slices.Values(facts), func(a, b *fact) int { return cmp.Compare(costs[b], costs[a]) })
}

func (f *framer) cheapest(facts []*fact) []*fact {
	return f.byCost(facts)[max(0, len(facts)-few):]
}

// spare returns the facts at c that are not in its frame, but for those that only define
// something that neither q nor another fact mentions.
func (c *cut) spare(q sequent) []*fact {
	ps := append(slices.Clip(q.hypotheses), q.goal)
	for _, p := range c.recall() {
		if p.defines == nil {
			ps = append(ps, p.Expr)
		}
	}
	useful := map[syntax.Expr]bool{}
	for _, p := range c.relevant(ps...) {
		useful[p] = true
	}
	return slices.DeleteFunc(slices.Clone(c.recall()), func(p *fact) bool { return p.kept || !useful[p.Expr] })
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
	if len(facts) == 0 {
		return nil
	}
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
	f.adopt(facts...)
	return nil
}

// adopt makes facts part of their frame.
func (f *framer) adopt(facts ...*fact) {
	for _, p := range facts {
		p.kept, f.grown = true, true
		for _, s := range f.auxiliaries(p.Expr) {
			f.needed[s] = true
		}
	}
}

// fewest returns facts that make q valid, as all of them do. It tries to do without them by
// halves, and first without those that would be hardest to read.
func (f *framer) fewest(ctx context.Context, q sequent, facts []*fact, effort prove.Effort) ([]*fact, error) {
	if effort == prove.Thorough { // each fact that is needed would take seconds to find
		return facts, nil
	}
	facts = f.byCost(facts)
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
