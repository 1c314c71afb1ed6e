package refute

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify/explain"
)

const (
	explainSteps = 20_000_000 // for all the evaluations of one explanation
	maxParts     = 12
)

// Why returns the reasons for the value of an annotation in a state. Of a false
// conjunction it explains a false conjunct, and of a false forall a counterexample.
func Why(ctx context.Context, p *syntax.Program, e syntax.Expr, state, old interp.State) explain.Reasons {
	x := newExplainer(p, state, old)
	x.explain(ctx, e)
	return x.Reasons
}

type explainer struct {
	evaluator
	explain.Reasons
	notation   syntax.Notation
	state, old interp.State
	taken      []string // names that mean something already
}

func newExplainer(p *syntax.Program, state, old interp.State) *explainer {
	x := &explainer{evaluator: newEvaluator(interp.New(p), explainSteps/2), notation: p.Notation, state: interp.State{}, old: old}
	maps.Copy(x.state, state)
	return x
}

func (x *explainer) value(ctx context.Context, e syntax.Expr) interp.Value {
	if x.work > explainSteps {
		return interp.Value{}
	}
	return x.eval(ctx, e, x.state, x.old)
}

func (x *explainer) explain(ctx context.Context, e syntax.Expr) {
	x.taken = namesOf(e)
	if _, named := e.(*syntax.Name); syntax.TypeOf(e) == syntax.Bool && !named {
		x.formula(ctx, e)
	} else {
		x.term(ctx, e)
	}
}

// bare returns the text of e without the parentheses that the source has around it.
func bare(spell func(syntax.Expr) string, e syntax.Expr) string {
	text := spell(e)
	if e.Head().Parenthesised && len(text) > 2 && text[0] == '(' {
		return text[1 : len(text)-1]
	}
	return text
}

func (x *explainer) add(text string, v interp.Value) {
	same := func(b explain.Binding) bool { return b.Text == text }
	if v.Known() && text != v.Brief(len(text)) && len(x.Parts) < maxParts && !slices.ContainsFunc(x.Parts, same) && !slices.ContainsFunc(x.Instance, same) {
		x.Parts = append(x.Parts, explain.Binding{Text: text, Value: v})
	}
}

// show adds an expression, unless it is a literal.
func (x *explainer) show(ctx context.Context, e syntax.Expr) {
	switch e.(type) {
	case *syntax.Number, *syntax.Truth:
	default:
		if len(x.Parts) < maxParts {
			x.add(bare(x.notation.Expr, e), x.value(ctx, e))
		}
	}
}

// formula follows the boolean structure down to the comparisons that decide e.
func (x *explainer) formula(ctx context.Context, e syntax.Expr) {
	if len(x.Parts) >= maxParts {
		return
	}
	switch e := e.(type) {
	case *syntax.Unary:
		x.formula(ctx, e.X)
	case *syntax.Binary:
		x.binary(ctx, e)
	case *syntax.Quantifier:
		x.quantifier(ctx, e)
	case *syntax.Conditional:
		x.conditional(ctx, e, x.formula)
	case *syntax.Call:
		if body := x.unfolded(e); body != nil {
			x.formula(ctx, body)
		}
		for _, arg := range e.Args {
			x.term(ctx, arg)
		}
	default:
		x.show(ctx, e)
	}
}

func (x *explainer) binary(ctx context.Context, e *syntax.Binary) {
	switch {
	case syntax.TypeOf(e.X) != syntax.Bool:
		x.show(ctx, e.X)
		x.show(ctx, e.Y)
		x.inside(ctx, e.X)
		x.inside(ctx, e.Y)
	case e.Op == syntax.Iff || e.Op.IsComparison():
		x.show(ctx, e.X)
		x.show(ctx, e.Y)
		x.formula(ctx, e.X)
		x.formula(ctx, e.Y)
	case x.value(ctx, e.X).Equal(interp.Bool(e.Op == syntax.Or)):
		x.formula(ctx, e.X)
	case x.value(ctx, e.Y).Equal(interp.Bool(e.Op != syntax.And)):
		x.formula(ctx, e.Y)
	case e.Op == syntax.Implies: // the conclusion matters more than its guard
		x.formula(ctx, e.Y)
		x.variables(ctx, e.X)
	default:
		x.formula(ctx, e.X)
		x.formula(ctx, e.Y)
	}
}

