package playground

import (
	"context"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
	"github.com/hoare-imp/hoare/verify/explain"
)

// The reply of POST /api/verify.
type (
	verifyReply struct {
		Verdict     verify.Verdict `json:"verdict"`
		Dialect     syntax.Dialect `json:"dialect,omitempty"`
		Obligations []obligation   `json:"obligations,omitempty"`
		Findings    []finding      `json:"findings,omitempty"`
		Inferred    []clauses      `json:"inferred,omitempty"`
		Suggested   []clauses      `json:"suggested,omitempty"`
		Amended     string         `json:"amended,omitempty"` // the source with what is suggested, or else with what is inferred
	}

	// The clauses for one loop, whose head is at Span.
	clauses struct {
		Span       span     `json:"span"`
		Invariants []string `json:"invariants,omitempty"`
		Decreases  string   `json:"decreases,omitempty"`
		Without    []string `json:"without,omitempty"`
	}

	obligation struct {
		Kind    syntax.Claim  `json:"kind"`
		Span    span          `json:"span,omitzero"`
		Text    string        `json:"text"`
		Status  verify.Status `json:"status"`
		Cause   verify.Cause  `json:"cause,omitempty"`
		Measure string        `json:"measure,omitempty"`
	}

	// A finding is the counterexample, an open obligation in words, or a diagnostic.
	finding struct {
		Kind findingKind `json:"kind"`
		remark
		Label    string    `json:"label,omitempty"`
		Help     string    `json:"help,omitempty"`
		Related  []remark  `json:"related,omitempty"`
		State    []binding `json:"state,omitempty"`
		Instance []binding `json:"instance,omitempty"`
		Values   []binding `json:"values,omitempty"`
		Run      *run      `json:"run,omitempty"`
		Gaps     []gap     `json:"gaps,omitempty"`
	}

	// A gap is a [verify.Gap].
	gap struct {
		Known   string `json:"known"`
		Through string `json:"through,omitempty"`
		Needed  string `json:"needed"`
	}

	// A findingKind is "counterexample", a [verify.Cause] or a [syntax.Severity].
	findingKind string

	remark struct {
		Span    span   `json:"span,omitzero"`
		Message string `json:"message"`
	}

	run struct {
		Procedure string    `json:"procedure,omitempty"`
		Input     []binding `json:"input,omitempty"`
		Choices   []string  `json:"choices,omitempty"`
		Calls     []call    `json:"calls,omitempty"`
		Loops     []loop    `json:"loops,omitempty"`
		Replay    string    `json:"replay"`
	}

	call struct {
		Name string `json:"name"`
		Line int    `json:"line"`
	}

	loop struct {
		Line    int      `json:"line"`
		Columns []string `json:"columns"`
		Rows    []row    `json:"rows"`
	}

	row struct {
		Iteration int64    `json:"iteration"`
		Values    []string `json:"values"`
	}
)

// maxCalls is how many of the innermost calls under way a run lists.
const maxCalls = 8

func (s *Server) verify(ctx context.Context, p *program) (*verifyReply, error) {
	result, err := s.verified(ctx, p)
	if err != nil {
		return nil, err
	}
	reply := &verifyReply{Verdict: result.Verdict, Dialect: result.Dialect, Obligations: each(result.Obligations, obligationOf)}
	if result.Counterexample != nil {
		reply.Findings = []finding{runFinding("counterexample", result.Counterexample)}
	}
	for _, problem := range report.Problems(result) {
		// Beside a counterexample, only a false annotation is a clue.
		if result.Verdict != verify.Refuted || problem.Cause == verify.AnnotationFalse {
			reply.Findings = append(reply.Findings, problemFinding(problem))
		}
	}
	reply.Findings = append(reply.Findings, each(result.Diagnostics, diagnosticFinding)...)

	reply.Inferred, reply.Suggested = each(result.Inferred, clausesOf), each(result.Suggested, clausesOf)
	if len(result.Suggested) > 0 {
		reply.Amended = verify.Apply(result.Text, result.Suggested)
	} else if len(result.Inferred) > 0 {
		reply.Amended = verify.Apply(result.Text, result.Inferred)
	}
	return reply, nil
}

func (s *Server) verified(ctx context.Context, p *program) (*verify.Result, error) {
	o := p.Options
	return s.verifier.Source(ctx, fileName, []byte(p.Source), verify.Options{
		Language: o.language(), Strict: o.Strict, Total: o.Total, NoInfer: o.NoInfer, Timeout: s.config.Timeout,
	})
}

func obligationOf(o verify.Obligation) obligation {
	return obligation{Kind: o.Claim, Span: spanOf(o.Span), Text: o.Text, Status: o.Status, Cause: o.Cause, Measure: o.Guess}
}

func clausesOf(c verify.Clauses) clauses {
	head := syntax.Span{Start: c.Loop.Start, End: c.Loop.Guard.Extent().End}
	return clauses{spanOf(head), c.Invariants, c.Decreases, c.Without}
}

func diagnosticFinding(d syntax.Diagnostic) finding {
	return finding{Kind: findingKind(d.Severity), remark: remark{spanOf(d.Span), d.Message}, Help: d.Help, Related: each(d.Related, remarkOf)}
}

func problemFinding(p report.Problem) finding {
	var f finding
	if p.Run != nil {
		f = runFinding("", p.Run)
	} else if w := p.Weakness; w != nil {
		f.State, f.Instance, f.Values = each(w.State, brief), each(w.Instance, brief), each(w.Parts, brief)
	}
	f.Kind, f.remark = findingKind(p.Cause), remark{spanOf(p.Span), p.Message}
	f.Label, f.Help, f.Related = p.Label, p.Help, each(p.Related, remarkOf)
	f.Gaps = each(p.Gaps, func(g verify.Gap) gap { return gap(g) })
	return f
}

func runFinding(kind findingKind, e *explain.Explanation) finding {
	return finding{
		Kind: kind, remark: remark{spanOf(e.Span), e.Message}, Label: e.Label, Related: each(e.Related, remarkOf),
		State: each(e.State, brief), Instance: each(e.Instance, brief), Values: each(e.Parts, brief),
		Run: &run{
			Procedure: e.Procedure,
			Input:     each(e.Input, exact),
			Choices:   each(e.Choices, interp.Value.String),
			Calls:     each(e.Calls[max(len(e.Calls)-maxCalls, 0):], func(c explain.Call) call { return call(c) }),
			Loops:     each(e.Loops, loopOf),
			Replay:    "hoare " + report.ShellLine(e.Replay),
		},
	}
}

func remarkOf(r syntax.Related) remark { return remark{spanOf(r.Span), r.Message} }

func loopOf(h explain.History) loop {
	return loop{h.Line, h.Columns, each(h.Rows, func(r explain.Row) row { return row{r.Iteration, each(r.Values, briefValue)} })}
}
