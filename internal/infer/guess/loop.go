package guess

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	maxVariables = 16     // that the facts about one loop speak of
	evalSteps    = 20_000 // for one expression in one state
	// filterSteps bounds the work of testing all the formulas of one loop.
	filterSteps = 40_000_000
)

// A Loop makes the guesses about one loop.
type Loop struct {
	*Runs
	loop     *syntax.While
	states   []*state // in the order of the runs
	shuffled []*state // so that a false formula is soon found out
	changed  map[*syntax.Var]bool
	vars     []*syntax.Var // the visible ones that matter, those that the loop changes first
	claims   []syntax.Expr

	facts  map[string]*Fact
	listed map[Level][]*Fact
	work   int64
	table  *table
}

// A Fact is a candidate for a conjunct of an invariant. A [Loop] has one Fact for each formula.
type Fact struct {
	Expr syntax.Expr
	Cost int // the lower, the likelier and the more readable

	guard []atom
	atom  *atom // nil for a formula
}

// Linear reports whether a [Pool] can judge the fact from a [Row].
func (f *Fact) Linear() bool { return f.atom != nil }

// Likely reports whether the fact is of a kind that is seldom true of many runs by chance.
func (f *Fact) Likely() bool { return !f.Linear() && f.Cost < costExit || f.Cost <= costOne }

// Loop prepares to guess about a loop of the procedure, from the runs so far. Outer is the
// loop around it, if there is one.
func (r *Runs) Loop(ctx context.Context, loop *syntax.While, outer *Loop) *Loop {
	l := &Loop{
		Runs: r, loop: loop, states: sample(r.records[loop].states, maxStates),
		changed: map[*syntax.Var]bool{}, facts: map[string]*Fact{}, listed: map[Level][]*Fact{},
	}
	l.shuffled = slices.Clone(l.states)
	rand.New(rand.NewPCG(seed, 1)).Shuffle(len(l.shuffled), func(i, j int) { l.shuffled[i], l.shuffled[j] = l.shuffled[j], l.shuffled[i] })
	for _, w := range syntax.Writes(loop) {
		l.changed[w.Var] = true
	}
	l.claims = l.collectClaims(ctx, outer)
	l.vars = l.relevantVariables()
	return l
}

// relevantVariables ranks the visible variables. Of those that the loop changes, the ones in
// its guard come last: an equation is solved for its first variable, and "s = 2 * i" says
// what the loop computes.
func (l *Loop) relevantVariables() []*syntax.Var {
	claimed := func(v *syntax.Var) bool {
		return slices.ContainsFunc(l.claims, func(e syntax.Expr) bool { return names(e, v) })
	}
	rank := map[*syntax.Var]int{}
	for _, v := range l.loop.Visible {
		switch {
		case l.changed[v] && !names(l.loop.Guard, v):
		case l.changed[v]:
			rank[v] = 1
		case names(l.loop, v):
			rank[v] = 2
		case claimed(v):
			rank[v] = 3
		default:
			rank[v] = 4
		}
	}
	vars := slices.SortedStableFunc(slices.Values(l.loop.Visible), func(v, w *syntax.Var) int { return cmp.Compare(rank[v], rank[w]) })
	// If there are too many, those go first that neither the guard nor a claim names.
	for i := len(vars) - 1; i >= 0 && len(vars) > maxVariables; i-- {
		if !names(l.loop.Guard, vars[i]) && !claimed(vars[i]) {
			vars = slices.Delete(vars, i, i+1)
		}
	}
	return vars[:min(len(vars), maxVariables)]
}

func names(n syntax.Node, v *syntax.Var) bool {
	return formula.Any(n, func(e syntax.Expr) bool {
		name, ok := e.(*syntax.Name)
		return ok && name.Var == v
	})
}

// quantities returns the integers that a state consists of: variables, lengths, and the
// initial values of inputs that have been overwritten. An equation does without the earlier ones
// if it can.
func (l *Loop) quantities() (all []syntax.Expr) {
	add := func(v *syntax.Var, e syntax.Expr) {
		switch v.Type {
		case syntax.Int:
			all = append(all, e)
		case syntax.Array:
			all = append(all, formula.Call(syntax.Len, e))
		}
	}
	for _, v := range l.vars {
		if l.hasOld(v) && (v.Type == syntax.Int || l.resized(l.procedure, v)) {
			add(v, formula.Old(v))
		}
	}
	for _, v := range l.vars {
		add(v, formula.Name(v))
	}
	steady := func(e syntax.Expr) int {
		if l.varies(e) {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(all, func(x, y syntax.Expr) int { return steady(x) - steady(y) })
	return all
}

// hasOld reports whether old(v) can be named, and says something that v does not.
func (l *Loop) hasOld(v *syntax.Var) bool {
	return l.written[v] && slices.Contains(l.procedure.Inputs, v)
}

func (l *Loop) resized(in syntax.Node, v *syntax.Var) bool {
	return slices.Contains(syntax.Writes(in), syntax.Write{Var: v, Whole: true})
}

// counters returns the integer variables that the loop changes, those in its guard first.
func (l *Loop) counters() (counters []syntax.Expr) {
	const maxCounters = 8
	for _, guarding := range []bool{true, false} {
		for _, v := range l.vars {
			if l.changed[v] && v.Type == syntax.Int && names(l.loop.Guard, v) == guarding && len(counters) < maxCounters {
				counters = append(counters, formula.Name(v))
			}
		}
	}
	return counters
}

// varies reports whether the loop may change the value of e.
func (l *Loop) varies(e syntax.Expr) bool {
	if call, ok := e.(*syntax.Call); ok && call.Builtin == syntax.Len {
		if name, ok := call.Args[0].(*syntax.Name); ok {
			return l.resized(l.loop, name.Var)
		}
	}
	return formula.Mentions(e, func(v *syntax.Var) bool { return l.changed[v] })
}

// nameable reports whether e could stand in the loop's invariant.
func (l *Loop) nameable(e syntax.Expr) bool {
	ok := pure(e)
	formula.Free(e, func(v *syntax.Var, old bool) {
		ok = ok && slices.Contains(l.loop.Visible, v) && (!old || slices.Contains(l.procedure.Inputs, v))
	})
	return ok
}

// pure reports whether e, which may be part of a statement, can be read as an annotation.
func pure(e syntax.Expr) bool {
	return !formula.Any(e, func(e syntax.Expr) bool {
		switch e.(type) {
		case *syntax.Star, *syntax.Effect:
			return true
		}
		return false
	})
}

// fact returns the one Fact for e.
func (l *Loop) fact(e syntax.Expr, cost int) *Fact {
	key := formula.Key(e)
	if l.facts[key] == nil {
		l.facts[key] = &Fact{Expr: e, Cost: cost}
	}
	if f := l.facts[key]; !f.Linear() {
		f.Cost = min(f.Cost, cost)
	}
	return l.facts[key]
}

// A list collects the formulas that survive the runs.
type list struct {
	*Loop
	tried map[string]bool
	found []*Fact
}

func (l *Loop) list() *list { return &list{Loop: l, tried: map[string]bool{}} }

func (l *list) try(ctx context.Context, e syntax.Expr, cost int) {
	if !l.nameable(e) || !l.varies(e) {
		return
	}
	key := formula.Key(e)
	if !l.tried[key] && l.survives(ctx, e) {
		l.found = append(l.found, l.fact(e, cost))
	}
	l.tried[key] = true
}
