package equiv

import (
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// Guesses at the invariant of two loops. They are proved, so a bad guess costs only time.

// maxPaired is how many of the variables that loops write are paired in every way.
const maxPaired = 10

// A guesser collects candidates.
type guesser struct {
	guesses   []syntax.Expr
	written   []*syntax.Var
	entry     map[*syntax.Var]*syntax.Var // each variable's value when the loops are entered
	snapshots []syntax.Stmt               // which this code saves
}

// candidates returns guesses for the loops, of which one may be nil, and code that must run
// before them.
func (s *simulation) candidates(a, b *syntax.While) ([]syntax.Stmt, []syntax.Expr) {
	g := &guesser{entry: map[*syntax.Var]*syntax.Var{}}
	var loops []syntax.Stmt
	for _, loop := range []*syntax.While{a, b} {
		if loop != nil {
			loops = append(loops, loop)
		}
	}
	for _, w := range syntax.Writes(&syntax.Block{Body: loops}) {
		g.written = append(g.written, w.Var)
	}
	if a != nil && b != nil {
		g.equalities(a, b, s.inventive)
	}
	if s.inventive {
		g.single(a, s.lead.hints[a])
		g.single(b, s.follow.hints[b])
		g.progress(loops)
	}
	return g.snapshots, g.guesses
}

func (g *guesser) guess(op syntax.Op, x, y syntax.Expr) {
	g.guesses = append(g.guesses, binary(op, x, y))
}

func (g *guesser) changes(v *syntax.Var) bool { return slices.Contains(g.written, v) }

func (g *guesser) onEntry(v *syntax.Var) syntax.Expr {
	if g.entry[v] == nil {
		g.entry[v] = fresh("entry "+v.Name, v.Type)
		g.snapshots = append(g.snapshots, set(g.entry[v], use(v)))
	}
	return use(g.entry[v])
}

func variables(s syntax.Stmt) (vars []*syntax.Var) {
	seen := map[*syntax.Var]bool{}
	for _, name := range find[*syntax.Name](s) {
		if v := name.Var; v.Kind != syntax.Bound && !seen[v] {
			seen[v], vars = true, append(vars, v)
		}
	}
	return vars
}

// equalities guesses that the guards agree, and variables of one name. If the loops write
// few variables, it also pairs those that have no namesake, or even all.
func (g *guesser) equalities(a, b *syntax.While, all bool) {
	if !syntax.HasEffect(a.Guard) && !syntax.HasEffect(b.Guard) {
		g.guess(syntax.Iff, a.Guard, b.Guard)
	}
	ours, theirs := variables(a), variables(b)
	lone := func(v *syntax.Var, others []*syntax.Var) bool {
		return !slices.ContainsFunc(others, func(w *syntax.Var) bool { return w.Name == v.Name })
	}
	for _, x := range ours {
		for _, y := range theirs {
			alike := x.Name == y.Name && (g.changes(x) || g.changes(y))
			renamed := len(g.written) <= 2*maxPaired && g.changes(x) && g.changes(y) && (all || lone(x, theirs) || lone(y, ours))
			if x != y && x.Type == y.Type && (alike || renamed) {
				g.guess(syntax.Eq, use(x), use(y))
			}
		}
	}
}

// single guesses about one loop: its written invariant, that its guard stays true, that
// the comparisons in its guard overshoot by no more than one, and that a variable moves in
// one direction or not at all.
func (g *guesser) single(loop, hint *syntax.While) {
	if loop == nil {
		return
	}
	g.guesses = append(g.guesses, hint.Invariants...)
	for _, e := range syntax.Conjuncts(loop.Guard) {
		if syntax.HasEffect(e) {
			continue
		}
		g.guesses = append(g.guesses, e)
		if c, ok := e.(*syntax.Binary); ok && c.Op.IsComparison() && syntax.TypeOf(c.X) == syntax.Int {
			g.bounds(c)
		}
	}
	for _, w := range syntax.Writes(loop) {
		if w.Var.Type == syntax.Int {
			g.guess(syntax.Le, use(w.Var), g.onEntry(w.Var))
			g.guess(syntax.Ge, use(w.Var), g.onEntry(w.Var))
		} else {
			g.guess(syntax.Eq, g.onEntry(w.Var), use(w.Var))
		}
	}
}

// bounds guesses that once a variable of a comparison has moved, the comparison is at most
// just false.
func (g *guesser) bounds(c *syntax.Binary) {
	for _, v := range variables(&syntax.Eval{X: c}) {
		if !g.changes(v) || v.Type != syntax.Int {
			continue
		}
		unmoved := binary(syntax.Eq, use(v), g.onEntry(v))
		for slack := range int64(2) {
			g.guess(syntax.Or, unmoved, binary(syntax.Le, c.X, binary(syntax.Add, c.Y, number(slack))))
			g.guess(syntax.Or, unmoved, binary(syntax.Le, c.Y, binary(syntax.Add, c.X, number(slack))))
		}
	}
}

// progress guesses that variables which move by fixed steps keep in proportion.
func (g *guesser) progress(loops []syntax.Stmt) {
	type counter struct{ moved, step syntax.Expr }
	var counters []counter
	for _, s := range find[*syntax.Assign](loops...) {
		for i, target := range s.Targets {
			if name, index := syntax.Target(target); index == nil && len(counters) < maxPaired {
				if step := g.step(name.Var, s.Values[i]); step != nil {
					counters = append(counters, counter{binary(syntax.Sub, name, g.onEntry(name.Var)), step})
				}
			}
		}
	}
	for i, c := range counters {
		for _, d := range counters[:i] {
			g.guess(syntax.Eq, binary(syntax.Mul, c.moved, d.step), binary(syntax.Mul, d.moved, c.step))
		}
	}
}

// step returns e - v, if e is v plus or minus something that the loops do not change.
func (g *guesser) step(v *syntax.Var, e syntax.Expr) syntax.Expr {
	sum, ok := e.(*syntax.Binary)
	if !ok || syntax.HasEffect(e) {
		return nil
	}
	is := func(e syntax.Expr) bool {
		name, ok := e.(*syntax.Name)
		return ok && name.Var == v
	}
	fixed := func(e syntax.Expr) bool { return !slices.ContainsFunc(variables(&syntax.Eval{X: e}), g.changes) }
	switch {
	case sum.Op == syntax.Add && is(sum.X) && fixed(sum.Y):
		return sum.Y
	case sum.Op == syntax.Add && is(sum.Y) && fixed(sum.X):
		return sum.X
	case sum.Op == syntax.Sub && is(sum.X) && fixed(sum.Y):
		return &syntax.Unary{Op: syntax.Neg, X: sum.Y}
	}
	return nil
}
