package lsp

import (
	"context"
	"fmt"
	"time"

	"go.lsp.dev/protocol"

	"github.com/hoare-imp/hoare/internal/derive"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
	"github.com/hoare-imp/hoare/verify"
)

const (
	hoverPatience  = 2 * time.Second // for substituting backward
	shownCondition = 40              // lines
)

// statementAt returns the innermost statement whose own text is at a position, and that text.
func (snap *snapshot) statementAt(p *syntax.Program, at protocol.Position) (found syntax.Stmt, own syntax.Span) {
	l := snap.layout()
	for n := range nodes(p) {
		switch s := n.(type) {
		case *syntax.Block, *syntax.Step: // one does nothing of its own, and the other is an assertion itself
		case syntax.Stmt:
			if span := head(s); l.touches(span, at) {
				found, own = s, span
			}
		}
	}
	return found, own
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
	opts := derive.Options{Strict: snap.options.Strict, Total: snap.options.Total, Extra: map[*syntax.While]vcgen.Clauses{}}
	if r != nil {
		for _, c := range r.Inferred {
			opts.Extra[c.Loop] = c.Trees
		}
	}
	conditions, ok := derive.Before(ctx, p, opts, s)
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
