package verify

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/internal/symbolic"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// A breakage is a state from the solver that the interpreter does not contradict.
type breakage struct {
	*symbolic.Breakage
	weakness *Weakness // nil if the interpreter could not evaluate it either way
}

// findBreakage returns a state that breaks o, or nil. The solver's word is taken only for
// an exact query, and even then the state is not shown unless it can be evaluated.
func (j *job) findBreakage(ctx context.Context, o *vcgen.Obligation) (*breakage, error) {
	var weakness *Weakness
	b, err := j.finder.Break(ctx, o, j.variables(o), func(b *symbolic.Breakage) bool {
		e := evaluation{job: j, machine: interp.New(j.program), Obligation: o, found: b}
		var contradicted bool
		weakness, contradicted = e.weakness(ctx)
		return weakness != nil || b.Exact && !contradicted
	})
	if b == nil {
		return nil, err
	}
	return &breakage{b, weakness}, err
}

func (j *job) variables(o *vcgen.Obligation) []*syntax.Var {
	if o.Procedure != nil {
		return o.Procedure.Vars
	}
	var vars []*syntax.Var
	for _, p := range j.enclosingFunction(o.At).Params {
		vars = append(vars, p.Name.Var)
	}
	return vars
}

func (j *job) enclosingFunction(n syntax.Node) *syntax.Function {
	at := n.Extent().Start.Offset
	return j.program.Functions[slices.IndexFunc(j.program.Functions, func(f *syntax.Function) bool { return at < f.End.Offset })]
}

// An evaluation checks a state from the solver against the source.
type evaluation struct {
	*job
	*vcgen.Obligation
	found   *symbolic.Breakage
	machine *interp.Machine
}

// weakness evaluates that the annotations allow the state and that the claim is false. It
// returns nil unless both are so, and tells whether either is plainly not.
func (e evaluation) weakness(ctx context.Context) (w *Weakness, contradicted bool) {
	w = &Weakness{}
	allowed := interp.Bool(true)
	switch {
	case e.found.Cut != nil:
		w.After, w.State = e.found.Cut.At, refute.Variables(e.relevant())
		allowed = e.value(ctx, conjunction(annotationOf(e.found.Cut.At)), e.found.From)
	default:
		w.State = refute.Variables(e.found.Old)
	}
	if e.Procedure != nil && allowed.IsTrue() && (e.found.Cut == nil || !e.opts.Strict) {
		allowed = e.value(ctx, conjunction(e.Procedure.Requires), e.found.Old)
	}
	holds := e.claim(ctx, w)
	if !allowed.IsTrue() || !holds.IsFalse() {
		w = nil
	}
	return w, allowed.IsFalse() || holds.IsTrue()
}

func (e evaluation) value(ctx context.Context, x syntax.Expr, state interp.State) interp.Value {
	return e.machine.Compile(x).Eval(ctx, state, e.found.Old)
}

func annotationOf(cut syntax.Stmt) []syntax.Expr {
	switch cut := cut.(type) {
	case *syntax.While:
		return cut.Invariant()
	case *syntax.Step:
		return []syntax.Expr{cut.Cond}
	}
	return nil
}

// relevant returns the part of the state at the cut that a reader needs: at a loop, the
// variables that an invariant could name, and elsewhere those that the two places name.
func (e evaluation) relevant() interp.State {
	var vars []*syntax.Var
	if loop, ok := e.found.Cut.At.(*syntax.While); ok {
		vars = loop.Visible
	} else {
		for _, n := range []syntax.Node{e.found.Cut.At, e.At} {
			syntax.Inspect(n, func(n syntax.Node) bool {
				if name, ok := n.(*syntax.Name); ok {
					vars = append(vars, name.Var)
				}
				return true
			})
		}
	}
	state := maps.Clone(e.found.From)
	maps.DeleteFunc(state, func(v *syntax.Var, _ interp.Value) bool { return !slices.Contains(vars, v) })
	return state
}

// claim evaluates the claim where it stands, and explains it in w.
func (e evaluation) claim(ctx context.Context, w *Weakness) interp.Value {
	formula, state, old := e.formula(e.Site), e.found.At, e.found.Old
	switch {
	case e.Claim == syntax.ClaimDecreases:
		return e.descent(ctx, w)
	case e.Claim == syntax.ClaimCallPrecondition:
		call := e.At.(*syntax.Invoke)
		state = e.arguments(ctx, call.Procedure.Params, call.Args)
		old = state
	case e.Guessed:
		formula = conjunction(e.Procedure.Ensures)
	case formula == nil:
		return interp.Value{}
	}
	w.Reasons = refute.Why(ctx, e.program, formula, state, old)
	return e.machine.Compile(formula).Eval(ctx, state, old)
}

func (e evaluation) arguments(ctx context.Context, params []syntax.Param, args []syntax.Expr) interp.State {
	state := interp.State{}
	for i, p := range params {
		if syntax.HasEffect(args[i]) {
			continue
		}
		if value := e.value(ctx, args[i], e.found.At); value.Known() {
			state[p.Name.Var] = value
		}
	}
	return state
}

// descent evaluates whether a written measure decreases.
func (e evaluation) descent(ctx context.Context, w *Weakness) interp.Value {
	measure := e.Goals[0].Measure
	from, next, to := e.found.Old, measure, e.found.At
	switch at := e.At.(type) {
	case *syntax.While:
		from = e.found.Head
	case *syntax.Invoke:
		next, to = at.Procedure.Decreases, e.arguments(ctx, at.Procedure.Params, at.Args)
	case *syntax.Call:
		next, to = at.Function.Decreases, e.arguments(ctx, at.Function.Params, at.Args)
	}
	var before, after []string
	descends := interp.Value{}
	for i := range min(len(measure), len(next)) {
		x, y := e.value(ctx, measure[i], from), e.value(ctx, next[i], to)
		if !x.Known() || !y.Known() {
			return interp.Value{}
		}
		if !descends.Known() && !x.Equal(y) {
			descends = interp.Bool(x.BigInt().Sign() >= 0 && y.BigInt().Cmp(x.BigInt()) < 0)
		}
		before, after = append(before, x.String()), append(after, y.String())
	}
	w.Remark = fmt.Sprintf("it goes from %s to %s", strings.Join(before, ", "), strings.Join(after, ", "))
	return interp.Bool(descends.IsTrue())
}
