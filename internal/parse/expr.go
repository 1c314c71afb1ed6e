package parse

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"

	"github.com/hoare-imp/hoare/syntax"
)

func head(span syntax.Span) syntax.ExprHead { return syntax.ExprHead{Span: span} }

func (p *parser) expr() syntax.Expr { return p.binary(0) }

func (p *parser) exprs() []syntax.Expr { return commaList(p, p.expr) }

func commaList[T any](p *parser, item func() T) []T {
	list := []T{item()}
	for p.accept(tComma) {
		list = append(list, item())
	}
	return list
}

// formula reads an expression in an annotation.
func (p *parser) formula() syntax.Expr { return p.formulaAt(0) }

func (p *parser) formulaAt(least int) syntax.Expr {
	outer := p.annotation
	p.annotation = true
	e := p.binary(least)
	p.annotation = outer
	return e
}

// binary reads an expression whose operators all have at least the given precedence.
func (p *parser) binary(least int) syntax.Expr {
	outer, start := p.enter(), p.tok.pos()
	x := p.unary()
	for p.tok.kind.isInfix() {
		op := operators[p.tok.kind]
		level := op.Precedence()
		if level < least {
			break
		}
		if op.IsComparison() {
			x = p.comparisons(start, x)
			continue
		}
		if !op.GroupsRight() {
			level++
		}
		p.operator()
		y := p.binary(level)
		x = &syntax.Binary{ExprHead: head(p.since(start)), Op: op, X: x, Y: y}
		p.grow()
	}
	p.leave(outer)
	return x
}

// comparisons reads the rest of "x < y", or of a chain "x < y <= z".
func (p *parser) comparisons(start syntax.Pos, x syntax.Expr) syntax.Expr {
	var chain syntax.Expr
	for from := start; ; {
		op := p.operator()
		before, effects, middle := p.shape, p.effects, p.tok.pos()
		p.shape = shape{}
		y := p.binary(op.Precedence() + 1)
		link := &syntax.Binary{ExprHead: head(p.since(from)), Op: op, X: x, Y: y}
		if chain == nil {
			chain = link
		} else {
			chain = &syntax.Binary{ExprHead: head(p.since(start)), Op: syntax.And, X: chain, Y: link, Chained: true}
		}
		more := operators[p.tok.kind].IsComparison()
		if more {
			p.share(y, p.effects > effects)
		}
		p.merge(before)
		p.grow()
		if !more {
			return chain
		}
		x, from = y, middle
	}
}

// share checks a chain's middle operand, which stands in the tree twice.
func (p *parser) share(middle syntax.Expr, hasEffect bool) {
	if hasEffect {
		p.complain(middle.Extent(), CodeSyntax, "the middle of a chain of comparisons cannot have an effect",
			"it is unclear whether it would happen once or twice: store the value in a location first")
	}
	if p.shape.chains++; p.shape.chains > MaxChains {
		p.exceed(fmt.Sprintf("chains of comparisons are nested more deeply than the limit of %d", MaxChains))
	}
}

func (p *parser) unary() syntax.Expr {
	start := p.tok.pos()
	switch p.tok.kind {
	case tBang, tNot:
		bang := p.at(tBang) && p.peek(1).kind.isName() && (p.peek(2).kind != tLParen || p.peek(2).first)
		if bang && p.dialect == syntax.L1 {
			return p.postfix(start, p.deref())
		}
		e := &syntax.Unary{Op: p.operator()}
		e.X = p.binary(e.Op.Precedence())
		e.Span = p.since(start)
		if bang {
			p.bangs = append(p.bangs, e)
		}
		return e
	case tSub:
		p.operator()
		literal := p.at(tNumber)
		x := p.binary(syntax.Neg.Precedence())
		if n, ok := x.(*syntax.Number); ok && literal {
			n.Start = start
			n.Value.Neg(n.Value)
			return n
		}
		return &syntax.Unary{ExprHead: head(p.since(start)), Op: syntax.Neg, X: x}
	case tForall, tExists:
		return p.quantifier()
	}
	if p.inL1Code() {
		return p.l1Operand()
	}
	if p.at(tIf) {
		return p.conditional()
	}
	return p.postfix(start, p.atom())
}

func (p *parser) postfix(start syntax.Pos, x syntax.Expr) syntax.Expr {
	for !p.tok.first {
		switch {
		case p.accept(tBang):
			x = &syntax.Unary{ExprHead: head(p.since(start)), Op: syntax.Factorial, X: x}
		case p.at(tLBracket):
			x = p.index(start, x)
		default:
			return x
		}
		p.grow()
	}
	return x
}

func (p *parser) index(start syntax.Pos, x syntax.Expr) syntax.Expr {
	bracket := p.next()
	index := p.expr()
	if p.at(tBecomes) {
		p.becomes()
		value := p.expr()
		p.shut(bracket, tRBracket)
		return &syntax.Update{ExprHead: head(p.since(start)), X: x, Index: index, Value: value}
	}
	p.shut(bracket, tRBracket)
	return &syntax.Index{ExprHead: head(p.since(start)), X: x, Index: index}
}

