package refute

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// maxUnfoldings bounds the calls that one evaluator looks into.
const maxUnfoldings = 64

// An evaluator evaluates annotations, compiling each once.
type evaluator struct {
	machine  *interp.Machine
	maxSteps int64
	terms    map[syntax.Expr]*interp.Term
	bodies   map[*syntax.Call]syntax.Expr
	work     int64
}

func newEvaluator(m *interp.Machine, maxSteps int64) evaluator {
	return evaluator{machine: m, maxSteps: maxSteps, terms: map[syntax.Expr]*interp.Term{}, bodies: map[*syntax.Call]syntax.Expr{}}
}

func (ev *evaluator) term(e syntax.Expr) *interp.Term {
	t := ev.terms[e]
	if t == nil {
		t = ev.machine.Compile(e)
		t.MaxSteps, ev.terms[e] = ev.maxSteps, t
	}
	t.Steps = 0
	return t
}

const evalOverhead = 15

func (ev *evaluator) eval(ctx context.Context, e syntax.Expr, state, old interp.State) interp.Value {
	t := ev.term(e)
	v := t.Eval(ctx, state, old)
	ev.work += evalOverhead + t.Steps
	return v
}

func (ev *evaluator) witness(ctx context.Context, e *syntax.Quantifier, state, old interp.State) interp.State {
	t := ev.term(e)
	witness := t.Witness(ctx, state, old)
	ev.work += 4*evalOverhead + t.Steps
	return witness
}

// unfolded returns the body of a predicate that is not recursive, in terms of the call's
// arguments. For any other call it returns nil.
func (ev *evaluator) unfolded(call *syntax.Call) syntax.Expr {
	f := call.Function
	if f == nil || f.Result != syntax.Bool || len(f.Group) > 0 {
		return nil
	}
	if ev.bodies[call] == nil && len(ev.bodies) < maxUnfoldings && sizeOf(call) < 200 {
		arguments := map[*syntax.Var]syntax.Expr{}
		for i, p := range f.Params {
			arguments[p.Name.Var] = call.Args[i]
		}
		ev.bodies[call] = substitute(f.Body, arguments, namesOf(call))
	}
	return ev.bodies[call]
}

func sizeOf(n syntax.Node) (size int) {
	syntax.Inspect(n, func(syntax.Node) bool { size++; return true })
	return size
}

// variablesOf returns the variables that are free in n, in order of first mention.
func variablesOf(n syntax.Node) []*syntax.Var {
	var vars []*syntax.Var
	seen := map[*syntax.Var]bool{}
	syntax.Inspect(n, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Quantifier:
			for _, name := range n.Bound {
				seen[name.Var] = true
			}
		case *syntax.Name:
			if !seen[n.Var] {
				seen[n.Var], vars = true, append(vars, n.Var)
			}
		}
		return true
	})
	return vars
}

func namesOf(n syntax.Node) []string {
	var names []string
	for _, v := range variablesOf(n) {
		names = append(names, v.Name)
	}
	return names
}

// substitute returns a copy of an annotation with variables replaced. Each quantified
// variable is a fresh one, with primes added until its name is not among those taken.
func substitute(e syntax.Expr, with map[*syntax.Var]syntax.Expr, taken []string) syntax.Expr {
	sub := func(e syntax.Expr) syntax.Expr { return substitute(e, with, taken) }
	all := func(exprs []syntax.Expr) (out []syntax.Expr) {
		for _, e := range exprs {
			out = append(out, sub(e))
		}
		return out
	}
	switch e := e.(type) {
	case *syntax.Name:
		if replacement, ok := with[e.Var]; ok {
			return replacement
		}
	case *syntax.Unary:
		return &syntax.Unary{Op: e.Op, X: sub(e.X)}
	case *syntax.Binary:
		return &syntax.Binary{Op: e.Op, X: sub(e.X), Y: sub(e.Y)}
	case *syntax.Conditional:
		return &syntax.Conditional{Cond: sub(e.Cond), Then: sub(e.Then), Else: sub(e.Else)}
	case *syntax.Call:
		return &syntax.Call{Name: e.Name, Args: all(e.Args), Function: e.Function, Builtin: e.Builtin}
	case *syntax.Index:
		return &syntax.Index{X: sub(e.X), Index: sub(e.Index)}
	case *syntax.Update:
		return &syntax.Update{X: sub(e.X), Index: sub(e.Index), Value: sub(e.Value)}
	case *syntax.ArrayLit:
		return &syntax.ArrayLit{Elems: all(e.Elems)}
	case *syntax.Old:
		return &syntax.Old{X: sub(e.X)}
	case *syntax.Quantifier:
		q := &syntax.Quantifier{Op: e.Op}
		for _, name := range e.Bound {
			fresh := *name.Var
			for slices.Contains(taken, fresh.Name) {
				fresh.Name += "'"
			}
			renamed := &syntax.Name{Text: fresh.Name, Var: &fresh}
			q.Bound, with[name.Var], taken = append(q.Bound, renamed), renamed, append(slices.Clip(taken), fresh.Name)
		}
		q.Body = sub(e.Body)
		return q
	}
	return e
}
