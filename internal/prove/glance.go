package prove

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hoare-imp/hoare/internal/prove/nonlinear"
	"github.com/hoare-imp/hoare/internal/worker"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/vcgen"
)

const (
	// glanceBudget is well below what the portfolio gives a plain query. A glance reuses a
	// solver, so what it proves can vary with that solver's past; the portfolio then proves it too.
	glanceBudget smt.Budget = 150_000
	// nonlinearBudget is for a query with products. The solver sees through those at once or
	// wanders, so it is stopped early.
	nonlinearBudget smt.Budget = 5_000
	// glanceRounds of linearisation then follow.
	glanceRounds = 8
	// startupTime is about what a new solver process costs. Work that is done sooner is not shared out.
	startupTime = 20 * time.Millisecond
	// An obligation with more than longPath facts is first tried with the recentFacts latest
	// ones, as each query costs time in proportion to all that is asserted.
	longPath, recentFacts = 48, 8
)

// glance gives each task one small try.
func (p *Prover) glance(ctx context.Context, tasks []*task) error {
	tasks, err := p.sweep(ctx, tasks)
	if len(tasks) == 0 || err != nil {
		return err
	}
	group, ctx := worker.WithContext(ctx)
	var next atomic.Int64
	drained, drain := context.WithCancel(ctx)
	defer drain()
	started := make(chan struct{})
	start := sync.OnceFunc(func() { close(started) })
	work := func() error {
		defer drain()
		defer start()
		s := &stack{Prover: p}
		defer s.close()
		for i := next.Add(1) - 1; i < int64(len(tasks)); i = next.Add(1) - 1 {
			if err := s.glanceAt(ctx, tasks[i]); err != nil {
				return err
			}
			start()
		}
		return nil
	}
	group.Go(work)
	for n := 1; n < min(p.pool.Size(), len(tasks)); n++ {
		group.Go(func() error {
			<-started // the first solver's own start does not count
			select {
			case <-time.After(time.Duration(n) * startupTime):
				return work()
			case <-drained.Done():
				return nil
			}
		})
	}
	return group.Wait()
}

func (s *stack) glanceAt(ctx context.Context, t *task) error {
	for i, goal := range t.Goals {
		formula := s.unmet(t.Given, goal.Formula)
		answer, err := s.refute(ctx, t.Given, formula, glanceBudget)
		if answer == smt.Unknown && err == nil && s.nonlinear && len(t.Goals) == 1 {
			answer, err = s.linearise(ctx, append(t.Given.Since(nil), s.Not(formula)))
		}
		if err != nil {
			return err
		}
		if answer == smt.Unsat {
			t.proof = &t.Goals[i]
			return nil
		}
		t.hopeless[i] = answer == smt.Sat && s.exact(append(t.Given.Since(nil), goal.Formula))
	}
	return nil
}

// A stack is a session that holds a list of facts, one in each scope. Moving to another
// list pops and pushes only where the two differ.
type stack struct {
	*Prover
	session   *smt.Session
	facts     *vcgen.Facts
	nonlinear bool   // the last query was
	products  []bool // for each scope, whether it is nonlinear
}

func (s *stack) close() {
	if s.session != nil {
		s.session.Close()
	}
	s.session, s.facts, s.products = nil, nil, nil
}

// refute looks for a state in which the facts hold and the goal does not.
func (s *stack) refute(ctx context.Context, given *vcgen.Facts, goal *smt.Term, budget smt.Budget) (smt.Answer, error) {
	if facts, more := s.window(given, goal); facts != given {
		answer, err := s.check(ctx, facts, more, budget)
		if answer == smt.Unsat || err != nil {
			return answer, err
		}
	}
	return s.check(ctx, given, []*smt.Term{s.Not(goal)}, budget)
}

// window returns the query for a goal, without the older facts of a long path.
func (s *stack) window(given *vcgen.Facts, goal *smt.Term) (facts *vcgen.Facts, more []*smt.Term) {
	if given.Len() <= longPath || goal.Op() == smt.OpFalse {
		return given, []*smt.Term{s.Not(goal)}
	}
	older := given
	for range recentFacts {
		older = older.Earlier
	}
	return s.facts.Shared(older), append(given.Since(older), s.Not(goal))
}

// check asks whether the facts and some more formulas can all hold.
func (s *stack) check(ctx context.Context, facts *vcgen.Facts, more []*smt.Term, budget smt.Budget) (smt.Answer, error) {
	if err := s.moveTo(ctx, facts); err != nil {
		return smt.Unknown, err
	}
	s.push(ctx, more...)
	defer s.pop()
	if s.nonlinear = slices.Contains(s.products, true); s.nonlinear {
		budget = min(budget, nonlinearBudget)
	}
	return s.session.Check(ctx, budget)
}

// linearise gives nonlinear formulas a few rounds of algebra.
func (s *stack) linearise(ctx context.Context, formulas []*smt.Term) (smt.Answer, error) {
	if err := s.moveTo(ctx, nil); err != nil {
		return smt.Unknown, err
	}
	s.session.Push()
	defer s.session.Pop()
	query := s.prepare(ctx, formulas, portfolio[0])
	return nonlinear.Check(ctx, s.Builder, s.session, query.formulas, glanceRounds, glanceBudget/nonlinearCost)
}

// moveTo makes the session hold just these facts.
func (s *stack) moveTo(ctx context.Context, facts *vcgen.Facts) error {
	if s.session == nil || s.session.Spent() {
		s.close()
		session, err := s.pool.Open(ctx, smt.SessionOptions{})
		if err != nil {
			return err
		}
		s.session = session
	}
	shared := s.facts.Shared(facts)
	for range s.facts.Len() - shared.Len() {
		s.pop()
	}
	for _, fact := range facts.Since(shared) {
		s.push(ctx, fact)
	}
	s.facts = facts
	return nil
}

func (s *stack) push(ctx context.Context, formulas ...*smt.Term) {
	formulas = s.Unfold(ctx, formulas, 1)
	s.session.Push()
	s.session.Assert(formulas...)
	s.products = append(s.products, nonlinear.Occurs(formulas...))
}

func (s *stack) pop() {
	s.session.Pop()
	s.products = s.products[:len(s.products)-1]
}
