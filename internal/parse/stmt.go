package parse

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// sequence reads statements up to a token that closes it or a construct around it.
func (p *parser) sequence(closer kind) (body []syntax.Stmt) {
	margin := p.margin
	p.open, p.margin = append(p.open, closer), p.lineStart()
	for from := p.i; !p.atSequenceEnd(); {
		if p.accept(tSemicolon) {
			continue
		}
		if p.tok.first || p.i == from {
			p.margin = p.tok
		}
		start := p.i
		ok := p.try(func() {
			s := p.statement()
			body = append(body, s)
			p.checkLayout()
			p.separator(s)
		})
		if !ok {
			if p.i == start {
				p.next()
			}
			p.skipStatement()
		}
	}
	p.open, p.margin, p.dangling = p.open[:len(p.open)-1], margin, nil
	return body
}

// closerAt returns the kind of the next token if that ends a sequence, else tInvalid.
func (p *parser) closerAt() kind {
	switch k := p.tok.kind; k {
	case tEOF, tOd, tFi, tRParen, tRBrace:
		return k
	case tElse, tElif:
		return tElse
	case tDone, tEnd:
		if !p.atAssignment() && !p.atInvoke() {
			return k
		}
	}
	return tInvalid
}

// closes reports whether a token of kind k may end a sequence that awaits closer.
func closes(k, closer kind) bool {
	switch k {
	case tDone:
		return closer == tOd
	case tEnd:
		return closer == tOd || closer == tFi || closer == tElse
	case tFi:
		return closer == tFi || closer == tElse
	}
	return k == closer
}

func (p *parser) atSequenceEnd() bool {
	k := p.closerAt()
	return k != tInvalid && (k == tEOF || p.awaits(k) || p.atWrongCloser())
}

func (p *parser) awaits(k kind) bool {
	return slices.ContainsFunc(p.open, func(closer kind) bool { return closes(k, closer) })
}

// separator reads what stands between s and the next statement.
func (p *parser) separator(s syntax.Stmt) {
	switch s.(type) {
	case *syntax.Step:
		if p.accept(tSemicolon); (p.at(tLeadsTo) || p.at(tImplies)) && p.peek(1).kind == tLBrace {
			p.next()
		}
	case *syntax.Declare:
	default:
		if !p.tok.first && !p.at(tSemicolon) && !p.at(tLBrace) && p.closerAt() == tInvalid {
			p.noSeparator()
		}
	}
}

func (p *parser) statement() syntax.Stmt {
	outer := p.enter()
	p.dangling = nil
	s := p.bareStatement()
	p.leave(outer)
	return s
}

func (p *parser) bareStatement() syntax.Stmt {
	if p.peek(1).kind == tBecomes && p.atKeyword() {
		p.noName()
	}
	if s := p.specification(); s != nil {
		return s
	}
	start := p.tok
	switch {
	case p.accept(tSkip):
		return &syntax.Skip{Span: start.span()}
	case p.at(tVar):
		return p.declare()
	case p.at(tIf):
		return p.ifStatement()
	case p.at(tWhile):
		return p.while()
	case p.dialect == syntax.L1 && p.closerAt() == tInvalid && p.atOperand():
		return p.l1Command()
	case p.accept(tLParen):
		body := p.group(start)
		return &syntax.Block{Span: p.since(start.pos()), Body: body}
	case p.atAssignment():
		return p.assignment(start.pos(), p.target())
	}
	return p.noStatement()
}

// specification reads a statement that all dialects write alike, if one is next.
func (p *parser) specification() syntax.Stmt {
	start := p.tok.pos()
	switch {
	case p.accept(tAssert):
		cond := p.formula()
		return &syntax.Assert{Span: p.since(start), Cond: cond}
	case p.accept(tAssume):
		cond := p.formula()
		return &syntax.Assume{Span: p.since(start), Cond: cond}
	case p.accept(tHavoc):
		names := commaList(p, p.name)
		return &syntax.Havoc{Span: p.since(start), Names: names}
	case p.at(tLBrace):
		return p.step()
	case p.atInvoke():
		return p.invoke(start, nil)
	}
	return nil
}

