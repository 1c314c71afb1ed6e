package parse

import (
	"fmt"

	"github.com/hoare-imp/hoare/syntax"
)

// findProcedures looks ahead for the names that make "x := p(a)" a call of a procedure.
func (p *parser) findProcedures() {
	p.procedures = map[string]bool{}
	for i := range p.tokens {
		if k := p.tokens[i].kind; (k == tProcedure || k == tLemma) && p.kindAt(i+1).isName() {
			p.procedures[p.word(&p.tokens[i+1])] = true
		}
	}
}

func (p *parser) file() {
	for p.atDeclaration() {
		if !p.try(p.declaration) {
			p.skipStatement()
		}
		p.accept(tSemicolon)
	}
	main, start := p.program.Main, p.tok.pos()
	body := p.sequence(tEOF)
	if main.Span = (syntax.Span{Start: start, End: start}); len(body) > 0 {
		main.Span = p.since(start)
	}
	if n := len(body); n > 0 {
		if step, ok := body[n-1].(*syntax.Step); ok {
			main.Ensures, body = []syntax.Expr{step.Cond}, body[:n-1]
		}
	}
	if len(body) > 0 {
		if step, ok := body[0].(*syntax.Step); ok {
			main.Requires, body = []syntax.Expr{step.Cond}, body[1:]
		}
	}
	main.Body = body
	if p.effects > 0 && p.errors == 0 {
		p.checkEffects()
	}
}

func (p *parser) atDeclaration() bool { return p.at(tFunction) || p.at(tProcedure) || p.at(tLemma) }

func (p *parser) declaration() {
	p.margin = p.tok
	if p.at(tFunction) {
		p.function()
	} else {
		p.procedure()
	}
}

func (p *parser) function() {
	start := p.next().pos()
	name := p.name()
	f := &syntax.Function{Name: name.Text, NameSpan: name.Span, Params: p.params()}
	if p.acceptDecreases() {
		f.Decreases = commaList(p, func() syntax.Expr { return p.formulaAt(syntax.Add.Precedence()) })
	}
	if !p.accept(tEq) {
		p.fail(p.gap(), CodeSyntax, "expected `=`, found "+p.found(),
			"a function is one expression, whose type is inferred: `function twice(n) = 2 * n`; for statements, declare a `procedure`")
	}
	f.Body = p.formula()
	f.Span = p.since(start)
	p.program.Functions = append(p.program.Functions, f)
}

func (p *parser) procedure() {
	keyword := p.next()
	d := &syntax.Procedure{Lemma: keyword.kind == tLemma}
	intact := p.try(func() { p.signature(d) })
	intact = p.clauses(func() bool { return p.contractClause(d) }, intact)
	switch {
	case d.Lemma && !p.at(tDo):
		d.Bodyless = true
	case p.dialect == syntax.K:
		p.fail(keyword.span(), CodeForeign, "the k dialect has no procedures, and no lemmas with a body", "")
	default:
		_, d.Body = p.doBody(keyword, intact)
		p.checkLayout()
	}
	d.Span = p.since(keyword.pos())
	p.program.Procedures = append(p.program.Procedures, d)
}

func (p *parser) signature(d *syntax.Procedure) {
	name := p.name()
	d.Name, d.NameSpan, d.Params = name.Text, name.Span, p.params()
	if p.at(tReturns) && d.Lemma {
		p.fail(p.tok.span(), CodeSyntax, "a lemma has no results", "declare a `procedure` instead")
	}
	if p.accept(tReturns) {
		d.Results = p.params()
	}
}

func (p *parser) contractClause(d *syntax.Procedure) bool {
	switch {
	case p.accept(tRequires):
		d.Requires = append(d.Requires, p.formula())
	case p.accept(tEnsures):
		d.Ensures = append(d.Ensures, p.formula())
	case p.acceptDecreases():
		d.Decreases = append(d.Decreases, commaList(p, p.formula)...)
	default:
		return false
	}
	return true
}

func (p *parser) acceptDecreases() bool {
	return p.accept(tDecreases) || p.at(tVariant) && !p.atAssignment() && p.accept(tVariant)
}

func (p *parser) params() (params []syntax.Param) {
	paren := p.expect(tLParen, "`(`")
	if !p.at(tRParen) {
		params = commaList(p, p.param)
	}
	p.shut(paren, tRParen)
	return params
}

func (p *parser) param() syntax.Param {
	param := syntax.Param{Name: p.name()}
	if p.tok.kind.isName() && !p.tok.first && isType(param.Name.Text) {
		p.fail(param.Name.Span, CodeForeign, "the type follows the name", fmt.Sprintf("write `%s: %s`", p.word(p.tok), param.Name.Text))
	}
	if p.accept(tColon) {
		if !isType(p.word(p.tok)) {
			p.expected("one of the types `int`, `bool`, `array` and `map`")
		}
		param.Declared = syntax.Type(p.word(p.next()))
	}
	return param
}

func isType(word string) bool {
	t := syntax.Type(word)
	return t == syntax.Int || t == syntax.Bool || t == syntax.Array || t == syntax.Map
}
