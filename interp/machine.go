package interp

import (
	"context"
	"fmt"
	"math"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// DefaultMaxSteps is the step limit of a run that sets none: a few seconds of work.
const DefaultMaxSteps = 500_000_000

// A Machine runs one checked program any number of times. It and its Terms serve one
// goroutine at a time.
type Machine struct {
	program    *syntax.Program
	width      *integer.Width
	procedures map[*syntax.Procedure]*procedure
	functions  map[*syntax.Function]*function
	globals    map[string]*syntax.Var

	running, evaluating run // apart, so that a hook can evaluate a Term
}

// New returns a Machine for p.
func New(p *syntax.Program) *Machine {
	m := &Machine{
		program: p, width: integer.WidthOf(p.Language),
		procedures: map[*syntax.Procedure]*procedure{},
		functions:  map[*syntax.Function]*function{},
		globals:    map[string]*syntax.Var{},
	}
	for _, v := range p.Main.Vars {
		if v.Kind == syntax.Global || v.Kind == syntax.Zeroed {
			m.globals[v.Name] = v
		}
	}
	return m
}

// Options describe a run. The zero Options run the main program with no input.
type Options struct {
	Procedure *syntax.Procedure // to run on its own, in the place of the main program
	Input     Store             // values for the globals, or for the Procedure's parameters

	// Choices are the values for havoc, "*" and junk, in the order in which they are
	// needed; each is converted by [Value.As]. Further ones come from Choose or, if that
	// is nil, from Seed.
	Choices []Value
	Choose  Chooser
	Seed    uint64

	MaxSteps   int64           // 0 means DefaultMaxSteps, and a negative number no limit
	SkipAids   bool            // leave invariants, steps and measures untested
	Until      syntax.Site     // a proof aid that, if it is false, ends the run as a failure would
	AtLoopHead func(*LoopHead) // it may evaluate Terms, but must not start another run
}

// Run runs the program. The error is an [*InputError] or that of ctx: whatever the
// program itself does is told by the Result.
func (m *Machine) Run(ctx context.Context, o Options) (*Result, error) {
	r, result := &m.running, &Result{Ending: Finished}
	err := r.guard(func() {
		m.begin(ctx, o, result)
		r.procedure.runAlone(r)
		if r.procedure.source == m.program.Main && m.program.Language.Dialect == syntax.L1 {
			result.Value = r.valueAs(m.program.Result)
		}
		r.procedure.ensures.test(r, 0)
	})
	if err != nil {
		return nil, err
	}
	result.Steps = r.used()
	result.Store = m.store(o, r.entry.source.Outputs)
	return result, nil
}

// Start returns the store from which [Machine.Run] would start, and the choices that
// filling it took.
func (m *Machine) Start(o Options) (Store, []Value, error) {
	r, result := &m.running, &Result{}
	if err := r.guard(func() { m.begin(context.Background(), o, result) }); err != nil {
		return nil, nil, err
	}
	return m.store(o, r.entry.source.Vars), result.Choices, nil
}

// begin sets up the outermost frame.
func (m *Machine) begin(ctx context.Context, o Options, result *Result) {
	source := o.Procedure
	if source == nil {
		source = m.program.Main
	}
	if source.Lemma {
		panic(halt{&InputError{Message: fmt.Sprintf("%s is a lemma, and a lemma is proved, not run", source.Name)}})
	}
	limit := o.MaxSteps
	if limit == 0 {
		limit = DefaultMaxSteps
	} else if limit < 0 {
		limit = math.MaxInt64
	}
	r := &m.running
	r.reset(ctx, limit)
	r.memo.reset()
	r.machine, r.options, r.result = m, o, result
	r.procedure = m.procedure(source).compiled()
	r.cells = r.push(r.procedure.size)
	r.entry, r.entryCells, r.frame, r.at = r.procedure, r.cells, r.cells, source
	m.bindInput(r, source)
	r.start = append(r.start[:0], r.cells[:len(source.Vars)]...)
}

// store reads variables from the outermost frame.
func (m *Machine) store(o Options, vars []*syntax.Var) Store {
	r, store := &m.running, make(Store, len(vars))
	if r.entry.source == m.program.Main && m.program.Language.Dialect == syntax.L1 {
		for name, value := range o.Input {
			store[name] = value
		}
	}
	for _, v := range vars {
		if slot, ok := r.entry.slots[place{v: v}]; ok && r.entryCells[slot].Known() {
			store[v.Name] = r.entryCells[slot].freeze()
		}
	}
	return store
}

// A Term is an expression that is ready to be evaluated as an annotation.
type Term struct {
	// MaxSteps bounds each evaluation; past it, the value is unknown. It starts at a million.
	MaxSteps int64
	// Steps adds up the steps of all evaluations.
	Steps int64

	machine *Machine
	layout  *layout
	code    code
	cost    int64
	bound   []*syntax.Name // if the expression is a quantifier, its variables
}

// Compile prepares an expression of the program, or one built over its variables and
// functions. The expression must be well typed.
func (m *Machine) Compile(e syntax.Expr) *Term {
	c := m.compiler()
	t := &Term{MaxSteps: 1_000_000, machine: m, layout: c.layout}
	t.code, t.cost = c.annotation(e)
	if q, ok := e.(*syntax.Quantifier); ok {
		t.bound = q.Bound
	}
	return t
}

// Eval returns the value of t in a state, with old(…) read in another. If the value is
// unknown, or ctx is done, it returns the zero Value. A state may give values to
// quantified variables that are free in t.
func (t *Term) Eval(ctx context.Context, state, old State) (v Value) {
	r := &t.machine.evaluating
	r.reset(ctx, math.MaxInt64)
	r.cells = r.push(t.layout.size)
	for _, p := range t.layout.places {
		if p.old {
			r.cells[p.slot] = old[p.v]
		} else {
			r.cells[p.slot] = state[p.v]
		}
	}
	if r.guard(func() { v = r.evaluate(t.code, t.cost, t.MaxSteps) }) != nil {
		return Value{}
	}
	t.Steps += r.used()
	return v.freeze()
}

// Witness returns values for the variables of the quantifier t that decide it: a
// counterexample to a forall, or an example of an exists. It returns nil if it finds none.
func (t *Term) Witness(ctx context.Context, state, old State) State {
	if t.bound == nil || !t.Eval(ctx, state, old).Known() || !t.machine.evaluating.witnessed {
		return nil
	}
	witness := State{}
	for _, name := range t.bound {
		witness[name.Var] = t.machine.evaluating.cells[t.layout.bound[name.Var]]
	}
	return witness
}
