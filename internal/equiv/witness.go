package equiv

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify/explain"
)

// Limits on runs, in the interpreter's steps.
const (
	shortRun = 2000
	longRun  = 20_000_000
)

// A Witness is a store, and what each program does from it.
type Witness struct {
	Store interp.Store
	Runs  [2]*Run
	// Differing names what is different in the end, if both runs end normally.
	Differing []string
}

// A Run is what the interpreter saw of one program.
type Run struct {
	Ending Ending
	// Final, for a run that ends normally, has what is compared: the program's value, and the
	// variables by name. One that has no value has the zero Value.
	Final []explain.Binding
	// Reason and Span say why and where another run stopped. The span may be zero.
	Reason string
	Span   syntax.Span

	Choices []interp.Value
	Replay  []string // the arguments of hoare that repeat it
	// Outside is set if the store does not meet the program's own precondition.
	Outside bool

	steps int64
}

// An Ending is what is known of the end of a run.
type Ending int

// The endings.
const (
	Unsettled Ending = iota // it reached a limit, or depends on an annotation that has no value
	Normal
	Fails    // by a run-time error, or a false assert, assume or contract
	Diverges // it repeats a state, or is proved not to end normally
)

// differs reports whether w shows a final store that one program can reach and the other
// cannot. A run that made choices does not tell what its program cannot do.
func (w *Witness) differs() bool {
	for i, run := range w.Runs {
		other := w.Runs[1-i]
		if run.Ending == Normal && other.Ending != Unsettled && len(other.Choices) == 0 &&
			(other.Ending != Normal || len(w.Differing) > 0) {
			return true
		}
	}
	return false
}

// unsettled returns the run that would make w a witness by never ending, or -1.
func (w *Witness) unsettled() int {
	for i, run := range w.Runs {
		if run.Ending == Unsettled && w.Runs[1-i].Ending == Normal {
			return i
		}
	}
	return -1
}

// maxSuspects is how many stores are kept from which only one program was seen to end.
const maxSuspects = 4

// A tester runs both programs.
type tester struct {
	programs *pair
	machines [2]*interp.Machine
	seed     uint64

	tried    map[string]bool // the stores whose runs are settled and made no choice
	found    *Witness
	suspects []*Witness
	agreed   int
}

func newTester(p *pair) *tester {
	return &tester{
		programs: p, tried: map[string]bool{},
		machines: [2]*interp.Machine{interp.New(p.sides[0].bare), interp.New(p.sides[1].bare)},
	}
}

// try runs both programs, remembers what that shows, and returns the steps that it took.
func (t *tester) try(ctx context.Context, store interp.Store, choices [2][]interp.Value, maxSteps int64) int64 {
	key := ""
	for _, name := range store.Names() {
		key += store[name].String() + ";"
	}
	if t.tried[key] || t.found != nil {
		return 0
	}
	t.seed++
	w := t.both(ctx, store, choices, maxSteps)
	a, b := w.Runs[0], w.Runs[1]
	switch {
	case w.differs():
		t.conclude(ctx, t.shrink(ctx, w, maxSteps))
	case w.unsettled() >= 0:
		if len(t.suspects) < maxSuspects && !slices.ContainsFunc(t.suspects, func(s *Witness) bool { return sameValues(s.Store, store) }) {
			t.suspects = append(t.suspects, w)
		}
	case a.Ending != Unsettled && b.Ending != Unsettled && len(a.Choices)+len(b.Choices) == 0:
		t.tried[key] = true
		t.agreed++
	}
	return a.steps + b.steps
}

func (t *tester) conclude(ctx context.Context, w *Witness) {
	t.found = w
	for i, s := range t.programs.sides {
		run, input := w.Runs[i], s.input(w.Store)
		run.Replay = refute.Replay(s.bare, refute.Case{Input: input, Choices: run.Choices}, false)
		whole, err := interp.New(s.Program).Run(ctx, interp.Options{Input: input, MaxSteps: shortRun})
		run.Outside = err == nil && whole.Ending == interp.Excluded
	}
}

func (s *side) input(store interp.Store) interp.Store {
	input := interp.Store{}
	for _, v := range s.bare.Main.Inputs {
		input[v.Name] = store[v.Name]
	}
	return input
}

func (t *tester) both(ctx context.Context, store interp.Store, choices [2][]interp.Value, maxSteps int64) *Witness {
	w := &Witness{Store: store}
	for i := range w.Runs {
		w.Runs[i] = t.runOne(ctx, i, store, interp.Options{Choices: choices[i], Seed: t.seed, MaxSteps: maxSteps, SkipAids: true})
	}
	if i := w.unsettled(); i >= 0 && len(w.Runs[i].Choices) == 0 {
		t.seekCycle(ctx, i, store, w.Runs[i])
	}
	if a, b := w.Runs[0], w.Runs[1]; a.Ending == Normal && b.Ending == Normal {
		for i, x := range a.Final {
			if !sameValue(x.Value, b.Final[i].Value) {
				w.Differing = append(w.Differing, x.Text)
			}
		}
	}
	return w
}

