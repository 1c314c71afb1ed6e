package vcgen

import (
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// procedure walks the whole triple {requires} body {ensures}.
func (w *walker) procedure() {
	w.begin()
	if w.proc.Bodyless {
		w.induction()
		return
	}
	w.sequence(w.proc.Body)
	if len(w.proc.Ensures) > 0 {
		end := Assumption{At: w.proc.Ensures[0], Procedure: w.proc, Formula: w.Bool(true), Before: w.types, After: w.facts}
		w.assumptions = append(w.assumptions, end)
	}
	w.requireAll(syntax.ClaimPostcondition, w.proc.Ensures...)
}

// begin sets up the initial state, and assumes the precondition.
func (w *walker) begin() {
	w.owner, w.store, w.taken = w.proc.Name, newStore(), w.Bool(true)
	for _, v := range w.proc.Inputs {
		w.store.initial[v] = w.havoc(v)
	}
	for _, v := range w.proc.Vars {
		if v.Kind == syntax.Zeroed {
			w.store.initial[v] = w.zero(v.Type)
			w.store.set(v, w.zero(v.Type))
		}
	}
	w.start, w.types = w.store.State, w.facts
	w.suppose(w.proc, w.proc.Requires)
}

// invoke applies the rule for calls, which sees the callee's contract and not its body.
//
//	──────────────────────────────────────────────────────────────────────────
//	{Pre[p := e] ∧ ∀v. Post[p, r := e, v] ⇒ Q[x := v]}  x := callee(e)  {Q}
func (w *walker) invoke(s *syntax.Invoke) {
	callee := s.Procedure
	var args []Value
	switch {
	case callee.Lemma && w.unrolling != nil:
		return
	case callee.Lemma:
		args = w.here().values(s.Args)
	default:
		args = w.evalAll(s.Args)
	}
	contract := w.here().with(paramVars(callee.Params), args)
	for _, conjunct := range syntax.Conjuncts(callee.Requires...) {
		w.require(syntax.Site{Claim: syntax.ClaimCallPrecondition, At: s, Part: conjunct}, contract.term(conjunct))
	}
	if w.unrolling != nil {
		w.inline(s, args)
		return
	}

	recursive := slices.Contains(w.proc.Group, callee)
	if recursive {
		w.recordCall(s, args)
	}
	results := make([]Value, len(s.Results))
	for i, name := range s.Results {
		results[i] = w.havoc(name.Var)
	}
	if len(results) > 0 {
		w.cut(s, varsOf(s.Results))
	}
	if !recursive || !w.withholdGroup {
		w.assumeAll(contract.with(paramVars(callee.Results), results), callee.Ensures)
	}
}

func (w *walker) recordCall(s *syntax.Invoke, args []Value) {
	var params []Value
	for _, v := range paramVars(w.proc.Params) {
		params = append(params, w.initialValue(v))
	}
	w.calls = append(w.calls, recursiveCall{
		at: s, caller: slices.Index(w.proc.Group, w.proc), callee: slices.Index(w.proc.Group, s.Procedure),
		params: params, args: args, given: w.facts, state: w.store.State, old: w.start, cuts: w.cuts,
	})
}
