package check

import (
	"maps"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// A signature is the type of a built-in function.
type signature struct {
	params []syntax.Type
	result syntax.Type
	usage  string
}

var builtins = map[syntax.Builtin]signature{
	syntax.Abs:   {[]syntax.Type{syntax.Int}, syntax.Int, "abs(x)"},
	syntax.Min:   {[]syntax.Type{syntax.Int, syntax.Int}, syntax.Int, "min(x, y)"},
	syntax.Max:   {[]syntax.Type{syntax.Int, syntax.Int}, syntax.Int, "max(x, y)"},
	syntax.Len:   {[]syntax.Type{syntax.Array}, syntax.Int, "len(a)"},
	syntax.Perm:  {[]syntax.Type{syntax.Array, syntax.Array}, syntax.Bool, "perm(a, b)"},
	syntax.Count: {[]syntax.Type{syntax.Array, syntax.Int, syntax.Int, syntax.Int}, syntax.Int, "count(a, lo, hi, v)"},
}

// collectCallees makes every declaration known before any is resolved, so that their
// order does not matter. Functions, procedures and lemmas share one set of names.
func (r *resolver) collectCallees() {
	r.functions, r.procedures = map[string]*syntax.Function{}, map[string]*syntax.Procedure{}
	declared := map[string]syntax.Span{}
	fresh := func(name string, at syntax.Span) bool {
		other, taken := declared[name]
		switch {
		case !taken:
			declared[name] = at
		case other.Start.Offset < at.Start.Offset:
			r.declaredTwice(at, name, other)
		default:
			r.declaredTwice(other, name, at)
		}
		return !taken
	}
	for _, f := range r.program.Functions {
		if fresh(f.Name, f.NameSpan) {
			r.functions[f.Name] = f
		}
	}
	for _, p := range r.program.Procedures {
		if fresh(p.Name, p.NameSpan) {
			r.procedures[p.Name] = p
		}
	}
}

// call finds the function that e applies. A call with the wrong number of arguments is
// left without one.
func (r *resolver) call(e *syntax.Call) {
	r.noteExecuted(e)
	f, p := r.functions[e.Name], r.procedures[e.Name]
	builtin, isBuiltin := builtins[syntax.Builtin(e.Name)]
	switch {
	case f != nil && len(e.Args) == len(f.Params):
		e.Function = f
	case f != nil:
		r.wrongArity(e, e.Name, len(f.Params), len(e.Args)).see(f.NameSpan, "declared here")
	case isBuiltin && len(e.Args) == len(builtin.params):
		e.Builtin = syntax.Builtin(e.Name)
	case isBuiltin:
		r.wrongArity(e, e.Name, len(builtin.params), len(e.Args)).help("write `%s`", builtin.usage)
	case p != nil && p.Lemma:
		r.errorf(e, codeMisplaced, "the lemma `%s` has no value", e.Name).help("call it as a statement of its own")
	case p != nil && r.place == inStatement:
		r.errorf(e, codeMisplaced, "the procedure `%s` cannot be called inside an expression", e.Name).
			help("call it first, as in `t := %s(...)`, and use `t` here", e.Name)
	case p != nil:
		r.errorf(e, codeMisplaced, "the procedure `%s` cannot be called in an annotation or a function", e.Name).
			help("define a `function` that says what it computes")
	default:
		r.unknownCallee(e, "function", e.Name)
	}
}

func (r *resolver) invoke(s *syntax.Invoke) {
	r.written(s.Results...)
	first := map[*syntax.Var]*syntax.Name{}
	for _, name := range s.Results {
		if earlier := first[name.Var]; earlier != nil {
			r.errorf(name, codeDuplicate, "`%s` receives two results of one call", name.Text).help("give each result a variable of its own")
		}
		first[name.Var] = name
	}

	p := r.procedures[s.Name]
	if p != nil && p.Lemma {
		r.exprs(inAssert, s.Args...)
	} else {
		r.exprs(inStatement, s.Args...)
	}

	_, isBuiltin := builtins[syntax.Builtin(s.Name)]
	switch {
	case p == nil && (isBuiltin || r.functions[s.Name] != nil):
		r.errorf(s.NameSpan, codeMisplaced, "`%s` is a function: it has one value and no effect", s.Name).
			help("assign its value to one variable, as in `x := %s(...)`", s.Name)
	case p == nil:
		r.unknownCallee(s.NameSpan, "procedure or lemma", s.Name)
	case r.procedure.Lemma && !p.Lemma:
		r.errorf(s.NameSpan, codeLemma, "a lemma calls only lemmas, and `%s` is a procedure", s.Name).
			see(p.NameSpan, "declared here").help("state what you need of it as a function or a lemma")
	case len(s.Args) != len(p.Params):
		r.wrongArity(s.NameSpan, s.Name, len(p.Params), len(s.Args)).see(p.NameSpan, "declared here")
	case len(s.Results) != len(p.Results):
		r.errorf(s.NameSpan, codeArity, "`%s` returns %s, but the call assigns %s", s.Name, plural(len(p.Results), "result"), plural(len(s.Results), "variable")).
			see(p.NameSpan, "declared here").help("a call has one variable before `:=` for each result")
	default:
		s.Procedure = p
	}
}

func (r *resolver) wrongArity(at syntax.Node, name string, want, got int) remark {
	return r.errorf(at, codeArity, "`%s` takes %s, not %d", name, plural(want, "argument"), got)
}

// habits maps the names that other languages give to a built-in to how it is written here.
var habits = map[string]string{
	"length": "len(a)", "size": "len(a)", "permutation": "perm(a, b)",
	"fact": "n!", "factorial": "n!", "pow": "x ^ n", "power": "x ^ n",
}

func (r *resolver) unknownCallee(at syntax.Node, what, name string) {
	if r.full() {
		return
	}
	e := r.errorf(at, codeUnknownCallee, "there is no %s `%s`", what, name)
	known := slices.AppendSeq(slices.Collect(maps.Keys(r.functions)), maps.Keys(r.procedures))
	for builtin := range builtins {
		known = append(known, string(builtin))
	}
	switch near := nearest(name, slices.Values(known)); {
	case near != "":
		e.suggest(near)
	case r.vars[name] != nil:
		e.help("`%[1]s` is a variable: write `%[1]s[i]` for an element, or `%[1]s * (...)` for a product", name)
	case habits[name] != "":
		e.help("write `%s`, or define it above the program: `function %s(...) = ...`", habits[name], name)
	default:
		e.help("declarations stand above the program, as in `function %[1]s(x) = ...` or `procedure %[1]s(x) do ... od`", name)
	}
}
