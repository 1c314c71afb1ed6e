package prove

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/vcgen"
)

// WriteScript writes an SMT-LIB script with one query for each obligation, which holds if
// the answer is unsat. Each query is announced by its label. Where a measure is guessed
// there is a query for each guess, and one unsat is enough.
//
// The script takes one fixed strategy, so a solver may answer unknown, or sat for want of a
// deeper unfolding, where the prover succeeds. A function's definition is used after its
// termination has been asked, whatever the answer.
func WriteScript(ctx context.Context, w io.Writer, c *vcgen.Conditions, label func(*vcgen.Obligation, vcgen.Goal) string) error {
	out := bufio.NewWriter(w)
	p, script := New(nil, c), smt.NewScript(out)
	fmt.Fprint(out, "; Each obligation holds if the answer is unsat.\n(set-option :timeout 10000)\n(set-logic ALL)\n")
	ask := func(obligations []*vcgen.Obligation) {
		for _, o := range obligations {
			goals := o.Goals
			if len(goals) == 0 {
				goals = []vcgen.Goal{{Formula: p.Bool(false)}}
			}
			for _, goal := range goals {
				if ctx.Err() != nil {
					return
				}
				fmt.Fprintf(out, "\n(echo \"%s\")\n", strings.NewReplacer(`"`, `""`, `\`, `\u{5c}`).Replace(label(o, goal)))
				script.Push()
				script.Assert(p.prepare(ctx, append(o.Given.Since(nil), p.Not(goal.Formula)), strategy{depth: 1, axioms: true}).formulas...)
				fmt.Fprintln(out, "(check-sat)")
				script.Pop()
			}
		}
	}
	for _, def := range c.Definitions {
		ask(def.Termination)
		p.admit(def)
	}
	ask(c.Obligations)
	if err := ctx.Err(); err != nil {
		return err
	}
	return out.Flush()
}
