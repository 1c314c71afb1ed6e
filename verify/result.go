package verify

import (
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
	"github.com/hoare-imp/hoare/verify/explain"
)

// A Verdict is the outcome for a file.
type Verdict string

// The verdicts.
const (
	Verified Verdict = "verified" // the solver proved every obligation
	Refuted  Verdict = "refuted"  // the interpreter ran an input that meets the precondition, and the specification failed
	Unproved Verdict = "unproved" // neither; each open obligation has a cause
	Error    Verdict = "error"    // the file is not a program
)

// A Result is all that is known about a file.
type Result struct {
	File    string
	Text    string // the decoded source, to which spans refer
	Dialect syntax.Dialect
	Total   bool // termination was asked for
	Verdict Verdict

	Program        *syntax.Program      // nil if the verdict is Error, and sometimes if the time ran out
	Obligations    []Obligation         // in source order
	Counterexample *explain.Explanation // set just if the verdict is Refuted
	Diagnostics    []syntax.Diagnostic  // in source order

	// Inferred holds the clauses that were found for loops that lack them, in source order. They
	// have been proved, and the obligations rest on them.
	Inferred []Clauses
	// Suggested is set only if the verdict is Unproved. It amends written invariants too, and the
	// program has been verified with all of it, in the place of Inferred.
	Suggested []Clauses
	// Eluded lists the loops that have no written invariant, stand before an obligation that is
	// open, and were searched in vain for one that proves it.
	Eluded []*syntax.While
}

// Clauses are what inference has for one loop, in the file's notation.
type Clauses struct {
	Loop       *syntax.While
	Invariants []string // to add, one for each clause
	Invariant  string   // their conjunction
	Decreases  string   // to add; empty if none is needed
	Without    []string // conjuncts of the written invariant that are false, and must go

	Trees vcgen.Clauses // the same, for [vcgen.Options]
	Edits []Edit        // that make these changes to [Result.Text], in order
}

// An Edit replaces a span of [Result.Text].
type Edit struct {
	syntax.Span
	Text string
}

// Status says what became of an obligation.
type Status string

// The statuses. Each obligation is proved on the assumption that those before it hold, so
// in a program that fails, a claim can be Proved and yet be false in a run.
const (
	Proved  Status = "proved"
	Failed  Status = "failed"  // a run, or a state that the solver found, breaks it
	Unknown Status = "unknown" // neither
)

// A Cause says why an obligation is open.
type Cause string

// The causes.
const (
	AnnotationFalse Cause = "annotation-false" // a run makes this invariant, step or measure false
	AnnotationWeak  Cause = "annotation-weak"  // a state breaks it, but no run was found that reaches the state
	Termination     Cause = "termination"      // no measure was found, or the claim rests on a function that is not shown to terminate
	SolverUnknown   Cause = "solver-unknown"   // the solver gave up
	Timeout         Cause = "timeout"          // the time ran out
)

// An Obligation is one claim of the program, and what became of it.
type Obligation struct {
	syntax.Site
	Procedure *syntax.Procedure // where it stands, or nil in a function
	Span      syntax.Span       // what to mark
	Text      string            // the claim, in the file's notation
	Status    Status
	Cause     Cause // empty if it is Proved, or is what the counterexample breaks

	// Guess is the measure that was guessed and proved to work, for termination or for an
	// induction. Guesses lists those that were tried in vain.
	Guess   string
	Guesses []string

	Run      *explain.Explanation // for AnnotationFalse, the run
	Weakness *Weakness            // for AnnotationWeak and Termination, the state, if one could be evaluated
	Gaps     []Gap                // under Strict, one for each way to the claim; at least one does not hold
}

// A Weakness is a state that the annotations allow, and from which a claim fails. The
// interpreter has evaluated both halves of that.
type Weakness struct {
	// After is the loop, step or call whose annotation allows State. It is nil if State is
	// the input of the program, procedure or function.
	After syntax.Stmt
	State []explain.Binding

	explain.Reasons        // why the claim is false where it stands
	Remark          string // for a measure, how it changes
}
