package parse

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// This file words the errors in which a token is missing or out of place.

var closerText = map[kind]string{tOd: "od", tFi: "fi", tElse: "fi", tRParen: ")", tRBracket: "]", tRBrace: "}"}

func (p *parser) hasClosers() bool { return p.dialect == syntax.Imp }

// found describes the next token.
func (p *parser) found() string {
	switch word := p.word(p.tok); {
	case p.at(tEOF):
		return "the end of the file"
	case p.at(tNoteEnd):
		return "the end of the annotation"
	case p.tok.width > 40:
		return fmt.Sprintf("`%.37s…`", word)
	default:
		return "`" + word + "`"
	}
}

// after returns the empty span just after the last token read.
func (p *parser) after() syntax.Span {
	end := p.peek(-1).endPos()
	return syntax.Span{Start: end, End: end}
}

// gap returns the place of something that is missing: the next token or, if that is on
// another line, the end of this one.
func (p *parser) gap() syntax.Span {
	if p.tok.first && p.i > 0 && !p.at(tInvalid) {
		return p.after()
	}
	return p.tok.span()
}

func (p *parser) expected(what string) {
	p.foreignOperator()
	p.fail(p.gap(), CodeSyntax, "expected "+what+", found "+p.found(), "")
}

func (p *parser) atKeyword() bool {
	return p.tok.kind >= tOr && p.tok.symbol == 0 && !p.tok.kind.isName()
}

func (p *parser) noName() {
	if p.atKeyword() && (!p.tok.first || p.peek(1).kind == tBecomes) {
		p.fail(p.tok.span(), CodeSyntax, p.found()+" is a keyword, and cannot be a name", "choose another name, such as `"+p.word(p.tok)+"_`")
	}
	p.expected("a name")
}

func (p *parser) noOperand() {
	p.foreignOperator()
	help := ""
	switch {
	case p.at(tOld):
		help = "write `old(x)` for the value that x had at the start"
	case p.at(tMul) && p.peek(-1).kind == tBecomes:
		help = "to give a variable any value, write `havoc x`"
	case p.at(tLBrace) && p.peek(-1).kind == tBecomes:
		help = "an array is written `[1, 2, 3]`"
	case p.at(tLBrace) && !p.tok.first && p.annotation:
		help = "only an assertion between statements has braces"
	case p.at(tRBrace) && p.peek(-1).kind == tLBrace:
		help = "the assertion that says nothing is `{ true }`"
	}
	message := "expected an expression"
	if last := p.peek(-1); p.i > 0 && last.width < 12 {
		message += " after `" + p.word(last) + "`"
	}
	p.fail(p.gap(), CodeSyntax, message+", found "+p.found(), help)
}

// shut reads the bracket that closes opener.
func (p *parser) shut(opener *token, closer kind) {
	if p.accept(closer) {
		return
	}
	p.foreignOperator()
	p.report(syntax.Diagnostic{
		Span: p.gap(), Code: CodeUnclosed, Message: fmt.Sprintf("expected `%s`, found %s", closerText[closer], p.found()),
		Related: []syntax.Related{{Span: opener.span(), Message: "this `" + p.word(opener) + "` is still open"}},
	})
	panic(abandon{})
}

func (p *parser) noSeparator() {
	p.foreignOperator()
	switch {
	case p.atStatement() || p.atInvoke():
		p.complain(p.tok.span(), CodeSyntax, "expected `;` before "+p.found(), "two statements on one line need a `;` between them")
		return
	case p.at(tBecomes):
		last := p.peek(-1)
		if last.first {
			before := p.peek(-2)
			p.fail(before.span(), CodeSyntax, "expected an expression after `"+p.word(before)+"`, found the next statement", "")
		}
		p.fail(p.tok.span(), CodeAssignment, "an assignment has no value", "write two assignments, with a `;` between them")
	}
	p.misspelt("od", "fi", "else", "elif", "done", "and", "mod", "div")
	help := ""
	if p.tok.kind.isName() || p.at(tLParen) || p.at(tNumber) {
		help = "an operator may be missing; a product needs its `*`"
	}
	p.fail(p.tok.span(), CodeSyntax, "expected the end of the statement, found "+p.found(), help)
}

