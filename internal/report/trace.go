package report

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/hoare-imp/hoare/internal/prooftree"
	"github.com/hoare-imp/hoare/internal/smallstep"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	traceBatch       = 100 // transitions that are aligned, and written, together
	lastRuleColumn   = 90  // the rules' names are not aligned further right than this
	mostRulesPerLine = 12
)

// A TraceFormat says how to show the run of a program.
type TraceFormat struct {
	Style Style
	Width int // for a tree; 0 for the default
	ASCII bool
	LaTeX bool
}

// A traceLine is a configuration or a definition, with the rules that led to it.
type traceLine struct{ text, rules string }

// A traceWriter is a terminal or a LaTeX document.
type traceWriter interface {
	lines(lines []traceLine) error
	tree(root *prooftree.Node) error
	close(remarks ...string) error
}

func (f TraceFormat) open(w io.Writer, title string, p *syntax.Program) traceWriter {
	if !f.LaTeX {
		return traceText{f, w}
	}
	d := prooftree.NewDocument(w, prooftree.Landscape)
	d.Heading(title + " of " + p.File)
	return traceDocument{d}
}

// Transitions runs m to its end, and writes its transitions as it goes.
func (f TraceFormat) Transitions(ctx context.Context, w io.Writer, p *syntax.Program, m *smallstep.Machine) (smallstep.Ending, error) {
	out := f.open(w, "Transitions", p)
	start := m.Start()
	lines := append([]traceLine{{text: "  " + start.String()}}, definitionLines(start.Where, "    ")...)
	for t, err := range m.Transitions(ctx) {
		if err == nil && len(lines) >= traceBatch {
			err, lines = out.lines(lines), lines[:0]
		}
		if err != nil {
			_ = out.lines(lines) // the first error is the one to report
			return smallstep.Ending{}, err
		}
		arrow := "→ "
		if t.Structural {
			arrow = "⇀ "
		}
		rules := t.Rules
		if len(rules) > mostRulesPerLine {
			rules = append(rules[:mostRulesPerLine:mostRulesPerLine], "…")
		}
		lines = append(lines, traceLine{arrow + t.String(), "(" + strings.Join(rules, ", ") + ")"})
		lines = append(lines, definitionLines(t.Where, "    ")...)
	}
	if err := out.lines(lines); err != nil {
		return smallstep.Ending{}, err
	}
	return m.Ending(), out.close(traceEnding(p, m.Ending(), "stuck")...)
}

// Derivation writes a big-step derivation.
func (f TraceFormat) Derivation(w io.Writer, p *syntax.Program, t *smallstep.Tree) error {
	out := f.open(w, "Big-step derivation", p)
	if err := out.tree(t.Root); err != nil {
		return err
	}
	if err := out.lines(definitionLines(t.Where, "")); err != nil {
		return err
	}
	return out.close(traceEnding(p, t.Ending, "no derivation")...)
}

func definitionLines(definitions []smallstep.Definition, indent string) []traceLine {
	lines, lead := make([]traceLine, len(definitions)), "where "
	for i, d := range definitions {
		lines[i].text, lead = indent+lead+d.Name+" = "+d.Text, "      "
	}
	return lines
}

// traceEnding says why a run went no further, unless it finished, and counts its steps.
// Scripts read the count, so it is "1 steps" too.
func traceEnding(p *syntax.Program, end smallstep.Ending, stuck string) []string {
	count, where := fmt.Sprintf("%d steps", end.Steps), ""
	if end.Site.At != nil {
		where = " at " + Position(p.File, end.Site.At.Extent().Start)
	}
	switch end.Status {
	case smallstep.Stuck:
		return []string{stuck + where + ": " + end.Reason, count}
	case smallstep.Excluded:
		return []string{"ended" + where + ": " + end.Reason + ", so this run does not count", count}
	case smallstep.Stopped:
		return []string{"stopped" + where + ": " + end.Reason, count}
	case smallstep.OutOfSteps:
		return []string{"stopped: " + end.Reason + " (see --max-steps)", count}
	}
	return []string{count}
}

type traceText struct {
	TraceFormat
	w io.Writer
}

func (t traceText) spell(s string) string {
	if t.ASCII {
		s = prooftree.ASCII(s)
	}
	return Printable(s)
}

func (t traceText) lines(lines []traceLine) error {
	cells, column := runewidth.Condition{}, 0
	for _, line := range lines {
		if width := cells.StringWidth(t.spell(line.text)); line.rules != "" && width <= lastRuleColumn {
			column = max(column, width)
		}
	}
	var b strings.Builder
	for _, line := range lines {
		if line.rules == "" {
			b.WriteString(t.spell(line.text) + "\n")
		} else {
			b.WriteString(cells.FillRight(t.spell(line.text), column) + "   " + t.Style.Paint(Faint, t.spell(line.rules)) + "\n")
		}
	}
	_, err := io.WriteString(t.w, b.String())
	return err
}

func (t traceText) tree(root *prooftree.Node) error {
	if err := prooftree.Text(t.w, root, prooftree.Style{Width: t.Width, ASCII: t.ASCII}); err != nil {
		return err
	}
	_, err := fmt.Fprintln(t.w)
	return err
}

func (t traceText) close(remarks ...string) error {
	lines := make([]traceLine, len(remarks))
	for i, remark := range remarks {
		lines[i].text = remark
	}
	return t.lines(lines)
}

type traceDocument struct{ *prooftree.Document }

func (d traceDocument) lines(lines []traceLine) error {
	for _, line := range lines {
		d.Line(line.text, line.rules)
	}
	return nil
}

func (d traceDocument) tree(root *prooftree.Node) error {
	d.Tree(root)
	return nil
}

func (d traceDocument) close(remarks ...string) error {
	for _, remark := range remarks {
		d.Paragraph(remark)
	}
	return d.Close()
}
