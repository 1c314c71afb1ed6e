package verify

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/internal/worker"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// Infer returns the program in src with the clauses that make it verify: invariants for the
// loops that have none, what the written ones lack, and under opts.Total a measure for each loop.
// The rest of the text is left as it is. It disregards opts.Strict and opts.NoInfer.
//
// The text has been verified afresh with nothing inferred, and is empty if no such text was
// found. The result is that of verifying src, and its Inferred or Suggested are what was added.
// The error is as for [Verifier.Source].
func (v *Verifier) Infer(ctx context.Context, file string, src []byte, opts Options) (text string, r *Result, err error) {
	opts.Strict, opts.NoInfer = false, false
	deadline := time.Now().Add(cmp.Or(opts.Timeout, DefaultTimeout))
	j := &job{opts: opts, pool: v.pool, memory: v.memory}
	if r, err = j.source(ctx, file, src); err != nil {
		return "", nil, err
	}
	var clauses []Clauses
	switch {
	case r.Verdict == Verified:
		r.Inferred = j.describe(j.measured(&j.attempt))
		clauses = r.Inferred
	case len(r.Suggested) > 0:
		r.Suggested = j.describe(j.measured(j.suggestion))
		clauses = r.Suggested
	default:
		return "", r, nil
	}
	if text = Apply(r.Text, clauses); len(clauses) == 0 {
		return text, r, nil
	}
	opts.NoInfer, opts.Language = true, r.Program.Language
	opts.Timeout = max(time.Until(deadline), worker.Overtime)
	again, err := worker.Await(ctx, deadline, func() (*Result, error) { return v.Source(ctx, file, []byte(text), opts) })
	if errors.Is(err, context.DeadlineExceeded) {
		return "", r, ctx.Err()
	}
	if err != nil || again.Verdict != Verified {
		return "", r, err
	}
	return text, r, nil
}

// Apply returns [Result.Text] with the edits of the clauses made.
func Apply(text string, clauses []Clauses) string {
	var edits []format.Edit
	for _, c := range clauses {
		for _, e := range c.Edits {
			edits = append(edits, format.Edit(e))
		}
	}
	slices.SortStableFunc(edits, func(a, b format.Edit) int { return cmp.Compare(a.Start.Offset, b.Start.Offset) })
	return format.Apply(text, edits)
}

// measured returns the extra clauses of an attempt, and under Total the measures that it guessed
// from the guards of loops.
func (j *job) measured(a *attempt) map[*syntax.While]vcgen.Clauses {
	extra := map[*syntax.While]vcgen.Clauses{}
	maps.Copy(extra, a.extra)
	for _, o := range a.obligations {
		if loop, ok := o.At.(*syntax.While); ok && o.Guessed && j.opts.Total {
			clauses := extra[loop]
			clauses.Decreases = a.prover.Proof(o).Measure
			extra[loop] = clauses
		}
	}
	return extra
}

// describe puts extra clauses into words and edits.
func (j *job) describe(extra map[*syntax.While]vcgen.Clauses) (all []Clauses) {
	notation := j.program.Notation
	for loop, clauses := range extra {
		c := Clauses{Loop: loop, Decreases: j.list(clauses.Decreases), Trees: clauses, Edits: j.edits(loop, clauses)}
		for _, e := range clauses.Invariants {
			c.Invariants = append(c.Invariants, notation.Expr(e))
		}
		if len(clauses.Invariants) > 0 {
			c.Invariant = notation.Expr(flattened(clauses.Invariants))
		}
		for _, e := range clauses.Without {
			c.Without = append(c.Without, notation.Expr(e))
		}
		all = append(all, c)
	}
	slices.SortFunc(all, func(a, b Clauses) int { return cmp.Compare(a.Loop.Start.Offset, b.Loop.Start.Offset) })
	return all
}

// edits rewrites each written clause that loses a conjunct, and inserts the new clauses. One that
// loses all takes the first new one. A decoration must stay the whole invariant, so it takes all.
func (j *job) edits(loop *syntax.While, clauses vcgen.Clauses) (edits []Edit) {
	added := clauses.Invariants
	for _, clause := range loop.Invariant() {
		kept := remainder(clause, clauses.Without)
		var parts []syntax.Expr
		switch {
		case loop.Decoration != nil && kept != nil:
			parts, added = append([]syntax.Expr{kept}, added...), nil
		case loop.Decoration != nil:
			parts, added = added, nil
		case kept != nil:
			parts = []syntax.Expr{kept}
		case len(added) > 0:
			parts, added = added[:1], added[1:]
		}
		if len(parts) != 1 || parts[0] != clause {
			edits = append(edits, Edit{clause.Extent(), j.program.Notation.Expr(flattened(parts))})
		}
	}
	for _, e := range format.Insert(j.program, format.Addition{Loop: loop, Invariants: added, Decreases: clauses.Decreases}) {
		edits = append(edits, Edit(e))
	}
	slices.SortStableFunc(edits, func(a, b Edit) int { return cmp.Compare(a.Start.Offset, b.Start.Offset) })
	return edits
}

// flattened returns the conjunction of clauses, with no parentheses around their own conjunctions.
func flattened(clauses []syntax.Expr) syntax.Expr {
	var parts []syntax.Expr
	var add func(syntax.Expr)
	add = func(e syntax.Expr) {
		if both, ok := e.(*syntax.Binary); ok && both.Op == syntax.And && !both.Chained {
			add(both.X)
			add(both.Y)
		} else {
			parts = append(parts, e)
		}
	}
	for _, e := range clauses {
		add(e)
	}
	return conjunction(parts)
}

// remainder returns a conjunction without some of its conjuncts, or nil if none is left.
func remainder(e syntax.Expr, without []syntax.Expr) syntax.Expr {
	both, ok := e.(*syntax.Binary)
	switch {
	case slices.Contains(without, e):
		return nil
	case !ok || both.Op != syntax.And:
		return e
	}
	x, y := remainder(both.X, without), remainder(both.Y, without)
	switch {
	case x == both.X && y == both.Y:
		return e
	case x == nil || y == nil:
		return cmp.Or(x, y)
	}
	return &syntax.Binary{Op: syntax.And, X: x, Y: y, Chained: both.Chained}
}
