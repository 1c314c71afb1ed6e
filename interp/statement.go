package interp

import (
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// price returns the steps of one pass through a sequence, by its longest path. They are
// counted in advance, at each loop head and call, so that other statements need not count.
func price(body []syntax.Stmt) (steps int64) {
	for _, s := range body {
		switch s := s.(type) {
		case *syntax.If:
			steps += 1 + expressionPrice(s.Guard) + max(price(s.Then), price(s.Else))
		case *syntax.Block:
			steps += price(s.Body)
		case *syntax.Assign, *syntax.Invoke, *syntax.Eval:
			steps += 1 + expressionPrice(s)
		default:
			steps++
		}
	}
	return steps
}

// expressionPrice returns the extra steps of an expression that is long or has effects.
func expressionPrice(n syntax.Node) (steps int64) {
	var nodes int64
	syntax.Inspect(n, func(n syntax.Node) bool {
		nodes++
		effect, ok := n.(*syntax.Effect)
		if ok {
			steps += price(effect.Body)
		}
		return !ok
	})
	return steps + nodes/8
}

// sequence compiles statements, and forgets their vars when they are done.
//
//	⟨c₁, σ⟩ ⇓ σ′    ⟨c₂, σ′⟩ ⇓ σ″
//	─────────────────────────────
//	       ⟨c₁; c₂, σ⟩ ⇓ σ″
func (c *compiler) sequence(body []syntax.Stmt) action {
	actions := c.actions(body)
	if len(actions) == 1 {
		return actions[0]
	}
	return func(r *run) {
		for _, a := range actions {
			a(r)
		}
	}
}

func (c *compiler) actions(body []syntax.Stmt) []action {
	c.enter()
	defer c.leave()
	var actions []action
	var locals []int
	for _, s := range body {
		if a := c.statement(s); a != nil {
			actions = append(actions, a)
		}
		if d, ok := s.(*syntax.Declare); ok && c.nesting > 1 {
			for _, name := range d.Names {
				if name.Var.Kind == syntax.Local && !slices.Contains(c.source.Outputs, name.Var) {
					locals = append(locals, c.slot(place{v: name.Var}))
				}
			}
		}
	}
	if locals != nil {
		actions = append(actions, func(r *run) {
			for _, slot := range locals {
				r.cells[slot] = Value{}
			}
		})
	}
	return actions
}

// statement returns nil for a statement that does nothing.
func (c *compiler) statement(s syntax.Stmt) action {
	c.enter()
	defer c.leave()
	switch s := s.(type) {
	case *syntax.Skip:
		return nil
	case *syntax.Assign:
		return c.assignment(s)
	case *syntax.Invoke:
		return c.invocation(s)
	case *syntax.Declare:
		return c.declaration(s)
	case *syntax.Havoc:
		return c.havoc(s.Names)
	case *syntax.If:
		return c.conditional(s)
	case *syntax.While:
		return c.loop(s)
	case *syntax.Block:
		return c.sequence(s.Body)
	case *syntax.Assert:
		claims := c.claims(syntax.ClaimAssert, s.Cond)
		return func(r *run) { claims.test(r, 0) }
	case *syntax.Step:
		if c.decorations[s] {
			return nil
		}
		claims := c.claims(syntax.ClaimStep, s.Cond)
		return func(r *run) { claims.test(r, 0) }
	case *syntax.Assume:
		conditions := c.conjuncts(s.Cond)
		return func(r *run) { r.assume(conditions, Abandoned, "an assumption is false, so this run does not count") }
	case *syntax.Eval:
		x := c.value(s.X)
		return func(r *run) { r.last = x(r) }
	}
	panic(fmt.Sprintf("interp: unknown statement %T", s))
}

// conditional is the rule
//
//	⟨b, σ⟩ ⇓ true    ⟨c₁, σ⟩ ⇓ σ′
//	────────────────────────────────   and its twin for false
//	⟨if b then c₁ else c₂ fi, σ⟩ ⇓ σ′
func (c *compiler) conditional(s *syntax.If) action {
	g, short := c.guard(s.Guard)
	then, otherwise := c.sequence(s.Then), c.sequence(s.Else)
	full := func(r *run) {
		if g.full(r) {
			then(r)
		} else {
			otherwise(r)
		}
	}
	if !short {
		return full
	}
	return func(r *run) {
		switch x, ok := g.variable(r); {
		case !ok:
			full(r)
		case g.admits(x):
			then(r)
		default:
			otherwise(r)
		}
	}
}

// loop is the rules
//
//	      ⟨b, σ⟩ ⇓ false          ⟨b, σ⟩ ⇓ true    ⟨c, σ⟩ ⇓ σ′    ⟨while b do c od, σ′⟩ ⇓ σ″
//	────────────────────────    ───────────────────────────────────────────────────────────
//	⟨while b do c od, σ⟩ ⇓ σ                     ⟨while b do c od, σ⟩ ⇓ σ″
func (c *compiler) loop(s *syntax.While) action {
	if s.Decoration != nil {
		c.decorations[s.Decoration] = true
	}
	g, short := c.guard(s.Guard)
	body, head := c.actions(s.Body), c.loopHead(s)
	steps := 1 + expressionPrice(s.Guard) + price(s.Body)
	annotated := len(s.Invariant())+len(s.Decreases) > 0
	return func(r *run) {
		outer := r.at
		r.at = s
		watched := r.options.AtLoopHead != nil || annotated && !r.options.SkipAids
		if short && !watched {
			r.hurry(g, steps, body)
		}
		for iteration := int64(0); ; iteration++ {
			if watched {
				head(r, iteration)
			}
			if !g.full(r) {
				break
			}
			r.spend(steps)
			for _, a := range body {
				a(r)
			}
		}
		r.at = outer
	}
}

// assignment is the rule
//
//	       ⟨e, σ⟩ ⇓ v
//	───────────────────────
//	⟨x := e, σ⟩ ⇓ σ[x ↦ v]
func (c *compiler) assignment(s *syntax.Assign) action {
	name, index := syntax.Target(s.Targets[0])
	if len(s.Targets) > 1 || c.language.FixedStore || c.language.AssignResult == syntax.AssignValue {
		return c.parallelAssignment(s)
	}
	slot := c.slot(place{v: name.Var})
	switch {
	case index != nil:
		i, x := c.operand(index), c.operand(s.Values[0])
		return func(r *run) { r.storeElement(s.Targets[0], slot, name, i.get(r), x.get(r)) }
	case name.Var.Type == syntax.Int:
		return c.assignInteger(slot, s.Values[0])
	}
	x := c.value(s.Values[0])
	return func(r *run) { r.cells[slot] = x(r) }
}

// parallelAssignment evaluates the indices, then the values, and then stores.
func (c *compiler) parallelAssignment(s *syntax.Assign) action {
	n := len(s.Targets)
	indices, values, slots := make([]code, n), make([]code, n), make([]int, n)
	names := make([]*syntax.Name, n)
	for i, target := range s.Targets {
		name, index := syntax.Target(target)
		if index != nil {
			indices[i] = c.value(index)
		}
		names[i], slots[i], values[i] = name, c.slot(place{v: name.Var}), c.value(s.Values[i])
	}
	first := c.temporaries(2 * n)
	fixed, yields := c.language.FixedStore, c.language.AssignResult == syntax.AssignValue
	return func(r *run) {
		index, value := r.cells[first:first+n], r.cells[first+n:first+2*n]
		for i, x := range indices {
			if x != nil {
				index[i] = x(r)
			}
		}
		for i, x := range values {
			value[i] = x(r)
		}
		for i, slot := range slots {
			if fixed && names[i].Var.Kind == syntax.Global {
				r.read(slot, names[i])
			}
			if indices[i] != nil {
				r.storeElement(s.Targets[i], slot, names[i], index[i].n, value[i].n)
			} else {
				r.cells[slot] = value[i]
			}
		}
		if yields {
			r.last = value[n-1]
		}
	}
}

func (r *run) storeElement(target syntax.Expr, slot int, name *syntax.Name, index, n integer.Int) {
	cell := r.read(slot, name)
	if cell.t.frozen {
		r.spend(8 + 2*bulk(*cell))
		cell.t = cell.t.clone()
	}
	if !index.IsSmall() {
		r.spend(keyCost(index))
	}
	if !cell.t.store(index, n) {
		r.fail(r.failure(syntax.ClaimIndex, target, *cell, number(index)))
	}
	if cell.kind == mapKind {
		if r.spend(4); cell.t.size() > maxLength {
			r.end(OverLimit, target, errTooLong.Error())
		}
	}
}

func (c *compiler) declaration(s *syntax.Declare) action {
	if len(s.Names) == 0 || s.Names[0].Var.Kind != syntax.Local {
		return nil
	}
	if c.language.Uninit == syntax.UninitJunk {
		return c.havoc(s.Names)
	}
	slots, values := c.slotsOf(s.Names), make([]Value, len(s.Names))
	if c.language.Uninit == syntax.UninitZero {
		for i, name := range s.Names {
			values[i] = Zero(name.Var.Type)
		}
	}
	return func(r *run) {
		for i, slot := range slots {
			r.cells[slot] = values[i]
		}
	}
}

func (c *compiler) havoc(names []*syntax.Name) action {
	slots, fixed := c.slotsOf(names), c.language.FixedStore
	return func(r *run) {
		for i, slot := range slots {
			if fixed && names[i].Var.Kind == syntax.Global {
				r.read(slot, names[i])
			}
			r.cells[slot] = r.choose(names[i], names[i].Var)
		}
	}
}

func (c *compiler) slotsOf(names []*syntax.Name) []int {
	slots := make([]int, len(names))
	for i, name := range names {
		slots[i] = c.slot(place{v: name.Var})
	}
	return slots
}
