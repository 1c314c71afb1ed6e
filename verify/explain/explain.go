// Package explain holds the plain data that says why a claim is false: the input, the values
// that decide the claim, and the course of the loops on the way. The verifier fills it in,
// and a front end shows it.
package explain

import (
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// An Explanation is a finding as plain data, for any front end to show.
type Explanation struct {
	Fault
	Procedure string // the one that was run on its own, if any
	Input     []Binding
	Choices   []interp.Value
	Loops     []History // those that led to the fault, in the order in which they were entered
	Replay    []string  // the arguments of hoare that repeat the run, not quoted
}

// A Fault is a false claim, as plain data.
type Fault struct {
	Site    syntax.Site
	Span    syntax.Span // what to mark
	Message string      // what went wrong, as in "the postcondition is false"
	Label   string      // a remark to stand beside the mark; may be empty
	Related []syntax.Related
	Reasons
	Calls []Call    // those under way, outermost first
	State []Binding // the variables in scope, by name
}

// Reasons say why an expression has the value that it has.
type Reasons struct {
	Instance []Binding // the values of quantified variables that decide it
	Parts    []Binding // the sub-expressions that matter, outermost first
}

// A Binding is a variable or an expression, as the user would write it, and its value.
type Binding struct {
	Text  string
	Value interp.Value
}

// A Call is a call of a procedure.
type Call struct {
	Name string
	Line int
}

// A History is the variables at the head of a loop, from the last time that it was entered.
type History struct {
	Line    int      // of the loop
	Columns []string // the variables that it changes
	Rows    []Row    // all, or for a long loop the first, the last, and evenly spaced ones
}

// A Row is one visit of a loop's head. A variable that had no value yet has the zero Value.
type Row struct {
	Iteration int64 // how often the body had run
	Values    []interp.Value
}
