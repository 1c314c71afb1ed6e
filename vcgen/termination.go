package vcgen

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// maxGuesses bounds the ways of giving measures to a recursive group that are tried.
const maxGuesses = 64

// descends returns after ≺ before, the lexicographic order in which the component that
// gets smaller is not negative beforehand. Of tuples of different lengths, only the
// components that both have count. No chain descends for ever.
func (w *world) descends(before, after []*smt.Term) *smt.Term {
	less := w.Bool(false)
	for i := min(len(before), len(after)) - 1; i >= 0; i-- {
		smaller := w.And(w.Le(w.Int(0), before[i]), w.Lt(after[i], before[i]))
		less = w.Or(smaller, w.And(w.Eq(after[i], before[i]), less))
	}
	return less
}

// A recursion is a group of mutually recursive functions or procedures, and its calls.
type recursion struct {
	*world
	members  []member
	calls    []recursiveCall
	required bool // it must terminate even if no member has a written measure
}

type member struct {
	decl      syntax.Node
	proc      *syntax.Procedure // nil for a function
	params    []syntax.Param
	decreases []syntax.Expr
}

type recursiveCall struct {
	at             syntax.Node
	caller, callee int     // among the members
	params, args   []Value // of the caller, and for the callee
	given          *Facts
	state, old     State
	cuts           *Cut
}

func (w *world) procedureRecursion(group []*syntax.Procedure, total bool) *recursion {
	r := &recursion{world: w, required: total || group[0].Lemma}
	for _, p := range group {
		r.members = append(r.members, member{decl: p, proc: p, params: p.Params, decreases: p.Decreases})
	}
	return r
}

// obligations asks that every call descends. Each call between written measures is an
// obligation of its own. All the other calls make one, since a guess must suit them all.
//
// One written measure commits the whole group. Otherwise a recursion could get round it by
// passing through a member that has none.
func (r *recursion) obligations() []*Obligation {
	var obligations []*Obligation
	var unmeasured []recursiveCall
	for _, call := range r.calls {
		caller, callee := r.members[call.caller], r.members[call.callee]
		if len(caller.decreases) == 0 || len(callee.decreases) == 0 {
			unmeasured = append(unmeasured, call)
			continue
		}
		obligations = append(obligations, &Obligation{
			Site: syntax.Site{Claim: syntax.ClaimDecreases, At: call.at}, Procedure: caller.proc,
			Given: call.given, State: call.state, Old: call.old, Cuts: call.cuts,
			Goals: []Goal{{Formula: r.callDescends(call, caller.decreases, callee.decreases), Measure: caller.decreases}},
		})
	}
	written := slices.ContainsFunc(r.members, func(m member) bool { return len(m.decreases) > 0 })
	if len(unmeasured) > 0 && (r.required || written) {
		obligations = append(obligations, r.guess(unmeasured))
	}
	return obligations
}

func (r *recursion) callDescends(call recursiveCall, from, to []syntax.Expr) *smt.Term {
	before := scope{world: r.world}.with(paramVars(r.members[call.caller].params), call.params)
	after := scope{world: r.world}.with(paramVars(r.members[call.callee].params), call.args)
	return r.descends(before.terms(from), after.terms(to))
}

func (r *recursion) guess(calls []recursiveCall) *Obligation {
	first := slices.IndexFunc(r.members, func(m member) bool { return len(m.decreases) == 0 })
	o := &Obligation{
		Site:      syntax.Site{Claim: syntax.ClaimDecreases, At: r.members[first].decl},
		Procedure: r.members[first].proc, Guessed: true,
	}
	for _, measures := range r.assignments() {
		all := make([]*smt.Term, len(calls))
		for i, call := range calls {
			all[i] = r.Implies(call.given.conjunction(r.Builder), r.callDescends(call, measures[call.caller], measures[call.callee]))
		}
		o.Goals = append(o.Goals, Goal{Formula: r.And(all...), Measure: measures[first]})
	}
	return o
}

// assignments returns ways to give each member a measure: first those in which all take
// the same place in their lists of candidates, and then mixed ones.
func (r *recursion) assignments() [][][]syntax.Expr {
	candidates := make([][][]syntax.Expr, len(r.members))
	longest := 0
	for i, m := range r.members {
		if candidates[i] = measuresOf(m.params, m.decreases); len(candidates[i]) == 0 {
			return nil
		}
		longest = max(longest, len(candidates[i]))
	}
	var assignments [][][]syntax.Expr
	var tried [][]int
	try := func(choice func(member int) int) {
		picks, measures := make([]int, len(candidates)), make([][]syntax.Expr, len(candidates))
		for i, own := range candidates {
			picks[i] = choice(i) % len(own)
			measures[i] = own[picks[i]]
		}
		if !slices.ContainsFunc(tried, func(p []int) bool { return slices.Equal(p, picks) }) {
			tried, assignments = append(tried, picks), append(assignments, measures)
		}
	}
	for n := range longest {
		try(func(int) int { return n })
	}
	for n := range maxGuesses {
		try(func(member int) int {
			digit := n % len(candidates[member])
			n /= len(candidates[member])
			return digit
		})
	}
	return assignments
}
