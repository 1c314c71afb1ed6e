package smallstep

import (
	"context"
	"fmt"

	"github.com/hoare-imp/hoare/internal/prooftree"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// These bound a tree whatever the options say, since all of it is kept in memory.
const (
	mostRules = 200_000
	mostText  = 16 << 20 // bytes
)

// A Tree is the big-step derivation of a run. If the run has none, the tree shows how far
// it goes: the judgements that cannot be completed end in "?".
type Tree struct {
	Root  *prooftree.Node
	Where []Definition // the loops and stores that it abbreviates
	Ending
}

// Derive builds the big-step derivation of a run. Each application of a rule counts as a
// step. It fails as [New] does, or if ctx is done.
func Derive(ctx context.Context, p *syntax.Program, options interp.Options) (*Tree, error) {
	m, start, err := begin(ctx, p, options)
	if err != nil {
		return nil, err
	}
	m.names.big, m.limit = true, min(m.limit, mostRules)
	d := &deriver{semantics: m, stores: map[string]string{}}
	root, v, s := d.derive(start.term, start.store)
	if err := m.failure(); err != nil {
		return nil, err
	}
	return &Tree{root, append(m.printer.definitions(), d.where...), m.ending(v, s, d.steps)}, nil
}

type deriver struct {
	*semantics
	steps  int64
	text   int               // bytes of programs and stores
	stores map[string]string // their names, by their text
	where  []Definition
}

// An inference is a rule's application under way: its premises so far, and where they lead.
type inference struct {
	*deriver
	node  *prooftree.Node
	value interp.Value
	store *store
}

// derive proves ⟨t, s⟩ ⇓ ⟨v, after⟩ or, where that fails, sets d.end.
func (d *deriver) derive(t *term, s *store) (node *prooftree.Node, v interp.Value, after *store) {
	program, before := d.printer.command(t), d.name(s)
	d.text += len(program)
	in := &inference{deriver: d, node: &prooftree.Node{}, store: s}
	switch {
	case d.steps == d.limit || d.ctx.Err() != nil:
		d.fail(OutOfSteps, syntax.Site{At: t.node}, "the derivation has not ended after %d steps", d.limit)
	case d.text > mostText:
		d.fail(Stopped, syntax.Site{}, "the derivation has more than %d MB of text", mostText>>20)
	default:
		d.steps++
		in.node.Rule = in.infer(t)
	}
	if d.end != nil {
		in.node.Rule = "?"
	}
	in.node.Conclusion = in.judgement(t, program, before)
	return in.node, in.value, in.store
}

// premise derives ⟨t, σ⟩ ⇓ ⟨v, σ′⟩ from where the last premise ended, if that had a derivation.
func (in *inference) premise(t *term) bool {
	if in.end == nil {
		var node *prooftree.Node
		node, in.value, in.store = in.derive(t, in.store)
		in.node.Premises = append(in.node.Premises, node)
	}
	return in.end == nil
}

func (in *inference) sideCondition(format string, args ...any) {
	in.node.Premises = append(in.node.Premises, &prooftree.Node{Conclusion: fmt.Sprintf(format, args...)})
}

// infer derives the premises of the rule for t, and returns the rule's name.
func (in *inference) infer(t *term) string {
	switch t.form {
	case constant:
		// ⟨v, σ⟩ ⇓ ⟨v, σ⟩
		in.value = t.value
		return in.names.constant(t.value)
	case sequence:
		//	⟨E₁, σ⟩ ⇓ σ′    ⟨E₂, σ′⟩ ⇓ σ″
		//	─────────────────────────────
		//	      ⟨E₁; E₂, σ⟩ ⇓ σ″
		_ = in.premise(t.parts[0]) && in.premise(t.parts[1])
		return in.names.of("Seq")
	case conditional:
		return in.conditional(t)
	case loop:
		return in.loop(t)
	case connective:
		return in.connective(t)
	case declaration:
		return in.declaration(t)
	case invocation:
		return in.invocation(t)
	}
	return in.strict(t)
}

// conditional is this rule, and its like for false.
//
//	⟨E, σ⟩ ⇓ true    ⟨E₁, σ⟩ ⇓ σ′
//	───────────────────────────────
//	⟨if E then E₁ else E₂, σ⟩ ⇓ σ′
func (in *inference) conditional(t *term) string {
	if in.guard(t.parts[0]) {
		in.premise(t.parts[1])
		return in.names.of("If-T")
	}
	in.premise(t.parts[2])
	return in.names.of("If-F")
}

// loop is these two rules, in which W is "while E do E₁".
//
//	⟨E, σ⟩ ⇓ false     ⟨E, σ⟩ ⇓ true    ⟨E₁, σ⟩ ⇓ σ′    ⟨W, σ′⟩ ⇓ σ″
//	──────────────     ──────────────────────────────────────────────
//	  ⟨W, σ⟩ ⇓ σ                        ⟨W, σ⟩ ⇓ σ″
func (in *inference) loop(t *term) string {
	if !in.guard(t.parts[0]) {
		in.value = skip.value
		return in.names.of("While-F")
	}
	_ = in.premise(t.parts[1]) && in.premise(t)
	return in.names.of("While-T")
}

func (in *inference) guard(t *term) bool {
	taken := in.premise(t) && holds(in.value)
	if taken && in.value.Type() == syntax.Int {
		in.sideCondition("%s ≠ 0", show(in.value))
	}
	return taken
}

// connective has the right operand as a premise only if the left does not settle it.
func (in *inference) connective(t *term) string {
	in.premise(t.parts[0])
	left := in.value
	if result, settled := decides(t.op(), left); settled {
		in.value = result
	} else {
		in.premise(t.parts[1])
	}
	return in.names.connective(t.op(), left)
}

// declaration is this rule. A var whose scope never ends stays in the store.
//
//	     ⟨E, σ·x⟩ ⇓ σ′
//	───────────────────────
//	⟨var x · E, σ⟩ ⇓ σ′|ₓ
func (in *inference) declaration(t *term) string {
	in.store, _ = in.extend(in.store, t.names)
	if in.premise(t.parts[0]) && !t.lasts {
		in.store = in.store.without(t.names)
	}
	return in.names.of(ruleDeclare)
}

// invocation is this rule.
//
//	⟨E…, σ⟩ ⇓ v…    ⟨body, {parameters ↦ v…}⟩ ⇓ ρ
//	─────────────────────────────────────────────
//	   ⟨x… := p(E…), σ⟩ ⇓ σ[x… ↦ ρ(results)]
func (in *inference) invocation(t *term) string {
	if arguments, ok := in.operands(t); ok {
		caller, callee := in.store, in.activate(t, arguments)
		in.store = callee.store
		if in.premise(callee.term) {
			caller, _ = in.deliver(t, in.store, caller)
		}
		in.store, in.value = caller, skip.value
	}
	return in.names.of(ruleEnter)
}

// strict is the rule for each term that needs the values of all its parts.
//
//	⟨E₁, σ⟩ ⇓ v₁    ⟨E₂, σ⟩ ⇓ v₂    v = v₁ op v₂
//	────────────────────────────────────────────
//	            ⟨E₁ op E₂, σ⟩ ⇓ v
func (in *inference) strict(t *term) string {
	operands, ok := in.operands(t)
	if !ok {
		return "?"
	}
	if t.form == array && in.fits(interp.Int(int64(len(operands)))) {
		in.value = interp.Array(operands...)
	} else if v, s, ok := in.contract(t, operands, in.store); ok {
		in.value, in.store = v, s
	}
	return in.names.primitive(t)
}

func (in *inference) operands(t *term) ([]interp.Value, bool) {
	operands := make([]interp.Value, len(t.parts))
	for i := range t.parts {
		if t.form == operation && in.language.Order == syntax.RightToLeft {
			i = len(t.parts) - 1 - i
		}
		if !in.premise(t.parts[i]) {
			return nil, false
		}
		operands[i] = in.value
	}
	return operands, true
}

// name abbreviates a store.
func (d *deriver) name(s *store) string {
	text := s.String()
	if d.stores[text] == "" {
		letter := "σ"
		if d.language.Dialect == syntax.L1 {
			letter = "s"
		}
		d.stores[text] = prooftree.Subscript(letter, len(d.where))
		d.text += len(text)
		d.where = append(d.where, Definition{d.stores[text], text})
	}
	return d.stores[text]
}

// judgement writes the conclusion as the dialect's tradition does.
func (in *inference) judgement(t *term, program, before string) string {
	result := "?"
	command := t.isCommand() || t.isSkip()
	switch {
	case in.end != nil:
	case in.language.Dialect == syntax.L1:
		result = "⟨" + show(in.value) + ", " + in.name(in.store) + "⟩"
	case command:
		result = in.name(in.store)
	default:
		result = show(in.value)
	}
	switch dialect := in.language.Dialect; {
	case dialect == syntax.Winskel:
		return "⟨" + before + ", " + program + "⟩ ⇓ " + result
	case dialect != syntax.Imp:
		return "⟨" + program + ", " + before + "⟩ ⇓ " + result
	case command:
		return "(" + before + ", " + program + ") ⇓ " + result
	}
	return before + " ⊢ " + program + " ⇓ " + result
}
