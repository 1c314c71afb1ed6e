package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/internal/equiv"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify/explain"
)

// Equivalence returns the outcome of comparing two programs:
//
//	a.imp and b.imp: not equivalent
//	  store:    x = 0
//	a.imp ends normally
//	  final:    x = 1
//	  replay:   hoare run a.imp x=0
//	...
func (s Style) Equivalence(r *equiv.Result) string {
	tone := map[equiv.Verdict]Tone{equiv.Equivalent: Good, equiv.Different: Bad, equiv.Unknown: Caution}[r.Verdict]
	first := r.Programs[0]
	text := s.Paint(Strong, Printable(first.File+" and "+r.Programs[1].File)+":") + " " + s.Paint(tone, string(r.Verdict)) + "\n"
	var given []string
	for _, e := range r.Given {
		given = append(given, first.Notation.Expr(e))
	}
	text += s.Field("only", r.Only...) + s.Field("given", given...)
	switch r.Verdict {
	case equiv.Different:
		return text + s.witness(r)
	case equiv.Unknown:
		return text + s.doubt(r)
	}
	return text
}

func (s Style) witness(r *equiv.Result) string {
	w := r.Witness
	text := s.store(w) + s.Field("differ", w.Differing...)
	for i, run := range w.Runs {
		text += s.ending(r.Programs[i], run) + s.label("replay") + ShellLine(append([]string{"hoare"}, run.Replay...)) + "\n"
		if run.Outside {
			text += s.Help("this store is outside the file's own precondition, so a replay will refuse it;\n" +
				"to compare on fewer stores, give both files that precondition")
		}
	}
	for _, name := range w.Differing {
		if isOutput(r.Programs[0], name) != isOutput(r.Programs[1], name) {
			return text + s.Help("only one of the programs ends with a variable `"+name+"`; if it is a temporary, list the others with --only")
		}
	}
	return text
}

func isOutput(p *syntax.Program, name string) bool {
	return slices.ContainsFunc(p.Main.Outputs, func(v *syntax.Var) bool { return v.Name == name })
}

func (s Style) store(w *equiv.Witness) string {
	var store []explain.Binding
	for _, name := range w.Store.Names() {
		store = append(store, explain.Binding{Text: name, Value: w.Store[name]})
	}
	return s.Bindings("store", store)
}

func (s Style) ending(p *syntax.Program, run *equiv.Run) string {
	text := s.Paint(Strong, Printable(p.File))
	switch run.Ending {
	case equiv.Normal:
		var final []string
		for _, b := range run.Final {
			if b.Value.Known() {
				final = append(final, b.Text+" = "+b.Value.String())
			} else {
				final = append(final, b.Text+" has no value")
			}
		}
		text += " ends normally\n" + s.Field("final", final...)
	case equiv.Fails:
		text += " fails: " + oneLine(run.Reason) + "\n"
	case equiv.Diverges:
		text += " never ends normally: " + oneLine(run.Reason) + "\n"
	case equiv.Unsettled:
		text += " was not seen to end normally: " + oneLine(run.Reason) + "\n"
	}
	if run.Span.End.Offset > 0 {
		text += s.Excerpt(p.Text, run.Span, Bad, "")
	}
	if run.Ending == equiv.Unsettled {
		return text // its choices may be very many
	}
	var choices []string
	for _, v := range run.Choices {
		choices = append(choices, v.String())
	}
	return text + s.Field("choices", choices...)
}

func (s Style) doubt(r *equiv.Result) string {
	var b strings.Builder
	if r.TimedOut {
		b.WriteString(s.Field("stopped", "the time ran out; --timeout gives it longer"))
	}
	if d := r.Doubt; d != nil {
		b.WriteString(s.Field("proof", d.Message))
		for _, place := range d.Places {
			if place.Span.End.Offset > 0 {
				b.WriteString(s.Excerpt(place.Program.Text, place.Span, Caution, "in "+oneLine(place.Program.File)))
			}
		}
	} else if !r.TimedOut {
		b.WriteString(s.Field("proof", "no way was found to line the programs up"))
	}
	if r.Agreed > 0 {
		b.WriteString(s.Field("runs", fmt.Sprintf("they agreed from %s", Count(r.Agreed, "store"))))
	}
	if w := r.Witness; w != nil {
		b.WriteString("They may differ in termination, but a run that is cut short proves nothing:\n" + s.store(w))
		for i, run := range w.Runs {
			b.WriteString(s.ending(r.Programs[i], run))
		}
	}
	return b.String()
}
