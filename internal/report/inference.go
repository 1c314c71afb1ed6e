package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
)

// inferred returns the clauses that were inferred or guessed, each with its line number.
func (s Style) inferred(r *verify.Result) (text string) {
	type clause struct {
		at   syntax.Pos
		text string
	}
	var all []clause
	for _, c := range r.Inferred {
		for _, invariant := range c.Invariants {
			all = append(all, clause{c.Loop.Start, "invariant " + invariant})
		}
		if c.Decreases != "" {
			all = append(all, clause{c.Loop.Start, "decreases " + c.Decreases})
		}
	}
	for _, o := range r.Obligations {
		if o.Guess != "" && o.Claim == syntax.ClaimDecreases && o.Procedure != nil {
			all = append(all, clause{o.Span.Start, "decreases " + o.Guess})
		}
	}
	slices.SortStableFunc(all, func(a, b clause) int { return a.at.Offset - b.at.Offset })
	for _, c := range all {
		text += s.Field(fmt.Sprintf("line %d", c.at.Line), c.text)
	}
	return text
}

// eluded says how far inference got with a file that is unproved, unless it has a suggestion.
func (s Style) eluded(r *verify.Result) string {
	if len(r.Suggested) > 0 {
		return ""
	}
	text := ""
	switch n := len(r.Eluded); {
	case n == 1:
		text = s.Field("note", fmt.Sprintf("no invariant that is strong enough was found for the loop on line %d", r.Eluded[0].Start.Line))
	case n > 1:
		text = s.Field("note", fmt.Sprintf("no invariants that are strong enough were found for %d loops, from line %d on", n, r.Eluded[0].Start.Line))
	}
	if len(r.Inferred) > 0 {
		text += s.Field("note", "this much was inferred and proved, and may be a start") + s.inferred(r)
	}
	return text
}

// Suggestion returns the suggested clauses as a sentence, as in "add `r >= 0` to the invariant
// on line 4 and it verifies". It is empty if there are none.
func Suggestion(r *verify.Result) string {
	quoted := func(texts []string) string { return "`" + strings.Join(texts, "` and `") + "`" }
	var steps []string
	for _, c := range r.Suggested {
		line := c.Loop.Start.Line
		written := c.Loop.Invariant()
		if len(written) > 0 {
			line = written[0].Extent().Start.Line
		}
		switch adds := len(c.Invariants) > 0; {
		case adds && len(c.Without) > 0:
			steps = append(steps, fmt.Sprintf("replace %s with %s in the invariant on line %d", quoted(c.Without), quoted(c.Invariants), line))
		case len(c.Without) > 0:
			steps = append(steps, fmt.Sprintf("drop %s from the invariant on line %d", quoted(c.Without), line))
		case adds && len(written) > 0:
			steps = append(steps, fmt.Sprintf("add %s to the invariant on line %d", quoted(c.Invariants), line))
		case adds:
			steps = append(steps, fmt.Sprintf("give the loop on line %d the invariant %s", line, quoted(c.Invariants)))
		}
		if c.Decreases != "" {
			steps = append(steps, fmt.Sprintf("give the loop on line %d `decreases %s`", c.Loop.Start.Line, c.Decreases))
		}
	}
	switch len(steps) {
	case 0:
		return ""
	case 1:
		return steps[0] + " and it verifies"
	}
	return strings.Join(steps, ",\n") + ",\nand it verifies"
}

// NotAnnotated says why no clauses were found with which a file verifies.
func (s Style) NotAnnotated(r *verify.Result) string {
	if r.Verdict == verify.Verified || len(r.Suggested) > 0 {
		return fmt.Sprintf("%s %s\n", s.Paint(Strong, Printable(r.File)+":"), "clauses were found, but the text that has them did not verify in its turn") +
			s.Help("`hoare verify` shows them; if the time ran out, --timeout gives it longer")
	}
	return s.Verdict(r)
}

// Dropped names the written conjuncts that the suggested clauses do away with.
func (s Style) Dropped(r *verify.Result) (text string) {
	for _, c := range r.Suggested {
		for _, conjunct := range c.Without {
			text += fmt.Sprintf("%s: %s `%s` is left out of the invariant, since a run makes it false\n",
				Position(r.File, c.Loop.Start), s.Paint(Note, "note:"), conjunct)
		}
	}
	return text
}
