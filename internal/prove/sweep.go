package prove

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// sweepBudget settles an easy obligation, and is little to lose on a hard one.
const sweepBudget = nonlinearBudget

// sweep puts the first goal of every task to the solver in batches, since waiting for each
// answer would take longer than finding it. It returns the tasks that stay open.
func (p *Prover) sweep(ctx context.Context, tasks []*task) ([]*task, error) {
	s := &stack{Prover: p}
	defer s.close()
	for batch := range slices.Chunk(tasks, smt.MaxQueued) {
		for _, t := range batch {
			if err := s.queue(ctx, t); err != nil {
				return nil, err
			}
		}
		answers, err := s.session.Answers(ctx)
		if err != nil {
			return nil, err
		}
		for i, answer := range answers {
			if answer == smt.Unsat {
				batch[i].proof = &batch[i].Goals[0]
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(tasks), func(t *task) bool { return !t.open() }), nil
}

func (s *stack) queue(ctx context.Context, t *task) error {
	goal := s.unmet(t.Given, t.Goals[0].Formula)
	facts, more := s.window(t.Given, goal)
	if goal.Op() == smt.OpTrue { // it needs no facts
		facts, more = s.facts.Shared(t.Given), []*smt.Term{s.Not(goal)}
	}
	if err := s.moveTo(ctx, facts); err != nil {
		return err
	}
	s.push(ctx, more...)
	s.session.Queue(sweepBudget)
	s.pop()
	return ctx.Err()
}
