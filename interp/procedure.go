package interp

import (
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// A procedure is compiled when it is first run. Its first cells are its source's Vars.
type procedure struct {
	*layout
	machine *Machine
	source  *syntax.Procedure

	params, results []int
	requires        []conjunct
	measure         *measure // nil unless it is recursive and has one
	body            action
	ensures         claims
	steps           int64
	weight          int
}

func (m *Machine) procedure(source *syntax.Procedure) *procedure {
	p := m.procedures[source]
	if p == nil {
		p = &procedure{machine: m, source: source}
		m.procedures[source] = p
	}
	return p
}

func (p *procedure) compiled() *procedure {
	if p.body != nil {
		return p
	}
	c, source := p.machine.compiler(), p.source
	c.source, c.decorations = source, map[*syntax.Step]bool{}
	for _, v := range source.Vars {
		c.slot(place{v: v})
	}
	for _, param := range source.Params {
		p.params = append(p.params, c.slot(place{v: param.Name.Var}))
	}
	for _, result := range source.Results {
		p.results = append(p.results, c.slot(place{v: result.Name.Var}))
	}
	if len(source.Group) > 0 {
		p.measure = c.compileMeasure(source.Decreases)
	}
	p.requires = c.conjuncts(source.Requires...)
	p.body = c.sequence(source.Body)
	p.ensures = c.claims(syntax.ClaimPostcondition, source.Ensures...)
	p.layout, p.weight, p.steps = c.layout, c.weight(), price(source.Body)
	return p
}

// runAlone runs the body in the outermost frame, where the precondition is assumed.
func (p *procedure) runAlone(r *run) {
	for _, q := range p.places {
		if slot, ok := p.slots[place{v: q.v}]; ok && q.old {
			r.cells[q.slot] = r.cells[slot]
		}
	}
	r.assume(p.requires, Excluded, "the input does not meet the precondition")
	if p.measure != nil && !r.options.SkipAids {
		p.measure.take(r)
	}
	r.spend(p.steps)
	p.body(r)
}

func (p *procedure) arguments(cells []Value) State {
	state := make(State, len(p.params))
	for i, slot := range p.params {
		state[p.source.Params[i].Name.Var] = cells[slot].freeze()
	}
	return state
}

// invocation is the rule
//
//	⟨e, σ⟩ ⇓ v    ⟨body, [x ↦ v]⟩ ⇓ τ
//	─────────────────────────────────   for procedure p(x) returns (r) do body od
//	  ⟨y := p(e), σ⟩ ⇓ σ[y ↦ τ(r)]
func (c *compiler) invocation(s *syntax.Invoke) action {
	if s.Procedure.Lemma {
		return nil
	}
	callee, args, targets := c.machine.procedure(s.Procedure), c.arguments(s.Args), c.slotsOf(s.Results)
	recursive := slices.Contains(c.source.Group, s.Procedure)
	return func(r *run) {
		p := callee.compiled()
		cells := r.push(p.size)
		for i, arg := range args {
			cells[p.params[i]] = arg(r)
		}
		if r.depth += p.weight; r.depth > maxDepth {
			r.end(OverLimit, s, fmt.Sprintf("the recursion goes too deep: %d calls are under way", len(r.calls)))
		}
		caller, callerCells, outer := r.procedure, r.cells, r.at
		r.at = s
		r.spend(4 + p.steps + int64(p.size/4))
		p.admit(r, s, cells, recursive)

		r.procedure, r.cells, r.frame, r.calls = p, cells, cells, append(r.calls, s)
		call := r.call
		r.made++
		r.call = r.made
		p.body(r)
		p.ensures.test(r, 0)
		r.call = call
		r.procedure, r.cells, r.frame, r.calls, r.at = caller, callerCells, callerCells, r.calls[:len(r.calls)-1], outer

		for i, slot := range targets {
			callerCells[slot] = cells[p.results[i]]
		}
		r.top, r.depth = r.top-len(cells), r.depth-p.weight
	}
}

// admit tests what the caller owes: the precondition, and a smaller measure.
func (p *procedure) admit(r *run, call *syntax.Invoke, cells []Value, recursive bool) {
	callerCells := r.cells
	r.cells = cells
	for i := range p.requires {
		if part := &p.requires[i]; r.judge(part).IsFalse() {
			f := r.failure(syntax.ClaimCallPrecondition, call)
			f.Part, f.Arguments = part.expr, p.arguments(cells)
			r.fail(f)
		}
	}
	if p.measure == nil || r.options.SkipAids {
		r.cells = callerCells
		return
	}
	after := p.measure.take(r)
	r.cells = callerCells
	if recursive && r.procedure.measure != nil {
		if f := r.descent(call, r.procedure.measure.in(callerCells), after); f != nil {
			f.Arguments = p.arguments(cells)
			r.breakAid(f)
		}
	}
}
