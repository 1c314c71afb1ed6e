package derive

import (
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/syntax"
)

// statements lowers a sequence, but for the step that serves as its loop's invariant.
func (l *lowerer) statements(body []syntax.Stmt, decoration *syntax.Step) {
	for _, s := range body {
		if block, ok := s.(*syntax.Block); ok {
			l.statements(block.Body, decoration)
		} else if decoration == nil || s != decoration {
			l.statement(s)
		}
	}
}

func (l *lowerer) body(body []syntax.Stmt, decoration *syntax.Step) []syntax.Stmt {
	return l.collect(func() { l.statements(body, decoration) })
}

func (l *lowerer) statement(s syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Skip:
		l.emit(s)
	case *syntax.Assign:
		l.assign(s)
	case *syntax.Invoke:
		l.invoke(s)
	case *syntax.Declare:
		l.declare(s)
	case *syntax.If:
		guard := l.expr(s.Guard)
		l.emit(&syntax.If{Span: s.Span, Guard: guard, Then: l.body(s.Then, nil), Else: l.body(s.Else, nil)})
	case *syntax.While:
		l.loop(s)
	case *syntax.Assert:
		l.emit(&syntax.Assert{Span: s.Span, Cond: l.pure(s.Cond)})
	case *syntax.Assume:
		if l.Procedure.Lemma { // which would otherwise be an axiom
			l.emit(&syntax.Assert{Span: s.Span, Cond: l.pure(s.Cond)})
		} else {
			l.emit(&syntax.Assume{Span: s.Span, Cond: l.pure(s.Cond)})
		}
	case *syntax.Step:
		l.emit(&syntax.Step{Span: s.Span, Cond: l.pure(s.Cond)})
	case *syntax.Havoc:
		l.emit(&syntax.Havoc{Span: s.Span, Names: l.nameList(s.Names)})
		l.mark(s, true, s.Names...)
	case *syntax.Eval:
		if value := l.expr(s.X); syntax.TypeOf(s.X) != syntax.Unit {
			l.emit(&syntax.Eval{Span: s.Span, X: value})
		}
	}
}

func (l *lowerer) assign(s *syntax.Assign) {
	var operands []syntax.Expr
	for _, target := range s.Targets {
		if _, index := syntax.Target(target); index != nil {
			operands = append(operands, index)
		}
	}
	operands = l.operands(append(operands, s.Values...))
	result := &syntax.Assign{Span: s.Span}
	var whole []*syntax.Name
	for _, target := range s.Targets {
		if name, index := syntax.Target(target); index == nil {
			result.Targets, whole = append(result.Targets, l.name(name)), append(whole, name)
		} else {
			result.Targets = append(result.Targets, &syntax.Index{ExprHead: *target.Head(), X: l.name(name), Index: operands[0]})
			operands = operands[1:]
		}
	}
	result.Values = operands
	l.emit(result)
	l.mark(s, true, whole...)
}

// invoke keeps a call's results apart from each other and from its arguments.
func (l *lowerer) invoke(s *syntax.Invoke) {
	call := *s
	call.Procedure, call.Results, call.Args = l.procedures[s.Procedure], l.nameList(s.Results), l.operands(s.Args)
	results := assertion.Vars(call.Results)
	for i, v := range results {
		if slices.Contains(results[i+1:], v) {
			call.Results[i] = assertion.Name(l.temporary(l.names.numbered(v.Name), v.Type))
		} else if assertion.Reads(v, call.Args...) {
			l.saveArgument(&call, v)
		}
	}
	l.emit(&call)
	l.mark(s, true, s.Results...)
}

func (l *lowerer) saveArgument(call *syntax.Invoke, v *syntax.Var) {
	saved := l.temporary(l.names.numbered(v.Name), v.Type)
	l.set(call, saved, assertion.Name(v), "the call overwrites its argument")
	call.Args = assertion.Map(call.Args, assertion.Substitution{v: assertion.Name(saved)}.In)
}

func (l *lowerer) declare(s *syntax.Declare) {
	if len(s.Names) == 0 || s.Names[0].Var.Kind != syntax.Local { // as in k
		return
	}
	names := l.nameList(s.Names)
	l.emit(&syntax.Declare{Span: s.Span, Names: names})
	l.mark(s, false, s.Names...)
	if l.Language.Uninit != syntax.UninitZero {
		return
	}
	const why = "a var starts at zero"
	for _, name := range names {
		if zero := zeroes[name.Var.Type]; zero != nil {
			l.set(s, name.Var, zero, why)
			continue
		}
		k := assertion.Name(&syntax.Var{Name: l.names.fresh("k"), Type: syntax.Int, Kind: syntax.Bound})
		isZero := assertion.Binary(&syntax.Index{X: name, Index: k}, syntax.Eq, assertion.Int(0))
		assume := &syntax.Assume{Span: s.Span, Cond: &syntax.Quantifier{Op: syntax.Forall, Bound: []*syntax.Name{k}, Body: isZero}}
		l.remarks[assume] = why
		l.emit(assume)
	}
}

// zeroes lacks the zero map, which has no literal.
var zeroes = map[syntax.Type]syntax.Expr{
	syntax.Int: assertion.Int(0), syntax.Bool: assertion.Truth(false), syntax.Array: &syntax.ArrayLit{},
}

func (l *lowerer) loop(s *syntax.While) {
	extra := l.opts.Extra[s]
	w := &syntax.While{Span: s.Span, DoSpan: s.DoSpan, Invariants: l.annotations(slices.Concat(s.Invariant(), extra.Invariants))}
	if w.Decreases = l.annotations(s.Decreases); len(w.Decreases) == 0 {
		w.Decreases = l.annotations(extra.Decreases)
	}
	for range w.Decreases {
		name := "M"
		if l.Language.Dialect == syntax.L1 { // where a capital starts a constant
			name = "m"
		}
		l.logical[w] = append(l.logical[w], &syntax.Var{Name: l.names.fresh(name), Type: syntax.Int, Kind: syntax.Bound})
	}
	if commands := l.capture(func() { w.Guard = l.expr(s.Guard) }); len(commands) > 0 {
		head := syntax.ExprHead{Span: s.Guard.Extent()}
		w.Guard = &syntax.Effect{ExprHead: head, Type: syntax.Bool, Body: append(withCommand(commands), &syntax.Eval{X: w.Guard})}
	}
	w.Body = l.body(s.Body, s.Decoration)
	l.emit(w)
}
