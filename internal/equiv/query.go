package equiv

import (
	"cmp"
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/internal/symbolic"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// A query asks whether some code can fail after other code has ended normally.
type query struct {
	program    *syntax.Program
	conditions *vcgen.Conditions
	prover     *prove.Prover
	// open holds the obligations of the later code that have no proof. Those of the earlier
	// code are left out, and vcgen assumes each once it has passed it.
	open []*vcgen.Obligation
	// endless is set if the code calls a function that is not shown to terminate. The solver
	// would take such a call for a value, though a run may never get past it.
	endless bool
}

func (p *pair) newQuery(ctx context.Context, pool *smt.Pool, known, claimed []syntax.Stmt) (*query, error) {
	boundary := truth(true)
	q := &query{program: p.program(p.storeVars(), slices.Concat(known, code(&syntax.Assert{Cond: boundary}), claimed)...)}
	for _, call := range find[*syntax.Call](q.program.Main.Body...) {
		if call.Function != nil && !slices.Contains(q.program.Functions, call.Function) {
			q.program.Functions = append(q.program.Functions, call.Function)
		}
	}
	var err error
	if q.conditions, err = vcgen.Generate(ctx, q.program, vcgen.Options{Total: true}); err != nil {
		return nil, err
	}
	q.prover = prove.New(pool, q.conditions)
	termination, err := q.prover.Admit(ctx)
	q.endless = len(q.prover.Unproved(termination)) > 0

	all := q.conditions.Obligations
	first := slices.IndexFunc(all, func(o *vcgen.Obligation) bool { return o.At == boundary })
	q.open = slices.DeleteFunc(slices.Clone(all[first:]), func(o *vcgen.Obligation) bool {
		return ctx.Err() == nil && obvious(q.conditions.Terms, o)
	})
	return q, cmp.Or(err, ctx.Err())
}

func (q *query) finder(pool *smt.Pool) *symbolic.Finder {
	return symbolic.New(q.program, q.conditions, q.prover, pool)
}

// ask tries to prove those obligations of claimed that matter, or all if that is nil. It
// returns nil once the simulation must stop.
func (s *simulation) ask(ctx context.Context, effort prove.Effort, known, claimed []syntax.Stmt, matters func(*vcgen.Obligation) bool) *query {
	if s.queries--; s.stopped() {
		return nil
	}
	q, err := s.newQuery(ctx, s.pool, known, claimed)
	if s.err = err; err != nil {
		return nil
	}
	if q.endless {
		s.queries, s.doubt = 0, nil
		s.blame(nil, "a function that is called is not shown to terminate")
		return nil
	}
	if matters != nil {
		q.open = slices.DeleteFunc(q.open, func(o *vcgen.Obligation) bool { return !matters(o) })
	}
	s.err = q.prover.Prove(ctx, min(effort, prove.Glance), q.open)
	// Harder tries are rationed, since a search asks much that is false.
	for _, o := range q.prover.Unproved(q.open) {
		if s.err != nil || effort == prove.Glance || q.prover.Hopeless(o) || s.setbacks >= maxSetbacks {
			break
		}
		if s.err = q.prover.Prove(ctx, effort, []*vcgen.Obligation{o}); q.prover.Proof(o) == nil {
			s.setbacks++
			break
		}
	}
	if q.open = q.prover.Unproved(q.open); s.err != nil {
		return nil
	}
	return q
}

// maxSetbacks is how many harder tries of one simulation may fail.
const maxSetbacks = 3

func (q *query) proved() bool { return q != nil && len(q.open) == 0 }

// evident reports whether the solver sees at a glance that claimed cannot fail.
func (s *simulation) evident(ctx context.Context, known []syntax.Stmt, claimed ...syntax.Stmt) bool {
	return s.ask(ctx, prove.Glance, known, claimed, nil).proved()
}

// safe reports whether straight code of the follower surely ends normally.
func (s *simulation) safe(ctx context.Context, known []syntax.Stmt, claimed ...syntax.Stmt) bool {
	q := s.ask(ctx, s.effort, known, claimed, nil)
	if q == nil || q.proved() {
		return q != nil
	}
	at := q.open[0].At
	if subject, ok := s.subjects[at]; ok {
		return s.blame(q, subject+" is not shown to end the same in both")
	}
	return s.blame(q, s.follow.File+" may fail here, from a store from which "+s.lead.File+" ends normally", s.follow.at(at))
}

// blame records why a rule did not apply, and returns false. The first reason is kept,
// since the likeliest rule is tried first.
func (s *simulation) blame(q *query, message string, places ...Place) bool {
	if s.doubt == nil {
		s.doubt = &Doubt{Message: message, Places: places}
		s.remember(q)
	}
	return false
}

// remember keeps a query that has failed, since the solver's reason may lead to a witness.
func (s *simulation) remember(q *query) {
	const kept = 3
	if q != nil && !q.proved() && len(s.failures) < kept {
		s.failures = append(s.failures, q)
	}
}

func (s *side) at(n syntax.Node) Place {
	span := n.Extent()
	if loop, ok := n.(*syntax.While); ok {
		span.End = loop.Guard.Extent().End
	}
	return Place{Program: s.Program, Span: span}
}
