package verify

import "github.com/hoare-imp/hoare/syntax"

// vacuityWarnings says where a proof is empty.
func (j *job) vacuityWarnings(verdict Verdict) []syntax.Diagnostic {
	var warnings []syntax.Diagnostic
	explained := map[*syntax.Procedure]bool{}
	for _, a := range j.vacuous {
		d := syntax.Diagnostic{Span: a.At.Extent(), Severity: syntax.Warning, Code: "vacuous"}
		switch at := a.At.(type) {
		case *syntax.Procedure:
			d.Span, d.Message = spanOf(at.Requires), "no input meets the precondition"
			d.Help = "from a contradiction everything follows, so the proof says nothing"
		case *syntax.While:
			if len(at.Invariant()) == 0 { // it was inferred, and says that no run gets to the loop
				continue
			}
			d.Span, d.Message = spanOf(at.Invariant()), "no state meets this invariant"
			d.Help = "from a contradiction everything follows, so what is proved after it means nothing"
		case *syntax.Assume:
			d.Message = "this assumption is false whenever it is reached"
			d.Help = "no run gets past it, so nothing is checked on the paths through it"
		default:
			// An open obligation is assumed from there on, and may itself be the contradiction.
			if verdict != Verified || explained[a.Procedure] {
				continue
			}
			d.Message = "the postcondition is never reached"
			d.Help = "no run ends, so any postcondition would verify; --total asks for termination as well"
		}
		explained[a.Procedure] = true
		warnings = append(warnings, d)
	}
	return warnings
}
