// Package guess proposes invariants and measures for loops, from the states that runs reach
// and from the program's text. It needs no solver, and proves nothing.
//
// [Runs] records states at the head of each loop. From them a [Loop] makes a [Pool] of facts
// that no state contradicts. There are two kinds:
//
//   - Linear facts (linear.go, region.go): equations, bounds and congruences, in all states or
//     in those on one side of a split (split.go). There are too many to list, so the pool
//     keeps the strongest, and weakens them when it is shown a new state.
//   - Formulas, which are listed: polynomial equations (polynomial.go); the specification,
//     with a bound replaced by a counter (claims.go, variation.go); equations about the functions that it
//     applies (application.go); and properties of a range of an array (ranges.go).
package guess

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// The runs are many and short: variety tells more than length does.
const (
	seed         = 1
	maxDraws     = 300
	runSteps     = 3000
	maxIteration = 40  // later iterations are not recorded
	maxPerRun    = 48  // states of one loop
	enoughVisits = 100 // of each loop, that go round twice or more
	maxStates    = 700
	maxLength    = 24  // of an array in a state
	maxBits      = 400 // of an integer in a state
)

// A state is the variables at the head of a loop.
type state struct {
	now, old  interp.State
	visit     int // which entry of the loop it belongs to
	iteration int64
	previous  *state // one iteration earlier
}

// Runs are the runs of one procedure.
type Runs struct {
	program   *syntax.Program
	procedure *syntax.Procedure
	machine   *interp.Machine
	sampler   *refute.Sampler
	records   map[*syntax.While]*record
	written   map[*syntax.Var]bool // anywhere in the procedure
	moderates int                  // entries by inputs of middling size
}

// A record is what was seen of one loop.
type record struct {
	states  []*state
	seen    map[string]bool
	visits  int
	entries int // distinct first states
	long    int // distinct states after two iterations
	inRun   int
	latest  *state
}

// Observe runs a procedure on inputs that are likely to meet its precondition.
func Observe(ctx context.Context, program *syntax.Program, procedure *syntax.Procedure) *Runs {
	r := &Runs{
		program: program, procedure: procedure, machine: interp.New(program), sampler: refute.NewSampler(program, procedure, seed),
		records: map[*syntax.While]*record{}, written: map[*syntax.Var]bool{},
	}
	for _, w := range syntax.Writes(procedure) {
		r.written[w.Var] = true
	}
	chooses := false
	syntax.Inspect(procedure, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.While:
			r.records[n] = &record{seen: map[string]bool{}}
		case *syntax.Star, *syntax.Havoc, *syntax.Declare, *syntax.Invoke:
			chooses = true
		}
		return true
	})
	draws := maxDraws
	if len(procedure.Inputs) == 0 && !chooses {
		draws = 1
	}
	random := rand.New(rand.NewPCG(seed, 2))
	for n := 0; n < draws && r.least(func(rec *record) int { return rec.long }) < enoughVisits && ctx.Err() == nil; n++ {
		input := r.sampler.Input(ctx)
		r.Run(ctx, input)
		if before := r.entries(); r.moderate(input, random) {
			r.Run(ctx, input)
			r.moderates += r.entries() - before
		}
	}
	return r
}

// moderate gives an input unrelated values of middling size, and reports whether it has any. The
// sampler favours boundaries, which lie on too many curves. Arrays get few distinct elements, so
// that comparisons of them go both ways for long.
func (r *Runs) moderate(input interp.Store, random *rand.Rand) (changed bool) {
	limit, length := int64(8<<random.IntN(4)), 3+random.IntN(7)
	if slices.ContainsFunc(r.procedure.Inputs, func(v *syntax.Var) bool { return v.Type == syntax.Array }) {
		limit = []int64{2, 2, 3, 10}[random.IntN(4)]
	}
	for _, v := range r.procedure.Inputs {
		switch v.Type {
		case syntax.Int:
			n := random.Int64N(limit)
			if random.IntN(6) == 0 {
				n = -n
			}
			input[v.Name], changed = interp.Int(n), true
		case syntax.Array:
			elements := make([]interp.Value, length)
			for i := range elements {
				elements[i] = interp.Int(random.Int64N(limit))
			}
			if input[v.Name], changed = interp.Array(elements...), true; random.IntN(2) == 0 {
				length = 1 + random.IntN(length)
			}
		}
	}
	return changed
}

// Varied reports whether the runs have had inputs enough for the guesses that the procedure needs.
func (r *Runs) Varied() bool {
	const enoughEntries, enoughModerates = 30, 12
	return r.entries() >= enoughEntries && (r.moderates >= enoughModerates || !formula.Any(r.procedure, isProduct))
}

// entries returns in how many ways the least visited loop has been entered.
func (r *Runs) entries() int { return r.least(func(rec *record) int { return rec.entries }) }

func (r *Runs) least(count func(*record) int) int {
	least := math.MaxInt
	for _, rec := range r.records {
		least = min(least, count(rec))
	}
	return least
}

// Run records one more run.
func (r *Runs) Run(ctx context.Context, input interp.Store) {
	for _, rec := range r.records {
		rec.inRun = 0
	}
	o := interp.Options{Input: input, Choose: r.sampler.Chooser(), MaxSteps: runSteps, SkipAids: true, AtLoopHead: r.record}
	if r.procedure != r.program.Main {
		o.Procedure = r.procedure
	}
	_, _ = r.machine.Run(ctx, o) // however it ends, the states on the way were reached
}

func (r *Runs) record(h *interp.LoopHead) {
	rec := r.records[h.Loop]
	if rec == nil || h.Doubtful || h.Iteration > maxIteration || rec.inRun >= maxPerRun {
		return
	}
	rec.inRun++
	s := &state{now: h.State(), iteration: h.Iteration}
	switch previous := rec.latest; {
	case h.Iteration == 0 || previous == nil || previous.iteration != h.Iteration-1:
		rec.visits++
		s.old, s.visit = h.Old(), rec.visits
	case len(r.procedure.Group) > 0: // the latest state may be that of an inner call
		s.old, s.visit = h.Old(), previous.visit
	default:
		s.old, s.visit, s.previous = previous.old, previous.visit, previous
	}
	rec.latest = s
	if key, fit := s.key(h.Loop.Visible); fit && !rec.seen[key] {
		rec.seen[key], rec.states = true, append(rec.states, s)
		switch h.Iteration {
		case 0:
			rec.entries++
		case 2:
			rec.long++
		}
	}
}

// key tells states apart, and reports whether this one is small enough to work with.
func (s *state) key(vars []*syntax.Var) (string, bool) {
	var key strings.Builder
	for _, v := range vars {
		value := s.now[v]
		if _, small := value.Int64(); value.Len() > maxLength || !small && value.Type() == syntax.Int && value.BigInt().BitLen() > maxBits {
			return "", false
		}
		key.WriteString(value.String())
		key.WriteByte(' ')
	}
	return key.String(), true
}

// sample returns up to n of the states, in their order, the same ones every time.
func sample(states []*state, n int) []*state {
	if len(states) <= n {
		return states
	}
	picks := rand.New(rand.NewPCG(seed, 0)).Perm(len(states))[:n]
	slices.Sort(picks)
	picked := make([]*state, n)
	for i, at := range picks {
		picked[i] = states[at]
	}
	return picked
}
