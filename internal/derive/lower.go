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
	// aliases rename the functions that shadow a built-in one which the rules may bring in.
	aliases map[*syntax.Function]string
}

// aliased returns e, with its function's alias if it is a call that needs one.
func (low *lowered) aliased(e syntax.Expr) syntax.Expr {
	if call, ok := e.(*syntax.Call); ok && low.aliases[call.Function] != "" {
		return &syntax.Call{ExprHead: call.ExprHead, Name: low.aliases[call.Function], Args: call.Args, Function: call.Function}
	}
	return e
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
	program    *lowered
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
	names := newNamer(source, all...)
	var wrap *syntax.Function
	if lang := source.Language; lang.Bits > 0 && lang.Overflow == syntax.OverflowWrap {
		wrap = rules.WrapFunction(names.fresh("wrap"), lang)
		program.Functions = append([]*syntax.Function{wrap}, source.Functions...)
	}
	procedures := map[*syntax.Procedure]*syntax.Procedure{}
	for _, p := range all {
		procedures[p] = new(*p)
	}
	result := &lowered{Program: &program, aliases: map[*syntax.Function]string{}}
	for _, f := range source.Functions {
		if f.Name == string(syntax.Len) || f.Name == string(syntax.Abs) {
			result.aliases[f] = names.fresh(f.Name + "'")
		}
	}
	for _, p := range all {
		u := &unit{
			Logic: rules.Logic{Procedure: procedures[p], Language: source.Language, Total: opts.Total, Wrap: wrap},
			names: newNamer(source, p), logical: map[*syntax.While][]*syntax.Var{}, remarks: map[syntax.Stmt]string{},
		}
		(&lowerer{unit: u, program: result, opts: opts, procedures: procedures}).procedure(p)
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
		return l.program.aliased(e)
	})
}

func (l *lowerer) annotations(es []syntax.Expr) []syntax.Expr { return assertion.Map(es, l.pure) }
