package check

import (
	"maps"

	"github.com/hoare-imp/hoare/syntax"
)

// A place is the kind of construct in which an expression stands. It decides what the
// expression may hold, and what becomes of a name that is not in scope.
type place uint

const (
	inStatement     place = 1 << iota // a statement or a guard, which is run
	inAssert                          // an assert, or the argument of a lemma
	inAssume                          // an assume
	inProof                           // an invariant, a loop's measure or a step
	inPrecondition                    // of the main program
	inPostcondition                   // of the main program
	inRequires                        // a procedure's requires or decreases
	inEnsures                         // a procedure's ensures
	inFunction                        // a function's body or measure
)

// mentions sums up where a variable is named.
type mentions struct {
	count  int
	places place // a set
}

// A scope maps names to variables. Bindings are undone in the reverse of their order.
type scope struct {
	vars   map[string]*syntax.Var
	hidden []binding // what each open binding replaced
}

type binding struct {
	name string
	v    *syntax.Var // nil if the name was free
}

func (s *scope) bind(v *syntax.Var) {
	s.hidden = append(s.hidden, binding{v.Name, s.vars[v.Name]})
	s.vars[v.Name] = v
}

// mark returns the argument with which release undoes all later bindings.
func (s *scope) mark() int { return len(s.hidden) }

func (s *scope) release(mark int) {
	for i := len(s.hidden) - 1; i >= mark; i-- {
		if b := s.hidden[i]; b.v == nil {
			delete(s.vars, b.name)
		} else {
			s.vars[b.name] = b.v
		}
	}
	s.hidden = s.hidden[:mark]
}

// declare binds each of names, which must differ, to a new variable.
func (r *resolver) declare(kind syntax.VarKind, names ...*syntax.Name) {
	first := map[string]*syntax.Name{}
	for _, name := range names {
		if earlier := first[name.Text]; earlier != nil {
			r.declaredTwice(name, name.Text, earlier)
		}
		first[name.Text] = name
		r.bind(r.newVar(name, kind))
	}
}

func (r *resolver) declaredTwice(at syntax.Node, name string, earlier syntax.Node) {
	r.errorf(at, codeDuplicate, "`%s` is declared twice", name).
		see(earlier, "first declared here").help("rename or remove one of the two")
}

// newVar makes name the first mention of a new variable.
func (r *resolver) newVar(name *syntax.Name, kind syntax.VarKind) *syntax.Var {
	name.Var = &syntax.Var{Name: name.Text, Kind: kind, Decl: name.Span}
	r.mentions[name.Var] = &mentions{}
	if r.procedure != nil && kind != syntax.Bound {
		r.procedure.Vars = append(r.procedure.Vars, name.Var)
	}
	return name.Var
}

// use finds the variable that name stands for. In the body of a procedure or of the main
// program, a name that is not in scope makes a new one.
func (r *resolver) use(name *syntax.Name) {
	name.Var = r.vars[name.Text]
	if name.Var == nil {
		r.vars[name.Text] = r.introduce(name) // not by bind: it outlives the open scopes
	}
	m := r.mentions[name.Var]
	m.count++
	m.places |= r.place
	if r.inK() && r.place == inStatement && !r.declaredInK[name.Var] {
		r.declaredInK[name.Var] = true // to say it once
		r.errorf(name, codeUndeclared, "`%s` is not declared", name.Text).suggest(r.nearestVar(name.Text)).
			help("in k, every variable is listed at the top: `int %s;`", name.Text)
	}
}

func (r *resolver) introduce(name *syntax.Name) *syntax.Var {
	switch {
	case r.place == inFunction:
		r.notAParameter(name, "a function sees only its parameters")
	case r.place == inRequires:
		r.notAParameter(name, "`requires` and `decreases` see only the parameters")
	case r.place == inEnsures:
		r.notAParameter(name, "`ensures` sees only the parameters and the results")
	case r.procedure != r.program.Main:
		return r.newVar(name, syntax.Own)
	}
	return r.newVar(name, syntax.Global)
}

func (r *resolver) notAParameter(name *syntax.Name, rule string) {
	r.errorf(name, codeUndeclared, "`%s` is not a parameter of `%s`", name.Text, r.owner).
		suggest(r.nearestVar(name.Text)).help("%s", rule)
}

func (r *resolver) nearestVar(name string) string {
	if r.full() {
		return ""
	}
	return nearest(name, maps.Keys(r.vars))
}

// inK reports whether the main program of a k file is being resolved.
func (r *resolver) inK() bool {
	return r.program.Language.Dialect == syntax.K && r.procedure == r.program.Main
}

// declareInK handles "int names;". A variable that the precondition has named stays a
// global, and so an input. The others start at 0.
func (r *resolver) declareInK(names []*syntax.Name) {
	for _, name := range names {
		name.Var = r.vars[name.Text]
		switch {
		case name.Var == nil:
			r.vars[name.Text] = r.newVar(name, syntax.Zeroed)
		case r.declaredInK[name.Var]:
			if !r.seen[finding{name.Var.Decl, codeUndeclared}] {
				r.declaredTwice(name, name.Text, name.Var.Decl)
			}
			continue
		case r.mentions[name.Var].places&inPrecondition == 0:
			name.Var.Kind = syntax.Zeroed
		}
		name.Var.Decl, name.Var.Type = name.Span, syntax.Int
		r.declaredInK[name.Var] = true
	}
}
