package smallstep

import (
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// A store holds the variables of the main program or of one call. It is immutable.
type store struct {
	bindings []binding    // from the oldest; a later one hides an earlier one of its name
	entry    interp.State // what old(…) refers to
	depth    int          // the calls in progress
}

type binding struct {
	variable *syntax.Var
	value    interp.Value // unknown if it is declared and not yet assigned
}

func newStore(bindings []binding) *store {
	s := &store{bindings: bindings}
	s.entry = s.state()
	return s
}

func (s *store) find(v *syntax.Var) int {
	return slices.IndexFunc(s.bindings, func(b binding) bool { return b.variable == v })
}

func (s *store) get(v *syntax.Var) interp.Value {
	if i := s.find(v); i >= 0 {
		return s.bindings[i].value
	}
	return interp.Value{}
}

// set is σ[v ↦ value].
func (s *store) set(v *syntax.Var, value interp.Value) *store {
	bindings := slices.Clone(s.bindings)
	if i := s.find(v); i >= 0 {
		bindings[i].value = value
	} else {
		bindings = append(bindings, binding{v, value})
	}
	return &store{bindings, s.entry, s.depth}
}

// without removes the variables that names declare.
func (s *store) without(names []*syntax.Name) *store {
	return &store{slices.DeleteFunc(slices.Clone(s.bindings), func(b binding) bool {
		return slices.ContainsFunc(names, func(name *syntax.Name) bool { return name.Var == b.variable })
	}), s.entry, s.depth}
}

func (s *store) state() interp.State {
	state := interp.State{}
	for _, b := range s.bindings {
		if b.value.Known() {
			state[b.variable] = b.value
		}
	}
	return state
}

// visible returns the variables that are not hidden.
func (s *store) visible() interp.Store {
	visible := interp.Store{}
	for _, b := range s.bindings {
		visible[b.variable.Name] = b.value
	}
	return visible
}

func (s *store) String() string {
	visible := s.visible()
	if len(visible) == 0 {
		return "∅"
	}
	var entries []string
	for _, name := range visible.Names() {
		entries = append(entries, name+" ↦ "+show(visible[name]))
	}
	return "{" + strings.Join(entries, ", ") + "}"
}
