package parse

import (
	"fmt"

	"github.com/hoare-imp/hoare/syntax"
)

// kFile reads a program of the K framework's IMP, with annotations in "//@" comments.
func (p *parser) kFile() {
	p.freeKeywords()
	start := p.tok.pos()
	p.program.Main.Body = p.kSequence(tEOF)
	p.program.Main.Span = syntax.Span{Start: start, End: p.tok.pos()}
}

// freeKeywords makes names of the words that "int" declares, for K reserves few: "var",
// "mod" and "old" are good variables there.
func (p *parser) freeKeywords() {
	declared := map[string]bool{}
	for i := range p.tokens {
		if p.tokens[i].kind != tInt {
			continue
		}
		for j := i + 1; p.kindAt(j+1) == tComma || p.kindAt(j+1) == tSemicolon; j += 2 {
			switch t := &p.tokens[j]; t.kind {
			case tIf, tElse, tWhile, tTrue, tFalse:
			default:
				if t.kind >= tOr && !t.kind.isName() && t.symbol == 0 {
					declared[p.word(t)] = true
				}
			}
			if p.kindAt(j+1) == tSemicolon {
				break
			}
		}
	}
	for i := 0; len(declared) > 0 && i < len(p.tokens); i++ {
		if t := &p.tokens[i]; declared[p.word(t)] {
			t.kind = tName
		}
	}
}

func (p *parser) kSequence(closer kind) (body []syntax.Stmt) {
	for !p.at(closer) && !p.at(tEOF) {
		start := p.i
		ok := p.try(func() {
			outer := p.enter()
			if p.at(tNote) {
				body = p.kNote(body, closer == tEOF)
			} else if !p.accept(tSemicolon) {
				body = append(body, p.kStatement(closer == tEOF))
			}
			p.leave(outer)
		})
		if !ok {
			if p.i == start {
				p.next()
			}
			p.skipKStatement()
		}
	}
	return body
}

func (p *parser) kStatement(top bool) syntax.Stmt {
	start := p.tok
	if p.at(tInt) && p.peek(1).kind != tEq {
		return p.kDeclare(top)
	}
	p.underWay = true
	switch {
	case p.at(tLBrace):
		body := p.kBlock()
		return &syntax.Block{Span: p.since(start.pos()), Body: body}
	case p.at(tIf):
		return p.kIf()
	case p.at(tWhile):
		return p.kWhile(&syntax.While{})
	case p.at(tElse) || p.at(tRBrace):
		p.unmatched()
	case p.at(tAssert) || p.at(tAssume) || p.at(tHavoc) || p.at(tInvariant) || p.at(tDecreases) || p.at(tRequires) || p.at(tEnsures) || p.atDeclaration():
		p.fail(start.span(), CodeForeign, "in the k dialect, annotations stand in comments", "write `//@ "+p.word(start)+" …`")
	case p.at(tSkip):
		p.fail(start.span(), CodeForeign, "the k dialect has no `skip`", "write `{}`")
	case !start.kind.isName():
		p.expected("a statement")
	case !p.atAssignment() && p.peek(1).kind != tEq:
		p.strangeWord()
	}
	s := p.assignment(start.pos(), p.target())
	p.kSemicolon()
	if assign, ok := s.(*syntax.Assign); ok {
		assign.Span = p.since(start.pos())
	}
	return s
}

func (p *parser) kBecomes() {
	switch {
	case p.at(tBecomes) || spelling(p.tok) == "==":
		p.complain(p.tok.span(), CodeAssignment, "the k dialect assigns with `=`", "write `=` for `"+p.word(p.tok)+"`")
	case !p.at(tEq):
		p.noBecomes()
	}
	p.next()
}

func (p *parser) kSemicolon() {
	switch {
	case p.accept(tSemicolon):
	case p.tok.first || p.at(tRBrace):
		p.complain(p.after(), CodeSyntax, "expected `;` at the end of the statement", "")
	default:
		p.expected("`;`")
	}
}

func (p *parser) kDeclare(top bool) syntax.Stmt {
	keyword := p.next()
	s := &syntax.Declare{}
	if !p.at(tSemicolon) {
		s.Names = commaList(p, p.name)
	}
	if p.at(tEq) {
		p.fail(p.tok.span(), CodeForeign, "a declaration gives no value: every variable starts at 0",
			fmt.Sprintf("write `int %s; %[1]s = …;`", s.Names[len(s.Names)-1].Text))
	}
	p.kSemicolon()
	if s.Span = p.since(keyword.pos()); !top {
		p.complain(s.Span, CodeForeign, "the k dialect has no local variables", "declare it in the `int` at the top of the program")
	}
	return s
}