// group reads the rest of "( seq )".
func (p *parser) group(paren *token) []syntax.Stmt {
	body := p.sequence(tRParen)
	p.shut(paren, tRParen)
	return body
}

func (p *parser) step() syntax.Stmt {
	brace := p.next()
	double := p.accept(tLBrace)
	s := &syntax.Step{}
	ok := p.try(func() {
		if p.bracedStatements(brace) {
			return
		}
		s.Cond = p.formula()
		if p.shut(brace, tRBrace); double {
			p.shut(brace, tRBrace)
		}
	})
	if !ok {
		p.skipAssertion()
	}
	s.Span = p.since(brace.pos())
	return s
}

func (p *parser) declare() syntax.Stmt {
	start := p.next().pos()
	s := &syntax.Declare{Names: commaList(p, p.name)}
	switch name := s.Names[0].Text; {
	case p.at(tDot) || p.at(tSemicolon):
		p.notation.Scope = cmp.Or(p.notation.Scope, spelling(p.next()))
	case p.at(tColon):
		p.fail(p.tok.span(), CodeForeign, "a `var` has no written type", fmt.Sprintf("write `var %s;`: the type is inferred", name))
	case !p.tok.first:
		p.fail(p.tok.span(), CodeSyntax, "expected `;` or `·` after the variables, found "+p.found(),
			fmt.Sprintf("declare first and then assign: `var %s; %[1]s := …`", name))
	}
	s.Span = p.since(start)
	return s
}

func (p *parser) atAssignment() bool {
	after := p.peek(1).kind
	return p.tok.kind.isName() && (after == tBecomes || after == tComma || p.follows(tLBracket))
}

func (p *parser) atInvoke() bool {
	return p.tok.kind.isName() && p.follows(tLParen) && p.procedures[p.word(p.tok)]
}

func (p *parser) target() syntax.Expr {
	name := p.name()
	if p.tok.first || !p.at(tLBracket) {
		return name
	}
	element := p.index(name.Start, name)
	if _, ok := element.(*syntax.Index); !ok || p.at(tLBracket) {
		p.fail(element.Extent(), CodeAssignment, "only a variable or one of its elements can be assigned", "arrays and maps have one index")
	}
	return element
}

// becomes reads the operator of an assignment.
func (p *parser) becomes() {
	if p.at(tBecomes) {
		p.notation.Assign = cmp.Or(p.notation.Assign, spelling(p.next()))
		return
	}
	p.noBecomes()
}

// assignment reads the rest of an assignment, or of a call that has results.
func (p *parser) assignment(start syntax.Pos, first syntax.Expr) syntax.Stmt {
	s := &syntax.Assign{Targets: []syntax.Expr{first}}
	for p.accept(tComma) {
		s.Targets = append(s.Targets, p.target())
	}
	if p.dialect == syntax.K {
		p.kBecomes()
	} else {
		p.becomes()
	}
	if p.atInvoke() {
		return p.invoke(start, s.Targets)
	}
	s.Values = p.exprs()
	s.Span = p.since(start)
	if len(s.Values) != len(s.Targets) {
		p.miscount(s)
	}
	return s
}

func (p *parser) invoke(start syntax.Pos, targets []syntax.Expr) syntax.Stmt {
	name := p.name()
	s := &syntax.Invoke{Name: name.Text, NameSpan: name.Span}
	for _, target := range targets {
		result, ok := target.(*syntax.Name)
		if !ok {
			p.fail(target.Extent(), CodeAssignment, "a procedure's result cannot go straight into an element", "assign it to a variable first")
		}
		s.Results = append(s.Results, result)
	}
	s.Args = p.bracketed(tRParen, p.formula)
	s.Span = p.since(start)
	if !p.tok.first && (p.tok.kind.isInfix() || p.at(tComma)) {
		p.fail(name.Span, CodeSyntax, fmt.Sprintf("a call of `%s` is a statement, and cannot be part of an expression", s.Name),
			"assign its result to a variable first")
	}
	return s
}
