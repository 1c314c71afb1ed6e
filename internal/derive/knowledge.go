package derive

import (
	"context"
	"maps"
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/internal/derive/rules"
	"github.com/hoare-imp/hoare/syntax"
)

// maxTerm is the size above which a variable's value gets a symbol of its own, so that
// what is known grows only as fast as the program.
const maxTerm = 24

// A symbol names a value that a variable once had. Its Var is the auxiliary variable that
// holds that value, should the proof need one.
type symbol struct {
	*syntax.Var
	of     *syntax.Var
	at     syntax.Stmt // after which, or at whose head; nil for the initial value
	length syntax.Expr // for an array, its length in terms of the earliest symbols
	nested bool        // it is made inside a branch
}

// A state is what is known at one point, all in terms of symbols and parameters.
type state struct {
	values    assertion.Substitution // of the variables that are in scope and surely assigned
	facts     []syntax.Expr
	forgotten int // how often the strict rules have dropped the facts
}

func (s state) clone() state { return state{maps.Clone(s.values), slices.Clip(s.facts), s.forgotten} }

// knowledge is the result of executing a unit symbolically.
type knowledge struct {
	*unit
	strict    bool
	variables []*syntax.Var // the procedure's, and then the logical ones
	symbols   map[*syntax.Var]*symbol
	made      map[syntax.Stmt][]*symbol
	loops     map[*syntax.Var]*syntax.While // of the logical variables
	verbatim  map[syntax.Expr]bool          // the lengths that are never replaced by an equal one
	// cuts is indexed by the procedure for its start, and by the effect for a loop's test.
	cuts map[syntax.Node]*cut

	state
	initial assertion.Substitution
	depth   int
}

func explore(ctx context.Context, u *unit, strict bool) *knowledge {
	k := &knowledge{
		unit: u, strict: strict, variables: slices.Clone(u.Procedure.Vars), state: state{values: assertion.Substitution{}},
		symbols: map[*syntax.Var]*symbol{}, made: map[syntax.Stmt][]*symbol{}, cuts: map[syntax.Node]*cut{},
		loops: map[*syntax.Var]*syntax.While{}, verbatim: map[syntax.Expr]bool{},
	}
	for _, v := range u.Procedure.Inputs {
		if v.Kind != syntax.Parameter {
			k.renew(v, nil, nil)
		}
	}
	k.initial = maps.Clone(k.values)
	k.cut(u.Procedure, u.Procedure.Requires...)
	k.run(ctx, u.Procedure.Body)
	return k
}

// renew gives v a new symbol as its value. The length of an array may be known.
func (k *knowledge) renew(v *syntax.Var, at syntax.Stmt, length syntax.Expr) syntax.Expr {
	s := &symbol{Var: &syntax.Var{Name: "old(" + v.Name + ")", Type: v.Type, Kind: syntax.Own}, of: v, at: at, length: length, nested: k.depth > 0}
	if at != nil {
		s.Name = k.names.numbered(v.Name)
		k.made[at] = append(k.made[at], s)
	}
	k.symbols[s.Var], k.values[v] = s, assertion.Name(s.Var)
	return k.values[v]
}

func (k *knowledge) symbolOf(e syntax.Expr) *symbol {
	if name, ok := e.(*syntax.Name); ok {
		return k.symbols[name.Var]
	}
	return nil
}

// lengthOf returns the length of a value, or nil if it is no array.
func (k *knowledge) lengthOf(value syntax.Expr) syntax.Expr {
	if syntax.TypeOf(value) != syntax.Array {
		return nil
	}
	length := assertion.Len(value)
	if s := k.symbolOf(assertion.LenOf(length)); s != nil && s.length != nil {
		return s.length
	}
	return length
}

// eval returns the value of e.
func (k *knowledge) eval(e syntax.Expr) syntax.Expr {
	return assertion.Rewrite(k.values.In(e), func(e syntax.Expr) syntax.Expr {
		if old, ok := e.(*syntax.Old); ok {
			return k.initial.In(old.X)
		}
		return e
	})
}

func (k *knowledge) assume(ps ...syntax.Expr) {
	k.facts = append(k.facts, assertion.Conjuncts(k.eval(assertion.And(ps...)))...)
}

// cut notes what is known at a cut, and then assumes what is written there.
func (k *knowledge) cut(at syntax.Node, written ...syntax.Expr) {
	k.cuts[at] = &cut{knowledge: k, at: at, known: k.clone(), written: written}
	k.assume(written...)
}

// forgetAll is what the strict rules do at a loop or a step.
func (k *knowledge) forgetAll(at syntax.Stmt) {
	k.facts = nil
	k.forgotten++
	for _, v := range k.variables {
		if v.Kind == syntax.Bound {
			delete(k.values, v)
		} else if k.values[v] != nil {
			k.renew(v, at, nil)
		}
	}
}

