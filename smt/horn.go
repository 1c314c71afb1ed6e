package smt

import (
	"context"
	"maps"
	"slices"
)

// hornOptions keep Z3 from rewriting the unknowns away, which would put quantifiers in its answer.
const hornOptions = "(set-logic HORN)(set-option :fp.xform.inline_linear false)" +
	"(set-option :fp.xform.inline_eager false)(set-option :fp.xform.slice false)"

// SolveHorn seeks bodies for predicates that make some Horn clauses true, with Z3's engine
// Spacer. The clauses are closed formulas of linear arithmetic. It returns a body over the
// Params of each unknown, or nil if it finds none, as is always so with cvc5. The bodies are
// the solver's word alone. The error is a [*SolverError] or that of ctx.
func (pool *Pool) SolveHorn(ctx context.Context, b *Builder, unknowns []*Func, clauses []*Term, budget Budget) ([]*Term, error) {
	if brandOf(pool.command) != z3 {
		return nil, nil
	}
	s, err := pool.Open(ctx, SessionOptions{Fresh: true})
	if err != nil {
		return nil, err
	}
	defer s.Close()
	s.command(hornOptions)
	s.Assert(clauses...)
	// Z3 reports an error for clauses that are beyond the engine, which is no fault of its own.
	if answer, _ := s.Check(ctx, budget); answer != Sat {
		return nil, ctx.Err()
	}
	replies, _ := s.ask(ctx, "(get-model)", 1, budget)
	if replies == nil {
		return nil, ctx.Err()
	}
	bodies := make([]*Term, len(unknowns))
	for i, f := range unknowns {
		bodies[i] = b.yes
		for _, def := range replies[0].list { // (define-fun name (params) Bool body)
			if len(def.list) != 5 || def.list[1].atom != s.funcs[f] || len(def.list[2].list) != len(f.Params) {
				continue
			}
			names := map[string]*Term{"true": b.yes, "false": b.no}
			for n, param := range def.list[2].list {
				if len(param.list) > 0 {
					names[param.list[0].atom] = f.Params[n]
				}
			}
			if bodies[i] = b.read(def.list[4], names); bodies[i] == nil || bodies[i].sort != Bool {
				return nil, nil
			}
		}
	}
	return bodies, nil
}

// read returns the term that a reply spells, or nil if it is none of linear arithmetic.
func (b *Builder) read(r reply, names map[string]*Term) *Term {
	if n, ok := r.integer(); ok {
		return b.Number(n)
	}
	if len(r.list) < 2 {
		return names[r.atom]
	}
	if r.list[0].atom == "let" && len(r.list) == 3 {
		inner := maps.Clone(names)
		for _, binding := range r.list[1].list {
			if len(binding.list) == 2 {
				inner[binding.list[0].atom] = b.read(binding.list[1], names)
			}
		}
		return b.read(r.list[2], inner)
	}
	var args []*Term
	for _, arg := range r.list[1:] {
		args = append(args, b.read(arg, names))
	}
	if slices.Contains(args, nil) {
		return nil
	}
	return b.operate(r.list[0].atom, args)
}

func (b *Builder) operate(op string, args []*Term) *Term {
	all := func(sort Sort) bool { return !slices.ContainsFunc(args, func(t *Term) bool { return t.sort != sort }) }
	binary := map[string]func(x, y *Term) *Term{
		"-": b.Sub, "*": b.Mul, "div": b.Div, "mod": b.Mod, "=": b.Eq, "<=": b.Le, "<": b.Lt,
		">=": func(x, y *Term) *Term { return b.Le(y, x) }, ">": func(x, y *Term) *Term { return b.Lt(y, x) },
	}
	switch {
	case op == "and" && all(Bool):
		return b.And(args...)
	case op == "or" && all(Bool):
		return b.Or(args...)
	case op == "not" && all(Bool):
		return b.Not(args[0])
	case op == "+" && all(Int):
		return b.Add(args...)
	case op == "-" && all(Int) && len(args) == 1:
		return b.Neg(args[0])
	case len(args) == 2 && (binary[op] != nil && all(Int) || op == "=" && all(Bool)):
		return binary[op](args[0], args[1])
	case op == "ite" && len(args) == 3 && args[0].sort == Bool && args[1].sort == args[2].sort:
		return b.Ite(args[0], args[1], args[2])
	}
	return nil
}
