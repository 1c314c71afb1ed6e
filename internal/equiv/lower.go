package equiv

import (
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// maxInlined is the number of statements after which calls are no longer inlined.
const maxInlined = 10_000

// A lowering is one program in the role of leader or follower, reduced to code in which
//
//   - sequences are flat, and have no steps, invariants, measures or calls of lemmas;
//   - an assume is an assert: either ends the run if it is false;
//   - no loop and no call stands inside an operand;
//   - guards have no effects and make no choices, so they may be evaluated again;
//   - procedures that are not recursive are inlined, with their contracts as asserts;
//   - whether a var has a value is a variable of its own, where that matters.
type lowering struct {
	*side
	pair   *pair
	leader *lowering // nil if this is the leader

	main   []syntax.Stmt
	bodies map[*syntax.Procedure][]syntax.Stmt
	value  *syntax.Var // of an l1 program
	// hints keeps the clauses of each loop, as guesses.
	hints map[*syntax.While]*syntax.While

	assigned map[*syntax.Var]*syntax.Var
	choices  map[choice][]*syntax.Var // for each place that chooses, in order, the latest choice
	size     int
}

// A choice is what a havoc, a "*" or junk is for.
type choice struct {
	name string
	typ  syntax.Type
}

func lower(p *pair, s *side, leader *lowering) *lowering {
	l := &lowering{
		side: s, pair: p, leader: leader, value: fresh(ValueName, s.Result),
		bodies: map[*syntax.Procedure][]syntax.Stmt{}, hints: map[*syntax.While]*syntax.While{},
		assigned: map[*syntax.Var]*syntax.Var{}, choices: map[choice][]*syntax.Var{},
	}
	if p.valued && s.Result != syntax.Unit {
		l.main = l.valued(l.value, s.Main.Body)
	} else {
		l.main = l.sequence(s.Main.Body)
	}
	for _, proc := range s.Procedures {
		if !proc.Lemma {
			l.bodies[proc] = l.procedure(proc)
		}
	}
	return l
}

// initialise copies the store. A global of another type is left arbitrary.
func (l *lowering) initialise() (start []syntax.Stmt) {
	for _, v := range l.bare.Main.Inputs {
		start = append(start, set(v, use(l.pair.store[v.Name])))
	}
	for _, v := range l.Main.Vars {
		if v.Kind == syntax.Zeroed {
			start = append(start, set(v, number(0)))
		}
	}
	return start
}

// final returns the variable that has a name at the end, and whether it has a value then.
func (l *lowering) final(name string) (v *syntax.Var, hasValue syntax.Expr) {
	if v = l.outputs[name]; v == nil {
		return l.pair.store[name], truth(true)
	}
	if flag := l.flag(v); flag != nil {
		return v, use(flag)
	}
	return v, truth(true)
}

// flag returns the variable that says whether v has a value, or nil if no run can tell.
func (l *lowering) flag(v *syntax.Var) *syntax.Var {
	uninit := l.Language.Uninit
	matters := uninit == syntax.UninitCrash || uninit == syntax.UninitReject && l.outputs[v.Name] == v
	if v.Kind == syntax.Local && matters && l.assigned[v] == nil {
		l.assigned[v] = fresh("assigned "+v.Name, syntax.Bool)
	}
	return l.assigned[v]
}

func (l *lowering) sequence(body []syntax.Stmt) (out []syntax.Stmt) {
	for _, s := range body {
		out = append(out, l.statement(s)...)
	}
	return out
}

// valued is like sequence, but also stores in v the value that l1 gives the statements.
func (l *lowering) valued(v *syntax.Var, body []syntax.Stmt) []syntax.Stmt {
	last := len(body) - 1
	if _, isStep := body[last].(*syntax.Step); isStep {
		return l.valued(v, body[:last])
	}
	out := l.sequence(body[:last])
	if inner, ok := group(body[last]); ok {
		return append(out, l.valued(v, inner)...)
	}
	switch s := body[last].(type) {
	case *syntax.If:
		return append(out, l.conditional(s, func(branch []syntax.Stmt) []syntax.Stmt { return l.valued(v, branch) })...)
	case *syntax.Assign:
		before, c := l.spill(assignmentOperands(s))
		return slices.Concat(out, before, c.assignment(s.Targets, s.Values), code(set(v, c.copy(s.Values[0]))))
	case *syntax.Eval:
		return append(out, l.compute(v, s.X)...)
	}
	panic(fmt.Sprintf("equiv: %T has no value", body[last]))
}

// group returns the statements inside s, if it is only parentheses around them.
func group(s syntax.Stmt) (inner []syntax.Stmt, ok bool) {
	switch s := s.(type) {
	case *syntax.Block:
		return s.Body, true
	case *syntax.Eval:
		if e, ok := s.X.(*syntax.Effect); ok {
			return e.Body, true
		}
	}
	return nil, false
}

func (l *lowering) statement(s syntax.Stmt) (out []syntax.Stmt) {
	l.size++
	if inner, ok := group(s); ok {
		return l.sequence(inner)
	}
	switch s := s.(type) {
	case *syntax.Skip, *syntax.Step:
	case *syntax.Eval:
		before, x := l.hoist(s.X)
		return append(before, &syntax.Eval{X: x})
	case *syntax.Assign:
		return l.assign(s)
	case *syntax.If:
		return l.conditional(s, l.sequence)
	case *syntax.While:
		return l.loop(s)
	case *syntax.Invoke:
		return l.invoke(s)
	case *syntax.Assert:
		return l.assertions(s.Cond)
	case *syntax.Assume:
		return l.assertions(s.Cond)
	case *syntax.Havoc:
		for _, name := range s.Names {
			out = slices.Concat(out, l.choose(name.Var), l.mark(name.Var, true))
		}
	case *syntax.Declare:
		for _, name := range s.Names {
			out = append(out, l.declare(name.Var)...)
		}
	default:
		panic(fmt.Sprintf("equiv: statement %T", s))
	}
	return out
}

func (l *lowering) assertions(conditions ...syntax.Expr) (out []syntax.Stmt) {
	for _, e := range conditions {
		out = append(out, &syntax.Assert{Cond: l.annotation(e)})
	}
	return out
}

func (l *lowering) assign(s *syntax.Assign) []syntax.Stmt {
	if !repeats(s) {
		return copier{lowering: l}.assignment(s.Targets, s.Values)
	}
	before, c := l.spill(assignmentOperands(s))
	return append(before, c.assignment(s.Targets, s.Values)...)
}

// assignmentOperands returns the indices and the values, in the order of their evaluation.
func assignmentOperands(s *syntax.Assign) (operands []syntax.Expr) {
	for _, target := range s.Targets {
		if _, index := syntax.Target(target); index != nil {
			operands = append(operands, index)
		}
	}
	return append(operands, s.Values...)
}

func (c copier) assignment(targets, values []syntax.Expr) []syntax.Stmt {
	s := &syntax.Assign{Values: c.all(values)}
	out := code(s)
	for _, target := range targets {
		name, index := syntax.Target(target)
		if index == nil {
			s.Targets, out = append(s.Targets, name), append(out, c.mark(name.Var, true)...)
			continue
		}
		s.Targets = append(s.Targets, &syntax.Index{ExprHead: *target.Head(), X: name, Index: c.copy(index)})
		out = append(out, c.readable(name)...)
	}
	return out
}

// mark records whether v has a value.
func (l *lowering) mark(v *syntax.Var, hasValue bool) []syntax.Stmt {
	if flag := l.flag(v); flag != nil {
		return code(silently(set(flag, truth(hasValue))))
	}
	return nil
}

// readable fails if reading a variable does.
func (l *lowering) readable(name *syntax.Name) []syntax.Stmt {
	flag := l.flag(name.Var)
	if flag == nil || l.Language.Uninit != syntax.UninitCrash {
		return nil
	}
	return code(&syntax.Assert{Cond: &syntax.Name{ExprHead: name.ExprHead, Var: flag}})
}

func (l *lowering) declare(v *syntax.Var) []syntax.Stmt {
	start := code(&syntax.Declare{Names: []*syntax.Name{use(v)}}) // as zero
	switch uninit := l.Language.Uninit; {
	case v.Kind != syntax.Local:
		return nil
	case uninit == syntax.UninitJunk || uninit == syntax.UninitCrash: // an annotation may read anything there
		start = l.choose(v)
	}
	return append(start, l.mark(v, false)...)
}

// choose gives v a free choice. The leader's is arbitrary. The follower needs only one that
// works, and copies what the leader chose at the like place, if there is one.
func (l *lowering) choose(v *syntax.Var) []syntax.Stmt {
	c := choice{v.Name, v.Type}
	n, latest := len(l.choices[c]), fresh("chosen "+v.Name, v.Type)
	l.choices[c] = append(l.choices[c], latest)
	if l.leader != nil && n < len(l.leader.choices[c]) {
		return code(silently(set(v, use(l.leader.choices[c][n]))))
	}
	return code(silently(havoc(latest), set(v, use(latest))))
}

// guard returns code that must run before each test of a guard, and what to test then.
func (l *lowering) guard(e syntax.Expr) (before []syntax.Stmt, test syntax.Expr) {
	v := fresh("the guard", syntax.Bool)
	test = &syntax.Name{ExprHead: *e.Head(), Var: v}
	if _, free := e.(*syntax.Star); free {
		return l.choose(v), test
	}
	if syntax.HasEffect(e) {
		return l.compute(v, syntax.Condition(e)), test
	}
	return nil, l.operand(syntax.Condition(e))
}

func (l *lowering) conditional(s *syntax.If, branch func([]syntax.Stmt) []syntax.Stmt) []syntax.Stmt {
	before, test := l.guard(s.Guard)
	return append(before, &syntax.If{Span: s.Span, Guard: test, Then: branch(s.Then), Else: branch(s.Else)})
}

func (l *lowering) loop(s *syntax.While) []syntax.Stmt {
	before, test := l.guard(s.Guard)
	loop := &syntax.While{Span: s.Span, Guard: test, Body: append(l.sequence(s.Body), before...)}
	clauses := copier{lowering: l, annotating: true}
	l.hints[loop] = &syntax.While{Invariants: clauses.all(syntax.Conjuncts(s.Invariant()...)), Decreases: clauses.all(s.Decreases)}
	return append(before, loop)
}

func (l *lowering) procedure(p *syntax.Procedure) []syntax.Stmt {
	return slices.Concat(l.assertions(p.Requires...), l.sequence(p.Body), l.assertions(p.Ensures...))
}

// invoke inlines a call or, failing that, leaves one whose arguments are variables. A
// procedure that is not recursive is never under way twice, so it can use its own variables.
func (l *lowering) invoke(s *syntax.Invoke) (out []syntax.Stmt) {
	callee := s.Procedure
	if callee.Lemma {
		return nil
	}
	inline := len(callee.Group) == 0 && l.size < maxInlined
	call := &syntax.Invoke{Span: s.Span, Name: s.Name, Procedure: callee}
	ours := func(p syntax.Param) *syntax.Name {
		if inline {
			return p.Name
		}
		return use(fresh(p.Name.Text, p.Name.Var.Type))
	}
	for _, p := range callee.Params {
		call.Args = append(call.Args, ours(p))
	}
	var targets, results []syntax.Expr
	for i, p := range callee.Results {
		call.Results = append(call.Results, ours(p))
		targets, results = append(targets, s.Results[i]), append(results, call.Results[i])
	}
	if len(s.Args) > 0 {
		out = l.assign(&syntax.Assign{Targets: call.Args, Values: s.Args})
	}
	if inline {
		out = append(out, l.procedure(callee)...)
	} else {
		out = append(out, call)
	}
	if len(targets) > 0 {
		out = append(out, l.assign(&syntax.Assign{Targets: targets, Values: results})...)
	}
	return out
}
