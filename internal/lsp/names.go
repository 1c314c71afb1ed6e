package lsp

import (
	"context"
	"iter"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

// A mention is a name in the text, and what it stands for. Just one of those is set.
type mention struct {
	syntax.Span
	variable  *syntax.Var
	function  *syntax.Function
	procedure *syntax.Procedure
	builtin   syntax.Builtin
}

func procedures(p *syntax.Program) []*syntax.Procedure {
	return append(slices.Clip(p.Procedures), p.Main)
}

// nodes yields each node of a program before those inside it.
func nodes(p *syntax.Program) iter.Seq[syntax.Node] {
	return func(yield func(syntax.Node) bool) {
		more := true
		visit := func(n syntax.Node) bool {
			more = more && yield(n)
			return more
		}
		for _, f := range p.Functions {
			syntax.Inspect(f, visit)
		}
		for _, procedure := range procedures(p) {
			syntax.Inspect(procedure, visit)
		}
	}
}

// mentionIn returns the name that a node has of its own, if any.
func mentionIn(p *syntax.Program, n syntax.Node) (m mention, ok bool) {
	switch n := n.(type) {
	case *syntax.Name:
		m = mention{Span: n.Span, variable: n.Var}
	case *syntax.Call:
		m = mention{Span: calleeSpan(p.Text, n), function: n.Function, builtin: n.Builtin}
	case *syntax.Invoke:
		m = mention{Span: n.NameSpan, procedure: n.Procedure}
	case *syntax.Function:
		m = mention{Span: n.NameSpan, function: n}
	case *syntax.Procedure:
		m = mention{Span: n.NameSpan, procedure: n}
	}
	return m, m.Start != m.End
}

// calleeSpan returns the name in a call, which may be spelt otherwise than call.Name.
func calleeSpan(text string, call *syntax.Call) syntax.Span {
	head, _, _ := strings.Cut(text[call.Start.Offset:call.End.Offset], "(")
	span := syntax.Span{Start: call.Start, End: call.Start}
	if lexemes := parse.Lexemes(head, syntax.Imp); len(lexemes) > 0 {
		span.End.Offset += lexemes[0].End.Offset
		span.End.Column += lexemes[0].End.Column - 1
	}
	return span
}

// mentionAt returns the name that a position is in, or just after.
func (snap *snapshot) mentionAt(p *syntax.Program, at protocol.Position) (mention, bool) {
	l := snap.layout()
	for n := range nodes(p) {
		if m, ok := mentionIn(p, n); ok && l.touches(m.Span, at) {
			return m, true
		}
	}
	return mention{}, false
}

// definition leads from a name to its declaration or, if it has none, its first mention.
func (snap *snapshot) definition(_ context.Context, params *protocol.DefinitionParams) *protocol.Location {
	p, _ := snap.known()
	if p == nil {
		return nil
	}
	switch m, _ := snap.mentionAt(p, params.Position); {
	case m.variable != nil:
		return new(snap.location(m.variable.Decl))
	case m.function != nil:
		return new(snap.location(m.function.NameSpan))
	case m.procedure != nil:
		return new(snap.location(m.procedure.NameSpan))
	}
	return nil
}
