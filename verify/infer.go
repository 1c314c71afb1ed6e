package verify

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/hoare-imp/hoare/internal/infer"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// The two uses of inference. Each ends in an ordinary attempt at the proof.

// infer seeks clauses for the loops that lack them. If they can be proved, the job goes on
// with them, whether or not they settle everything.
func (j *job) infer(effort prove.Effort) phase {
	return func(ctx context.Context) error {
		if j.opts.Strict || j.opts.NoInfer || j.suggestion != nil {
			return nil
		}
		if j.inferrer == nil {
			j.inferrer = infer.New(j.task())
		}
		if progress, err := j.seek(ctx, j.inferrer, effort, j.open()); !progress || err != nil {
			return err
		}
		a, err := j.begin(ctx, j.inferrer.Clauses())
		if err != nil {
			return err
		}
		if err := a.prover.Prove(ctx, prove.Glance, a.obligations); err != nil {
			return err
		}
		added := slices.DeleteFunc(a.open(), func(o *vcgen.Obligation) bool { return !a.added(o) })
		if err := a.prover.Prove(ctx, prove.Thorough, added); err != nil || len(a.prover.Unproved(added)) > 0 {
			return err
		}
		j.attempt = a
		if j.inferrer.Complete() {
			return j.prove(prove.Quick)(ctx)
		}
		return nil
	}
}

// repair seeks a change to the written invariants with which everything is proved: facts to
// add, in the place of the conjuncts that a run has shown to be false.
func (j *job) repair(effort prove.Effort) phase {
	return func(ctx context.Context) error {
		if j.opts.Strict || j.opts.NoInfer || j.suggestion != nil || !j.repairable() {
			return nil
		}
		if task := j.task(); j.repairer == nil || len(j.without) < len(j.falseConjuncts()) {
			j.without = j.falseConjuncts()
			task.Amend, task.Without = true, j.without
			j.repairer = infer.New(task)
		}
		progress, err := j.seek(ctx, j.repairer, effort, j.written.open())
		if err != nil || !j.repairer.Complete() || !progress && len(j.without) == 0 {
			return err
		}
		a, err := j.begin(ctx, j.repairer.Clauses())
		if err == nil {
			err = a.prover.Prove(ctx, prove.Thorough, a.obligations)
		}
		if err == nil && len(a.open()) == 0 && len(a.extra) > 0 {
			j.suggestion = &a
		}
		return err
	}
}

func (j *job) task() infer.Task {
	return infer.Task{Program: j.program, Conditions: j.written.conditions, Prover: j.written.prover, Pool: j.pool}
}

// seek lets inference have up to half of the time that is left, or most of it if nothing else
// comes after, so that the searches for a failing input get their turn.
func (j *job) seek(ctx context.Context, in *infer.Inferrer, effort prove.Effort, open []*vcgen.Obligation) (progress bool, err error) {
	deadline, _ := ctx.Deadline()
	share := time.Until(deadline) / 2
	if effort == prove.Thorough {
		share += share / 2
	}
	limited, cancel := context.WithTimeout(ctx, share)
	defer cancel()
	if progress, err = in.Search(limited, effort, open); errors.Is(err, context.DeadlineExceeded) {
		err = ctx.Err()
	}
	return progress, err
}

// search skips a search for a failing input once a suggestion has shown that there is none.
func (j *job) search(next phase) phase {
	return func(ctx context.Context) error {
		if j.suggestion != nil {
			return nil
		}
		return next(ctx)
	}
}

// repairable reports whether an open obligation comes after a loop with a written invariant,
// and no step or measure is false, which no invariant would mend.
func (j *job) repairable() bool {
	if slices.ContainsFunc(j.searcher.FalseAids(), func(s syntax.Site) bool { return !aboutInvariant(s) }) {
		return false
	}
	return len(j.falseConjuncts()) > 0 || slices.ContainsFunc(j.open(), func(o *vcgen.Obligation) bool {
		for cut := o.Cuts; cut != nil; cut = cut.Earlier {
			if loop, ok := cut.At.(*syntax.While); ok && len(loop.Invariant()) > 0 {
				return true
			}
		}
		return false
	})
}

// eluded returns the loops with no invariant that stand before an open obligation, in source order.
func (j *job) eluded() (loops []*syntax.While) {
	seen := map[*vcgen.Cut]bool{}
	for _, o := range j.open() {
		for cut := o.Cuts; cut != nil && !seen[cut] && !o.Guessed; cut = cut.Earlier {
			if loop, ok := cut.At.(*syntax.While); ok && len(loop.Invariant()) == 0 && !slices.Contains(loops, loop) {
				loops = append(loops, loop)
			}
			seen[cut] = true
		}
	}
	slices.SortFunc(loops, func(a, b *syntax.While) int { return a.Start.Offset - b.Start.Offset })
	return loops
}

func aboutInvariant(s syntax.Site) bool {
	return s.Claim == syntax.ClaimInvariantEntry || s.Claim == syntax.ClaimInvariantPreserved
}

func (j *job) falseConjuncts() (conjuncts []syntax.Expr) {
	for _, site := range j.searcher.FalseAids() {
		if e, _ := site.At.(syntax.Expr); aboutInvariant(site) && !slices.Contains(conjuncts, e) {
			conjuncts = append(conjuncts, e)
		}
	}
	return conjuncts
}

// added reports whether an obligation is about one of the extra clauses.
func (a *attempt) added(o *vcgen.Obligation) bool {
	for loop, clauses := range a.extra {
		if e, ok := o.At.(syntax.Expr); ok && slices.Contains(syntax.Conjuncts(clauses.Invariants...), e) || o.At == loop && len(clauses.Decreases) > 0 {
			return true
		}
	}
	return false
}