func (k *knowledge) run(ctx context.Context, body []syntax.Stmt) {
	for _, s := range body {
		if ctx.Err() != nil {
			return
		}
		switch s := s.(type) {
		case *syntax.Assign:
			k.assign(s)
		case *syntax.Assert:
			k.assume(s.Cond)
		case *syntax.Assume:
			k.assume(s.Cond)
		case *syntax.Step:
			if k.strict {
				k.forgetAll(s)
			}
			k.cut(s, s.Cond)
		case *syntax.Havoc:
			k.havoc(s, s.Names)
		case *syntax.Declare:
			if k.startsUnknown(s) {
				k.havoc(s, s.Names)
			}
		case *syntax.Invoke:
			if _, gives := k.Contract(s); len(s.Results) > 0 {
				k.havoc(s, s.Results, gives)
			} else {
				k.assume(gives)
			}
		case *syntax.If:
			k.branch(ctx, s)
		case *syntax.While:
			k.loop(ctx, s)
		}
	}
}

// startsUnknown reports whether the value that a var starts with can be read.
func (k *knowledge) startsUnknown(s *syntax.Declare) bool {
	if k.Language.Uninit == syntax.UninitZero { // lowering has assigned all but the maps
		return slices.ContainsFunc(s.Names, func(name *syntax.Name) bool { return name.Var.Type == syntax.Map })
	}
	return k.Language.Uninit != syntax.UninitReject
}

func (k *knowledge) havoc(s syntax.Stmt, names []*syntax.Name, written ...syntax.Expr) {
	for _, name := range names {
		k.renew(name.Var, s, nil)
	}
	k.cut(s, written...)
}

func (k *knowledge) assign(s *syntax.Assign) {
	_, sub := k.Assignment(s)
	values := assertion.Substitution{}
	for v, e := range sub {
		values[v] = k.eval(e)
	}
	for _, write := range syntax.Writes(s) {
		v, value := write.Var, values[write.Var]
		if k.values[v] = value; assertion.Size(value, maxTerm) > maxTerm {
			k.facts = append(k.facts, assertion.Binary(k.renew(v, s, k.lengthOf(value)), syntax.Eq, value))
		}
	}
}

// branch runs both branches. A variable on which they differ gets a new symbol, and what
// each has learnt is then known on the condition that it ran.
func (k *knowledge) branch(ctx context.Context, s *syntax.If) {
	before := k.state
	yes, no := k.Guard(s.Guard)
	guards, arms := []syntax.Expr{k.eval(yes), k.eval(no)}, make([]state, 2)
	k.depth++
	for i, body := range [][]syntax.Stmt{s.Then, s.Else} {
		k.state = before.clone()
		k.facts = append(k.facts, assertion.Conjuncts(guards[i])...)
		k.run(ctx, body)
		arms[i] = k.state
	}
	k.depth--
	k.state = state{assertion.Substitution{}, slices.Clip(before.facts), max(arms[0].forgotten, arms[1].forgotten)}
	k.join(s, arms)

	_, free := s.Guard.(*syntax.Star)
	either := func(from int) syntax.Expr {
		return assertion.Binary(assertion.And(arms[0].facts[from:]...), syntax.Or, assertion.And(arms[1].facts[from:]...))
	}
	switch {
	case k.forgotten > before.forgotten:
		k.facts = []syntax.Expr{either(0)}
	case free:
		k.facts = append(k.facts, either(len(before.facts)))
	default:
		for i, arm := range arms {
			for _, fact := range arm.facts[len(before.facts)+len(assertion.Conjuncts(guards[i])):] {
				k.facts = append(k.facts, assertion.Implies(guards[i], fact))
			}
		}
	}
}

func (k *knowledge) join(s *syntax.If, arms []state) {
	for _, v := range k.variables {
		x, y := arms[0].values[v], arms[1].values[v]
		switch {
		case x == nil || y == nil:
		case x == y:
			k.values[v] = x
		default:
			length := k.lengthOf(x)
			if length != nil && !assertion.Equal(length, k.lengthOf(y)) {
				length = nil
			}
			joined := k.renew(v, s, length)
			for i := range arms {
				arms[i].facts = append(arms[i].facts, assertion.Binary(joined, syntax.Eq, arms[i].values[v]))
			}
		}
	}
}

func (k *knowledge) loop(ctx context.Context, s *syntax.While) {
	if k.strict {
		k.forgetAll(s)
	} else {
		k.forgetWrites(s)
	}
	k.cut(s, s.Invariants...)
	k.variables = append(k.variables, k.logical[s]...)
	for i, v := range k.logical[s] {
		k.values[v], k.loops[v] = k.eval(s.Decreases[i]), s
	}
	commands, test := rules.SplitGuard(s)
	if len(commands) > 0 {
		k.run(ctx, commands)
		k.cut(s.Guard)
	}
	yes, no := k.Guard(test)
	tested := k.clone()
	k.assume(yes)
	k.run(ctx, s.Body)
	k.state = tested
	k.assume(no)
	for _, v := range k.logical[s] {
		delete(k.values, v)
	}
}

// forgetWrites moves to the head of an arbitrary iteration.
func (k *knowledge) forgetWrites(s *syntax.While) {
	for _, write := range syntax.Writes(s) {
		switch before := k.values[write.Var]; {
		case before == nil:
		case write.Whole || write.Var.Type != syntax.Array:
			k.renew(write.Var, s, nil)
		default:
			length := assertion.Len(k.renew(write.Var, s, k.lengthOf(before)))
			k.facts, k.verbatim[length] = append(k.facts, assertion.Binary(length, syntax.Eq, k.lengthOf(before))), true
		}
	}
}
