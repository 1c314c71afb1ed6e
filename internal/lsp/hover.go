package lsp

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
)

// hover tells of the name at a position, and of what must hold before the statement there.
func (snap *snapshot) hover(ctx context.Context, params *protocol.HoverParams) *protocol.Hover {
	p, result := snap.known()
	if p == nil {
		return nil
	}
	var sections []string
	var span syntax.Span
	if s, head := snap.statementAt(p, params.Position); s != nil {
		if text := snap.precondition(ctx, p, result, s); text != "" {
			sections, span = []string{text}, head
		}
	}
	if m, ok := snap.mentionAt(p, params.Position); ok {
		sections, span = slices.Insert(sections, 0, describe(p, result, m)), m.Span
	}
	if len(sections) == 0 {
		return nil
	}
	return &protocol.Hover{
		Contents: &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: strings.Join(sections, "\n\n---\n\n")},
		Range:    new(snap.layout().rangeOf(span)),
	}
}

func fenced(lines ...string) string { return "```imp\n" + strings.Join(lines, "\n") + "\n```" }

func describe(p *syntax.Program, r *verify.Result, m mention) string {
	switch {
	case m.variable != nil:
		return fenced(fmt.Sprintf("%s: %s", m.variable.Name, m.variable.Type)) + "\n" + role(p, m.variable) + valuesOf(r, m.variable)
	case m.function != nil:
		f := m.function
		return fenced(fmt.Sprintf("function %s(%s): %s =", f.Name, parameters(f.Params), f.Result), "  "+p.Notation.Expr(f.Body))
	case m.procedure != nil:
		return fenced(contract(p.Notation, m.procedure)...)
	}
	return builtins[m.builtin]
}

var builtins = map[syntax.Builtin]string{
	syntax.Abs:   "`abs(x)`: the absolute value of `x`",
	syntax.Min:   "`min(x, y)`: the smaller of `x` and `y`",
	syntax.Max:   "`max(x, y)`: the larger of `x` and `y`",
	syntax.Len:   "`len(a)`: the length of the array `a`",
	syntax.Perm:  "`perm(a, b)`: `a` and `b` have the same elements, equally often",
	syntax.Count: "`count(a, lo, hi, v)`: how many elements of `a` from `lo` up to, but not including, `hi` equal `v`",
}

func role(p *syntax.Program, v *syntax.Var) string {
	switch v.Kind {
	case syntax.Parameter:
		return "A parameter."
	case syntax.Result:
		return "A result."
	case syntax.Bound:
		return "Bound by a quantifier."
	case syntax.Local, syntax.Own:
		return "A local variable."
	}
	if slices.Contains(p.Main.Inputs, v) {
		return "An input."
	}
	return "A global variable."
}

func parameters(params []syntax.Param) string {
	texts := make([]string, len(params))
	for i, param := range params {
		texts[i] = fmt.Sprintf("%s: %s", param.Name.Text, param.Name.Var.Type)
	}
	return strings.Join(texts, ", ")
}

func contract(n syntax.Notation, p *syntax.Procedure) []string {
	keyword := "procedure"
	if p.Lemma {
		keyword = "lemma"
	}
	lines := []string{fmt.Sprintf("%s %s(%s)", keyword, p.Name, parameters(p.Params))}
	if len(p.Results) > 0 {
		lines[0] += " returns (" + parameters(p.Results) + ")"
	}
	for _, e := range p.Requires {
		lines = append(lines, "  requires "+n.Expr(e))
	}
	for _, e := range p.Ensures {
		lines = append(lines, "  ensures "+n.Expr(e))
	}
	return lines
}
