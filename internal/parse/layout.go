package parse

import (
	"fmt"
	"sort"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// Where a body is one command, a forgotten "od" or pair of parentheses leaves a valid
// program that means something else. This file compares the parse with the indentation.

// lineStart returns the first token on the line of the next one.
func (p *parser) lineStart() *token { return p.lineStartOf(p.tok) }

func (p *parser) lineStartOf(t *token) *token {
	if t.first {
		return t
	}
	return &p.tokens[sort.Search(len(p.tokens), func(i int) bool { return p.tokens[i].line >= t.line })]
}

// indent returns how far from the left t is shown, with the given distance between tab stops.
func (p *parser) indent(t *token, tab int) (n int) {
	const farRight = 400 // beyond which lines are not laid out for people
	if t.column > farRight {
		return int(t.column)
	}
	before := p.text[:t.start]
	for _, r := range before[strings.LastIndexByte(before, '\n')+1:] {
		switch {
		case r == '\t':
			n += tab - n%tab
		case !isInvisible(r):
			n++
		}
	}
	return n
}

// deeper reports whether t is to the right of u for either usual width of a tab.
func (p *parser) deeper(t, u *token) bool {
	return p.indent(t, 8) > p.indent(u, 8) || p.indent(t, 4) > p.indent(u, 4)
}

// checkLayout is called after a statement. If that ended in a body without parentheses,
// it objects to a next statement that is laid out as more of that body.
func (p *parser) checkLayout() {
	keyword := p.dangling
	if keyword == nil {
		return
	}
	i := p.i
	defer p.seek(i)
	p.accept(tSemicolon)
	next := p.tok
	if p.closerAt() != tInvalid || next.line == keyword.line || !next.first && p.i == i && next.kind != tLBrace {
		return
	}
	if next.kind == tLBrace && (!next.first || p.elseAhead() > 0) {
		return
	}
	line := p.lineStart()
	inside := p.deeper(line, p.margin) && p.indent(line, 8) != p.indent(keyword, 8)
	if !next.first { // it shares the body's last line
		inside = inside || line.kind != tRParen && line.kind != tElse && line.kind != tDo
	} else if last := p.lineStartOf(&p.tokens[i-1]); p.detected && next.kind != tLBrace && last != p.lineStartOf(keyword) {
		// With no indentation at all, nothing says that the body is over.
		inside = inside || last.kind.isName() && last.column == next.column && p.opensBody(last)
	}
	if inside {
		p.twoReadings(keyword, next)
	}
}

// opensBody reports whether t follows a "do", "then" or "else".
func (p *parser) opensBody(t *token) bool {
	k := p.kindAt(p.indexOf(t) - 1)
	return k == tDo || k == tThen || k == tElse
}

func (p *parser) twoReadings(keyword, next *token) {
	p.dangling = nil
	word := strings.ToLower(p.word(keyword))
	p.misleading(syntax.Diagnostic{
		Span:    next.span(),
		Message: fmt.Sprintf("this is laid out as part of the `%s` on line %d, whose body is only one command", word, keyword.line),
		Help: fmt.Sprintf("if it belongs inside the `%s`, %s\nif it comes after the `%[1]s`, start a line with it, and indent it less than the body",
			word, p.howToEnd(keyword)),
		Related: []syntax.Related{{Span: keyword.span(), Message: "nothing marks the end of this `" + word + "`"}},
	})
}

// checkElse objects to a next "else" that is laid out as if an outer if were to take it.
func (p *parser) checkElse(keyword *token) {
	if p.openThens == 0 || p.closerAt() != tElse || !p.tok.first {
		return
	}
	line := p.lineStartOf(keyword)
	underOuter := line != keyword && line.kind == tIf && p.opensBody(keyword) && p.indent(line, 8) == p.indent(p.tok, 8)
	if !underOuter && !p.deeper(line, p.tok) {
		return
	}
	p.misleading(syntax.Diagnostic{
		Span:    p.tok.span(),
		Message: fmt.Sprintf("this `%s` belongs to the nearest `if`, but is laid out as if it belonged to an outer one", p.word(p.tok)),
		Help:    "if it is the outer one's, put the inner `if` in parentheses\nif it is the inner one's, line it up with that",
		Related: []syntax.Related{{Span: keyword.span(), Message: "the nearest `if`"}},
	})
}

// misleading reports an error or, if the user has named the dialect, a warning.
func (p *parser) misleading(d syntax.Diagnostic) {
	if d.Code = CodeIndentation; !p.detected {
		d.Severity = syntax.Warning
	}
	if n := len(p.diagnostics); n == 0 || p.diagnostics[n-1].Span != d.Span {
		p.report(d)
	}
}

func (p *parser) howToEnd(keyword *token) string {
	switch {
	case p.dialect == syntax.L1 || !p.detected:
		return "put the body in parentheses"
	case keyword.kind == tIf:
		return "end the `if` with `fi`, or put the branch in parentheses"
	}
	return "end the body with `od`, or put it in parentheses"
}
