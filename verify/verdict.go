package verify

import (
	"cmp"
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
	"github.com/hoare-imp/hoare/verify/explain"
)

// result reports how far the job got.
func (j *job) result(ctx context.Context, timedOut bool) *Result {
	p := j.program
	r := &Result{
		File: p.File, Text: p.Text, Dialect: p.Language.Dialect, Total: j.opts.Total,
		Program: p, Diagnostics: slices.Clone(p.Warnings),
	}
	switch {
	case j.conditions == nil:
		r.Verdict = Unproved
		r.Diagnostics = append(r.Diagnostics, syntax.Diagnostic{
			Severity: syntax.Warning, Code: "timeout", Message: "the time ran out before the obligations were generated",
		})
		return r
	case j.refuted():
		r.Verdict, r.Counterexample = Refuted, refute.Explain(ctx, p, j.searcher.Counterexample(ctx))
	case len(j.open()) > 0:
		r.Verdict = Unproved
	default:
		r.Verdict = Verified
	}
	r.Inferred = j.describe(j.extra)
	if r.Verdict == Unproved && j.suggestion != nil {
		r.Suggested = j.describe(j.suggestion.extra)
	} else if r.Verdict == Unproved && j.inferrer != nil {
		r.Eluded = j.eluded()
	}
	for _, o := range j.obligations {
		r.Obligations = append(r.Obligations, j.outcome(ctx, o, r.Counterexample, timedOut))
	}
	slices.SortStableFunc(r.Obligations, func(a, b Obligation) int { return cmp.Compare(a.Span.Start.Offset, b.Span.Start.Offset) })
	j.addGaps(ctx, r.Obligations)
	r.Diagnostics = append(r.Diagnostics, j.vacuityWarnings(r.Verdict)...)
	slices.SortStableFunc(r.Diagnostics, func(a, b syntax.Diagnostic) int { return cmp.Compare(a.Start.Offset, b.Start.Offset) })
	return r
}

// outcome gives an obligation its status and cause, from the strongest evidence at hand.
func (j *job) outcome(ctx context.Context, o *vcgen.Obligation, counterexample *explain.Explanation, timedOut bool) Obligation {
	out := Obligation{Site: o.Site, Procedure: o.Procedure, Status: Failed}
	out.Text, out.Span = j.wording(o)
	if proof := j.prover.Proof(o); proof != nil {
		if out.Status = Proved; o.Guessed {
			out.Guess = j.list(proof.Measure)
		}
		return out
	}
	b := j.breakages[o]
	if b != nil {
		out.Weakness = b.weakness
	}
	broken := b != nil || j.prover.Hopeless(o)
	switch run := j.falseRun(ctx, o); {
	case counterexample != nil && counterexample.Site == o.Site:
		out.Weakness = nil
	case run != nil:
		out.Cause, out.Run, out.Weakness = AnnotationFalse, refute.Explain(ctx, j.program, run), nil
	case timedOut && !broken:
		out.Status, out.Cause = Unknown, Timeout
	case o.Claim == syntax.ClaimDecreases && o.Guessed:
		out.Status, out.Cause = Unknown, Termination
		for _, goal := range o.Goals {
			out.Guesses = append(out.Guesses, j.list(goal.Measure))
		}
	case o.Procedure != nil && j.prover.Withholds(o): // the solver was free to make up its values
		out.Status, out.Cause, out.Weakness = Unknown, Termination, nil
	case !broken:
		out.Status, out.Cause = Unknown, SolverUnknown
	case o.Procedure == nil:
		out.Cause = Termination
	default:
		out.Cause = AnnotationWeak
	}
	return out
}

func (j *job) falseRun(ctx context.Context, o *vcgen.Obligation) *refute.Finding {
	if j.searcher == nil || !o.Claim.IsProofAid() {
		return nil
	}
	return j.searcher.FalseAid(ctx, o.Site)
}
