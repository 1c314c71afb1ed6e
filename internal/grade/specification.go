package grade

import (
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// specification requires the template's functions, contracts and triple. It stops at the
// first kind of breach, since what rests on a changed name would only repeat it.
func (g *grader) specification() {
	for _, rule := range []func(){g.variables, g.functions, g.contracts} {
		if rule(); len(g.breaches) > 0 {
			return
		}
	}
}

// variables explains why a name of the triple means something else in the submission.
// Comparing the clauses would find that too, but could only say that they differ.
func (g *grader) variables() {
	named := func(p *syntax.Procedure) []*syntax.Name {
		return slices.DeleteFunc(find[*syntax.Name](slices.Concat(p.Requires, p.Ensures)...), func(n *syntax.Name) bool { return n.Var.Kind == syntax.Bound })
	}
	theirs := map[string][]*syntax.Var{}
	for _, name := range named(g.Template.Main) {
		theirs[name.Text] = append(theirs[name.Text], name.Var)
	}
	told := map[*syntax.Var]bool{}
	for _, name := range named(g.submission.Main) {
		v, meant := name.Var, theirs[name.Text]
		if len(meant) == 0 || told[v] || slices.ContainsFunc(meant, func(w *syntax.Var) bool { return w.Kind == v.Kind && w.Type == v.Type }) {
			continue
		}
		told[v] = true
		switch w := meant[0]; {
		case v.Kind == syntax.Local && w.Kind != syntax.Local:
			g.reject(v.Decl, codeVariable, "this `var` hides the template's `"+v.Name+"` from the postcondition", "give it another name")
		case v.Kind != w.Kind:
			g.reject(v.Decl, codeVariable, fmt.Sprintf("`%s` is %s here, but %s in the template", v.Name, kinds[v.Kind], kinds[w.Kind]),
				"keep the template's dialect, declarations and precondition")
		default:
			g.reject(v.Decl, codeVariable, fmt.Sprintf("`%s` has the type %s here, but %s in the template", v.Name, v.Type, w.Type),
				"types are inferred from use, so look for a use that the template does not make")
		}
	}
}

var kinds = map[syntax.VarKind]string{syntax.Global: "a global with any initial value", syntax.Zeroed: "declared to start at 0", syntax.Local: "a `var`"}

func (g *grader) functions() {
	own := map[string]*syntax.Function{}
	for _, f := range g.submission.Functions {
		own[f.Name] = f
	}
	for _, call := range slices.Concat(find[*syntax.Call](g.Template.Functions...), find[*syntax.Call](procedures(g.Template)...)) {
		if f := own[call.Name]; f != nil && call.Function == nil {
			g.reject(f.NameSpan, codeFunction, "this function hides the built-in `"+f.Name+"`, which the template uses", "give it another name")
			return
		}
	}
	for _, theirs := range g.Template.Functions {
		if f := own[theirs.Name]; f == nil {
			g.reject(nil, codeFunction, "the template's function `"+theirs.Name+"` is missing", g.quote(theirs))
		} else if g.shapes.Function(f) != g.shapes.Function(theirs) {
			g.reject(f.NameSpan, codeFunction, "`"+f.Name+"` does not have the template's definition and types", g.quote(theirs))
		}
	}
}

func (g *grader) contracts() {
	for _, theirs := range g.Template.Procedures {
		ours := namesake(g.submission, theirs)
		switch {
		case ours == nil:
			g.reject(nil, codeContract, "the template's `"+theirs.Name+"` is missing", g.quote(theirs))
		case ours.Lemma != theirs.Lemma || !slices.EqualFunc(ours.Inputs, theirs.Inputs, alike) || !slices.EqualFunc(ours.Outputs, theirs.Outputs, alike):
			g.reject(ours.NameSpan, codeContract, "`"+ours.Name+"` does not have the template's heading and types", g.quote(theirs))
		default:
			g.clauses(codeContract, "the `requires` of `"+ours.Name+"`", ours.NameSpan, ours.Requires, theirs.Requires)
			if len(theirs.Ensures) > 0 {
				g.clauses(codeContract, "the `ensures` of `"+ours.Name+"`", ours.NameSpan, ours.Ensures, theirs.Ensures)
			}
			if len(theirs.Decreases) > 0 && len(ours.Decreases) == 0 && !ours.Lemma && len(ours.Group) > 0 {
				g.reject(ours.NameSpan, codeTermination, "`"+ours.Name+"` has lost its `decreases`", g.quote(theirs.Decreases[0]))
			}
		}
	}
	ours, theirs := g.submission.Main, g.Template.Main
	g.clauses(codePrecondition, "the precondition", nil, ours.Requires, theirs.Requires)
	if len(theirs.Ensures) > 0 {
		g.clauses(codePostcondition, "the postcondition", nil, ours.Ensures, theirs.Ensures)
	}
}

func alike(v, w *syntax.Var) bool { return v.Name == w.Name && v.Type == w.Type }

// clauses requires the same conjuncts, in any order. At is the place to blame if there are none.
func (g *grader) clauses(code syntax.Code, what string, at syntax.Node, ours, theirs []syntax.Expr) {
	added, dropped := g.beyond(ours, theirs), g.beyond(theirs, ours)
	switch {
	case added != nil && dropped != nil:
		g.reject(added, code, what+" is not the template's", g.quote(dropped))
	case added != nil:
		g.reject(added, code, what+" says more than the template's", "remove this")
	case dropped != nil && len(ours) > 0:
		g.reject(ours[0], code, what+" leaves out a part of the template's", g.quote(dropped))
	case dropped != nil && code == codePostcondition:
		g.reject(at, code, what+" is missing", g.quote(dropped)+"\nan assertion is the postcondition only if nothing follows it")
	case dropped != nil:
		g.reject(at, code, what+" is missing", g.quote(dropped))
	}
}

// beyond returns the first conjunct of these, other than true, that those lack, or nil.
func (g *grader) beyond(these, those []syntax.Expr) syntax.Expr {
	stated := map[string]bool{g.shapes.Expr(&syntax.Truth{Value: true}): true}
	for _, e := range syntax.Conjuncts(those...) {
		stated[g.shapes.Expr(e)] = true
	}
	for _, e := range syntax.Conjuncts(these...) {
		if !stated[g.shapes.Expr(e)] {
			return e
		}
	}
	return nil
}
