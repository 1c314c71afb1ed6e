package equiv

import (
	"maps"
	"slices"

	"github.com/hoare-imp/hoare/internal/shape"
	"github.com/hoare-imp/hoare/syntax"
)

// A pair is two programs and the store that they share. A store gives a value to every
// name, so a program leaves the variables that it does not mention as they are.
type pair struct {
	sides    [2]*side
	store    map[string]*syntax.Var // the initial values that can matter; never assigned
	compared []string               // sorted
	valued   bool                   // the values of the programs are compared too
	// canonical maps the functions that have one definition to one of them, so that the
	// solver needs no induction to see that they agree.
	canonical map[*syntax.Function]*syntax.Function
	shapes    shape.Table
}

// A side is one of the programs.
type side struct {
	*syntax.Program
	outputs map[string]*syntax.Var
	// bare is the program as it is compared: with no postcondition, only the shared
	// precondition, and as inputs all the globals that the store has a value for.
	bare *syntax.Program
}

func newPair(a, b *syntax.Program, only []string) (*pair, error) {
	p := &pair{store: map[string]*syntax.Var{}, canonical: map[*syntax.Function]*syntax.Function{}}
	definitions := map[string]*syntax.Function{}
	for i, program := range []*syntax.Program{a, b} {
		p.sides[i] = &side{Program: program, outputs: map[string]*syntax.Var{}}
		for _, v := range program.Main.Outputs {
			p.sides[i].outputs[v.Name] = v
			p.compared = append(p.compared, v.Name)
		}
		for _, f := range program.Functions {
			key := p.shapes.Function(f)
			if definitions[key] == nil {
				definitions[key] = f
			}
			p.canonical[f] = definitions[key]
		}
	}
	slices.Sort(p.compared)
	p.compared = slices.Compact(p.compared)
	p.valued = a.Result != syntax.Unit || b.Result != syntax.Unit
	if err := p.restrict(only); err != nil {
		return nil, err
	}
	p.fillStore()
	for i, s := range p.sides {
		program, main := *s.Program, *s.Main
		main.Requires, main.Ensures = p.common(s.Main.Requires, p.sides[1-i].Main.Requires), nil
		main.Inputs = slices.DeleteFunc(globals(s.Program), func(v *syntax.Var) bool { return p.store[v.Name].Type != v.Type })
		slices.SortFunc(main.Inputs, byName)
		program.Main, s.bare = &main, &program
	}
	return p, nil
}

func (p *pair) restrict(only []string) error {
	if len(only) == 0 {
		return nil
	}
	for _, name := range only {
		if !slices.Contains(p.compared, name) && (name != ValueName || !p.valued) {
			return &UnknownNameError{Name: name, Known: p.compared}
		}
	}
	p.valued = p.valued && slices.Contains(only, ValueName)
	p.compared = slices.DeleteFunc(p.compared, func(name string) bool { return !slices.Contains(only, name) })
	return nil
}

// fillStore gives each name the type of a variable that is read, if there is one.
func (p *pair) fillStore() {
	add := func(vars ...*syntax.Var) {
		for _, v := range vars {
			if p.store[v.Name] == nil {
				p.store[v.Name] = &syntax.Var{Name: v.Name, Type: v.Type, Kind: syntax.Global}
			}
		}
	}
	a, b := p.sides[0], p.sides[1]
	add(slices.Concat(a.Main.Inputs, b.Main.Inputs, globals(a.Program), globals(b.Program))...)
	for _, name := range p.compared {
		if a.outputs[name] == nil {
			add(b.outputs[name])
		} else if b.outputs[name] == nil {
			add(a.outputs[name])
		}
	}
}

// clash returns an input of the second program that the first reads with another type, or
// nil. Then no store suits both, and nothing is run or proved.
func (p *pair) clash() *syntax.Var {
	for _, v := range p.sides[1].Main.Inputs {
		if p.store[v.Name].Type != v.Type {
			return v
		}
	}
	return nil
}

func (p *pair) storeVars() []*syntax.Var { return slices.SortedFunc(maps.Values(p.store), byName) }

// program returns a program with the choices of language that lowered code needs.
func (p *pair) program(inputs []*syntax.Var, body ...syntax.Stmt) *syntax.Program {
	lang := p.sides[0].Language
	if second := p.sides[1].Language; second.Dialect == syntax.L1 { // only there does the order matter
		lang = second
	}
	lang.Uninit = syntax.UninitZero
	return &syntax.Program{Language: lang, Main: &syntax.Procedure{Inputs: inputs, Vars: inputs, Body: body}}
}

func globals(p *syntax.Program) []*syntax.Var {
	return slices.DeleteFunc(slices.Clone(p.Main.Vars), func(v *syntax.Var) bool { return v.Kind != syntax.Global })
}

// common returns the conjuncts of mine that theirs has too.
func (p *pair) common(mine, theirs []syntax.Expr) []syntax.Expr {
	stated := map[string]bool{}
	for _, e := range syntax.Conjuncts(theirs...) {
		stated[p.shapes.Expr(e)] = true
	}
	return slices.DeleteFunc(syntax.Conjuncts(mine...), func(e syntax.Expr) bool { return !stated[p.shapes.Expr(e)] })
}

// A half is the claim lead ≼ follow, and what has become of it.
type half struct {
	*pair
	lead, follow *lowering
	start        []syntax.Stmt // gives both the same store
	compare      []syntax.Stmt // asserts that they have ended alike
	subjects     map[syntax.Node]string

	proved bool
	doubt  *Doubt
	clues  []*query // that failed early in the first search
}

func (p *pair) half(leader int) *half {
	h := &half{pair: p, subjects: map[syntax.Node]string{}}
	h.lead = lower(p, p.sides[leader], nil)
	h.follow = lower(p, p.sides[1-leader], h.lead)
	h.start = slices.Concat(h.lead.initialise(), h.follow.initialise())
	for _, e := range h.lead.bare.Main.Requires {
		h.start = append(h.start, &syntax.Assume{Cond: h.lead.annotation(e)})
	}
	expectSame := func(subject string, conditions ...syntax.Expr) {
		for _, e := range conditions {
			h.compare, h.subjects[e] = append(h.compare, &syntax.Assert{Cond: e}), subject
		}
	}
	for _, name := range p.compared {
		x, xSet := h.lead.final(name)
		y, ySet := h.follow.final(name)
		expectSame("`"+name+"`", binary(syntax.Iff, xSet, ySet), binary(syntax.Implies, xSet, same(x, y)))
	}
	if p.valued {
		expectSame("the value of the program", same(h.lead.value, h.follow.value))
	}
	return h
}