func (p *parser) kBlock() []syntax.Stmt {
	if !p.at(tLBrace) {
		p.fail(p.gap(), CodeSyntax, "expected `{`, found "+p.found(), "in the k dialect every branch and every loop's body stands in braces")
	}
	brace := p.next()
	body := p.kSequence(tRBrace)
	if !p.at(tRBrace) {
		p.unclosed(brace, tRBrace)
		return body
	}
	if p.suspect == nil && p.tok.first && p.tok.column < p.lineStartOf(brace).column {
		p.suspect = &suspect{brace, p.tok}
	}
	p.next()
	return body
}

// kGuard reads "( guard )". The parentheses are the statement's, not the expression's.
func (p *parser) kGuard() (guard syntax.Expr) {
	ok := p.try(func() {
		paren := p.expect(tLParen, "the condition in parentheses")
		guard = p.guard()
		guard.Head().Parenthesised = false
		p.shut(paren, tRParen)
	})
	for !ok && !p.at(tLBrace) && !p.tok.first {
		p.next()
	}
	return guard
}

func (p *parser) kIf() syntax.Stmt {
	var chain []*syntax.If
	for more := true; more; {
		s := &syntax.If{Elif: len(chain) > 0}
		if s.Start = p.next().pos(); s.Elif {
			chain[len(chain)-1].Else = []syntax.Stmt{s}
		}
		chain = append(chain, s)
		s.Guard = p.kGuard()
		s.Then = p.kBlock()
		if more = p.at(tElse); more {
			s.ElseSpan = p.next().span()
			if more = p.at(tIf); !more {
				s.Else = p.kBlock()
			}
		}
	}
	for _, s := range chain {
		s.Span = p.since(s.Start)
		p.grow()
	}
	return chain[0]
}

// kWhile reads a loop into s, which holds the clauses from above it. More of them may
// stand before the body.
func (p *parser) kWhile(s *syntax.While) syntax.Stmt {
	start := p.next().pos()
	s.Guard, p.underWay = p.kGuard(), true
	if p.accept(tNote) {
		for p.loopClause(s) {
			p.accept(tSemicolon)
		}
		p.expect(tNoteEnd, "`invariant` or `decreases`")
	}
	s.DoSpan = p.tok.span()
	s.Body = p.kBlock()
	s.Span = p.since(start)
	return s
}

// kNote reads a run of annotations, and the loop after it if they are that loop's.
// It returns body with the statements among them.
func (p *parser) kNote(body []syntax.Stmt, top bool) []syntax.Stmt {
	p.next()
	loop := &syntax.While{}
	var clause *token // the first of the loop's
	for !p.accept(tNoteEnd) && !p.at(tEOF) {
		start := p.tok
		ok := p.try(func() {
			switch {
			case p.accept(tSemicolon) || p.kTriple(top):
			case p.loopClause(loop):
				if clause == nil {
					clause = start
				}
			default:
				body = append(body, p.kSpecification())
			}
		})
		for !ok && !p.at(tNoteEnd) && !p.at(tEOF) && (p.tok == start || !p.tok.first) {
			p.next()
		}
	}
	switch {
	case clause == nil:
	case p.at(tWhile):
		body = append(body, p.kWhile(loop))
	default:
		p.complain(clause.span(), CodeSyntax, fmt.Sprintf("this `%s` belongs to no loop", p.word(clause)), "put it just above a `while`")
	}
	return body
}

func (p *parser) kSpecification() syntax.Stmt {
	p.underWay = true
	s := p.specification()
	if s == nil {
		p.misspelt("requires", "ensures", "invariant", "decreases", "assert", "assume", "havoc", "function", "lemma")
		p.fail(p.tok.span(), CodeSyntax, "expected an annotation, found "+p.found(),
			"annotations start with `requires`, `ensures`, `invariant`, `decreases`, `assert`, `assume` or `function`")
	}
	return s
}

// kTriple reads an annotation that speaks of the whole program, if one is next.
func (p *parser) kTriple(top bool) bool {
	t, main := p.tok, p.program.Main
	switch {
	case p.accept(tRequires):
		main.Requires = append(main.Requires, p.formula())
		if p.underWay {
			p.complain(t.span(), CodeSyntax, "`requires` speaks of the start of the program, and stands before its first statement", "for a fact to take on trust here, write `//@ assume`")
		}
	case p.accept(tEnsures):
		main.Ensures = append(main.Ensures, p.formula())
	case p.atDeclaration():
		p.declaration()
	default:
		return false
	}
	if !top {
		p.complain(t.span(), CodeSyntax, fmt.Sprintf("`%s` cannot stand inside a block", p.word(t)), "for a claim about this place, write `//@ assert`")
	}
	return true
}
