package smt

import (
	"math/big"
	"slices"
	"strings"
)

// minNamedSize is the size from which a repeated term gets a name.
const minNamedSize = 12

var opNames = map[Op]string{
	OpTrue: "true", OpFalse: "false", OpNot: "not", OpAnd: "and", OpOr: "or", OpIte: "ite",
	OpEq: "=", OpLe: "<=", OpMul: "*", OpDiv: "div", OpMod: "mod",
	OpSelect: "select", OpStore: "store", OpFill: "(as const " + string(Array) + ")",
}

// closed writes t, with a let for each large subterm that it repeats. The body of a
// quantifier inside has lets of its own.
func (s *Script) closed(w *strings.Builder, t *Term) {
	p := printer{Script: s, w: w}
	repeated := s.repeated(t)
	if len(repeated) > 0 {
		p.lets = map[*Term]string{}
	}
	for _, sub := range repeated {
		name := s.symbol("t")
		w.WriteString("(let ((" + name + " ")
		p.term(sub)
		w.WriteString(")) ")
		p.lets[sub] = name
	}
	p.term(t)
	w.WriteString(strings.Repeat(")", len(repeated)))
}

// repeated lists the large unnamed terms that occur twice in root, lower ones first.
func (s *Script) repeated(root *Term) []*Term {
	var repeated []*Term
	uses := map[*Term]int{}
	var count func(*Term)
	count = func(t *Term) {
		if t.size < minNamedSize || s.terms[t] != "" {
			return
		}
		uses[t]++
		if uses[t] == 2 {
			repeated = append(repeated, t)
		} else if uses[t] == 1 && t.op != OpForall {
			for _, arg := range t.args {
				count(arg)
			}
		}
	}
	count(root)
	slices.SortFunc(repeated, Compare)
	return repeated
}

func (s *Script) binders(vars []*Term) string {
	parts := make([]string, len(vars))
	for i, v := range vars {
		parts[i] = "(" + s.leaf(v) + " " + string(v.sort) + ")"
	}
	return "(" + strings.Join(parts, " ") + ")"
}

// leaf returns the symbol of a constant or variable.
func (s *Script) leaf(t *Term) string {
	if s.terms[t] == "" {
		s.terms[t] = s.symbol(t.name)
	}
	return s.terms[t]
}

type printer struct {
	*Script
	w    *strings.Builder
	lets map[*Term]string
}

func (p printer) term(t *Term) {
	switch {
	case p.lets[t] != "":
		p.w.WriteString(p.lets[t])
	case p.terms[t] != "" || t.op == OpConst || t.op == OpVar:
		p.w.WriteString(p.leaf(t))
	case t.op == OpNumber:
		p.number(t.number)
	case t.op == OpSum:
		p.linear(linear{t.number, t.args, t.coefs})
	case t.op == OpForall:
		p.quantifier(t)
	case t.op == OpApply && p.funcs[t.fn] == "":
		p.application(t.fn.Name, t.args) // in Term.String, which declares nothing
	case t.op == OpApply:
		p.application(p.funcs[t.fn], t.args)
	case (t.op == OpEq || t.op == OpLe) && p.spelledOut(t.args[0]):
		p.comparison(opNames[t.op], t.args[0])
	default:
		p.application(opNames[t.op], t.args)
	}
}

func (p printer) spelledOut(t *Term) bool {
	return t.op == OpSum && p.lets[t] == "" && p.terms[t] == ""
}

func (p printer) application(head string, args []*Term) {
	if len(args) == 0 {
		p.w.WriteString(head)
		return
	}
	p.w.WriteString("(" + head)
	for _, arg := range args {
		p.w.WriteByte(' ')
		p.term(arg)
	}
	p.w.WriteByte(')')
}

func (p printer) number(n *big.Int) {
	if n.Sign() < 0 {
		p.w.WriteString("(- " + n.String()[1:] + ")")
	} else {
		p.w.WriteString(n.String())
	}
}

// comparison writes "sum op 0" with the negative addends moved to the right. That reads
// better, and lets the solver see x = f(y) as an equation between two terms.
func (p printer) comparison(op string, sum *Term) {
	left, right := linear{constant: bigZero}, linear{constant: new(big.Int).Neg(sum.number)}
	for i, c := range sum.coefs {
		if c.Sign() > 0 {
			left.append(c, sum.args[i])
		} else {
			right.append(new(big.Int).Neg(c), sum.args[i])
		}
	}
	if len(left.atoms) == 0 {
		left.constant, right.constant = sum.number, bigZero
	}
	p.w.WriteString("(" + op + " ")
	p.linear(left)
	p.w.WriteByte(' ')
	p.linear(right)
	p.w.WriteByte(')')
}

func (p printer) linear(l linear) {
	addend := func(i int) {
		if l.coefs[i].Cmp(bigOne) == 0 {
			p.term(l.atoms[i])
			return
		}
		p.w.WriteString("(* ")
		p.number(l.coefs[i])
		p.w.WriteByte(' ')
		p.term(l.atoms[i])
		p.w.WriteByte(')')
	}
	switch {
	case len(l.atoms) == 0:
		p.number(l.constant)
	case len(l.atoms) == 1 && l.constant.Sign() == 0:
		addend(0)
	default:
		p.w.WriteString("(+")
		for i := range l.atoms {
			p.w.WriteByte(' ')
			addend(i)
		}
		if l.constant.Sign() != 0 {
			p.w.WriteByte(' ')
			p.number(l.constant)
		}
		p.w.WriteByte(')')
	}
}

func (p printer) quantifier(t *Term) {
	last := len(t.args) - 1
	p.w.WriteString("(forall " + p.binders(t.args[:last]) + " ")
	if t.trigger == nil {
		p.closed(p.w, t.args[last])
	} else {
		p.w.WriteString("(! ")
		p.closed(p.w, t.args[last])
		p.w.WriteString(" :pattern (")
		printer{Script: p.Script, w: p.w}.term(t.trigger)
		p.w.WriteString("))")
	}
	p.w.WriteByte(')')
}
