package vcgen

import (
	"context"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// maxUnrolled is the number of iterations and calls, in all, after which none is added.
const maxUnrolled = 600

// An Unrolling describes the runs of a procedure in which no loop iterates, and no calls
// nest, more than a given number of times. It trusts no annotation: loops are repeated and
// calls are inlined. A model of one of its breaches is a failing run.
type Unrolling struct {
	Start    State // has the inputs
	Choices  []Choice
	Breaches []Breach
	Complete bool // no run is left out, so a greater depth would add nothing
	Clipped  bool // the limit on size, and not the depth, has left runs out
}

// A Choice is a value that a run takes for a havoc, a "*" or a var's junk. The choices of
// a run are those that are Made, in order.
type Choice struct {
	Made  *smt.Term
	Value Value
}

// A Breach is the condition under which a run gets to a claim and finds it false.
type Breach struct {
	syntax.Site
	When *smt.Term
}

type unroller struct {
	Unrolling
	depth, nesting, entered int
}

// Unroll unrolls a procedure of the program, or its Main, over the terms and functions of
// c. Only one call may be under way at a time. It fails only if ctx ends.
func (c *Conditions) Unroll(ctx context.Context, proc *syntax.Procedure, depth int) (*Unrolling, error) {
	u := &unroller{Unrolling: Unrolling{Complete: true}, depth: depth}
	w := &walker{world: c.world, proc: proc, unrolling: u}
	if err := w.limited(ctx, w.procedure); ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return &Unrolling{Clipped: true}, nil
	}
	u.Start = w.start
	return &u.Unrolling, nil
}

// watch records how a claim can fail. A run goes on past a false proof aid.
func (w *walker) watch(site syntax.Site, p *smt.Term) {
	if when := w.And(w.facts.conjunction(w.Builder), w.Not(p)); when.Op() != smt.OpFalse {
		w.unrolling.Breaches = append(w.unrolling.Breaches, Breach{Site: site, When: when})
	}
	if !site.Claim.IsProofAid() {
		w.assume(p)
	}
}

// chosen notes that a run is free to choose v.
func (w *walker) chosen(v Value) Value {
	if u := w.unrolling; u != nil {
		u.Choices = append(u.Choices, Choice{Made: w.taken, Value: v})
	}
	return v
}

// tooDeep leaves out the runs that get here, if there is no depth or size left for them.
func (w *walker) tooDeep(left int) bool {
	u := w.unrolling
	if left > 0 && u.entered < maxUnrolled {
		u.entered++
		return false
	}
	u.Complete, u.Clipped = false, u.Clipped || left > 0
	w.assume(w.Bool(false))
	return true
}

// unroll reads "while b do S od" as "if b then S; while b do S od fi".
func (w *walker) unroll(s *syntax.While, arrival syntax.Claim, left int) {
	w.requireAll(arrival, s.Invariant()...)
	before := w.here().terms(s.Decreases)
	w.branch(w.guard(s.Guard), func() Value {
		if w.tooDeep(left) {
			return Value{}
		}
		w.body(s)
		if len(before) > 0 {
			w.watch(syntax.Site{Claim: syntax.ClaimDecreases, At: s}, w.descends(before, w.here().terms(s.Decreases)))
		}
		w.unroll(s, syntax.ClaimInvariantPreserved, left-1)
		return Value{}
	}, func() Value { return Value{} })
}

// inline walks the callee's body in a store of its own.
func (w *walker) inline(s *syntax.Invoke, args []Value) {
	u, callee, caller := w.unrolling, s.Procedure, w.store
	w.store = newStore()
	for i, v := range paramVars(callee.Params) {
		w.store.initial[v] = args[i]
	}
	if !w.tooDeep(u.depth - u.nesting) {
		u.nesting++
		w.sequence(callee.Body)
		w.requireAll(syntax.ClaimPostcondition, callee.Ensures...)
		u.nesting--
	}
	for i, v := range paramVars(callee.Results) {
		caller.set(s.Results[i].Var, w.get(v))
	}
	w.store = caller
}
