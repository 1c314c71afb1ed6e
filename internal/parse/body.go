package parse

import (
	"fmt"

	"github.com/hoare-imp/hoare/syntax"
)

func (p *parser) while() syntax.Stmt {
	keyword := p.next()
	s := &syntax.While{}
	intact := p.try(func() { s.Guard = p.guard() })
	intact = p.clauses(func() bool { return p.loopClause(s) }, intact)
	s.DoSpan, s.Body = p.doBody(keyword, intact)
	s.Span = p.since(keyword.pos())
	return s
}

func (p *parser) loopClause(s *syntax.While) bool {
	switch {
	case p.accept(tInvariant) || p.at(tInv) && !p.atAssignment() && p.accept(tInv):
		s.Invariants = append(s.Invariants, p.formula())
	case p.acceptDecreases():
		s.Decreases = append(s.Decreases, commaList(p, p.formula)...)
	default:
		return false
	}
	return true
}

// clauses calls clause while that finds one. It takes and returns whether the construct
// is free of errors so far.
func (p *parser) clauses(clause func() bool, intact bool) bool {
	for ok, more := intact, true; more; intact = intact && ok {
		if !ok {
			p.skipHeader()
		}
		ok = p.try(func() {
			if !clause() {
				p.misspeltClause()
				more = false
			} else if p.at(tSemicolon) && p.peek(1).kind.continuesHeader() {
				p.next()
			}
		})
	}
	return intact
}

func (k kind) continuesHeader() bool {
	return k == tDo || k == tThen || k == tInvariant || k == tDecreases || k == tRequires || k == tEnsures
}

// doBody reads "do" and the body of the loop or procedure that starts with keyword.
func (p *parser) doBody(keyword *token, intact bool) (do syntax.Span, body []syntax.Stmt) {
	do = p.tok.span()
	if !p.accept(tDo) {
		if braced := p.noOpener(keyword, "do", intact); braced {
			return do, nil
		}
	}
	if p.dialect != syntax.Imp {
		return do, p.oneCommand(keyword)
	}
	body = p.sequence(tOd)
	p.close(keyword, tOd)
	return do, body
}

// ifStatement reads an if with all its elifs. It does so in a loop, as a long row of
// cases is not what the limit on nesting is meant for.
func (p *parser) ifStatement() syntax.Stmt {
	keyword := p.tok
	var chain []*syntax.If
	braced := false
	for len(chain) == 0 || p.at(tElif) {
		s := &syntax.If{Elif: len(chain) > 0}
		if s.Elif {
			last := chain[len(chain)-1]
			last.ElseSpan, last.Else = p.tok.span(), []syntax.Stmt{s}
		}
		s.Start = p.next().pos()
		chain = append(chain, s)
		braced = p.thenBranch(keyword, s)
	}
	if last := chain[len(chain)-1]; p.at(tElse) {
		last.ElseSpan = p.next().span()
		if braced && p.at(tLBrace) {
			p.skipBraces()
		} else {
			last.Else = p.branch(keyword, tFi)
		}
	}
	if p.dialect == syntax.Imp && !braced {
		p.close(keyword, tFi)
	}
	for _, s := range chain {
		s.Span = p.since(s.Start)
		p.grow()
	}
	return chain[0]
}

// thenBranch reads "guard then body". It reports whether that was C's, with braces.
func (p *parser) thenBranch(keyword *token, s *syntax.If) (braced bool) {
	intact := p.try(func() { s.Guard = p.guard() })
	if !intact {
		p.skipHeader()
	}
	if !p.accept(tThen) && p.noOpener(keyword, "then", intact) {
		return true
	}
	p.openThens++
	s.Then = p.branch(keyword, tElse)
	p.openThens--
	if p.dialect != syntax.Imp {
		s.Then = append(s.Then, p.stepsBeforeElse()...)
		p.checkElse(keyword)
	}
	return false
}

