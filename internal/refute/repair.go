package refute

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	repairRounds    = 6
	repairSteps     = 20_000 // for one evaluation
	repairInstances = 40     // of one forall, in one round
	repairLength    = 2000   // of an array that is made longer
)

// A repairer moves an input toward the precondition by local search: it takes a condition
// that is false, and changes one integer, length or element so that it is true.
type repairer struct {
	evaluator
	procedure  *syntax.Procedure
	width      *integer.Width
	random     *rand.Rand
	conditions []syntax.Expr // see conditionsOf
	binding    int           // how many of them every run must meet before it can fail
	knobs      map[syntax.Expr][]syntax.Expr
	fixed      []*syntax.Var // the inputs that the current repair must leave alone
	round      int
}

func newRepairer(p *syntax.Program, m *interp.Machine, procedure *syntax.Procedure, seed uint64) repairer {
	conditions, binding := conditionsOf(procedure)
	return repairer{
		evaluator: newEvaluator(m, repairSteps), procedure: procedure, width: integer.WidthOf(p.Language),
		random: rand.New(rand.NewPCG(seed, 0)), conditions: conditions, binding: binding, knobs: map[syntax.Expr][]syntax.Expr{},
	}
}

// conditionsOf returns the conjuncts of the precondition, and of the outermost assumes
// that speak only of variables that nothing before them writes. The first
// few are binding: no statement comes before them.
func conditionsOf(procedure *syntax.Procedure) (conditions []syntax.Expr, binding int) {
	conditions = syntax.Conjuncts(procedure.Requires...)
	binding, leading := len(conditions), true
	written, scanned := map[*syntax.Var]bool{}, 0
	for i, s := range procedure.Body {
		assume, ok := s.(*syntax.Assume)
		if !ok {
			_, declares := s.(*syntax.Declare)
			leading = leading && declares
			continue
		}
		for _, w := range syntax.Writes(&syntax.Block{Body: procedure.Body[scanned:i]}) {
			written[w.Var] = true
		}
		scanned = i
		for _, e := range syntax.Conjuncts(assume.Cond) {
			if !slices.ContainsFunc(variablesOf(e), func(v *syntax.Var) bool { return written[v] }) {
				conditions = append(conditions, e)
			}
		}
		if leading {
			binding = len(conditions)
		}
	}
	return conditions, binding
}

func (r *repairer) fitsLength(n int) bool { return r.width.Contains(integer.Of(int64(n))) }

func (r *repairer) eval(ctx context.Context, e syntax.Expr, state interp.State) interp.Value {
	return r.evaluator.eval(ctx, e, state, state)
}

// repair mends the first n conditions, and leaves the fixed inputs alone.
func (r *repairer) repair(ctx context.Context, state interp.State, n int, fixed ...*syntax.Var) {
	r.fixed = fixed
	for r.round = 0; r.round < repairRounds; r.round++ {
		changed := false
		for _, e := range r.conditions[:n] {
			changed = r.mend(ctx, e, true, state) || changed
		}
		if !changed {
			return
		}
	}
}

// mend tries to give e the value want, and reports whether it changed the state.
func (r *repairer) mend(ctx context.Context, e syntax.Expr, want bool, state interp.State) bool {
	if v := r.eval(ctx, e, state); !v.Known() || v.IsTrue() == want {
		return false
	}
	switch e := e.(type) {
	case *syntax.Name:
		return r.assign(e, interp.Bool(want), state)
	case *syntax.Unary:
		return r.mend(ctx, e.X, !want, state)
	case *syntax.Binary:
		return r.mendBinary(ctx, e, want, state)
	case *syntax.Quantifier:
		return r.mendInstances(ctx, e, want, state)
	case *syntax.Call:
		if e.Builtin == syntax.Perm && want {
			return r.equate(ctx, e.Args[0], e.Args[1], state)
		}
		if body := r.unfolded(e); body != nil {
			return r.mend(ctx, body, want, state)
		}
	}
	return false
}

func (r *repairer) mendBinary(ctx context.Context, e *syntax.Binary, want bool, state interp.State) bool {
	wantX := want != (e.Op == syntax.Implies)
	switch {
	case syntax.TypeOf(e.X) == syntax.Int:
		return r.mendComparison(ctx, e, want, state)
	case e.Op == syntax.Eq, e.Op == syntax.Iff, e.Op == syntax.Ne:
		return want != (e.Op == syntax.Ne) && r.equate(ctx, e.X, e.Y, state)
	case want == (e.Op == syntax.And): // both operands are needed
		changed := r.mend(ctx, e.X, wantX, state)
		return r.mend(ctx, e.Y, want, state) || changed
	case e.Op == syntax.Implies || r.random.IntN(2) == 0:
		return r.mend(ctx, e.Y, want, state) || r.mend(ctx, e.X, wantX, state)
	}
	return r.mend(ctx, e.X, wantX, state) || r.mend(ctx, e.Y, want, state)
}

// mendInstances mends the counterexamples of a forall, or the examples of an exists that
// should have none.
func (r *repairer) mendInstances(ctx context.Context, e *syntax.Quantifier, want bool, state interp.State) (changed bool) {
	for range repairInstances / (1 + 4*r.round) {
		witness := r.witness(ctx, e, state, state)
		if witness == nil {
			break
		}
		for v, value := range witness {
			state[v] = value
		}
		mended := r.mend(ctx, e.Body, want, state)
		for v := range witness {
			delete(state, v)
		}
		if !mended {
			break
		}
		changed = true
	}
	return changed
}

