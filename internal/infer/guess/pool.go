package guess

import (
	"cmp"
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// A Level says how rich a pool is. Each includes those before it.
type Level int

// The levels.
const (
	Plain   Level = iota // no case splits
	Entered              // the first iteration apart from the rest, and flags
	Split                // a split on any one condition of the program, or into phases
	Wide                 // splits on two conditions, and bounds on more sums
)

// Costs of the kinds of fact.
const (
	costClaimed  = 0 // an equation of the specification, as it stands
	costEquation = 1
	costWritten  = 2 // the program compares this quantity, or the specification says this
	costVaried   = 3 // it is a claim with a counter for a bound, or a bound on a counter
	costOne      = 4 // a bound or congruence on one variable
	costTwo      = 7
	costCase     = 6  // added under a guard
	costLoose    = 14 // added if no state is near the bound
	costExit     = 16 // "once the guard is false, the postcondition holds"
	costOdd      = 20 // added for a constant that the program does not explain
)

// maxFormulas bounds the formulas in a pool.
const maxFormulas = 48

// A Pool holds the facts about a loop that have not been found wanting.
type Pool struct {
	// Formulas are the facts that are not linear, cheapest first.
	Formulas []*Fact

	*table
	level   Level
	regions []*region
	values  [][]integer.Int // of the forms, in each state of the runs
}

// A Row is a state as the values of [Pool.Columns].
type Row struct {
	Values []integer.Int
	// Rough is set if it may be far from any state in its products, quotients and elements.
	Rough bool
}

// Pool returns the facts of a level that hold in all the states seen.
func (l *Loop) Pool(ctx context.Context, level Level) *Pool {
	if l.table == nil {
		l.table = l.tabulate(ctx)
	}
	p := &Pool{table: l.table, level: level}
	for _, guard := range l.table.guards(level) {
		if ctx.Err() == nil || guard == nil {
			p.regions = append(p.regions, p.observe(guard))
		}
	}
	p.Add(l.formulas(ctx, level)...)
	p.Formulas = p.Formulas[:min(len(p.Formulas), maxFormulas)]
	return p
}

// formulas returns the formulas of a level that hold in all the states seen.
func (l *Loop) formulas(ctx context.Context, level Level) []*Fact {
	if known, done := l.listed[level]; done {
		return known
	}
	equations, others := l.list(), l.list()
	if level > Plain {
		equations.found = slices.Clone(l.formulas(ctx, level-1))
	}
	// A program with no product seldom needs a polynomial, so it gets them late.
	switch multiplies := l.multiplies(); {
	case level == Plain:
		l.varyClaims(ctx, others)
		l.relateApplications(ctx, equations)
		l.coverRanges(ctx, others)
		l.keepResidues(ctx, others)
		if multiplies {
			l.fitPolynomials(ctx, equations)
		}
	case level == Split && multiplies:
		l.fitCases(ctx, equations)
		l.guardClaims(ctx, others)
	case level == Split:
		l.define(ctx, l.states, func(e syntax.Expr) { equations.try(ctx, e, costEquation) })
		l.guardClaims(ctx, others)
	case level == Wide && !multiplies:
		l.fitPolynomials(ctx, equations)
	}
	all := slices.Concat(equations.found, l.distinctive(ctx, others.found, equations.found))
	if ctx.Err() == nil {
		l.listed[level] = all
	}
	return all
}

// Suggest returns those of the formulas, which come from elsewhere, that the runs bear out.
func (l *Loop) Suggest(ctx context.Context, formulas []syntax.Expr) []*Fact {
	found := l.list()
	for _, e := range formulas {
		if l.nameable(e) && l.survives(ctx, e) {
			found.found = append(found.found, l.fact(e, costVaried+formula.Size(e)/4))
		}
	}
	return found.found
}

// Add adds formulas to the pool.
func (p *Pool) Add(formulas ...*Fact) {
	for _, f := range formulas {
		if !slices.Contains(p.Formulas, f) {
			p.Formulas = append(p.Formulas, f)
		}
	}
	slices.SortStableFunc(p.Formulas, func(f, g *Fact) int { return cmp.Compare(f.Cost, g.Cost) })
}

// Columns returns the integer expressions that linear facts are about.
func (p *Pool) Columns() []syntax.Expr {
	exprs := make([]syntax.Expr, len(p.columns))
	for i, c := range p.columns {
		exprs[i] = c.expr
	}
	return exprs
}

// Cut returns the cheapest linear fact that is false of a row and is usable, or nil.
func (p *Pool) Cut(row Row, usable func(*Fact) bool) (best *Fact) {
	values := p.formValues(row.Values, p.level)
	for _, r := range p.regions {
		if !holdAll(r.guard, row.Values) {
			continue
		}
		p.cuts(r, row.Values, values, func(a atom, cost int) {
			if cost += r.cost(); best != nil && cost >= best.Cost {
				return
			}
			if f := p.linearFact(r.guard, a, cost); usable(f) {
				f.Cost, best = cost, f
			}
		})
	}
	return best
}

func (p *Pool) linearFact(guard []atom, a atom, cost int) *Fact {
	f := p.fact(p.guarded(guard, a), cost)
	f.guard, f.atom = guard, &a
	return f
}

// Evident returns the likely facts, for when no state tells which are needed: the formulas, the
// linear equations, and the bounds on what the program compares.
func (p *Pool) Evident() (facts []*Fact) {
	r := p.regions[0]
	offer := func(a atom, cost int) {
		if cost <= costVaried && p.sumVaries(a.sum) && !p.isDeep(a.sum) {
			facts = append(facts, p.linearFact(nil, a, cost))
		}
	}
	for _, e := range r.hull.Equations {
		offer(equationAtom(e), p.equationCost(equationAtom(e)))
	}
	for i, e := range r.extents {
		r.bounds(&p.forms[i], &e, e.up.value.Add(one), offer)
		r.bounds(&p.forms[i], &e, e.down.value.Add(one).Neg(), offer)
	}
	return append(facts, slices.DeleteFunc(slices.Clone(p.Formulas), func(f *Fact) bool { return !f.Likely() })...)
}

// Admit weakens the linear facts until they hold of a row, which a loop's entry or else its
// body leads to.
func (p *Pool) Admit(row Row, entry bool) {
	values := p.formValues(row.Values, p.level)
	for _, r := range p.regions {
		if p.judges(row, r.guard...) && holdAll(r.guard, row.Values) {
			p.widen(r, row, values, entry)
		}
	}
}

// Refutes reports whether a linear fact is false of a row.
func (p *Pool) Refutes(row Row, f *Fact) bool {
	return f.Linear() && p.judges(row, f.guard...) && p.judges(row, *f.atom) && holdAll(f.guard, row.Values) && !f.atom.holds(row.Values)
}

// judges reports whether a row has trustworthy values for the atoms.
func (p *Pool) judges(row Row, atoms ...atom) bool {
	return !row.Rough || !slices.ContainsFunc(atoms, func(a atom) bool { return p.isDeep(a.sum) })
}
