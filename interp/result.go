package interp

import "github.com/hoare-imp/hoare/syntax"

// An Ending says how a run ended.
type Ending string

// The endings.
const (
	Finished     Ending = "finished"     // at the end, and the postcondition was not false
	Failed       Ending = "failed"       // see Result.Failure
	Excluded     Ending = "excluded"     // the precondition was false, so nothing ran
	Abandoned    Ending = "abandoned"    // an assume was false
	Stuck        Ending = "stuck"        // l1 used a location outside the store
	Undetermined Ending = "undetermined" // a statement called a function whose value is unknown
	OutOfSteps   Ending = "out-of-steps" // see Options.MaxSteps
	OverLimit    Ending = "over-limit"   // an integer, an array, a recursion or the memory grew too large
)

// A Result is the record of one run.
type Result struct {
	Ending Ending
	// The next fields say where and why the run ended, unless it Finished or Failed. For
	// Excluded and Abandoned, At is the conjunct that was false.
	At         syntax.Node
	Reason     string
	State, Old State // there, as in a [Failure]

	Store Store // the outputs that have a value when the run ends, however it ends
	Value Value // what an l1 program that reached its end evaluated to

	Failure     *Failure      // how the specification failed, or the aid of [Options.Until]
	FalseAids   []*Failure    // the invariants, steps and measures that were false, each site once
	Unevaluated []Unevaluated // the annotations that were unknown, each once

	// Doubtful reports that the precondition or an assume was unknown, so that the run may
	// be one that does not count.
	Doubtful bool

	// Choices holds the first [MaxChoices] choices that were made; a guard's are 1 and 0.
	Choices []Value
	Steps   int64
}

// MaxChoices is the number of choices that a [Result] records.
const MaxChoices = 1 << 20

// Refutes reports whether the run is a counterexample to the program's specification.
func (r *Result) Refutes() bool {
	return r.Failure != nil && !r.Failure.Doubtful && !r.Failure.Claim.IsProofAid()
}

// A Failure is a claim that was false.
type Failure struct {
	syntax.Site
	Procedure *syntax.Procedure // where the site is
	Stack     []*syntax.Invoke  // the calls under way, outermost first
	Call      int64             // which call of the run the innermost is, from 1; 0 for none
	State     State             // the variables of Procedure that were in scope and had a value
	Old       State             // their values at its start

	// Iteration, for an invariant or a loop's measure, is how often the body had run.
	Iteration int64
	// Operands are those of a division or an index, or the result that overflowed if it is
	// small enough to compute. For a measure, they are its components before, then after.
	Operands []Value
	// Arguments, for a call's precondition or measure, are the callee's parameters.
	Arguments State
	// Doubtful is [Result.Doubtful] as it stood at the time.
	Doubtful bool
}

// Unevaluated is an annotation whose value was unknown.
type Unevaluated struct {
	At     syntax.Node // a conjunct, or what a measure's site would be at
	Reason Reason
	Aid    bool // it is part of a proof aid, not of the specification
}

// A Reason says why an annotation is unknown. It is a clause that can follow "because".
type Reason string

// The reasons.
const (
	ReasonElement    Reason = "it depends on an array element that is out of range"
	ReasonUnassigned Reason = "it reads a variable that has no value"
	ReasonQuantifier Reason = "it quantifies over infinitely many integers"
	ReasonWork       Reason = "it takes too much work"
	ReasonDepth      Reason = "its recursion goes too deep"
	ReasonSize       Reason = "an integer in it is too large"
	ReasonMeasures   Reason = "the two measures differ in length"
)

// A LoopHead is a run that is about to test a loop's invariant and then its guard. It is
// valid only during the call of [Options.AtLoopHead].
type LoopHead struct {
	Loop      *syntax.While
	Procedure *syntax.Procedure
	Iteration int64 // how often the body has run since the loop was entered
	Depth     int   // the number of calls under way
	Call      int64 // as in a [Failure]
	Doubtful  bool  // as in a [Result]

	run *run
}

// Value returns the value of a variable, or the zero Value if it has none.
func (h *LoopHead) Value(v *syntax.Var) Value {
	if slot, ok := h.run.procedure.slots[place{v: v}]; ok {
		return h.run.cells[slot].freeze()
	}
	return Value{}
}

// State returns the variables of the procedure that are in scope and have a value.
func (h *LoopHead) State() State { return h.run.state() }

// Old returns the variables that had a value at the start of the procedure.
func (h *LoopHead) Old() State { return h.run.oldState() }