func (r *repairer) equate(ctx context.Context, x, y syntax.Expr, state interp.State) bool {
	if r.random.IntN(2) == 0 {
		x, y = y, x
	}
	return r.assign(x, r.eval(ctx, y, state), state) || r.assign(y, r.eval(ctx, x, state), state)
}

func (r *repairer) changeable(e syntax.Expr) *syntax.Var {
	if name, ok := e.(*syntax.Name); ok && !slices.Contains(r.fixed, name.Var) && name.Var.Kind != syntax.Bound {
		return name.Var
	}
	return nil
}

func (r *repairer) assign(e syntax.Expr, value interp.Value, state interp.State) bool {
	v := r.changeable(e)
	if v == nil || !value.Known() || !state[v].Known() || !r.admits(value) {
		return false
	}
	state[v] = value
	return true
}

func (r *repairer) admits(value interp.Value) bool {
	if r.width == nil {
		return true
	}
	return r.fitsLength(value.Len()) && !slices.ContainsFunc(integersOf(value), func(n integer.Int) bool { return !r.width.Contains(n) })
}

// mendComparison turns one knob of "x op y" as if x - y were linear in it.
func (r *repairer) mendComparison(ctx context.Context, e *syntax.Binary, want bool, state interp.State) bool {
	order := integer.OrderOf(e.Op)
	if !want {
		order = order.Not()
	}
	gap := func() integer.Int { return integerOf(r.eval(ctx, e.X, state)).Sub(integerOf(r.eval(ctx, e.Y, state))) }
	knobs, before := r.knobsOf(e), gap()
	first := r.random.IntN(max(len(knobs), 1))
	for i := range knobs {
		knob := knobs[(first+i)%len(knobs)]
		v, setting := r.changeable(holder(knob)), r.eval(ctx, knob, state)
		if v == nil || !setting.Known() {
			continue
		}
		saved, n := state[v], integerOf(setting)
		if r.turn(ctx, knob, n.Add(integer.Of(1)), state) {
			slope := gap().Sub(before)
			state[v] = saved
			if !slope.IsZero() && r.turn(ctx, knob, n.Add(r.solve(order, before, slope)), state) {
				return true
			}
		}
	}
	return false
}

// solve returns a d for which order admits the sign of gap + slope*d.
func (r *repairer) solve(order integer.Order, gap, slope integer.Int) integer.Int {
	d, _ := gap.Neg().QuoRem(slope)
	direction := integer.Of(int64(slope.Sign())) // in which the gap grows
	switch {
	case order.Admits(-1) && (!order.Admits(1) || r.random.IntN(2) == 0):
		direction = direction.Neg()
	case !order.Admits(1):
		return d
	}
	if !order.Admits(gap.Add(slope.Mul(d)).Sign()) {
		d = d.Add(direction)
	}
	// At first, go past the boundary by up to as much as was lacking.
	if room, small := d.Abs().Int64(); small && room > 0 && r.round < 2 && r.fixed == nil {
		d = d.Add(direction.Mul(integer.Of(r.random.Int64N(min(room, pick[int64](r.random, 3, 1<<40))))))
	}
	return d
}

// knobsOf returns the parts of e that can be set: x, len(a) and a[i].
func (r *repairer) knobsOf(e syntax.Expr) []syntax.Expr {
	knobs, ok := r.knobs[e]
	if ok {
		return knobs
	}
	syntax.Inspect(e, func(n syntax.Node) bool {
		part, ok := n.(syntax.Expr)
		if ok && syntax.TypeOf(part) == syntax.Int && holder(part) != nil {
			knobs = append(knobs, part)
			return false
		}
		return true
	})
	r.knobs[e] = knobs
	return knobs
}

// holder returns the name whose value a knob is a part of, or nil if it is no knob.
func holder(knob syntax.Expr) syntax.Expr {
	switch e := knob.(type) {
	case *syntax.Index:
		knob = e.X
	case *syntax.Call:
		if e.Builtin == syntax.Len {
			knob = e.Args[0]
		}
	}
	if _, ok := knob.(*syntax.Name); ok {
		return knob
	}
	return nil
}

func (r *repairer) turn(ctx context.Context, knob syntax.Expr, n integer.Int, state interp.State) bool {
	name, value := holder(knob), valueOf(n)
	whole := r.eval(ctx, name, state)
	r.work += int64(whole.Len())
	switch knob := knob.(type) {
	case *syntax.Index:
		value, _ = whole.With(r.eval(ctx, knob.Index, state), value)
	case *syntax.Call:
		length, small := n.Int64()
		if !small || length < 0 || length > repairLength {
			return false
		}
		value = resized(whole, int(length))
		r.work += 10 * length
	}
	return r.assign(name, value, state)
}

// resized drops elements or repeats them in place, which keeps an array sorted.
func resized(array interp.Value, length int) interp.Value {
	old := array.Elements()
	if length <= len(old) {
		return interp.Array(old[:length]...)
	}
	old = append(old, interp.Int(0))[:max(len(old), 1)]
	elements := make([]interp.Value, length)
	for i := range elements {
		elements[i] = old[i*len(old)/length]
	}
	return interp.Array(elements...)
}
