package interp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// An InputError says that [Options] do not suit the program: an input is missing or
// unknown, or an input or a choice has the wrong type or is out of range.
type InputError struct {
	Message string
	Missing []*syntax.Var // the inputs that need a value, if that is the trouble
}

func (e *InputError) Error() string { return e.Message }

func rejectInput(format string, args ...any) {
	panic(halt{&InputError{Message: fmt.Sprintf(format, args...)}})
}

// bindInput gives the outermost frame its first values.
func (m *Machine) bindInput(r *run, source *syntax.Procedure) {
	for name, value := range r.options.Input {
		if m.bind(r, source, name, value) == nil {
			continue
		}
		for _, name := range r.options.Input.Names() { // report the first, whatever the map's order
			if err := m.bind(r, source, name, r.options.Input[name]); err != nil {
				rejectInput("%v", err)
			}
		}
	}
	for slot, v := range source.Vars {
		if v.Kind == syntax.Zeroed {
			r.cells[slot] = Zero(v.Type)
		}
	}
	m.fillInput(r, source)
}

func (m *Machine) bind(r *run, source *syntax.Procedure, name string, value Value) error {
	v := m.globals[name]
	if source != m.program.Main {
		i := slices.IndexFunc(source.Inputs, func(v *syntax.Var) bool { return v.Name == name })
		if i < 0 {
			return fmt.Errorf("%s has no parameter %s", source.Name, name)
		}
		v = source.Inputs[i]
	}
	switch {
	case v == nil && m.program.Language.Dialect == syntax.L1:
		return nil
	case v == nil:
		return fmt.Errorf("the program has no global variable %s", name)
	case v.Kind == syntax.Zeroed:
		return fmt.Errorf("%s is declared, so it starts at 0; name it in a //@ requires to make it an input", name)
	}
	value, err := m.admit(value, v.Type)
	if err != nil {
		return fmt.Errorf("input %s: %w", name, err)
	}
	r.cells[r.procedure.slots[place{v: v}]] = value
	return nil
}

// admit checks a value that comes from outside the program.
func (m *Machine) admit(v Value, t syntax.Type) (Value, error) {
	v, err := v.As(t)
	switch {
	case err != nil:
		return v, err
	case v.t.size() > maxLength:
		return v, errTooLong
	case !inRange(m.width, v):
		return v, fmt.Errorf("%s does not fit in %d bits (%s to %s)",
			v.Brief(40), m.program.Language.Bits, m.width.Least, m.width.Greatest)
	case !m.width.Contains(integer.Of(int64(v.Len()))):
		return v, fmt.Errorf("the length %d does not fit in %d bits", v.Len(), m.program.Language.Bits)
	}
	return v, nil
}

// fillInput deals with the inputs that were not given.
func (m *Machine) fillInput(r *run, source *syntax.Procedure) {
	var missing []*syntax.Var
	var names []string
	for _, v := range source.Inputs {
		switch cell := &r.cells[r.procedure.slots[place{v: v}]]; {
		case cell.Known():
		case m.program.Language.Uninit == syntax.UninitZero:
			*cell = Zero(v.Type)
		case m.program.Language.Uninit == syntax.UninitJunk:
			*cell = r.choose(nil, v)
		case m.program.Language.Dialect != syntax.L1 || source != m.program.Main || mentions(source.Requires, v):
			missing, names = append(missing, v), append(names, v.Name)
		}
	}
	switch len(missing) {
	case 0:
	case 1:
		panic(halt{&InputError{Message: "the input " + names[0] + " has no value", Missing: missing}})
	default:
		panic(halt{&InputError{Message: "the inputs " + strings.Join(names, ", ") + " have no values", Missing: missing}})
	}
}

func mentions(exprs []syntax.Expr, v *syntax.Var) (found bool) {
	for _, e := range exprs {
		syntax.Inspect(e, func(n syntax.Node) bool {
			name, ok := n.(*syntax.Name)
			found = found || ok && name.Var == v
			return !found
		})
	}
	return found
}

// choose makes the next choice, as a [Chooser] does.
func (r *run) choose(at syntax.Node, v *syntax.Var) Value {
	o := &r.options
	var chosen Value
	if r.choices < len(o.Choices) {
		chosen = o.Choices[r.choices]
	} else {
		if o.Choose == nil {
			o.Choose = Seeded(r.machine.program.Language, o.Seed)
		}
		chosen = o.Choose(at, v)
	}
	r.choices++
	t, purpose := syntax.Bool, "the guard *"
	if v != nil {
		t, purpose = v.Type, v.Name
	}
	chosen, err := r.machine.admit(chosen, t)
	if err != nil {
		if at != nil {
			purpose += fmt.Sprintf(" on line %d", at.Extent().Start.Line)
		}
		rejectInput("choice %d, for %s: %v", r.choices, purpose, err)
	}
	switch {
	case r.choices > MaxChoices:
	case v == nil:
		r.result.Choices = append(r.result.Choices, number(chosen.n))
	default:
		r.result.Choices = append(r.result.Choices, chosen)
	}
	if at != nil {
		r.spend(2 + int64(chosen.t.size()))
	}
	return chosen
}
