package lsp

import (
	"context"
	"fmt"
	"slices"
	"time"

	"go.lsp.dev/protocol"

	"github.com/hoare-imp/hoare/internal/derive"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/verify"
)

const (
	hoverPatience  = 2 * time.Second // for substituting backward
	shownCondition = 40              // lines
)

// statementAt returns the innermost statement whose own text is at a position, and that text.
func (snap *snapshot) statementAt(p *syntax.Program, at protocol.Position) (found syntax.Stmt, own syntax.Span) {
	l := snap.layout()
	for _, s := range statements(p) {
		if span := head(s); l.touches(span, at) {
			found, own = s, span
		}
	}
	return found, own
}

// statements lists each statement before those inside it, but for blocks, which do nothing of
// their own, and steps, which are assertions themselves.
func statements(p *syntax.Program) (all []syntax.Stmt) {
	for n := range nodes(p) {
		switch s := n.(type) {
		case *syntax.Block, *syntax.Step:
		case syntax.Stmt:
			all = append(all, s)
		}
	}
	return all
}

// head returns a statement's text without its clauses and bodies.
func head(s syntax.Stmt) syntax.Span {
	span := s.Extent()
	switch s := s.(type) {
	case *syntax.If:
		span.End = s.Guard.Extent().End
	case *syntax.While:
		span.End = s.Guard.Extent().End
	}
	return span
}

// precondition returns the claims that follow s, substituted back to just before it.
func (snap *snapshot) precondition(ctx context.Context, p *syntax.Program, r *verify.Result, s syntax.Stmt) string {
	ctx, cancel := context.WithTimeout(ctx, hoverPatience)
	defer cancel()
	if r != nil && len(r.Inferred) > 0 {
		annotated, err := check.Source(p.File, []byte(withInferred(r)), p.Language)
		if err != nil {
			return ""
		}
		p, s = annotated, statements(annotated)[slices.Index(statements(p), s)]
	}
	conditions, ok := derive.Before(ctx, p, derive.Options{Strict: snap.options.Strict, Total: snap.options.Total}, s)
	if !ok || len(conditions) == 0 {
		return ""
	}
	var lines []string
	for i, c := range conditions {
		if len(lines) >= shownCondition {
			lines = append(lines, fmt.Sprintf("// and %d more", len(conditions)-i))
			break
		}
		lines = append(append(lines, "// "+report.Origin(p, c.Site)), report.ConditionLines(p, c)...)
	}
	return "Before this statement, this must hold:\n" + fenced(lines...)
}

// withInferred returns the text with the inferred clauses written in. Unlike their own edits,
// it keeps the numbers of the lines.
func withInferred(r *verify.Result) string {
	inline := slices.Clone(r.Inferred)
	for i, c := range inline {
		at, text := c.Loop.DoSpan.Start, " "+wording(c)+" "
		if r.Dialect == syntax.K {
			at, text = c.Loop.Start, " /*@"+text+"*/ "
		}
		inline[i].Edits = []verify.Edit{{Span: syntax.Span{Start: at, End: at}, Text: text}}
	}
	return verify.Apply(r.Text, inline)
}
