package interp

import (
	"context"
	"fmt"
	"math"
	"runtime/metrics"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

const (
	pollEvery      = 1 << 15    // steps between looks at the context
	weighEvery     = 1 << 20    // steps between looks at the heap
	maxMemory      = 512 << 20  // bytes by which the live heap may grow during a run
	maxDepth       = 1_000_000  // nested closures, each of which takes a frame of Go's stack
	annotationWork = 50_000_000 // steps for one evaluation of one annotation
)

// A run is the changing state of an execution. Compiled code has none of its own.
type run struct {
	cells []Value // the current frame
	fuel  int64   // steps until the next poll

	ctx               context.Context
	granted, maxSteps int64 // steps handed out as fuel so far, and in all
	nextWeighing      int64
	baseHeap          uint64
	scales            [1]metrics.Sample // kept here, so that weighing allocates nothing

	stack      []Value // room for frames
	top, depth int

	allowance int64  // the step count at which the current annotation gives up; -1 once it has
	why       Reason // of the latest unknown value
	witnessed bool   // the latest quantifier was decided by an instance
	memo      memo

	machine    *Machine
	options    Options
	result     *Result
	entry      *procedure // where the run started
	entryCells []Value
	start      []Value    // the entry's variables at the start
	procedure  *procedure // the current one
	frame      []Value    // its frame, which cells is not while a function or a contract is evaluated
	calls      []*syntax.Invoke
	at         syntax.Node // the innermost loop or call, to say where the steps ran out
	last       Value       // of l1's latest command
	choices    int
	call, made int64 // the number of the current call, and of the latest
	notes      map[syntax.Site]note
	head       LoopHead
}

// A halt, as a panic, ends a run at once. With no error, the run's Result says why.
type halt struct{ err error }

// guard calls f, and catches a halt.
func (r *run) guard(f func()) (err error) {
	defer func() {
		if p := recover(); p != nil {
			h, ok := p.(halt)
			if !ok {
				panic(p)
			}
			err = h.err
		}
	}()
	f()
	return nil
}

func (r *run) reset(ctx context.Context, maxSteps int64) {
	r.ctx, r.maxSteps, r.fuel, r.granted, r.nextWeighing = ctx, maxSteps, 0, 0, weighEvery
	r.top, r.depth, r.choices, r.baseHeap, r.call, r.made = 0, 0, 0, 0, 0, 0
	r.calls, r.last, r.notes = r.calls[:0], Value{}, nil
}

// end halts with an ending other than a failure.
func (r *run) end(ending Ending, at syntax.Node, reason string) {
	if r.result != nil {
		r.result.Ending, r.result.At, r.result.Reason = ending, at, reason
		r.result.State, r.result.Old = r.state(), r.oldState()
	}
	panic(halt{})
}

// fail halts with a failure.
func (r *run) fail(f *Failure) {
	r.result.Ending, r.result.Failure = Failed, f
	panic(halt{})
}

func (r *run) failure(claim syntax.Claim, at syntax.Node, operands ...Value) *Failure {
	f := &Failure{
		Site:      syntax.Site{Claim: claim, At: at},
		Procedure: r.procedure.source, Stack: slices.Clone(r.calls), Call: r.call,
		State: r.state(), Old: r.oldState(), Doubtful: r.result.Doubtful,
	}
	for _, v := range operands {
		f.Operands = append(f.Operands, v.freeze())
	}
	return f
}

func (r *run) state() State { return stateOf(r.procedure.source.Vars, r.frame) }

func (r *run) oldState() State {
	if len(r.calls) == 0 {
		return stateOf(r.procedure.source.Vars, r.start)
	}
	return r.procedure.arguments(r.frame)
}

// stateOf reads a frame, whose first cells are the procedure's variables.
func stateOf(vars []*syntax.Var, cells []Value) State {
	state := make(State, len(vars))
	for slot, v := range vars {
		if cells[slot].Known() {
			state[v] = cells[slot].freeze()
		}
	}
	return state
}

// push returns a fresh frame. Frames stay where they are when the stack is outgrown.
func (r *run) push(size int) []Value {
	end := r.top + size
	if end > len(r.stack) {
		r.stack = make([]Value, 2*end)
	}
	cells := r.stack[r.top:end:end]
	clear(cells)
	r.top = end
	return cells
}

func (r *run) used() int64 { return r.granted - r.fuel }

// spend counts steps that are about to be taken.
func (r *run) spend(steps int64) {
	if r.fuel -= steps; r.fuel < 0 {
		r.poll()
	}
}

func (r *run) poll() {
	used := r.used()
	if err := r.ctx.Err(); err != nil {
		panic(halt{err})
	}
	if used > r.maxSteps {
		r.granted, r.fuel = r.maxSteps, 0
		r.end(OutOfSteps, r.at, fmt.Sprintf("the run did not end within %d steps", r.maxSteps))
	}
	if used >= r.nextWeighing {
		r.nextWeighing = used + weighEvery
		r.weigh()
	}
	r.fuel = min(pollEvery, r.maxSteps-used)
	r.granted = used + r.fuel
}

// weigh ends a run that hoards memory. Each word that a run allocates costs a step, so it
// cannot get far between two weighings.
func (r *run) weigh() {
	r.scales[0].Name = "/gc/heap/live:bytes"
	metrics.Read(r.scales[:])
	switch live := r.scales[0].Value.Uint64(); {
	case r.baseHeap == 0:
		r.baseHeap = live + 1
	case live > r.baseHeap+maxMemory:
		r.end(OverLimit, r.at, fmt.Sprintf("the run needs more than %d MB of memory", maxMemory>>20))
	}
}

// afford counts steps that an annotation is about to take, unless that is too many.
func (r *run) afford(steps int64) bool {
	if r.used()+steps > r.allowance {
		r.giveUp(ReasonWork)
		return false
	}
	r.spend(steps)
	return true
}

// giveUp makes the rest of the current annotation's costly parts unknown.
func (r *run) giveUp(why Reason) Value {
	v := r.unknown(why)
	r.allowance = -1
	return v
}

func (r *run) gaveUp() bool { return r.allowance < 0 }

func (r *run) unknown(why Reason) Value {
	if !r.gaveUp() {
		r.why = why
	}
	return Value{}
}

// evaluate runs an annotation's code, and lets it take so many steps beyond its own cost.
func (r *run) evaluate(c code, cost, steps int64) Value {
	r.spend(cost)
	r.allowance = r.used() + min(steps, math.MaxInt64-r.used())
	return c(r)
}

// share returns the steps that one annotation may take: not so many that it ends the run.
func (r *run) share() int64 { return min((r.maxSteps-r.used())/2, annotationWork) }

// valueAs returns the value of the l1 commands that have just run.
func (r *run) valueAs(t syntax.Type) Value {
	if t == syntax.Unit {
		return Zero(t)
	}
	return r.last
}
