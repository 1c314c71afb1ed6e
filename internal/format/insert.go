package format

import (
	"slices"
	"strings"
	"unicode"

	"github.com/hoare-imp/hoare/syntax"
)

// An Addition is clauses to give to a loop. They go after those that it has, so a measure
// adds components to a written one. An invariant takes over from a decoration.
type Addition struct {
	Loop       *syntax.While
	Invariants []syntax.Expr
	Decreases  []syntax.Expr
}

// An Edit replaces a span of a program's text. The span is empty or only blanks.
type Edit struct {
	syntax.Span
	Text string
}

// Insert returns the edits that make the additions to a parsed program, in its notation,
// and leave the rest of its text alone. There is one for each addition that has a clause,
// in source order. A loop should have only one addition.
func Insert(p *syntax.Program, additions ...Addition) (edits []Edit) {
	for _, a := range additions {
		switch {
		case len(a.Invariants)+len(a.Decreases) == 0:
		case p.Notation.Dialect == syntax.K:
			edits = append(edits, a.above(p))
		default:
			edits = append(edits, a.beforeDo(p))
		}
	}
	slices.SortStableFunc(edits, func(a, b Edit) int { return a.Start.Offset - b.Start.Offset })
	return edits
}

// Apply returns text with edits made, which must be in order and must not overlap.
func Apply(text string, edits []Edit) string {
	var out strings.Builder
	from := 0
	for _, e := range edits {
		out.WriteString(text[from:e.Start.Offset])
		out.WriteString(e.Text)
		from = e.End.Offset
	}
	return out.String() + text[from:]
}

// lineBefore returns the text between the start of at's line and at, and whether it is blank.
func lineBefore(text string, at syntax.Pos) (before string, blank bool) {
	before = text[strings.LastIndexByte(text[:at.Offset], '\n')+1 : at.Offset]
	return before, strings.TrimFunc(before, isBlank) == ""
}

func marginOf(text string, at syntax.Pos) string {
	before, _ := lineBefore(text, at)
	return before[:len(before)-len(strings.TrimLeftFunc(before, isBlank))]
}

// back returns the place before the given text, which ends at at and has no line end.
func back(at syntax.Pos, text string) syntax.Pos {
	return syntax.Pos{Offset: at.Offset - len(text), Line: at.Line, Column: at.Column - columns(text)}
}

func insertion(at syntax.Pos, text string) Edit {
	return Edit{syntax.Span{Start: at, End: at}, text}
}

// lines returns the clauses as whole lines.
func (a Addition) lines(n syntax.Notation, margin string) string {
	var lines []string
	for _, e := range a.Invariants {
		lines = append(lines, clause(n, "invariant ", e, width-columns(margin))...)
	}
	if len(a.Decreases) > 0 {
		lines = append(lines, (&writer{Notation: n}).note()+decreases(n, a.Decreases))
	}
	return margin + strings.Join(lines, "\n"+margin) + "\n"
}

// inline returns the clauses on one line, each followed by a space.
func (a Addition) inline(n syntax.Notation) (text string) {
	for _, e := range a.Invariants {
		text += "invariant " + n.Expr(e) + " "
	}
	if len(a.Decreases) > 0 {
		text += decreases(n, a.Decreases) + " "
	}
	return text
}

func (a Addition) above(p *syntax.Program) Edit {
	start := a.Loop.Start
	if margin, blank := lineBefore(p.Text, start); blank {
		return insertion(back(start, margin), a.lines(p.Notation, margin))
	}
	return insertion(start, "/*@ "+a.inline(p.Notation)+"*/ ")
}

func (a Addition) beforeDo(p *syntax.Program) Edit {
	do := a.Loop.DoSpan.Start
	before, blank := lineBefore(p.Text, do)
	spaces := before[len(strings.TrimRightFunc(before, unicode.IsSpace)):]
	switch {
	case blank:
		return insertion(back(do, before), a.lines(p.Notation, a.margin(p.Text)))
	case len(a.Loop.Body) > 0 && a.Loop.Body[0].Extent().Start.Line > do.Line:
		text := "\n" + a.lines(p.Notation, a.margin(p.Text)) + marginOf(p.Text, a.Loop.Start)
		return Edit{syntax.Span{Start: back(do, spaces), End: do}, text}
	case spaces == "":
		return insertion(do, " "+a.inline(p.Notation))
	}
	return insertion(do, a.inline(p.Notation))
}

// margin returns the indentation for a clause: that of the loop's clauses, or else of its
// body, or else a little more than its own.
func (a Addition) margin(text string) string {
	own := marginOf(text, a.Loop.Start)
	var models []syntax.Pos
	for _, e := range slices.Concat(a.Loop.Invariants, a.Loop.Decreases) {
		models = append(models, e.Extent().Start)
	}
	if len(a.Loop.Body) > 0 {
		models = append(models, a.Loop.Body[0].Extent().Start)
	}
	for _, at := range models {
		if margin := marginOf(text, at); len(margin) > len(own) {
			return margin
		}
	}
	return own + indent
}