func (p *parser) branch(keyword *token, closer kind) []syntax.Stmt {
	if p.dialect == syntax.Imp {
		return p.sequence(closer)
	}
	return p.oneCommand(keyword)
}

// oneCommand reads a body in winskel or l1. Assertions in front of the command belong to
// the body too. Parentheses around the whole body leave no Block.
func (p *parser) oneCommand(keyword *token) (body []syntax.Stmt) {
	p.bodies++
	margin := p.margin
	defer func() { p.margin = margin }()
	for {
		if p.closerAt() != tInvalid || p.at(tSemicolon) {
			p.fail(p.gap(), CodeSyntax, "expected a command, found "+p.found(), "to do nothing, write `skip`")
		}
		ownLine := p.tok.first
		if ownLine && len(body) > 0 && !p.deeper(p.tok, margin) {
			p.fail(p.after(), CodeIndentation, "this body has an assertion, but no command under it", "to do nothing, write `skip`; or "+p.howToEnd(keyword))
		}
		if ownLine {
			p.margin = p.tok
		}
		switch s := p.statement().(type) {
		case *syntax.Step:
			body = append(body, s)
			if (p.at(tLeadsTo) || p.at(tImplies)) && p.peek(1).kind == tLBrace {
				p.next()
			}
		case *syntax.Declare:
			p.fail(s.Span, CodeSyntax, "a body that declares a variable must show where it ends", p.howToEnd(keyword))
		case *syntax.Block:
			if ownLine { // it may be only the first statement of the body
				p.dangling = keyword
			}
			return append(body, s.Body...)
		default:
			p.checkLayout()
			if p.dangling = keyword; wrapped(s) && !ownLine {
				p.dangling = nil
			}
			return append(body, s)
		}
	}
}

// wrapped reports whether s is an l1 expression in parentheses.
func wrapped(s syntax.Stmt) bool {
	eval, ok := s.(*syntax.Eval)
	return ok && eval.X.Head().Parenthesised
}

// stepsBeforeElse reads the assertions, and a semicolon, between a branch and its "else".
func (p *parser) stepsBeforeElse() (steps []syntax.Stmt) {
	for end := p.i + p.elseAhead(); p.i < end; {
		if p.at(tLBrace) {
			steps = append(steps, p.step())
		} else {
			p.next()
		}
	}
	return steps
}

// elseAhead returns the number of tokens before an "else", if those are only assertions
// and separators, or else 0.
func (p *parser) elseAhead() int {
	if p.ahead.from != p.tok { // every if that ends here asks
		p.ahead.from, p.ahead.tokens = p.tok, p.findElse()
	}
	return p.ahead.tokens
}

func (p *parser) findElse() int {
	for n, depth := 0, 0; ; n++ {
		switch k := p.peek(n).kind; {
		case k == tLBrace:
			depth++
		case k == tRBrace && depth > 0:
			depth--
		case depth == 0 && (k == tElse || k == tElif):
			return n
		case k == tEOF || depth == 0 && k != tSemicolon && k != tLeadsTo && k != tImplies:
			return 0
		}
	}
}

// A suspect is a construct whose closer is indented as if it were an outer construct's.
type suspect struct {
	keyword, closer *token
}

// close reads the od or fi of the construct that starts with keyword.
func (p *parser) close(keyword *token, closer kind) {
	k := p.closerAt()
	if closes(k, closer) {
		if p.suspect == nil && p.tok.first && p.tok.column < keyword.column && p.tok.column < p.lineStartOf(keyword).column {
			p.suspect = &suspect{keyword, p.tok}
		}
		if t := p.next(); t.kind == tEnd && !p.tok.first && p.at(keyword.kind) {
			p.complain(p.since(t.pos()), CodeForeign, fmt.Sprintf("`%s %s` is not a closer here", p.word(t), p.word(p.tok)), "write `"+closerText[closer]+"`")
			p.next()
		}
		return
	}
	p.unclosed(keyword, closer)
}
