package derive

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/internal/derive/rules"
	"github.com/hoare-imp/hoare/syntax"
)

// Before returns the weakest precondition of the code from a statement of a checked program
// to the next cut, as a condition "Given ⇒ Formula" for each claim on the way. Nothing is
// Known in them.
//
// It is not ok if the statement does nothing of its own, as a block does not, if it stands
// in a loop's guard, or if the precondition is too large to read.
func Before(ctx context.Context, program *syntax.Program, opts Options, s syntax.Stmt) (conditions []Condition, ok bool) {
	low := lower(program, opts)
	for _, u := range low.units {
		p := u.Procedure
		if !slices.ContainsFunc(p.Body, func(outer syntax.Stmt) bool { return overlap(outer, s) }) {
			continue
		}
		b := &builder{
			knowledge: explore(ctx, u, opts.Strict), ctx: ctx, program: low.Program, err: ctx.Err(),
			oblige: func(*premise, assertion.Claims) error { return nil },
		}
		claims, found := b.before(s, p.Body, assertion.Each(syntax.ClaimPostcondition, p.Ensures...))
		if !found || b.err != nil {
			return nil, false
		}
		conditions = flatten(Condition{Within: p.Name, From: s, Known: assertion.Truth(true)}, claims)
		for i, c := range conditions {
			if loop, isLoop := c.At.(*syntax.While); isLoop {
				for j, v := range u.logical[loop] {
					conditions[i].Earlier = append(conditions[i].Earlier, Earlier{v.Name, loop.Decreases[j], loop})
				}
			}
		}
		return conditions, true
	}
	return nil, false
}

// before finds the first of the statements that target was lowered to, and returns what must
// hold there for post to hold after body.
func (b *builder) before(target syntax.Stmt, body []syntax.Stmt, post assertion.Claims) (assertion.Claims, bool) {
	for i, s := range body {
		if b.err != nil || !overlap(s, target) {
			continue
		}
		if s.Extent().Start.Offset >= target.Extent().Start.Offset {
			_, pre := b.sequence(nil, body[i:], post)
			return pre, true
		}
		switch s := s.(type) {
		case *syntax.If:
			_, after := b.sequence(nil, body[i+1:], post)
			if pre, found := b.before(target, s.Then, after); found {
				return pre, true
			}
			return b.before(target, s.Else, after)
		case *syntax.While:
			_, down := rules.Measure(s, b.logical[s])
			return b.before(target, s.Body, slices.Concat(assertion.Each(syntax.ClaimInvariantPreserved, s.Invariants...), down))
		}
	}
	return nil, false
}

func overlap(a, b syntax.Node) bool {
	return a.Extent().Start.Offset < b.Extent().End.Offset && b.Extent().Start.Offset < a.Extent().End.Offset
}
