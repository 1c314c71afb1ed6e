package report

import (
	"fmt"
	"strings"

	"github.com/hoare-imp/hoare/internal/grade"
	"github.com/hoare-imp/hoare/verify"
)

// maxDetailed is how many problems of a file are told in full. The rest get a line each.
const maxDetailed = 4

// rejected is what text calls the verdict error, if a submission has earned it by breaking a rule.
const rejected verify.Verdict = "rejected"

// Verdict returns the outcome of verifying a file, without its diagnostics.
func (s Style) Verdict(r *verify.Result) string {
	switch r.Verdict {
	case verify.Verified:
		return s.verified(r)
	case verify.Refuted:
		return s.refuted(r)
	case verify.Unproved:
		return s.unproved(r)
	}
	if grade.Rejected(r) {
		return fmt.Sprintf("%s %s (it breaks the rules of the template)\n", s.Paint(Strong, Printable(r.File)+":"), s.Paint(Bad, string(rejected)))
	}
	return ""
}

func (s Style) verified(r *verify.Result) string {
	detail := Count(len(r.Obligations), "obligation")
	switch {
	case len(r.Obligations) == 0:
		detail = "it claims nothing, so there was nothing to prove"
	case r.Total:
		detail += ", termination included"
	}
	text := fmt.Sprintf("%s %s (%s)\n", s.Paint(Strong, Printable(r.File)+":"), s.Paint(Good, "verified"), detail)
	return text + s.inferred(r)
}

// refuted returns the counterexample, and the annotation that points nearest to the mistake.
func (s Style) refuted(r *verify.Result) string {
	text := s.Counterexample(r.Program, Bad, "refuted", r.Counterexample)
	for _, p := range Problems(r) {
		if p.Cause == verify.AnnotationFalse {
			return text + s.Field("clue", fmt.Sprintf("`%s` on line %d does not hold either", p.Text, p.Span.Start.Line))
		}
	}
	return text
}

func (s Style) unproved(r *verify.Result) string {
	var b strings.Builder
	problems := Problems(r)
	suggestion := Suggestion(r)
	for i, p := range problems {
		if suggestion != "" { // it says more than any general advice, and is said once
			if p.Help = ""; i == min(len(problems), maxDetailed)-1 {
				p.Help = suggestion + "\n`hoare infer` prints the file with that done"
			}
		}
		if i < maxDetailed {
			b.WriteString(s.Problem(r, p) + "\n")
		} else {
			fmt.Fprintf(&b, "%s: %s %s\n", Position(r.File, p.Span.Start), s.Paint(Caution, "unproved:"), oneLine(p.Message))
		}
	}
	detail := fmt.Sprintf("%d of %s open", len(problems), Count(len(r.Obligations), "obligation"))
	if len(r.Obligations) == 0 {
		detail = "the time ran out"
	}
	fmt.Fprintf(&b, "%s %s (%s)\n", s.Paint(Strong, Printable(r.File)+":"), s.Paint(Caution, "unproved"), detail)
	return b.String() + s.eluded(r)
}

// Problem returns one open obligation with its evidence.
func (s Style) Problem(r *verify.Result, p Problem) string {
	text := s.remark(r.Program, p.Span, Caution, "unproved", p.Message, oneLine(p.Label))
	for _, related := range p.Related {
		text += s.Excerpt(r.Text, related.Span, Note, related.Message)
	}
	return text + s.Grounds(p) + s.Help(p.Help)
}

// Grounds returns what the strict rules ask for, and the run or the state behind a problem.
func (s Style) Grounds(p Problem) string { return s.gaps(p.Gaps) + s.runOrState(p) }

func (s Style) runOrState(p Problem) string {
	switch {
	case p.Run != nil:
		return s.Evidence(p.Run)
	case p.Weakness == nil:
		return ""
	case p.Weakness.After == nil:
		return s.Bindings("input", p.Weakness.State) + s.Reasons(p.Weakness.Reasons)
	}
	return s.Bindings("state", p.Weakness.State) +
		s.Bindings("then for", p.Weakness.Instance) + s.Bindings("then", p.Weakness.Parts)
}

// VerifySummary returns the line that ends the verification of several files.
func (s Style) VerifySummary(results []*verify.Result) string {
	counts := map[verify.Verdict]int{}
	for _, r := range results {
		if grade.Rejected(r) {
			counts[rejected]++
		} else {
			counts[r.Verdict]++
		}
	}
	parts := []string{s.Paint(Good, fmt.Sprintf("%d verified", counts[verify.Verified]))}
	add := func(v verify.Verdict, tone Tone, word string) {
		if counts[v] > 0 {
			parts = append(parts, s.Paint(tone, fmt.Sprintf("%d %s", counts[v], word)))
		}
	}
	add(verify.Refuted, Bad, "refuted")
	add(verify.Unproved, Caution, "unproved")
	add(rejected, Bad, string(rejected))
	add(verify.Error, Bad, "with errors")
	return Count(len(results), "file") + ": " + strings.Join(parts, ", ") + "\n"
}
