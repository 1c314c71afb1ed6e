package equiv

import (
	"context"
	"maps"
	"slices"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/internal/symbolic"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// The searches for a witness. Each ends in runs of the interpreter.

// sample tries small, boundary and random stores. Two in three are drawn to suit the whole
// precondition of one program, which makes for a witness that means more to its author.
func (j *job) sample(stores int, maxSteps int64) phase {
	return func(ctx context.Context) error {
		both := j.program(j.storeVars(), slices.Concat(j.halves[0].lead.main, j.halves[1].lead.main)...)
		anywhere := refute.NewSampler(both, nil, j.seed)
		own := []*refute.Sampler{refute.NewSampler(j.sides[0].Program, nil, j.seed), refute.NewSampler(j.sides[1].Program, nil, j.seed)}
		work := int64(stores) * shortRun
		for n := 0; n < stores && work > 0 && j.found == nil && ctx.Err() == nil; n++ {
			store := anywhere.Input(ctx)
			if i := n % 3; i < len(own) && len(j.sides[i].Main.Requires) > 0 {
				maps.Copy(store, own[i].Input(ctx))
			}
			work -= j.try(ctx, store, [2][]interp.Value{}, maxSteps)
		}
		return ctx.Err()
	}
}

// storeOf completes the values that the solver gave.
func (j *job) storeOf(state interp.State) interp.Store {
	store := interp.Store{}
	for name, v := range j.store {
		if store[name] = state[v]; !state[v].Known() {
			store[name] = interp.Zero(v.Type)
		}
	}
	return store
}

// examine asks the solver why a proof got stuck, and tries the initial store of its answer.
// This finds differences that take thousands of iterations to show.
func (j *job) examine(ctx context.Context) error {
	for _, q := range slices.Concat(j.halves[0].clues, j.halves[1].clues) {
		if len(q.open[0].Goals) == 0 {
			continue
		}
		_, err := q.finder(j.pool).Break(ctx, q.open[0], j.storeVars(), func(b *symbolic.Breakage) bool {
			j.try(ctx, j.storeOf(b.Old), [2][]interp.Value{}, longRun/10)
			return j.found != nil
		})
		if err != nil || j.found != nil {
			return err
		}
	}
	return nil
}

// unroll asks the solver for a store from which, within so many iterations, the leader
// ends and the follower fails or ends otherwise.
func (j *job) unroll(depths ...int) phase {
	return func(ctx context.Context) error {
		for i, h := range j.halves {
			if h.proved || j.found != nil {
				continue
			}
			if err := j.unrollHalf(ctx, i, depths); err != nil {
				return err
			}
		}
		return nil
	}
}

func (j *job) unrollHalf(ctx context.Context, i int, depths []int) error {
	h := j.halves[i]
	known := slices.Concat(h.start, h.lead.main)
	q, err := j.newQuery(ctx, j.pool, known, slices.Concat(h.follow.main, h.compare))
	leaders := map[syntax.Node]bool{}
	for _, n := range find[syntax.Node](known...) {
		leaders[n] = true
	}
	for _, proc := range h.lead.Procedures {
		syntax.Inspect(proc, func(n syntax.Node) bool { leaders[n] = true; return true })
	}
	wanted := func(site syntax.Site) bool { return !leaders[site.At] && !site.Claim.IsProofAid() }
	for deeper := true; len(depths) > 0 && deeper && err == nil && j.found == nil; depths = depths[1:] {
		deeper, err = q.finder(j.pool).Unroll(ctx, q.program.Main, depths[0], wanted, func(run symbolic.Run) bool {
			var choices [2][]interp.Value
			if h.lead.Language.Uninit != syntax.UninitCrash { // there, lowering adds choices of its own
				choices[i] = run.Choices
			}
			j.try(ctx, j.storeOf(run.Input), choices, longRun/10)
			return j.found != nil
		})
	}
	return err
}

// pursue tries to settle the stores from which only one program was seen to end: by a proof
// that the other does not, or by a longer run.
func (j *job) pursue(ctx context.Context) error {
	suspects := j.suspects
	j.suspects = nil
	for _, w := range suspects {
		i := w.unsettled()
		never, err := j.neverEnds(ctx, j.halves[i], w.Store)
		if err != nil {
			j.suspects = suspects
			return err
		}
		if never {
			w.Runs[i] = &Run{Ending: Diverges, Span: w.Runs[i].Span, Reason: "the solver proves that no run from this store does"}
			j.conclude(ctx, w)
			return nil
		}
		j.try(ctx, w.Store, [2][]interp.Value{w.Runs[0].Choices, w.Runs[1].Choices}, longRun)
	}
	return ctx.Err()
}

// neverEnds tries to prove { store } leader { false }. Of the store it uses the integers and
// booleans, and the elements of short arrays.
func (j *job) neverEnds(ctx context.Context, h *half, store interp.Store) (bool, error) {
	var known []syntax.Stmt
	for _, v := range j.storeVars() {
		if e := literal(store[v.Name]); e != nil {
			known = append(known, &syntax.Assume{Cond: binary(syntax.Eq, use(v), e)})
		}
	}
	s := &simulation{half: h, pool: j.pool, level: level{queries: 200, effort: prove.Glance, inventive: true}}
	_, ok := s.relate(ctx, append(known, h.start...), task{lead: h.lead.main, finally: code(impossible())})
	return ok, s.err
}

// literal returns an expression for v, or nil.
func literal(v interp.Value) syntax.Expr {
	const longest = 32
	switch {
	case v.Type() == syntax.Int:
		return &syntax.Number{Value: v.BigInt()}
	case v.Type() == syntax.Bool:
		return truth(v.IsTrue())
	case v.Type() == syntax.Array && v.Len() <= longest:
		array := &syntax.ArrayLit{}
		for _, element := range v.Elements() {
			array.Elems = append(array.Elems, literal(element))
		}
		return array
	}
	return nil
}
