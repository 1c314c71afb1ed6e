package verify

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/derive"
	"github.com/hoare-imp/hoare/syntax"
)

// A Gap is the implication that the textbook rules leave between two assertions, and that
// does not hold. Its texts are in the file's notation.
type Gap struct {
	Known   string // what the assertion before says, with the guards on the way
	Through string // the assignments in between; may be empty
	Needed  string // the claim, with those assignments substituted into it
}

// maxGaps bounds the obligations whose gaps are worked out, as each takes a derivation.
const maxGaps = 4

// addGaps tells, for the first open obligations under the strict rules, what the rules ask for.
func (j *job) addGaps(ctx context.Context, obligations []Obligation) {
	n, left := j.program.Notation, maxGaps
	for i := range obligations {
		o := &obligations[i]
		if !j.opts.Strict || left == 0 || o.Cause != AnnotationFalse && o.Cause != AnnotationWeak {
			continue
		}
		left--
		for _, c := range derive.Explain(ctx, j.program, o.Site) {
			if c.Formula == nil || len(c.Earlier) > 0 || o.Claim == syntax.ClaimDecreases {
				continue
			}
			through := make([]syntax.Stmt, len(c.Through))
			for k, assign := range c.Through {
				through[k] = assign
			}
			slices.SortStableFunc(through, func(a, b syntax.Stmt) int { return a.Extent().Start.Offset - b.Extent().Start.Offset })
			gap := Gap{Known: n.Expr(conjunction(c.Hypotheses())), Needed: n.Expr(c.Formula)}
			if len(through) > 0 {
				gap.Through = n.Stmts(through...)
			}
			o.Gaps = append(o.Gaps, gap)
		}
	}
}
