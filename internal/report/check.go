package report

import (
	"fmt"
	"strings"

	"github.com/hoare-imp/hoare/internal/closed"
	"github.com/hoare-imp/hoare/syntax"
)

// Checked returns the lines that say that p is well formed, and what was inferred of it.
func (s Style) Checked(p *syntax.Program) string {
	text := fmt.Sprintf("%s: %s (%s)\n", Printable(p.File), s.Paint(Good, "ok"), p.Language.Dialect)
	if len(p.Main.Inputs) > 0 {
		inputs := make([]string, len(p.Main.Inputs))
		for i, v := range p.Main.Inputs {
			inputs[i] = v.Name + ": " + string(v.Type)
		}
		text += "  inputs: " + strings.Join(inputs, ", ") + "\n"
	}
	if p.Language.Dialect == syntax.L1 {
		text += "  type: " + string(p.Result) + "\n"
	}
	return text
}

// Judgement returns the lines that state TinyImp's ok judgement for p.
func (s Style) Judgement(p *syntax.Program, j closed.Judgement) string {
	set := func(vars []*syntax.Var) string {
		if len(vars) == 0 {
			return "∅"
		}
		names := make([]string, len(vars))
		for i, v := range vars {
			names[i] = v.Name
		}
		return "{" + strings.Join(names, ", ") + "}"
	}
	return fmt.Sprintf("%s: ∅; ∅ ⊢ s %s ⇝ %s\n  surely written, before the outermost scopes end: %s\n",
		Printable(p.File), s.Paint(Good, "ok"), set(j.Written), set(j.WrittenInScope))
}

// A CheckTally counts the outcomes of checking several files.
type CheckTally struct {
	Files, OK, Warnings int
}

// CheckSummary returns the line that ends the check of several files.
func (s Style) CheckSummary(t CheckTally) string {
	text := Count(t.Files, "file") + ": " + s.Paint(Good, fmt.Sprintf("%d ok", t.OK))
	if t.OK < t.Files {
		text += ", " + s.Paint(Bad, fmt.Sprintf("%d with errors", t.Files-t.OK))
	}
	if t.Warnings > 0 {
		text += "; " + s.Paint(Caution, Count(t.Warnings, "warning"))
	}
	return text + "\n"
}
