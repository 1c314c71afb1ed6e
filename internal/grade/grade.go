// Package grade verifies a submission against a teacher's template.
//
// The verifier proves whatever triple a file states, so the easy way to a proof is to state
// another. This package first holds the submission to the template, comparing meanings and
// not text (see package shape): the specification must be the same (specification.go), and
// the code must not get round it (code.go). Only then is it verified and, if its code is
// its own, for total correctness: a program that never ends meets any postcondition.
package grade

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hoare-imp/hoare/internal/shape"
	"github.com/hoare-imp/hoare/internal/worker"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/verify"
)

// An Exercise is a template and how closely it must be followed.
type Exercise struct {
	Template *syntax.Program
	SameCode bool // only annotations may differ
	Partial  bool // code that is not the template's need not be shown to terminate
}

// The codes of the diagnostics, one for each rule. docs/classroom.md lists them.
const (
	prefix = "spec-"

	codePrecondition  syntax.Code = prefix + "precondition"
	codePostcondition syntax.Code = prefix + "postcondition"
	codeVariable      syntax.Code = prefix + "variable"
	codeFunction      syntax.Code = prefix + "function"
	codeContract      syntax.Code = prefix + "contract"
	codeReadOnly      syntax.Code = prefix + "read-only"
	codeAssume        syntax.Code = prefix + "assume"
	codeAssert        syntax.Code = prefix + "assert"
	codeShortcut      syntax.Code = prefix + "shortcut"
	codeSameCode      syntax.Code = prefix + "same-code"
	codeTermination   syntax.Code = prefix + "termination"
)

// Verify is [verify.Verifier.Source] for a submission. One that breaks a rule gets the
// verdict [verify.Error], with a diagnostic for each breach.
func (x *Exercise) Verify(ctx context.Context, v *verify.Verifier, file string, src []byte, opts verify.Options) (*verify.Result, error) {
	deadline := time.Now().Add(cmp.Or(opts.Timeout, verify.DefaultTimeout))
	r, err := worker.Await(ctx, deadline, func() (*verify.Result, error) {
		return x.grade(file, src, opts, func(opts verify.Options) (*verify.Result, error) {
			opts.Timeout = max(time.Until(deadline), time.Nanosecond)
			return v.Source(ctx, file, src, opts)
		})
	})
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		return &verify.Result{File: file, Total: opts.Total, Verdict: verify.Unproved, Diagnostics: []syntax.Diagnostic{
			{Severity: syntax.Warning, Code: "timeout", Message: "the time ran out before the submission was graded"},
		}}, nil
	}
	return r, err
}

// grade holds a submission to the rules, and then calls prove with the options that it is due.
func (x *Exercise) grade(file string, src []byte, opts verify.Options, prove func(verify.Options) (*verify.Result, error)) (*verify.Result, error) {
	program, err := check.Source(file, src, opts.Language)
	if err != nil {
		return prove(opts) // which tells it as a result
	}
	g := &grader{Exercise: x, submission: program}
	g.specification()
	g.code()
	rejected := &verify.Result{File: file, Text: program.Text, Dialect: program.Language.Dialect, Total: opts.Total, Verdict: verify.Error}
	if len(g.breaches) > 0 {
		slices.SortStableFunc(g.breaches, func(a, b syntax.Diagnostic) int { return cmp.Compare(a.Start.Offset, b.Start.Offset) })
		rejected.Diagnostics = g.breaches
		return rejected, nil
	}

	imposed := g.rewritten && !opts.Total && (!x.Partial || hasMeasure(x.Template))
	opts.Total = opts.Total || imposed
	r, err := prove(opts)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(r.Diagnostics, func(d syntax.Diagnostic) bool { return d.Code == "vacuous" }); i >= 0 &&
		g.rewritten && !opts.Total && r.Verdict == verify.Verified {
		g.reject(r.Diagnostics[i], codeTermination, "the proof is empty: "+r.Diagnostics[i].Message, "the program must be able to end")
		rejected.Diagnostics = g.breaches
		return rejected, nil
	}
	if i := slices.IndexFunc(r.Obligations, func(o verify.Obligation) bool { return o.Cause == verify.Termination && o.Procedure != nil }); i >= 0 && imposed {
		r.Diagnostics = append(r.Diagnostics, syntax.Diagnostic{
			Span: r.Obligations[i].Span, Severity: syntax.Warning, Code: codeTermination,
			Message: "code that is not the template's must be shown to terminate",
		})
	}
	return r, nil
}

// Rejected reports whether r is that of a submission which broke a rule.
func Rejected(r *verify.Result) bool {
	return r.Verdict == verify.Error && len(r.Diagnostics) > 0 && strings.HasPrefix(string(r.Diagnostics[0].Code), prefix)
}

// A grader holds one submission to the rules.
type grader struct {
	*Exercise
	submission *syntax.Program
	shapes     shape.Table
	breaches   []syntax.Diagnostic
	rewritten  bool // more than annotations differ
}

// maxBreaches is how many breaches of one submission are told.
const maxBreaches = 20

// reject records a breach. At is nil if it concerns something that is missing.
func (g *grader) reject(at syntax.Node, code syntax.Code, message, help string) {
	d := syntax.Diagnostic{Severity: syntax.Error, Code: code, Message: message, Help: help}
	if at != nil {
		d.Span = at.Extent()
	}
	if len(g.breaches) < maxBreaches {
		g.breaches = append(g.breaches, d)
	}
}

// quote says what the template has at a place.
func (g *grader) quote(n syntax.Node) string {
	span := n.Extent()
	text, _, _ := strings.Cut(g.Template.Text[span.Start.Offset:span.End.Offset], "\n")
	return fmt.Sprintf("%s:%d has `%s`", g.Template.File, span.Start.Line, strings.TrimSpace(text))
}

// procedures returns the procedures and lemmas of p, and last the main program.
func procedures(p *syntax.Program) []*syntax.Procedure {
	return append(slices.Clip(p.Procedures), p.Main)
}

// namesake returns the procedure of p that has the name of another program's, or nil.
func namesake(p *syntax.Program, of *syntax.Procedure) *syntax.Procedure {
	for _, proc := range procedures(p) {
		if proc.Name == of.Name {
			return proc
		}
	}
	return nil
}

// find returns the nodes of one kind inside others, in source order.
func find[N, In syntax.Node](in ...In) (found []N) {
	for _, root := range in {
		syntax.Inspect(root, func(n syntax.Node) bool {
			if n, ok := n.(N); ok {
				found = append(found, n)
			}
			return true
		})
	}
	return found
}

// hasMeasure reports whether p claims that any of its code terminates.
func hasMeasure(p *syntax.Program) bool {
	return slices.ContainsFunc(procedures(p), func(proc *syntax.Procedure) bool {
		return !proc.Lemma && (len(proc.Decreases) > 0 ||
			slices.ContainsFunc(find[*syntax.While](proc), func(w *syntax.While) bool { return len(w.Decreases) > 0 }))
	})
}
