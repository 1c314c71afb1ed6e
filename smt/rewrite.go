package smt

import "slices"

// Rebuild returns t with args in place of its own, simplified.
func (b *Builder) Rebuild(t *Term, args []*Term) *Term {
	if slices.Equal(t.args, args) {
		return t
	}
	switch t.op {
	case OpApply:
		return b.Apply(t.fn, args...)
	case OpNot:
		return b.Not(args[0])
	case OpAnd:
		return b.And(args...)
	case OpOr:
		return b.Or(args...)
	case OpIte:
		return b.Ite(args[0], args[1], args[2])
	case OpEq:
		return b.Eq(args[0], args[1])
	case OpLe:
		return b.Le(args[0], args[1])
	case OpSum:
		total := linear{constant: t.number}
		for i, arg := range args {
			total = total.plus(t.coefs[i], linearOf(arg))
		}
		return b.sum(total)
	case OpMul:
		product := args[0]
		for _, arg := range args[1:] {
			product = b.Mul(product, arg)
		}
		return product
	case OpDiv:
		return b.Div(args[0], args[1])
	case OpMod:
		return b.Mod(args[0], args[1])
	case OpSelect:
		return b.Select(args[0], args[1])
	case OpStore:
		return b.Store(args[0], args[1], args[2])
	case OpForall:
		return b.Forall(args[:len(args)-1], args[len(args)-1])
	}
	panic("smt: Rebuild of a term whose arguments are fixed")
}

// Rewriter returns a function that rebuilds a term from the leaves up and applies rule to
// each rebuilt subterm. It remembers its results, so one goroutine should use it at a time.
func (b *Builder) Rewriter(rule func(*Term) *Term) func(*Term) *Term {
	done := map[*Term]*Term{}
	var rewrite func(*Term) *Term
	rewrite = func(t *Term) *Term {
		if done[t] == nil {
			args := slices.Clone(t.args)
			for i, arg := range args {
				args[i] = rewrite(arg)
			}
			done[t] = rule(b.Rebuild(t, args))
		}
		return done[t]
	}
	return rewrite
}

// Substitute returns t with values[i] for the free occurrences of each variable vars[i].
// A quantifier that would capture a variable of a value has its own renamed.
func (b *Builder) Substitute(t *Term, vars, values []*Term) *Term {
	done := map[*Term]*Term{}
	for i, v := range vars {
		want(v.sort, values[i])
		done[v] = values[i]
	}
	var substitute func(*Term) *Term
	substitute = func(t *Term) *Term {
		switch {
		case !slices.ContainsFunc(t.free, func(v *Term) bool { return slices.Contains(vars, v) }):
			return t
		case done[t] != nil:
		case t.op == OpForall:
			done[t] = b.substituteUnder(t, vars, values)
		default:
			args := slices.Clone(t.args)
			for i, arg := range args {
				args[i] = substitute(arg)
			}
			done[t] = b.Rebuild(t, args)
		}
		return done[t]
	}
	return substitute(t)
}

func (b *Builder) substituteUnder(quantifier *Term, vars, values []*Term) *Term {
	last := len(quantifier.args) - 1
	bound, body := slices.Clone(quantifier.args[:last]), quantifier.args[last]
	var from, to []*Term
	for i, v := range vars {
		if slices.Contains(quantifier.free, v) {
			from, to = append(from, v), append(to, values[i])
		}
	}
	for i, v := range bound {
		inValue := func(value *Term) bool { return slices.Contains(value.free, bound[i]) }
		for slices.ContainsFunc(to, inValue) || bound[i] != v && slices.Contains(body.free, bound[i]) {
			bound[i] = b.Var(bound[i].name+"'", v.sort)
		}
		from, to = append(from, v), append(to, bound[i])
	}
	return b.Forall(bound, b.Substitute(body, from, to))
}