func (x *explainer) quantifier(ctx context.Context, e *syntax.Quantifier) {
	if slices.ContainsFunc(e.Bound, func(name *syntax.Name) bool { return slices.Contains(x.taken, name.Var.Name) }) {
		e = substitute(e, map[*syntax.Var]syntax.Expr{}, x.taken).(*syntax.Quantifier)
	}
	witness := x.witness(ctx, e, x.state, x.old)
	if witness == nil {
		x.variables(ctx, e)
		return
	}
	for _, name := range e.Bound {
		x.state[name.Var], x.taken = witness[name.Var], append(x.taken, name.Var.Name)
		x.Instance = append(x.Instance, explain.Binding{Text: name.Var.Name, Value: witness[name.Var]})
	}
	x.formula(ctx, e.Body)
}

func (x *explainer) conditional(ctx context.Context, e *syntax.Conditional, branch func(context.Context, syntax.Expr)) {
	x.show(ctx, e.Cond)
	if cond := x.value(ctx, e.Cond); cond.IsTrue() {
		branch(ctx, e.Then)
	} else if cond.IsFalse() {
		branch(ctx, e.Else)
	}
	x.variables(ctx, e.Cond)
}

func (x *explainer) term(ctx context.Context, e syntax.Expr) {
	x.show(ctx, e)
	x.inside(ctx, e)
}

// inside shows the variables, elements and calls within e, but not the sums between them.
func (x *explainer) inside(ctx context.Context, e syntax.Expr) {
	syntax.Inspect(e, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Old:
			x.show(ctx, n)
			return false
		case *syntax.Conditional:
			x.conditional(ctx, n, x.term)
			return false
		case *syntax.Quantifier:
			x.variables(ctx, n)
			return false
		case *syntax.Name, *syntax.Index, *syntax.Call:
			x.show(ctx, n.(syntax.Expr))
		}
		return len(x.Parts) < maxParts
	})
}

// variables shows the variables that are free in e, each as it is read: now or at the start.
func (x *explainer) variables(ctx context.Context, e syntax.Expr) {
	syntax.Inspect(e, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Old:
			for _, v := range variablesOf(n) {
				if v.Kind != syntax.Bound {
					x.show(ctx, &syntax.Old{X: &syntax.Name{Text: v.Name, Var: v}})
				}
			}
			return false
		case *syntax.Name:
			x.show(ctx, n)
		}
		return len(x.Parts) < maxParts
	})
}

// Variables lists a state by name. A variable that a later one hides is marked, as in
// "x (outer)".
func Variables(state interp.State) []explain.Binding {
	vars := slices.Collect(maps.Keys(state))
	var bindings []explain.Binding
	for i, text := range labels(vars) {
		if state[vars[i]].Known() {
			bindings = append(bindings, explain.Binding{Text: text, Value: state[vars[i]]})
		}
	}
	return bindings
}

// labels sorts vars by name, innermost first, and returns what to call each.
func labels(vars []*syntax.Var) []string {
	depth := func(v *syntax.Var) int {
		if v.Kind != syntax.Local && v.Kind != syntax.Bound {
			return -1
		}
		return v.Decl.Start.Offset
	}
	slices.SortFunc(vars, func(a, b *syntax.Var) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), depth(b)-depth(a), a.Decl.Start.Offset-b.Decl.Start.Offset)
	})
	texts := make([]string, len(vars))
	for i, v := range vars {
		switch {
		case i == 0 || vars[i-1].Name != v.Name:
			texts[i] = v.Name
		case i+1 == len(vars) || vars[i+1].Name != v.Name:
			texts[i] = v.Name + " (outer)"
		default:
			texts[i] = fmt.Sprintf("%s (declared at %d:%d)", v.Name, v.Decl.Start.Line, v.Decl.Start.Column)
		}
	}
	return texts
}
