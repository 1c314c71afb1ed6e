package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
)

// A Problem is an open obligation in words.
type Problem struct {
	*verify.Obligation
	Message string
	Label   string // a remark to stand beside the mark; may be empty
	Related []syntax.Related
	Help    string
}

// Problems puts the obligations that have a cause into words. False annotations come first,
// since the rest often follows from them.
func Problems(r *verify.Result) []Problem {
	var problems []Problem
	for i := range r.Obligations {
		if o := &r.Obligations[i]; o.Cause != "" {
			problems = append(problems, problem(r, o))
		}
	}
	order := []verify.Cause{verify.AnnotationFalse, verify.Termination, verify.AnnotationWeak, verify.SolverUnknown, verify.Timeout}
	slices.SortStableFunc(problems, func(a, b Problem) int {
		return cmp.Compare(slices.Index(order, a.Cause), slices.Index(order, b.Cause))
	})
	return problems
}

func problem(r *verify.Result, o *verify.Obligation) Problem {
	p := Problem{Obligation: o}
	if o.Part != nil {
		p.Related = []syntax.Related{{Span: o.Part.Extent(), Message: "required here"}}
	}
	switch o.Cause {
	case verify.AnnotationFalse:
		p.Message, p.Label = o.Run.Message, o.Run.Label
		if r.Verdict != verify.Refuted {
			p.Help = "no run was found that breaks the specification, so the mistake is likely in this annotation"
		}
	case verify.AnnotationWeak:
		p.weak()
	case verify.Termination:
		p.termination()
	case verify.SolverUnknown:
		p.Message = "the solver could not show that " + p.claim()
		p.Help = "no failing input was found either; an assert that states a smaller step, or a lemma, often helps"
	case verify.Timeout:
		p.Message = "the time ran out before it was shown that " + p.claim()
		p.Help = "--timeout gives it longer"
	}
	return p
}

// claim returns what the obligation says, as a clause.
func (p *Problem) claim() string {
	switch p.Claim {
	case syntax.ClaimPostcondition:
		if p.Procedure.Lemma {
			return "the lemma holds"
		}
		return "the postcondition holds"
	case syntax.ClaimAssert:
		return "the assertion holds"
	case syntax.ClaimStep:
		return "this step follows"
	case syntax.ClaimInvariantEntry:
		return "the invariant holds on entry"
	case syntax.ClaimInvariantPreserved:
		return "the body preserves the invariant"
	case syntax.ClaimDecreases:
		return "the measure decreases"
	case syntax.ClaimDivision:
		return "the divisor is not zero"
	case syntax.ClaimIndex:
		return "the index is in range"
	case syntax.ClaimOverflow:
		return "the value does not overflow"
	case syntax.ClaimUninitialised:
		return p.Text + " is assigned"
	}
	return "the call meets its precondition"
}

func (p *Problem) weak() {
	const unreached = "no run was found that reaches this state, so "
	w := p.Weakness
	if w == nil {
		p.Message = "the annotations are too weak to show that " + p.claim()
		p.Help = "the solver found a state that breaks it, but a run cannot evaluate that state,\n" +
			"as happens with an element out of range, an unassigned var or an unbounded quantifier"
		return
	}
	p.Label = w.Remark
	blame := func(subject string, span syntax.Span, remark, help string) {
		p.Message, p.Help = subject+" to show that "+p.claim(), help
		if span.End.Offset <= p.Span.Start.Offset || span.Start.Offset >= p.Span.End.Offset {
			p.Related = append(p.Related, syntax.Related{Span: span, Message: remark})
		}
	}
	switch cut := w.After.(type) {
	case *syntax.While:
		if invariant := cut.Invariant(); len(invariant) > 0 {
			blame("the invariant is too weak", extent(invariant), "this allows the state below", unreached+"add to the invariant what rules it out")
		} else {
			head := syntax.Span{Start: cut.Start, End: cut.Guard.Extent().End}
			blame("the loop needs an invariant", head, "with none, the state below is allowed here", unreached+"write an invariant that rules it out")
		}
	case *syntax.Step:
		blame("the assertion before it is too weak", cut.Cond.Extent(), "this allows the state below", "under --strict nothing else is known after a step, so it must say all that is needed later")
	case *syntax.Invoke:
		blame("the contract of "+cut.Name+" is too weak", cut.Span, "the contract allows the state below after this call",
			"a call is verified against the contract alone, so add to the ensures of "+cut.Name+" what rules this state out")
	default:
		p.Message, p.Help = "it does not follow that "+p.claim(), "these values meet the precondition, but a run does not fail on them"
		if p.Procedure.Lemma {
			p.Message, p.Help = "the lemma fails for these arguments", "a run checks nothing of a lemma, so this does not refute the program"
		}
	}
}

func (p *Problem) termination() {
	const withheld = "until then, nothing is proved from its definition"
	switch at := p.At.(type) {
	case *syntax.Function:
		p.Message = "the function " + at.Name + " is not shown to terminate"
		p.Help = p.tried() + "give it a base case for every argument, or a `decreases`;\n" + withheld
	case *syntax.Procedure:
		p.Message = "the recursion of " + at.Name + " is not shown to terminate"
		p.Help = p.tried() + "write a `decreases` that each call makes smaller"
	case *syntax.While:
		p.Message = "the loop is not shown to terminate"
		p.Help = p.tried() + "write a `decreases`: a quantity that each iteration makes smaller, and that is not negative"
	default:
		p.Message = "this rests on a function that is not shown to terminate"
		if p.Claim == syntax.ClaimDecreases && p.Procedure == nil {
			p.Message, p.Help = "the measure does not decrease at this call", "the function must terminate for all arguments; "+withheld
		}
		if p.Weakness != nil {
			p.Label = p.Weakness.Remark
		}
	}
}

// tried returns a line on the measures that were guessed in vain.
func (p *Problem) tried() string {
	const shown = 6
	var guesses []string
	for _, guess := range p.Guesses {
		if quoted := "`" + guess + "`"; !slices.Contains(guesses, quoted) && len(guesses) < shown {
			guesses = append(guesses, quoted)
		}
	}
	if len(guesses) == 0 {
		return ""
	}
	return fmt.Sprintf("tried in vain: %s\n", strings.Join(guesses, ", "))
}

// gaps returns what the strict rules ask for on the first few ways to a claim.
func (s Style) gaps(gaps []verify.Gap) (text string) {
	const shown = 2
	for _, gap := range gaps[:min(len(gaps), shown)] {
		rule := "the rule of consequence needs { " + gap.Needed + " }"
		if gap.Through != "" {
			rule = "the assignment rule gives { " + gap.Needed + " } before " + gap.Through
		}
		text += s.Field("known", "{ "+gap.Known+" }") + s.Field("rule", rule)
	}
	return text
}

func extent(exprs []syntax.Expr) syntax.Span {
	return syntax.Span{Start: exprs[0].Extent().Start, End: exprs[len(exprs)-1].Extent().End}
}
