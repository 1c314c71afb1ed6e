package lsp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
	"github.com/hoare-imp/hoare/verify/explain"
)

// valuesOf returns a paragraph on v in the run that the diagnostics show first, or nothing.
func valuesOf(r *verify.Result, v *syntax.Var) string {
	if r == nil {
		return ""
	}
	run, title := r.Counterexample, "In the counterexample"
	if problems := report.Problems(r); run == nil && len(problems) > 0 {
		run, title = problems[0].Run, "In the run that makes an annotation false"
	}
	if run == nil {
		return ""
	}
	var values []string
	add := func(bindings []explain.Binding, when string) {
		if i := slices.IndexFunc(bindings, func(b explain.Binding) bool { return b.Text == v.Name }); i >= 0 {
			values = append(values, fmt.Sprintf("`%s = %s` %s", v.Name, shortValue(bindings[i]), when))
		}
	}
	failing := fmt.Sprintf("where it fails, on line %d", run.Span.Start.Line)
	for _, p := range procedures(r.Program) {
		if p.Name == run.Procedure && slices.Contains(p.Inputs, v) {
			add(run.Input, "at the start")
		}
	}
	if v.Kind != syntax.Bound && answersTo(r.Program, run.Site, v) {
		add(run.State, failing)
	} else if v.Kind == syntax.Bound && slices.Equal(namesakes(run.Site.At, v), []*syntax.Var{v}) {
		add(run.Instance, failing)
	}
	if len(values) == 0 {
		return ""
	}
	return "\n\n" + title + ": " + strings.Join(values, ", and ") + "."
}

// answersTo reports whether it is sure that the name of v means v in the state at a site.
// A run's state goes by name, which a variable of another procedure or scope may share.
func answersTo(p *syntax.Program, site syntax.Site, v *syntax.Var) bool {
	owner, at := p.Main, site.At.Extent().Start.Offset
	for _, procedure := range p.Procedures {
		if procedure.Start.Offset <= at && at < procedure.End.Offset {
			owner = procedure
		}
	}
	if !slices.Contains(owner.Vars, v) {
		return false
	}
	shared := slices.ContainsFunc(owner.Vars, func(w *syntax.Var) bool { return w != v && w.Name == v.Name })
	_, isExpr := site.At.(syntax.Expr)
	return !shared || isExpr && slices.Equal(namesakes(site.At, v), []*syntax.Var{v})
}

// namesakes returns the variables that n mentions under the name of v.
func namesakes(n syntax.Node, v *syntax.Var) (vars []*syntax.Var) {
	syntax.Inspect(n, func(n syntax.Node) bool {
		if name, ok := n.(*syntax.Name); ok && name.Var.Name == v.Name && !slices.Contains(vars, name.Var) {
			vars = append(vars, name.Var)
		}
		return true
	})
	return vars
}
