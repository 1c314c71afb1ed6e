package vcgen

import (
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// A walker goes forward through one procedure.
type walker struct {
	*world
	opts Options
	proc *syntax.Procedure
	// withholdGroup hides what the lemmas of proc's own group ensure, so that none of them
	// is shown to terminate with its own help.
	withholdGroup bool
	unrolling     *unroller // nil when proving
	sketch        *Sketch   // nil unless invariants are left open

	store *store
	start State
	facts *Facts
	types *Facts    // the facts about the types of the initial values, which are never forgotten
	taken *smt.Term // the branches that lead here
	cuts  *Cut

	decoration *syntax.Step // of the innermost loop

	obligations []*Obligation
	assumptions []Assumption
	calls       []recursiveCall
}

// here returns the scope of an annotation at this point.
func (w *walker) here() scope { return scope{world: w.world, at: w} }

func (w *walker) get(v *syntax.Var) Value {
	if b := w.store.current[v]; b != nil {
		return b.value
	}
	return w.initialValue(v)
}

func (w *walker) initialValue(v *syntax.Var) Value {
	value, ok := w.store.initial[v]
	if !ok {
		value = w.unknown(v.Name, v.Type)
		w.store.initial[v] = value
	}
	return value
}

// havoc gives v any value of its type.
func (w *walker) havoc(v *syntax.Var) Value {
	value := w.unknown(v.Name, v.Type)
	w.assumeTyped(value)
	w.store.set(v, value)
	return value
}

// forget havocs a variable that code which is not walked may have written. What no write
// can undo is kept: that it is assigned, and its length if only elements are stored.
func (w *walker) forget(write syntax.Write) {
	before, after := w.get(write.Var), w.unknown(write.Var.Name, write.Var.Type)
	if !write.Whole {
		after.Length = before.Length
	}
	if before.assigned != nil {
		after.assigned = w.Or(before.assigned, w.unknown("assigned", syntax.Bool).Term)
	}
	w.assumeTyped(after)
	w.store.set(write.Var, after)
}

// forgetAll forgets every fact, and every variable that is not a parameter.
func (w *walker) forgetAll() (forgotten []*syntax.Var) {
	w.facts = w.types
	for _, v := range w.proc.Vars {
		if v.Kind != syntax.Parameter && w.store.current[v] != nil {
			w.forget(syntax.Write{Var: v, Whole: true})
			forgotten = append(forgotten, v)
		}
	}
	return forgotten
}

func (w *walker) cut(at syntax.Stmt, forgotten []*syntax.Var) {
	w.cuts = &Cut{At: at, Taken: w.taken, State: w.store.State, Forgotten: forgotten, Earlier: w.cuts}
}

func (w *walker) assume(p *smt.Term) { w.facts = w.facts.with(p) }

// assumeAll assumes annotations, one conjunct at a time, and returns their conjunction.
func (w *walker) assumeAll(s scope, exprs []syntax.Expr) *smt.Term {
	conjuncts := s.terms(syntax.Conjuncts(exprs...))
	for _, p := range conjuncts {
		w.assume(p)
	}
	return w.And(conjuncts...)
}

// suppose assumes annotations that could be contradictory.
func (w *walker) suppose(at syntax.Node, exprs []syntax.Expr) {
	before := w.facts
	formula := w.assumeAll(w.here(), exprs)
	if len(exprs) > 0 {
		w.assumptions = append(w.assumptions, Assumption{At: at, Procedure: w.proc, Formula: formula, Before: before, After: w.facts})
	}
}

// oblige asks for a proof of one of the goals.
func (w *walker) oblige(site syntax.Site, goals ...Goal) *Obligation {
	o := &Obligation{Site: site, Procedure: w.proc, Given: w.facts, Goals: goals, State: w.store.State, Old: w.start, Cuts: w.cuts}
	w.obligations = append(w.obligations, o)
	return o
}

// require asks for a proof of p, and then assumes it.
func (w *walker) require(site syntax.Site, p *smt.Term) {
	if w.unrolling != nil {
		w.watch(site, p)
		return
	}
	w.oblige(site, Goal{Formula: p})
	w.assume(p)
}

// requireAll requires annotations, one conjunct at a time.
func (w *walker) requireAll(claim syntax.Claim, exprs ...syntax.Expr) {
	for _, conjunct := range syntax.Conjuncts(exprs...) {
		w.require(syntax.Site{Claim: claim, At: conjunct}, w.here().term(conjunct))
	}
}

// An arm is what walking one branch led to.
type arm struct {
	value   Value
	changes changes
	facts   *Facts
	entered *Facts // the facts at its start
}

// branch walks then where c holds and otherwise where it does not, and joins the two.
//
//	{P ∧ c} S₁ {Q₁}    {P ∧ ¬c} S₂ {Q₂}
//	────────────────────────────────────
//	{P} if c then S₁ else S₂ fi {Q₁ ∨ Q₂}
func (w *walker) branch(c *smt.Term, then, otherwise func() Value) Value {
	if w.unrolling != nil && c.Op() == smt.OpTrue {
		return then()
	}
	if w.unrolling != nil && c.Op() == smt.OpFalse {
		return otherwise()
	}
	yes, no := w.walkArm(c, then), w.walkArm(w.Not(c), otherwise)
	if yes.facts.Shared(yes.entered) != yes.entered || no.facts.Shared(no.entered) != no.entered {
		// An arm has forgotten how it was entered, so c no longer tells which one ran.
		c = w.unknown("then", syntax.Bool).Term
		w.facts = yes.facts.Shared(no.facts)
		yes.entered, no.entered = w.facts, w.facts
	}
	w.assume(w.Ite(c, w.And(yes.facts.Since(yes.entered)...), w.And(no.facts.Since(no.entered)...)))

	final := func(a arm, v *syntax.Var) Value {
		if value, changed := a.changes.values[v]; changed {
			return value
		}
		return w.get(v)
	}
	for _, v := range yes.changes.order {
		w.store.set(v, w.choose(c, final(yes, v), final(no, v)))
	}
	for _, v := range no.changes.order {
		if _, joined := yes.changes.values[v]; !joined {
			w.store.set(v, w.choose(c, final(yes, v), final(no, v)))
		}
	}
	return w.choose(c, yes.value, no.value)
}

// walkArm walks body where c holds, and returns to the state and the facts before it.
func (w *walker) walkArm(c *smt.Term, body func() Value) arm {
	state, facts, taken := w.store.State, w.facts, w.taken
	w.assume(c)
	w.taken = w.And(taken, c)
	a := arm{entered: w.facts}
	a.value = body()
	a.changes, a.facts = w.store.rewind(state), w.facts
	w.facts, w.taken = facts, taken
	return a
}