// noOpener reports a missing "do" or "then", unless the header has had an error. If a
// block in the style of C follows, it moves past that and returns true.
func (p *parser) noOpener(keyword *token, opener string, intact bool) (braced bool) {
	closer := map[string]string{"do": "od", "then": "fi"}[opener]
	form := fmt.Sprintf("write `%s … %s … %s`", strings.ToLower(p.word(keyword)), opener, closer)
	if p.dialect == syntax.L1 {
		form = fmt.Sprintf("write `%s … %s ( … )`", strings.ToLower(p.word(keyword)), opener)
	}
	d := syntax.Diagnostic{Span: p.gap(), Code: CodeSyntax, Message: fmt.Sprintf("expected `%s`, found %s", opener, p.found()), Help: form}
	switch {
	case p.at(tLBrace) && (p.holdsStatements() || p.peek(1).first):
		d.Span, d.Code, d.Message = p.tok.span(), CodeForeign, "braces enclose an assertion, not a body"
		p.skipBraces()
		braced = true
	case p.at(tLBrace) && opener == "do":
		d.Span, d.Help = p.tok.span(), "to give the loop an invariant, write `invariant P` before the `do`, with no braces"
		p.skipBraces()
		p.accept(tDo)
	case p.at(tColon) && p.peek(1).kind != tEq:
		d.Code = CodeForeign
		p.next()
	case p.at(tDo) || p.at(tThen):
		d.Span = p.next().span()
	case p.at(tName) && !p.atAssignment() && (resembles(p.word(p.tok), opener) || p.word(p.tok) == "begin"):
		d.Span, d.Code = p.next().span(), CodeMisspelt
	case !p.tok.first && !p.atStatement():
		if intact && p.at(tBecomes) {
			d.Code, d.Message, d.Help = CodeAssignment, "`:=` assigns, and cannot stand in a condition", "to compare, write `=`"
		}
		if p.at(tComma) {
			d.Help = "join conditions with `and`, or give each an `invariant` of its own"
		}
		intact = intact && p.try(p.foreignOperator)
		if p.skipHeader(); p.at(tDo) || p.at(tThen) {
			p.next()
		}
	}
	if intact {
		p.report(d)
	}
	return braced
}

// atWrongCloser reports whether the next token, which closes nothing that is open, seems
// meant to close the innermost construct.
func (p *parser) atWrongCloser() bool {
	if len(p.open) == 0 || !p.hasClosers() {
		return false
	}
	closer, k := p.open[len(p.open)-1], p.closerAt()
	return (closer == tOd || closer == tFi || closer == tElse) && (k == tOd || k == tFi || k == tDone)
}

// unclosed reports that the construct that starts with keyword lacks its closer.
func (p *parser) unclosed(keyword *token, closer kind) {
	word, want := p.word(keyword), closerText[closer]
	if k := p.closerAt(); (k == tOd || k == tFi || k == tDone) && p.hasClosers() && !p.awaits(k) {
		p.report(syntax.Diagnostic{
			Span: p.tok.span(), Code: CodeUnmatched, Message: fmt.Sprintf("`%s` ends with `%s`, not with %s", word, want, p.found()), Help: "write `" + want + "`",
			Related: []syntax.Related{{Span: keyword.span(), Message: "this is the `" + word + "`"}},
		})
		p.next()
		return
	}
	if p.forgiven > 0 {
		p.forgiven--
		return
	}
	where := syntax.Related{Span: p.tok.span(), Message: "it is still open at " + p.found()}
	if s := p.suspect; s != nil && s.keyword.start > keyword.start && s.keyword.kind == keyword.kind {
		keyword, where = s.keyword, syntax.Related{Span: s.closer.span(), Message: "by its indentation, this `" + p.word(s.closer) + "` is meant for an outer one"}
	}
	p.suspect = nil
	d := syntax.Diagnostic{
		Span: keyword.span(), Code: CodeUnclosed, Message: fmt.Sprintf("this `%s` has no `%s`", word, want),
		Help: "add `" + want + "` where its body ends", Related: []syntax.Related{where},
	}
	if inner := p.elseIf(keyword); inner != nil {
		d.Help = "`else if` opens a second `if`, which needs a `fi` of its own; write `elif` to share one"
		d.Related = []syntax.Related{{Span: inner.span(), Message: "this `if` takes the `fi`"}}
	}
	p.report(d)
}

// elseIf returns the "if" of an "else if" on one line, between keyword and here.
func (p *parser) elseIf(keyword *token) *token {
	for i := p.i - 1; keyword.kind == tIf && i > 0 && p.tokens[i].start > keyword.start; i-- {
		if t := &p.tokens[i]; t.kind == tIf && !t.first && p.kindAt(i-1) == tElse {
			return t
		}
	}
	return nil
}

// unmatched reports a closer that has nothing to close.
func (p *parser) unmatched() {
	opener := map[kind]string{tOd: "`while`", tDone: "`while`", tFi: "`if`", tElse: "`if`", tEnd: "`while` or `if`", tRParen: "`(`", tRBrace: "`{`"}[p.closerAt()]
	help := ""
	switch k := p.closerAt(); {
	case p.errors > 0 && k != tRBrace: // the earlier error has probably taken its partner
		panic(abandon{})
	case p.hasClosers() || p.dialect == syntax.K || k == tRParen || k == tRBrace:
	case k == tElse:
		help = "a branch is one command: put several in parentheses"
		if p.detected && p.dialect != syntax.L1 {
			help += ", or end the `if` with `fi`"
		}
	default:
		help = fmt.Sprintf("the %s dialect has no %s: a body is one command, and parentheses group several", p.dialect, p.found())
	}
	p.fail(p.tok.span(), CodeUnmatched, fmt.Sprintf("this %s belongs to no %s", p.found(), opener), help)
}

func (p *parser) miscount(s *syntax.Assign) {
	help := "give one value for each variable, as in `x, y := y, x`"
	if call, ok := s.Values[0].(*syntax.Call); ok && len(s.Values) == 1 {
		help = cmp.Or(p.nearProcedure(call.Name), "only a procedure gives several results, and none is called `"+call.Name+"`")
	}
	p.fail(s.Span, CodeAssignment, fmt.Sprintf("the assignment has %d on the left but %d on the right", len(s.Targets), len(s.Values)), help)
}