func sameValue(x, y interp.Value) bool { return x.Type() == y.Type() && (!x.Known() || x.Equal(y)) }

func sameValues[K comparable](x, y map[K]interp.Value) bool { return maps.EqualFunc(x, y, sameValue) }

func (t *tester) runOne(ctx context.Context, i int, store interp.Store, opts interp.Options) *Run {
	s := t.programs.sides[i]
	opts.Input = s.input(store)
	r, err := t.machines[i].Run(ctx, opts)
	if err != nil { // the solver's values are not fit to run, or ctx has ended, which the caller notices
		return &Run{Reason: "it could not be run"}
	}
	run := &Run{Choices: r.Choices, Reason: r.Reason, steps: r.Steps}
	if r.At != nil {
		run.Span = s.at(r.At).Span
	}
	switch r.Ending {
	case interp.Finished:
		if len(r.Unevaluated) > 0 {
			run.Span, run.Reason = r.Unevaluated[0].At.Extent(), "an annotation could not be evaluated"
		} else {
			run.Ending, run.Final = Normal, t.final(s, store, r)
		}
	case interp.Failed:
		fault := refute.Describe(ctx, s.bare, r.Failure)
		run.Ending, run.Span, run.Reason = Fails, fault.Span, fault.Message
	case interp.Abandoned:
		run.Ending, run.Reason = Fails, "an assumption is false"
	}
	return run
}

func (t *tester) final(s *side, store interp.Store, r *interp.Result) (final []explain.Binding) {
	if t.programs.valued {
		value := r.Value
		if s.Result == syntax.Unit {
			value = interp.Zero(syntax.Unit)
		}
		final = append(final, explain.Binding{Text: ValueName, Value: value})
	}
	for _, name := range t.programs.compared {
		value := r.Store[name]
		if v := s.outputs[name]; !value.Known() && (v == nil || v.Kind == syntax.Global) {
			value = store[name]
		}
		final = append(final, explain.Binding{Text: name, Value: value})
	}
	return final
}

// seekCycle repeats a run that made no choices, and settles it if a loop comes back to a state
// without having been left. This is Brent's method: each state is compared with that of the
// latest power of two.
func (t *tester) seekCycle(ctx context.Context, i int, store interp.Store, run *Run) {
	const slowdown = 20 // of a run whose states are copied
	type visit struct {
		call  int64
		state interp.State
	}
	s, saved := t.programs.sides[i], map[*syntax.While]visit{}
	opts := interp.Options{Input: s.input(store), MaxSteps: max(min(run.steps, longRun/100), 1), SkipAids: true}
	opts.AtLoopHead = func(h *interp.LoopHead) {
		if run.Ending == Diverges {
			return
		}
		state := h.State()
		if v := saved[h.Loop]; h.Iteration > 0 && v.call == h.Call && sameValues(v.state, state) {
			run.Ending, run.Span, run.Reason = Diverges, s.at(h.Loop).Span, "a loop comes back to the same state"
		}
		if h.Iteration&(h.Iteration-1) == 0 {
			saved[h.Loop] = visit{h.Call, state}
		}
	}
	// Only a run that makes no choice must do the same again. This one has fewer steps, so it
	// could give up on an annotation and go another way.
	before := *run
	if r, err := t.machines[i].Run(ctx, opts); err != nil || len(r.Choices) > 0 {
		*run = before
	}
	run.steps += slowdown * opts.MaxSteps
}

// shrink makes the values of a witness smaller while it stays one.
func (t *tester) shrink(ctx context.Context, w *Witness, maxSteps int64) *Witness {
	work := int64(longRun)
	for _, name := range w.Store.Names() {
		for candidates := simpler(w.Store[name]); len(candidates) > 0 && work > 0 && ctx.Err() == nil; {
			store := maps.Clone(w.Store)
			store[name], candidates = candidates[0], candidates[1:]
			next := t.both(ctx, store, [2][]interp.Value{w.Runs[0].Choices, w.Runs[1].Choices}, maxSteps)
			if work -= shortRun + next.Runs[0].steps + next.Runs[1].steps; next.differs() {
				w, candidates = next, simpler(store[name])
			}
		}
	}
	return w
}

// simpler returns some values that are simpler than v.
func simpler(v interp.Value) []interp.Value {
	if v.Equal(interp.Zero(v.Type())) {
		return nil
	}
	values := []interp.Value{interp.Zero(v.Type())}
	switch v.Type() {
	case syntax.Int:
		n := v.BigInt()
		for step := new(big.Int).Quo(n, big.NewInt(2)); step.Sign() != 0 && len(values) < 64; step.Quo(step, big.NewInt(2)) {
			values = append(values, interp.BigInt(new(big.Int).Sub(n, step)))
		}
	case syntax.Array:
		values = append(values, interp.Array(v.Elements()[:v.Len()/2]...), interp.Array(v.Elements()[:v.Len()-1]...))
	}
	return values
}
