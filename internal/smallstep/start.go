package smallstep

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// begin checks the options, and returns the configuration from which a run starts.
func begin(ctx context.Context, p *syntax.Program, options interp.Options) (*semantics, configuration, error) {
	if options.Choose == nil {
		options.Choose = interp.Seeded(p.Language, options.Seed)
	}
	m := &semantics{
		builder:     builder{p.Language, map[syntax.Expr]*term{}},
		ctx:         ctx,
		interpreter: interp.New(p),
		rules:       rulesOf(p.Language),
		names:       namer{Language: p.Language},
		printer:     newPrinter(p),
		options:     options,
		limit:       stepLimit(options.MaxSteps),
		bodies:      map[*syntax.Procedure]*term{},
		annotations: map[syntax.Expr]*interp.Term{},
	}
	input, junk, err := m.interpreter.Start(options)
	if err != nil {
		return nil, configuration{}, err
	}
	m.choices = len(junk)

	entry := cmp.Or(options.Procedure, p.Main)
	s := initialStore(entry, input)
	for _, conjunct := range syntax.Conjuncts(entry.Requires...) {
		if m.evaluate(conjunct, s.entry, s.entry).IsFalse() {
			message := fmt.Sprintf("the input is outside the precondition: `%s` on line %d is false",
				m.printer.Expr(conjunct), conjunct.Extent().Start.Line)
			return nil, configuration{}, &interp.InputError{Message: message}
		}
	}
	return m, configuration{m.body(entry.Body, true), s}, nil
}

// initialStore binds the input, but not the variables of k that await their declaration.
func initialStore(entry *syntax.Procedure, input interp.Store) *store {
	variables := map[string]*syntax.Var{}
	for _, v := range entry.Vars {
		if v.Kind == syntax.Global || v.Kind == syntax.Zeroed || v.Kind == syntax.Parameter {
			variables[v.Name] = v
		}
	}
	var bindings, pending []binding
	for _, name := range input.Names() {
		b := binding{cmp.Or(variables[name], &syntax.Var{Name: name}), input[name]} // l1 keeps a location that it never names
		if b.variable.Kind == syntax.Zeroed {
			pending = append(pending, b)
		} else {
			bindings = append(bindings, b)
		}
	}
	s := newStore(bindings)
	for _, b := range pending {
		s.entry[b.variable] = b.value
	}
	return s
}

// choose makes the next choice, for a variable or, if v is nil, for a guard.
func (m *semantics) choose(at syntax.Node, v *syntax.Var) (interp.Value, bool) {
	var chosen interp.Value
	if m.choices < len(m.options.Choices) {
		chosen = m.options.Choices[m.choices]
	} else {
		chosen = m.options.Choose(at, v)
	}
	m.choices++

	wanted := cmp.Or(v, &syntax.Var{Name: "the guard *", Type: syntax.Bool})
	chosen, err := chosen.As(wanted.Type)
	if err == nil && (!m.fits(chosen) || !m.fits(interp.Int(int64(chosen.Len())))) {
		err = fmt.Errorf("%s does not fit in %d bits", show(chosen), m.language.Bits)
	}
	if err != nil {
		message := fmt.Sprintf("choice %d, for %s on line %d: %v", m.choices, wanted.Name, at.Extent().Start.Line, err)
		m.end = &Ending{err: &interp.InputError{Message: message}}
	}
	return chosen, err == nil
}
