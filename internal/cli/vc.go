package cli

import (
	"context"
	"fmt"

	"github.com/hoare-imp/hoare/internal/derive"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

type vcCmd struct {
	File     string        `arg:"" predictor:"program" help:"The program, or - for standard input."`
	SMT      bool          `name:"smt" help:"Print an SMT-LIB script instead, in which each condition holds if the answer is unsat."`
	Rules    ruleFlags     `embed:""`
	Language languageFlags `embed:""`
}

func (*vcCmd) Help() string {
	return `Each claim is substituted backward to the assertion before it. The program is correct if all the implications are valid. They are printed, not proved, and a loop with no invariant has the invariant true.

Examples:

  hoare vc factorial.imp
  hoare vc --strict decorated.imp
  hoare infer bare.imp | hoare vc -
  hoare vc --smt factorial.imp | z3 -in`
}

func (c *vcCmd) run(ctx context.Context, e *env) status {
	p, err := e.load(ctx, c.File, c.Language.language())
	if err != nil {
		return e.fail(err)
	}
	if c.SMT {
		return e.fail(c.script(ctx, e, p))
	}
	conditions, err := derive.Conditions(ctx, p, c.Rules.rules())
	if err != nil {
		return e.fail(err)
	}
	fmt.Fprint(e.stdout, e.style.Conditions(p, conditions))
	return statusOK
}

func (c *vcCmd) script(ctx context.Context, e *env, p *syntax.Program) error {
	conditions, err := vcgen.Generate(ctx, p, c.Rules.rules())
	if err != nil {
		return err
	}
	return prove.WriteScript(ctx, e.stdout, conditions, func(o *vcgen.Obligation, goal vcgen.Goal) string {
		return report.QueryLabel(p, o, goal)
	})
}
