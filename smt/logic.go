package smt

import "slices"

// maxSpliced is the most operands that one "and", "or" or product takes over from
// another. Without a limit, a chain of n of them would take space n².
const maxSpliced = 16

// Not returns ¬p.
func (b *Builder) Not(p *Term) *Term {
	want(Bool, p)
	switch p.op {
	case OpTrue:
		return b.no
	case OpFalse:
		return b.yes
	case OpNot:
		return p.args[0]
	case OpLe:
		return b.Lt(b.zero, p.args[0])
	}
	return b.node(OpNot, Bool, p)
}

// And returns the conjunction of ps.
func (b *Builder) And(ps ...*Term) *Term { return b.junction(OpAnd, b.yes, b.no, ps) }

// Or returns the disjunction of ps.
func (b *Builder) Or(ps ...*Term) *Term { return b.junction(OpOr, b.no, b.yes, ps) }

// Implies returns p ⇒ q.
func (b *Builder) Implies(p, q *Term) *Term { return b.Or(b.Not(p), q) }

func (b *Builder) junction(op Op, neutral, decisive *Term, ps []*Term) *Term {
	want(Bool, ps...)
	args := make([]*Term, 0, len(ps))
	for _, p := range ps {
		switch {
		case p == decisive:
			return decisive
		case p.op == op && len(p.args) <= maxSpliced:
			args = append(args, p.args...)
		case p != neutral && (len(args) > maxSpliced || !slices.Contains(args, p)):
			args = append(args, p)
		}
	}
	switch len(args) {
	case 0:
		return neutral
	case 1:
		return args[0]
	}
	return b.node(op, Bool, args...)
}

// Ite returns "if c then x else y".
func (b *Builder) Ite(c, x, y *Term) *Term {
	want(Bool, c)
	want(x.sort, y)
	switch {
	case c == b.yes || x == y:
		return x
	case c == b.no:
		return y
	case c.op == OpNot:
		return b.Ite(c.args[0], y, x)
	case x.sort == Bool:
		return b.And(b.Implies(c, x), b.Or(c, y))
	case x.sort == Int:
		return b.integerIte(c, x, y)
	}
	return b.node(OpIte, x.sort, c, x, y)
}

// Eq returns x = y, for terms of any one sort. Arrays are equal if they agree everywhere.
func (b *Builder) Eq(x, y *Term) *Term {
	want(x.sort, y)
	if x.sort == Int {
		return b.integerEq(x, y)
	}
	if Compare(y, x) < 0 {
		x, y = y, x
	}
	switch {
	case x == y:
		return b.yes
	case x == b.yes:
		return y
	case y == b.yes:
		return x
	case x == b.no:
		return b.Not(y)
	case y == b.no:
		return b.Not(x)
	}
	return b.node(OpEq, Bool, x, y)
}

// Forall returns ∀vars. body.
func (b *Builder) Forall(vars []*Term, body *Term) *Term { return b.Axiom(vars, body, nil) }

// Exists returns ∃vars. body.
func (b *Builder) Exists(vars []*Term, body *Term) *Term {
	return b.Not(b.Forall(vars, b.Not(body)))
}

// Axiom returns ∀vars. body, with the advice to instantiate it for each term that matches
// trigger. A trigger must mention all the variables.
func (b *Builder) Axiom(vars []*Term, body, trigger *Term) *Term {
	want(Bool, body)
	var used []*Term
	for _, v := range vars {
		if slices.Contains(body.free, v) && !slices.Contains(used, v) {
			used = append(used, v)
		}
	}
	if len(used) == 0 {
		return body
	}
	if len(used) < len(vars) {
		trigger = nil
	}
	return b.intern(Term{op: OpForall, sort: Bool, args: append(used, body), trigger: trigger})
}
