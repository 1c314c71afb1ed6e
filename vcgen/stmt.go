package vcgen

import (
	"fmt"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// sequence walks statements, and returns the value that l1 gives them.
//
//	{P} S₁ {R}    {R} S₂ {Q}
//	────────────────────────
//	    {P} S₁; S₂ {Q}
func (w *walker) sequence(stmts []syntax.Stmt) (last Value) {
	for _, s := range stmts {
		if value := w.statement(s); value.Term != nil {
			last = value
		}
	}
	return last
}

func (w *walker) statement(s syntax.Stmt) Value {
	switch s := s.(type) {
	case *syntax.Skip:
	case *syntax.Block:
		return w.sequence(s.Body)
	case *syntax.Eval:
		return w.eval(s.X)
	case *syntax.Assign:
		return w.assign(s)
	case *syntax.If:
		return w.branch(w.guard(s.Guard),
			func() Value { return w.sequence(s.Then) },
			func() Value { return w.sequence(s.Else) })
	case *syntax.While:
		w.loop(s)
	case *syntax.Invoke:
		w.invoke(s)
	case *syntax.Declare:
		w.declare(s)
	case *syntax.Havoc:
		for _, name := range s.Names {
			w.chosen(w.havoc(name.Var))
		}
	case *syntax.Assert:
		w.requireAll(syntax.ClaimAssert, s.Cond)
	case *syntax.Assume:
		w.assumption(s)
	case *syntax.Step:
		w.step(s)
	default:
		panic(fmt.Sprintf("vcgen: statement %T", s))
	}
	return Value{}
}

// assign composes an assignment's substitution with those before it.
//
//	─────────────────────────        ─────────────────────────────────────────────────
//	{Q[x := e]} x := e {Q}           {0 ≤ i < len(a) ∧ Q[a := a[i := e]]} a[i] := e {Q}
func (w *walker) assign(s *syntax.Assign) Value {
	indices := make([]*smt.Term, len(s.Targets))
	for i, target := range s.Targets {
		if _, index := syntax.Target(target); index != nil {
			indices[i] = w.eval(index).Term
		}
	}
	values := w.evalAll(s.Values)
	for i, target := range s.Targets {
		name, _ := syntax.Target(target)
		value := values[i]
		if indices[i] != nil {
			a := w.read(name)
			w.requireInRange(target, a, indices[i])
			value = Value{Term: w.Store(a.Term, indices[i], value.Term), Length: a.Length}
		}
		w.store.set(name.Var, value)
	}
	return values[len(values)-1]
}

// declare starts the variables of a var. The checker has told them from those that they
// shadow, so the end of their scope needs no rule.
func (w *walker) declare(s *syntax.Declare) {
	for _, name := range s.Names {
		switch v := name.Var; {
		case v.Kind != syntax.Local:
		case w.lang.Uninit == syntax.UninitZero:
			w.store.set(v, w.zero(v.Type))
		case w.lang.Uninit == syntax.UninitJunk:
			w.chosen(w.havoc(v))
		case w.lang.Uninit == syntax.UninitCrash:
			value := w.havoc(v)
			value.assigned = w.Bool(false)
			w.store.set(v, value)
		default:
			w.havoc(v)
		}
	}
}

// assumption takes the user's word, except in a lemma. A run skips lemmas, so a false
// assumption there would not stop it, and a verified program could fail.
func (w *walker) assumption(s *syntax.Assume) {
	if w.proc.Lemma {
		w.requireAll(syntax.ClaimAssert, s.Cond)
	} else {
		w.suppose(s, []syntax.Expr{s.Cond})
	}
}

// step is the rule of consequence.
//
//	P ⇒ R    {R} S {Q}
//	──────────────────
//	  {P} { R } S {Q}
func (w *walker) step(s *syntax.Step) {
	if s == w.decoration {
		return
	}
	w.requireAll(syntax.ClaimStep, s.Cond)
	if w.opts.Strict {
		w.cut(s, w.forgetAll())
		w.assumeAll(w.here(), []syntax.Expr{s.Cond})
	}
}
