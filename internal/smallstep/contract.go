package smallstep

import (
	"context"
	"errors"
	"fmt"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// annotationWork bounds the evaluation of a function or an assertion, in the interpreter's steps.
const annotationWork = 50_000_000

// semantics is what small and big steps share: the meaning of a term whose parts are values.
type semantics struct {
	builder
	ctx         context.Context
	interpreter *interp.Machine
	rules       [forms][]rule
	names       namer
	printer     *printer
	options     interp.Options
	limit       int64
	bodies      map[*syntax.Procedure]*term
	annotations map[syntax.Expr]*interp.Term

	choices int     // made so far
	end     *Ending // set when a side condition fails
}

// fail records why no rule applies. It returns false.
func (m *semantics) fail(status Status, site syntax.Site, format string, args ...any) bool {
	m.end = &Ending{Status: status, Site: site, Reason: fmt.Sprintf(format, args...)}
	return false
}

func (m *semantics) stuck(claim syntax.Claim, at syntax.Node, format string, args ...any) bool {
	return m.fail(Stuck, syntax.Site{Claim: claim, At: at}, format, args...)
}

// contract returns the value of t and the store after it, given the values of its parts.
// Each case is an axiom ⟨t, σ⟩ → ⟨v, σ′⟩, which does not apply if ok is false.
func (m *semantics) contract(t *term, parts []interp.Value, s *store) (v interp.Value, after *store, ok bool) {
	v, ok = skip.value, true
	switch t.form {
	case literal:
		v, ok = m.fit(t, t.value)
	case variable:
		v, ok = m.read(t.node.(*syntax.Name), s)
	case star:
		v, ok = m.choose(t.node, nil)
	case operation:
		v, ok = m.operate(t, parts)
	case application:
		v, ok = m.apply(t, parts)
	case element:
		v, ok = m.element(t.node.(*syntax.Index), parts, s)
	case array:
		ok = m.stuck(syntax.ClaimOverflow, t.node, "the length %d does not fit in %d bits", len(parts), m.language.Bits)
	case assignment:
		return m.assign(t.node.(*syntax.Assign), parts, s)
	case scope:
		v, s = parts[0], s.without(t.names)
	case havoc:
		s, ok = m.havoc(t.names, s)
	case assertion:
		ok = m.assert(t.node.(*syntax.Assert).Cond, s)
	case assumption:
		ok = m.assume(t.node.(*syntax.Assume).Cond, s)
	}
	return v, s, ok
}

func (m *semantics) fit(t *term, v interp.Value) (interp.Value, bool) {
	fitted, err := interp.Fit(m.language, v)
	if err != nil {
		return v, m.stuck(syntax.ClaimOverflow, t.node, "%s does not fit in %d bits", show(v), m.language.Bits)
	}
	return fitted, true
}

// ⟨x, σ⟩ → ⟨σ(x), σ⟩
func (m *semantics) read(name *syntax.Name, s *store) (interp.Value, bool) {
	switch v := s.get(name.Var); {
	case v.Known():
		return v, true
	case name.Var.Kind == syntax.Local:
		return v, m.stuck(syntax.ClaimUninitialised, name, "`%s` is declared but has not been assigned", name.Text)
	default:
		return v, m.stuck("", name, "`%s` is not in the store", name.Text)
	}
}

// ⟨v₁ op v₂, σ⟩ → ⟨v, σ⟩ if v = v₁ op v₂
func (m *semantics) operate(t *term, operands []interp.Value) (interp.Value, bool) {
	v, err := interp.Apply(m.language, t.op(), operands...)
	if err == nil {
		return v, true
	}
	redex := term{form: operation, node: t.node}
	for _, operand := range operands {
		redex.parts = append(redex.parts, valueTerm(operand))
	}
	switch text := m.printer.command(&redex); {
	case errors.Is(err, interp.ErrDivision):
		return v, m.stuck(syntax.ClaimDivision, t.node, "`%s` divides by zero", text)
	case errors.Is(err, interp.ErrOverflow):
		return v, m.stuck(syntax.ClaimOverflow, t.node, "`%s` does not fit in %d bits", text, m.language.Bits)
	}
	return v, m.fail(Stopped, syntax.Site{At: t.node}, "%v", err)
}

// ⟨f(v…), σ⟩ → ⟨v, σ⟩ if v = f(v…). A function is mathematics, and takes no steps of its own.
func (m *semantics) apply(t *term, arguments []interp.Value) (interp.Value, bool) {
	call := t.node.(*syntax.Call)
	if call.Function == nil {
		return m.fit(t, interp.ApplyBuiltin(call.Builtin, arguments...))
	}
	state := interp.State{}
	for i, param := range call.Function.Params {
		state[param.Name.Var] = arguments[i]
	}
	v := m.evaluate(call.Function.Body, state, nil)
	if !v.Known() {
		return v, m.fail(Stopped, syntax.Site{At: call},
			"the value of `%s` cannot be computed: it depends on an element out of range, or takes too long", call.Name)
	}
	return m.fit(t, v)
}

func (m *semantics) evaluate(e syntax.Expr, now, old interp.State) interp.Value {
	if m.annotations[e] == nil {
		m.annotations[e] = m.interpreter.Compile(e)
		m.annotations[e].MaxSteps = annotationWork
	}
	return m.annotations[e].Eval(m.ctx, now, old)
}

// ⟨a[n], σ⟩ → ⟨σ(a)[n], σ⟩ if n is in range
func (m *semantics) element(e *syntax.Index, parts []interp.Value, s *store) (v interp.Value, ok bool) {
	whole, index := parts[0], parts[len(parts)-1]
	if name, named := e.X.(*syntax.Name); named {
		if whole, ok = m.read(name, s); !ok {
			return v, false
		}
	}
	v, ok = whole.At(index)
	return v, ok || m.outOfRange(e, whole, index)
}

func (m *semantics) outOfRange(at syntax.Node, whole, index interp.Value) bool {
	return m.stuck(syntax.ClaimIndex, at, "the index %s is out of range for an array of length %d", show(index), whole.Len())
}

// ⟨x := v, σ⟩ → ⟨skip, σ[x ↦ v]⟩    ⟨a[n] := v, σ⟩ → ⟨skip, σ[a ↦ σ(a)[n ↦ v]]⟩
//
// Several targets are stored from left to right, in one step.
func (m *semantics) assign(a *syntax.Assign, parts []interp.Value, s *store) (result interp.Value, after *store, ok bool) {
	indices, rhs := parts, parts[len(parts)-len(a.Values):]
	for i, target := range a.Targets {
		name, index := syntax.Target(target)
		v := rhs[i]
		if index != nil {
			whole, ok := m.read(name, s)
			if !ok {
				return result, s, false
			}
			if v, ok = whole.With(indices[0], v); !ok {
				return result, s, m.outOfRange(target, whole, indices[0])
			}
			indices = indices[1:]
		}
		if s, ok = m.write(name, v, s); !ok {
			return result, s, false
		}
	}
	if m.language.AssignResult == syntax.AssignValue && len(rhs) == 1 {
		return rhs[0], s, true
	}
	return skip.value, s, true
}

func (m *semantics) write(name *syntax.Name, v interp.Value, s *store) (*store, bool) {
	if m.language.FixedStore && name.Var.Kind == syntax.Global && s.find(name.Var) < 0 {
		return s, m.stuck("", name, "`%s` is not in the store, which is fixed", name.Text)
	}
	return s.set(name.Var, v), true
}

// ⟨havoc x, σ⟩ → ⟨skip, σ[x ↦ v]⟩ for the chosen v
func (m *semantics) havoc(names []*syntax.Name, s *store) (*store, bool) {
	for _, name := range names {
		v, ok := m.choose(name, name.Var)
		if ok {
			s, ok = m.write(name, v, s)
		}
		if !ok {
			return s, false
		}
	}
	return s, true
}

// extend is σ·x: it declares names, with the values that the language starts them at.
func (m *semantics) extend(s *store, names []*syntax.Name) (*store, bool) {
	if m.language.Uninit == syntax.UninitJunk && m.language.Dialect != syntax.K {
		return m.havoc(names, s)
	}
	for _, name := range names {
		switch v := name.Var; {
		case v.Kind != syntax.Local && s.find(v) >= 0: // an input in k
		case v.Kind != syntax.Local || m.language.Uninit == syntax.UninitZero:
			s = s.set(v, interp.Zero(v.Type))
		default:
			s = s.set(v, interp.Value{})
		}
	}
	return s, true
}

// ⟨assert P, σ⟩ → ⟨skip, σ⟩ unless P is false in σ
func (m *semantics) assert(condition syntax.Expr, s *store) bool {
	state := s.state()
	for _, conjunct := range syntax.Conjuncts(condition) {
		if m.evaluate(conjunct, state, s.entry).IsFalse() {
			return m.stuck(syntax.ClaimAssert, conjunct, "the assertion `%s` is false", m.printer.Expr(conjunct))
		}
	}
	return true
}

// ⟨assume P, σ⟩ → ⟨skip, σ⟩ unless P is false in σ
func (m *semantics) assume(condition syntax.Expr, s *store) bool {
	return !m.evaluate(condition, s.state(), s.entry).IsFalse() ||
		m.fail(Excluded, syntax.Site{At: condition}, "the assumption `%s` is false", m.printer.Expr(condition))
}

// activate returns the configuration in which a call's callee starts.
func (m *semantics) activate(call *term, arguments []interp.Value) configuration {
	callee := call.node.(*syntax.Invoke).Procedure
	if m.bodies[callee] == nil {
		m.bodies[callee] = m.body(callee.Body, true)
	}
	bindings := make([]binding, len(arguments))
	for i, argument := range arguments {
		bindings[i] = binding{callee.Params[i].Name.Var, argument}
	}
	return configuration{m.bodies[callee], newStore(bindings)}
}

// deliver copies the results of a call from the callee's store to the caller's.
func (m *semantics) deliver(call *term, frame, s *store) (after *store, ok bool) {
	invoke := call.node.(*syntax.Invoke)
	for i, target := range invoke.Results {
		if s, ok = m.write(target, frame.get(invoke.Procedure.Results[i].Name.Var), s); !ok {
			return s, false
		}
	}
	return s, true
}