func (p *parser) atom() syntax.Expr {
	t := p.tok
	switch {
	case t.kind.isName() && p.follows(tLParen):
		p.next()
		args := p.bracketed(tRParen, p.expr)
		return &syntax.Call{ExprHead: head(p.since(t.pos())), Name: p.word(t), Args: args}
	case t.kind.isName():
		return p.name()
	case p.accept(tNumber):
		return number(t.span(), p.word(t))
	case p.accept(tTrue) || p.accept(tFalse):
		if !p.spelt[tTrue] {
			p.spelt[tTrue], p.notation.Capitals = true, p.word(t) == "True" || p.word(t) == "False"
		}
		return &syntax.Truth{ExprHead: head(t.span()), Value: t.kind == tTrue}
	case p.at(tOld) && p.follows(tLParen):
		p.next()
		x := p.parenthesised()
		return &syntax.Old{ExprHead: head(p.since(t.pos())), X: x}
	case p.at(tLParen):
		x := p.parenthesised()
		x.Head().Parenthesised = true
		return x
	case p.at(tLBracket):
		elems := p.bracketed(tRBracket, p.expr)
		return &syntax.ArrayLit{ExprHead: head(p.since(t.pos())), Elems: elems}
	}
	p.noOperand()
	return nil
}

func number(span syntax.Span, digits string) *syntax.Number {
	n := new(struct { // one allocation for all three
		syntax.Number
		value big.Int
		word  [1]big.Word
	})
	n.Span, n.Value = span, &n.value
	if small, err := strconv.ParseUint(digits, 10, 32); err == nil {
		n.word[0] = big.Word(small)
		n.value.SetBits(n.word[:])
	} else {
		n.value.SetString(digits, 10)
	}
	return &n.Number
}

func (p *parser) parenthesised() syntax.Expr {
	paren := p.next()
	x := p.expr()
	p.shut(paren, tRParen)
	return x
}

// bracketed reads an opening bracket, a list that may be empty, and the closer.
func (p *parser) bracketed(closer kind, item func() syntax.Expr) (list []syntax.Expr) {
	opener := p.next()
	if !p.at(closer) {
		list = commaList(p, item)
	}
	p.shut(opener, closer)
	return list
}

func (p *parser) name() *syntax.Name {
	if !p.tok.kind.isName() {
		p.noName()
	}
	t := p.next()
	return &syntax.Name{ExprHead: head(t.span()), Text: p.word(t)}
}

func (p *parser) conditional() syntax.Expr {
	start := p.next().pos()
	e := &syntax.Conditional{Cond: p.expr()}
	p.expect(tThen, "`then`")
	e.Then = p.expr()
	if !p.accept(tElse) {
		p.fail(p.gap(), CodeSyntax, "expected `else`, found "+p.found(), "an `if` that gives a value has the form `if c then a else b`, and chains with `else if`")
	}
	e.Else = p.expr()
	e.Span = p.since(start)
	return e
}

// quantifier reads "forall i, j. P", "forall i j :: P" or "forall i j, P".
func (p *parser) quantifier() syntax.Expr {
	start := p.tok.pos()
	e := &syntax.Quantifier{Op: p.operator()}
	n := 0
	for p.peek(n).kind.isName() || p.peek(n).kind == tComma {
		n++
	}
	end := p.peek(n).kind
	commasJoin := end == tDot || end == tColons || end == tColon
	for more := true; more; {
		e.Bound = append(e.Bound, p.name())
		if p.at(tColon) && p.peek(1).kind == tInt {
			p.next()
			p.next()
		}
		if p.at(tName) && p.word(p.tok) == "in" {
			break
		}
		more = p.tok.kind.isName() || commasJoin && p.accept(tComma)
	}
	if !p.at(tDot) && !p.at(tColons) && !p.at(tComma) && !p.at(tColon) {
		p.fail(p.gap(), CodeSyntax, "expected `.` after the quantified variables, found "+p.found(),
			"quantifiers range over all integers; bound them in the body, as in `forall i. 0 <= i < n ==> P` or `exists i. 0 <= i < n and P`")
	}
	if binder := p.next(); binder.kind != tColon {
		p.notation.Binder = cmp.Or(p.notation.Binder, spelling(binder))
	}
	e.Body = p.expr()
	e.Span = p.since(start)
	return e
}

// guard reads the condition of an if or a while.
func (p *parser) guard() syntax.Expr {
	switch {
	case p.at(tMul):
		return &syntax.Star{ExprHead: head(p.next().span())}
	case p.at(tLParen) && p.peek(1).kind == tMul && p.peek(2).kind == tRParen:
		p.next()
		star := &syntax.Star{ExprHead: syntax.ExprHead{Span: p.next().span(), Parenthesised: true}}
		p.next()
		return star
	}
	return p.expr()
}
