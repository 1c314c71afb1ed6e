// Package smallstep shows a run as a course would: as a sequence of transitions
// ⟨program, store⟩ → ⟨program′, store′⟩, or as a big-step derivation tree.
//
// A program becomes a term (term.go). A step tries every rule for the term's form
// (rules.go), and a rule with a premise tries every rule on a part in turn, so what comes
// back is the set of all derivations of a transition. The semantics is deterministic
// because that set never has two members, and each step checks that it hasn't. If it has
// none and the term is no value, the configuration is stuck, and the side condition that
// failed (contract.go) says why. Big steps (big.go) share those side conditions.
//
// Contracts, invariants and the steps of a proof are no part of a term. Assert and assume
// are commands. Arithmetic, functions and annotations are left to package interp.
package smallstep

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// DefaultMaxSteps is the limit of a run whose options set none.
const DefaultMaxSteps = 10_000

// A Configuration is ⟨Program, Store⟩, in the notation of the file.
type Configuration struct {
	Program, Store string
	Where          []Definition // the abbreviations that it is the first to use
}

func (c Configuration) String() string { return "⟨" + c.Program + ", " + c.Store + "⟩" }

// A Transition is a step, and the configuration that it leads to.
type Transition struct {
	Configuration
	Rules      []string    // that justify it, from the axiom down to the whole program
	At         syntax.Span // the source of what the axiom rewrote
	Structural bool        // K's unrolling of a loop, which does not count as a step
}

// A Status says how a run ended.
type Status string

// The statuses.
const (
	Finished   Status = "finished"
	Stuck      Status = "stuck"        // no rule applies
	Excluded   Status = "excluded"     // an assume is false
	Stopped    Status = "stopped"      // something grew too large, or cannot be computed
	OutOfSteps Status = "out-of-steps" // at the options' MaxSteps
)

// An Ending says how, where and why a run ended.
type Ending struct {
	Status Status
	Site   syntax.Site // its Claim is set only for a run-time error or a false assert
	Reason string
	Steps  int64
	Value  interp.Value // of a finished program: skip, except in l1
	Store  interp.Store // an unassigned var has the zero Value

	err error // the run cannot go on, and the program is not to blame
}

// A Machine takes one run a step at a time.
type Machine struct {
	*semantics
	start   Configuration
	current configuration
	steps   int64
}

// New prepares a run. The options mean what they do to the interpreter, except that
// MaxSteps counts transitions. The error is an [*interp.InputError] if they do not suit
// the program or the precondition is false.
func New(ctx context.Context, p *syntax.Program, options interp.Options) (*Machine, error) {
	s, start, err := begin(ctx, p, options)
	if err != nil {
		return nil, err
	}
	return &Machine{semantics: s, current: start, start: s.describe(start)}, nil
}

// Start returns the initial configuration.
func (m *Machine) Start() Configuration { return m.start }

// Transitions yields the remaining steps. An error, which comes last, is that of ctx, an
// [*interp.InputError] for a choice that does not suit, or an internal fault.
func (m *Machine) Transitions(ctx context.Context) iter.Seq2[Transition, error] {
	return func(yield func(Transition, error) bool) {
		for {
			d, err := m.step(ctx)
			if err != nil {
				yield(Transition{}, err)
			}
			if d == nil {
				return
			}
			rules := slices.DeleteFunc(d.rules, func(name string) bool { return name == "" })
			if !yield(Transition{m.describe(d.configuration), rules, d.redex.node.Extent(), m.isStructural(d)}, nil) {
				return
			}
		}
	}
}

// Ending says how the run ended, once there are no more transitions.
func (m *Machine) Ending() Ending { return m.ending(m.current.term.value, m.current.store, m.steps) }

// step takes a transition. It returns nil if there is none.
func (m *Machine) step(ctx context.Context) (*derivation, error) {
	if m.end != nil {
		return nil, m.failure()
	}
	m.ctx = ctx
	all := m.derivations(m.current)
	switch err := m.failure(); {
	case err != nil:
		return nil, err
	case len(all) > 1:
		return nil, fmt.Errorf("both %q and %q apply to %s", all[0].rules, all[1].rules, m.describe(m.current))
	case len(all) == 0 && m.end == nil && !m.current.term.isValue():
		m.stuck("", nil, "no rule applies")
		return nil, nil
	case len(all) == 0:
		return nil, nil
	case m.steps == m.limit:
		m.fail(OutOfSteps, syntax.Site{}, "the run has not ended after %d steps", m.limit)
		return nil, nil
	}
	d := &all[0]
	if m.current = d.configuration; !m.isStructural(d) {
		m.steps++
	}
	return d, nil
}

func (m *Machine) isStructural(d *derivation) bool {
	return m.language.Dialect == syntax.K && d.redex.form == loop
}

func (m *semantics) describe(c configuration) Configuration {
	return Configuration{m.printer.program(c.term), c.store.String(), m.printer.definitions()}
}

func (m *semantics) failure() error {
	if m.end != nil && m.end.err != nil {
		return m.end.err
	}
	return m.ctx.Err()
}

func (m *semantics) ending(v interp.Value, s *store, steps int64) Ending {
	end := *cmp.Or(m.end, &Ending{Status: Finished, Value: v})
	end.Steps, end.Store = steps, s.visible()
	return end
}

func stepLimit(maxSteps int64) int64 {
	if maxSteps < 0 {
		return math.MaxInt64
	}
	return cmp.Or(maxSteps, DefaultMaxSteps)
}
