package smallstep

import (
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// deepestCall bounds recursion, since a step is derived through every call in progress.
const deepestCall = 1000

// A configuration is ⟨term, store⟩.
type configuration struct {
	term  *term
	store *store
}

// A derivation proves one transition.
type derivation struct {
	configuration          // where it leads
	rules         []string // from the axiom down
	redex         *term    // what the axiom rewrote
}

// A rule returns the derivations that end with it: none if its conditions fail. No rule
// relies on another having been tried first.
type rule func(m *semantics, c configuration) []derivation

// rulesOf returns the rules of a language, by the form of term that they conclude.
func rulesOf(l syntax.Language) [forms][]rule {
	operands := leftToRight
	if l.Order == syntax.RightToLeft {
		operands = rightToLeft
	}
	return [forms][]rule{
		literal:     {primitive},
		variable:    {primitive},
		star:        {primitive},
		operation:   {operands, primitive},
		connective:  {firstPart, decided, undecided},
		application: {leftToRight, primitive},
		element:     {leftToRight, primitive},
		array:       {leftToRight, primitive},
		assignment:  {leftToRight, primitive},
		sequence:    {firstPart, sequenceDone},
		conditional: {firstPart, ifTrue, ifFalse},
		loop:        {unroll},
		declaration: {declare},
		scope:       {firstPart, primitive},
		havoc:       {primitive},
		assertion:   {primitive},
		assumption:  {primitive},
		lemma:       {primitive},
		invocation:  {leftToRight, enter},
		activation:  {inside, leave},
	}
}

// derivations tries every rule on c.
func (m *semantics) derivations(c configuration) []derivation {
	var all []derivation
	for _, r := range m.rules[c.term.form] {
		all = append(all, r(m, c)...)
	}
	return all
}

func axiom(name string, from configuration, t *term, s *store) []derivation {
	return []derivation{{configuration{t, s}, []string{name}, from.term}}
}

// congruence is the shape of every rule that lets part i of a term take a step.
//
//	   ⟨E, σ⟩ → ⟨E′, σ′⟩
//	─────────────────────────
//	⟨… E …, σ⟩ → ⟨… E′ …, σ′⟩
func (m *semantics) congruence(c configuration, i int) []derivation {
	premises := m.derivations(configuration{c.term.parts[i], c.store})
	for j, d := range premises {
		premises[j].term = m.with(c.term, i, d.term)
		premises[j].rules = append(premises[j].rules, m.names.congruence(c.term, i))
	}
	return premises
}

// firstPart is the congruence for "E; E₂", "if E then E₂ else E₃", "E and E₂" and "[var x · E]".
func firstPart(m *semantics, c configuration) []derivation { return m.congruence(c, 0) }

// leftToRight is the congruence for "v… E E…": a part may step if values precede it.
func leftToRight(m *semantics, c configuration) (all []derivation) {
	for i := range c.term.parts {
		if allValues(c.term.parts[:i]) {
			all = append(all, m.congruence(c, i)...)
		}
	}
	return all
}

// rightToLeft is the congruence for "E… E v…": a part may step if values follow it.
func rightToLeft(m *semantics, c configuration) (all []derivation) {
	for i := range c.term.parts {
		if allValues(c.term.parts[i+1:]) {
			all = append(all, m.congruence(c, i)...)
		}
	}
	return all
}

// primitive stands for the axioms in [semantics.contract], whose terms have values for parts.
func primitive(m *semantics, c configuration) []derivation {
	if !allValues(c.term.parts) {
		return nil
	}
	v, s, ok := m.contract(c.term, values(c.term.parts), c.store)
	if !ok {
		return nil
	}
	return axiom(m.names.primitive(c.term), c, valueTerm(v), s)
}

// decides reports whether the left operand of a connective settles it, and how.
func decides(op syntax.Op, left interp.Value) (result interp.Value, settled bool) {
	return interp.Bool(op != syntax.And), left.IsTrue() == (op == syntax.Or)
}

// ⟨false and E, σ⟩ → ⟨false, σ⟩    ⟨true or E, σ⟩ → ⟨true, σ⟩    ⟨false ==> E, σ⟩ → ⟨true, σ⟩
func decided(m *semantics, c configuration) []derivation {
	left := c.term.parts[0]
	if result, settled := decides(c.term.op(), left.value); left.isValue() && settled {
		return axiom(m.names.connective(c.term.op(), left.value), c, valueTerm(result), c.store)
	}
	return nil
}

// ⟨true and E, σ⟩ → ⟨E, σ⟩    ⟨false or E, σ⟩ → ⟨E, σ⟩    ⟨true ==> E, σ⟩ → ⟨E, σ⟩
func undecided(m *semantics, c configuration) []derivation {
	left := c.term.parts[0]
	if _, settled := decides(c.term.op(), left.value); left.isValue() && !settled {
		return axiom(m.names.connective(c.term.op(), left.value), c, c.term.parts[1], c.store)
	}
	return nil
}

// ⟨skip; E, σ⟩ → ⟨E, σ⟩ or, if assignments have values, ⟨v; E, σ⟩ → ⟨E, σ⟩
func sequenceDone(m *semantics, c configuration) []derivation {
	if first := c.term.parts[0]; first.isSkip() || first.isValue() && m.language.AssignResult == syntax.AssignValue {
		return axiom(m.names.of(ruleSeqSkip), c, c.term.parts[1], c.store)
	}
	return nil
}

// holds reports whether a guard's value counts as true.
func holds(v interp.Value) bool { return !v.IsFalse() && !v.Equal(interp.Int(0)) }

// ⟨if true then E₁ else E₂, σ⟩ → ⟨E₁, σ⟩
func ifTrue(m *semantics, c configuration) []derivation {
	if guard := c.term.parts[0]; guard.isValue() && holds(guard.value) {
		return axiom(m.names.of(ruleIfTrue), c, c.term.parts[1], c.store)
	}
	return nil
}

// ⟨if false then E₁ else E₂, σ⟩ → ⟨E₂, σ⟩
func ifFalse(m *semantics, c configuration) []derivation {
	if guard := c.term.parts[0]; guard.isValue() && !holds(guard.value) {
		return axiom(m.names.of(ruleIfFalse), c, c.term.parts[2], c.store)
	}
	return nil
}

// ⟨while E₁ do E₂, σ⟩ → ⟨if E₁ then (E₂; while E₁ do E₂) else skip, σ⟩
func unroll(m *semantics, c configuration) []derivation {
	w := c.term
	again := m.compound(sequence, w.node, w.parts[1], w)
	return axiom(m.names.of(ruleWhile), c, m.compound(conditional, w.node, w.parts[0], again, skip), c.store)
}

// ⟨var x · E, σ⟩ → ⟨[var x · E], σ·x⟩, with no brackets if the scope never ends. In k,
// one name at a time, ⟨int x, xs; S, σ⟩ → ⟨int xs; S, σ[x ↦ 0]⟩.
func declare(m *semantics, c configuration) []derivation {
	t := c.term
	names, rest := t.names, t.parts[0]
	switch {
	case m.language.Dialect == syntax.K && len(names) > 1:
		others := *t
		names, others.names = names[:1], names[1:]
		rest = &others
	case !t.lasts:
		rest = &term{form: scope, node: t.node, names: names, parts: []*term{rest}}
	}
	s, ok := m.extend(c.store, names)
	if !ok {
		return nil
	}
	return axiom(m.names.of(ruleDeclare), c, rest, s)
}

// ⟨x… := p(v…), σ⟩ → ⟨x… := p⟨body, {parameters ↦ v…}⟩, σ⟩
func enter(m *semantics, c configuration) []derivation {
	if !allValues(c.term.parts) {
		return nil
	}
	if c.store.depth == deepestCall {
		m.fail(Stopped, syntax.Site{At: c.term.node}, "more than %d calls would be in progress", deepestCall)
		return nil
	}
	callee := m.activate(c.term, values(c.term.parts))
	callee.store.depth = c.store.depth + 1
	running := &term{form: activation, node: c.term.node, parts: []*term{callee.term}, frame: callee.store}
	return axiom(m.names.of(ruleEnter), c, running, c.store)
}

// inside lets a procedure take a step in its own store.
//
//	            ⟨E, ρ⟩ → ⟨E′, ρ′⟩
//	───────────────────────────────────────────
//	⟨x… := p⟨E, ρ⟩, σ⟩ → ⟨x… := p⟨E′, ρ′⟩, σ⟩
func inside(m *semantics, c configuration) []derivation {
	premises := m.congruence(configuration{c.term, c.term.frame}, 0)
	for i, d := range premises {
		d.term.frame, premises[i].store = d.store, c.store
	}
	return premises
}

// ⟨x… := p⟨skip, ρ⟩, σ⟩ → ⟨skip, σ[x… ↦ ρ(results)]⟩
func leave(m *semantics, c configuration) []derivation {
	if !c.term.parts[0].isValue() {
		return nil
	}
	s, ok := m.deliver(c.term, c.term.frame, c.store)
	if !ok {
		return nil
	}
	return axiom(m.names.of(ruleReturn), c, skip, s)
}
