package parse

import (
	"fmt"
	"unicode"
	"unicode/utf8"

	"github.com/hoare-imp/hoare/syntax"
)

// In l1 commands and expressions are one category, and "(" may open either. So every
// piece is read once, in whichever form its first token suggests, and is converted if it
// turns out to stand in the other's place: by an Effect or by an Eval.

func (p *parser) inL1Code() bool { return p.dialect == syntax.L1 && !p.annotation }

func (p *parser) atOperand() bool {
	switch k := p.tok.kind; k {
	case tNumber, tTrue, tFalse, tLParen, tLBracket, tBang, tNot, tSub:
		return true
	default:
		return k.isName()
	}
}

// l1Command reads an assignment, a group or an expression, in the place of a command.
func (p *parser) l1Command() syntax.Stmt {
	start := p.tok.pos()
	if p.atAssignment() && (!p.follows(tLBracket) || p.elementAssigned()) {
		return p.assignment(start, p.target())
	}
	if p.tok.kind.isName() && !p.follows(tLParen) && !p.follows(tLBracket) && !isMetavariable(p.word(p.tok)) && p.atMistake() {
		return p.noStatement()
	}
	x := p.expr()
	if p.at(tBecomes) {
		p.fail(x.Extent(), CodeAssignment, "only a location can be assigned", "write it without `!`, as in `l := !l + 1`")
	}
	if effect, ok := x.(*syntax.Effect); ok {
		return &syntax.Block{Span: p.since(start), Body: effect.Body}
	}
	return &syntax.Eval{Span: p.since(start), X: x}
}

// atMistake reports whether the name that is next is more likely a broken statement than
// a location that lacks its "!".
func (p *parser) atMistake() bool {
	after := p.peek(1)
	return !after.first && (after.kind == tEq || !after.kind.isInfix() && after.kind != tRParen && after.kind != tSemicolon)
}

// elementAssigned looks past "a[…]" for the rest of an assignment.
func (p *parser) elementAssigned() bool {
	for n, depth := 1, 0; p.peek(n).kind != tEOF; n++ {
		if k := p.peek(n).kind; k == tLBracket {
			depth++
		} else if k == tRBracket {
			if depth--; depth == 0 {
				return p.peek(n+1).kind == tBecomes || p.peek(n+1).kind == tComma
			}
		}
	}
	return false
}

func (p *parser) deref() syntax.Expr {
	start := p.next().pos()
	name := p.name()
	name.Start, name.Deref = start, true
	return name
}

// isMetavariable reports whether name, like the N of "l := N", stands for a constant.
func isMetavariable(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(first)
}

// l1Operand reads an operand that starts with no operator.
func (p *parser) l1Operand() syntax.Expr {
	start, effects := p.tok, p.effects
	switch start.kind {
	case tSkip, tIf, tWhile:
		s := p.statement()
		return p.valueOf([]syntax.Stmt{s}, p.effects == effects)
	case tLParen:
		body := p.group(p.next())
		if len(body) == 0 {
			return &syntax.Effect{ExprHead: syntax.ExprHead{Span: p.since(start.pos()), Parenthesised: true}}
		}
		x := p.valueOf(body, p.effects == effects)
		x.Head().Parenthesised = true
		return p.postfix(start.pos(), x)
	}
	x := p.postfix(start.pos(), p.atom())
	name, _ := syntax.Target(x)
	if name != nil && p.at(tBecomes) {
		p.becomes()
		s := &syntax.Assign{Targets: []syntax.Expr{x}, Values: []syntax.Expr{p.expr()}}
		s.Span = p.since(start.pos())
		return p.valueOf([]syntax.Stmt{s}, false)
	}
	if _, call := x.(*syntax.Call); start.kind.isName() && !call {
		if p.bareReads++; isBareRead(x) && !isMetavariable(p.word(start)) {
			p.complain(start.span(), CodeSyntax, fmt.Sprintf("in the l1 dialect `%s` is a location, and not its contents", p.word(start)),
				fmt.Sprintf("write `!%s` to read it", p.word(start)))
		}
	}
	return x
}

// isBareRead reports whether x starts by reading a whole variable.
func isBareRead(x syntax.Expr) bool {
	for {
		switch e := x.(type) {
		case *syntax.Name:
			return true
		case *syntax.Unary:
			x = e.X
		default:
			return false
		}
	}
}

// valueOf makes an operand of commands. Pure says that no Effect is inside them.
func (p *parser) valueOf(body []syntax.Stmt, pure bool) syntax.Expr {
	if eval, ok := body[0].(*syntax.Eval); ok && len(body) == 1 {
		return eval.X
	}
	if pure {
		if x := asExpr(body); x != nil {
			return x
		}
	}
	p.effects++
	span := syntax.Span{Start: body[0].Extent().Start, End: body[len(body)-1].Extent().End}
	return &syntax.Effect{ExprHead: head(span), Body: body}
}

// asExpr returns the expression that body is, or nil if it has a proper command.
func asExpr(body []syntax.Stmt) syntax.Expr {
	if len(body) != 1 {
		return nil
	}
	switch s := body[0].(type) {
	case *syntax.Eval:
		return s.X
	case *syntax.If:
		if _, star := s.Guard.(*syntax.Star); star {
			return nil
		}
		if then, otherwise := asExpr(s.Then), asExpr(s.Else); then != nil && otherwise != nil {
			return &syntax.Conditional{ExprHead: head(s.Span), Cond: s.Guard, Then: then, Else: otherwise}
		}
	}
	return nil
}

// checkEffects refuses a var inside an operand. It runs last, for only then is it known
// which groups are operands.
func (p *parser) checkEffects() {
	inside := func(n syntax.Node) bool {
		if s, ok := n.(*syntax.Declare); ok {
			p.complain(s.Span, CodeSyntax, "a `var` cannot stand inside an operand", "declare it before the expression")
		}
		return true
	}
	outside := func(n syntax.Node) bool {
		_, effect := n.(*syntax.Effect)
		if effect {
			syntax.Inspect(n, inside)
		}
		return !effect
	}
	for _, d := range p.program.Procedures {
		syntax.Inspect(d, outside)
	}
	syntax.Inspect(p.program.Main, outside)
}
