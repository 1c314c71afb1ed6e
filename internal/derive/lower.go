package derive

import (
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/internal/derive/rules"
	"github.com/hoare-imp/hoare/syntax"
)

// A lowered program means the same as its source, in the form that [rules.Logic] asks for.
// Its nodes keep their places in the source.
type lowered struct {
	*syntax.Program
	units []*unit // the procedures that have a body, and then the main program
}

// A unit is one lowered procedure. No two of its variables share a name.
type unit struct {
	rules.Logic
	names   *namer
	logical map[*syntax.While][]*syntax.Var
	remarks map[syntax.Stmt]string // why a statement is there that the source lacks
}

type lowerer struct {
	*unit
	opts       Options
	procedures map[*syntax.Procedure]*syntax.Procedure
	renamed    map[*syntax.Var]*syntax.Var
	zeroes     assertion.Substitution      // the initial values of k's variables
	flags      map[*syntax.Var]*syntax.Var // under --uninit crash, whether a var is assigned
	out        []syntax.Stmt
}

func lower(source *syntax.Program, opts Options) *lowered {
	program := *source
	program.Procedures = nil
	all := append(slices.Clone(source.Procedures), source.Main)
	var wrap *syntax.Function
	if lang := source.Language; lang.Bits > 0 && lang.Overflow == syntax.OverflowWrap {
		wrap = rules.WrapFunction(newNamer(source, all...).fresh("wrap"), lang)
		program.Functions = append([]*syntax.Function{wrap}, source.Functions...)
	}
	procedures := map[*syntax.Procedure]*syntax.Procedure{}
	for _, p := range all {
		procedures[p] = new(*p)
	}
	result := &lowered{Program: &program}
	for _, p := range all {
		u := &unit{
			Logic: rules.Logic{Procedure: procedures[p], Language: source.Language, Total: opts.Total, Wrap: wrap},
			names: newNamer(source, p), logical: map[*syntax.While][]*syntax.Var{}, remarks: map[syntax.Stmt]string{},
		}
		(&lowerer{unit: u, opts: opts, procedures: procedures}).procedure(p)
		if p == source.Main {
			program.Main = u.Procedure
		} else {
			program.Procedures = append(program.Procedures, u.Procedure)
		}
		if !p.Bodyless {
			result.units = append(result.units, u)
		}
	}
	return result
}

func (l *lowerer) procedure(source *syntax.Procedure) {
	p := l.Procedure
	p.Group = nil
	for _, member := range source.Group {
		p.Group = append(p.Group, l.procedures[member])
	}
	l.renameShadows(source)
	start := l.zeroAtStart()
	l.addFlags(source)
	p.Requires, p.Ensures, p.Decreases = l.annotations(p.Requires), l.annotations(p.Ensures), l.annotations(p.Decreases)
	if !p.Bodyless {
		p.Body = l.collect(func() {
			l.emit(start...)
			l.statements(source.Body, nil)
		})
	}
}

// renameShadows gives a new name to each var whose name another variable has. Any assertion
// can then speak of any variable, and blocks are needed no longer.
func (l *lowerer) renameShadows(source *syntax.Procedure) {
	l.renamed, l.Procedure.Vars = map[*syntax.Var]*syntax.Var{}, slices.Clone(source.Vars)
	used := map[string]bool{}
	for _, v := range source.Vars {
		used[v.Name] = used[v.Name] || v.Kind != syntax.Local
	}
	for i, v := range source.Vars {
		if v.Kind == syntax.Local && used[v.Name] {
			l.renamed[v] = &syntax.Var{Name: l.names.fresh(v.Name + "'"), Type: v.Type, Kind: v.Kind, Decl: v.Decl}
			l.Procedure.Vars[i] = l.renamed[v]
		}
		used[v.Name] = true
	}
}

// zeroAtStart returns the assignment that k's declarations stand for.
func (l *lowerer) zeroAtStart() []syntax.Stmt {
	l.zeroes = assertion.Substitution{}
	s := &syntax.Assign{}
	for _, v := range l.Procedure.Vars {
		if v.Kind == syntax.Zeroed {
			l.zeroes[v], s.Span = assertion.Int(0), v.Decl
			s.Targets, s.Values = append(s.Targets, assertion.Name(v)), append(s.Values, l.zeroes[v])
		}
	}
	if len(s.Targets) == 0 {
		return nil
	}
	l.remarks[s] = "declared, so 0"
	return []syntax.Stmt{s}
}

// temporary adds a variable to the procedure.
func (l *lowerer) temporary(name string, t syntax.Type) *syntax.Var {
	v := &syntax.Var{Name: name, Type: t, Kind: syntax.Own}
	l.Procedure.Vars = append(l.Procedure.Vars, v)
	return v
}

func (l *lowerer) emit(s ...syntax.Stmt) { l.out = append(l.out, s...) }

// set emits an assignment that the source lacks.
func (l *lowerer) set(at syntax.Node, v *syntax.Var, value syntax.Expr, why string) {
	s := assignment(at, v, value)
	l.remarks[s] = why
	l.emit(s)
}

func assignment(at syntax.Node, v *syntax.Var, value syntax.Expr) *syntax.Assign {
	return &syntax.Assign{Span: at.Extent(), Targets: []syntax.Expr{assertion.Name(v)}, Values: []syntax.Expr{value}}
}

// capture returns what produce emits.
func (l *lowerer) capture(produce func()) []syntax.Stmt {
	outer := l.out
	l.out = nil
	produce()
	inner := l.out
	l.out = outer
	return inner
}

// collect returns what produce emits as a body, which has at least one command.
func (l *lowerer) collect(produce func()) []syntax.Stmt { return withCommand(l.capture(produce)) }

func withCommand(body []syntax.Stmt) []syntax.Stmt {
	if slices.ContainsFunc(body, func(s syntax.Stmt) bool { return !isStep(s) }) {
		return body
	}
	return append(body, &syntax.Skip{})
}

func isStep(s syntax.Stmt) bool {
	_, ok := s.(*syntax.Step)
	return ok
}

func (l *lowerer) name(name *syntax.Name) *syntax.Name {
	v := name.Var
	if l.renamed[v] != nil {
		v = l.renamed[v]
	}
	return &syntax.Name{ExprHead: syntax.ExprHead{Span: name.Span}, Text: v.Name, Var: v}
}

func (l *lowerer) nameList(names []*syntax.Name) []*syntax.Name {
	result := make([]*syntax.Name, len(names))
	for i, name := range names {
		result[i] = l.name(name)
	}
	return result
}

// pure lowers an expression that has no effects. In a procedure, old can speak only of
// parameters, which never change.
func (l *lowerer) pure(e syntax.Expr) syntax.Expr {
	return assertion.Rewrite(e, func(e syntax.Expr) syntax.Expr {
		switch e := e.(type) {
		case *syntax.Name:
			return l.name(e)
		case *syntax.Old:
			if l.Procedure.Name != "" {
				return e.X
			}
			return &syntax.Old{ExprHead: e.ExprHead, X: l.zeroes.In(e.X)}
		}
		return e
	})
}

func (l *lowerer) annotations(es []syntax.Expr) []syntax.Expr { return assertion.Map(es, l.pure) }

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
