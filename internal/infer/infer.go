// Package infer finds loop invariants and measures: it guesses, and keeps the guesses that
// can be proved. Nothing here is trusted. What it finds goes to vcgen as extra clauses, and is
// proved again like any that a user wrote.
//
// Package guess offers a pool of facts for each loop, none of which a run has contradicted.
// Houdini would assume them all and drop those that fail, until the rest are inductive. A pool
// is too large for that, so the search (search.go) is Houdini driven by a goal, as in Sorcar.
// It assumes nothing at first, and asks the solver for a state that breaks the goal:
//
//   - If a fact of the pool is false of that state, the cheapest such fact is assumed too. That
//     it holds on entry and after the body are then two more goals.
//   - If none is, the whole pool cannot prove the goal. A goal that came from a fact is given
//     up with that fact, and the pool is weakened to hold of the state that the solver reached.
//     For a goal of the program, the search goes on to a richer pool.
//
// So queries stay small, and what is found bears on the goal. At the end, facts are deleted
// for as long as everything is still proved (minimise.go). Z3's Horn-clause engine is one
// more source of facts (spacer.go).
//
// Work is counted in queries and in the solver's own units, on freshly reset solvers, so what
// is found does not depend on the machine or its load.
package infer

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/infer/guess"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// A stage is one attempt at the goals that are left.
type stage struct {
	effort prove.Effort
	level  guess.Level
	spacer bool
	work   int // in small queries
}

var stages = []stage{
	{effort: prove.Glance, level: guess.Plain, work: 1500},
	{effort: prove.Glance, level: guess.Entered, work: 1500},
	{effort: prove.Quick, level: guess.Split, work: 3000},
	{effort: prove.Quick, level: guess.Plain, spacer: true, work: 1500},
	{effort: prove.Thorough, level: guess.Wide, work: 12_000},
}

// A Task says what to infer.
type Task struct {
	Program *syntax.Program
	// Conditions are those of Program, and Prover has admitted their definitions.
	Conditions *vcgen.Conditions
	Prover     *prove.Prover
	Pool       *smt.Pool

	// Amend lets facts be added to written invariants too. Without lists written conjuncts
	// that are to be disregarded.
	Amend   bool
	Without []syntax.Expr
}

// An Inferrer works on one program. One goroutine may use it at a time.
type Inferrer struct {
	task     Task
	searches []*search
}

// New returns an Inferrer that has found nothing yet.
func New(task Task) *Inferrer { return &Inferrer{task: task} }

// Search seeks clauses that prove the open obligations, by the stages up to an effort that it
// has not been through. It reports whether it has more to offer than before. The error is an
// [*smt.SolverError] or that of ctx; what was found before it is kept.
func (in *Inferrer) Search(ctx context.Context, effort prove.Effort, open []*vcgen.Obligation) (progress bool, err error) {
	for _, proc := range append(slices.Clone(in.task.Program.Procedures), in.task.Program.Main) {
		own := slices.DeleteFunc(slices.Clone(open), func(o *vcgen.Obligation) bool { return o.Procedure != proc })
		if !in.task.helps(proc, own) {
			continue
		}
		at := slices.IndexFunc(in.searches, func(s *search) bool { return s.procedure == proc })
		if at < 0 {
			s, err := newSearch(ctx, in.task, proc, own)
			if err != nil {
				return progress, err
			}
			at, in.searches = len(in.searches), append(in.searches, s)
		}
		found, err := in.searches[at].run(ctx, effort)
		if progress = progress || found; err != nil {
			return progress, err
		}
	}
	return progress, nil
}

// helps reports whether a procedure has a loop whose clauses might close an obligation.
func (t Task) helps(proc *syntax.Procedure, open []*vcgen.Obligation) (helps bool) {
	syntax.Inspect(proc, func(n syntax.Node) bool {
		if loop, ok := n.(*syntax.While); ok {
			helps = helps || t.amendable(loop) || wantsMeasure(loop, open)
		}
		return !helps
	})
	return helps && len(open) > 0
}

func (t Task) amendable(loop *syntax.While) bool { return t.Amend || len(loop.Invariant()) == 0 }

func wantsMeasure(loop *syntax.While, open []*vcgen.Obligation) bool {
	return slices.ContainsFunc(open, func(o *vcgen.Obligation) bool { return o.At == loop && o.Guessed })
}

// omissions returns, for each loop of a procedure, the conjuncts to disregard.
func (t Task) omissions(proc *syntax.Procedure) map[*syntax.While]vcgen.Clauses {
	clauses := map[*syntax.While]vcgen.Clauses{}
	syntax.Inspect(proc, func(n syntax.Node) bool {
		if loop, ok := n.(*syntax.While); ok {
			without := slices.DeleteFunc(syntax.Conjuncts(loop.Invariant()...), func(e syntax.Expr) bool { return !slices.Contains(t.Without, e) })
			if len(without) > 0 {
				clauses[loop] = vcgen.Clauses{Without: without}
			}
		}
		return true
	})
	return clauses
}

// Complete reports whether the clauses are expected to prove all that they were sought for.
func (in *Inferrer) Complete() bool {
	return !slices.ContainsFunc(in.searches, func(s *search) bool { return len(s.goals) > 0 || s.stranded })
}

// Clauses returns what has been found, for each loop that gets something. The conjuncts of the
// invariants are new nodes, and have the place of their loop's head.
func (in *Inferrer) Clauses() map[*syntax.While]vcgen.Clauses {
	all := map[*syntax.While]vcgen.Clauses{}
	for _, s := range in.searches {
		var taken []string
		for _, v := range s.procedure.Vars {
			taken = append(taken, v.Name)
		}
		omissions := in.task.omissions(s.procedure)
		for _, l := range s.loops {
			var facts []syntax.Expr
			for _, f := range sortedByCost(l.assumed) {
				facts = append(facts, f.Expr)
			}
			c := vcgen.Clauses{Invariants: formula.Tidy(facts, taken), Decreases: l.measure, Without: omissions[l.Loop].Without}
			for _, e := range syntax.Conjuncts(c.Invariants...) {
				e.Head().Span = syntax.Span{Start: l.Loop.Start, End: l.Loop.Guard.Extent().End}
			}
			if len(c.Invariants)+len(c.Decreases)+len(c.Without) > 0 {
				all[l.Loop] = c
			}
		}
	}
	return all
}
