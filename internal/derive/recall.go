package derive

import (
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/syntax"
)

// A cut is a place through which no assertion is pushed back.
type cut struct {
	*knowledge
	at      syntax.Node
	known   state
	written []syntax.Expr // what the program says there

	recalled []*fact // nil until they are asked for
}

// A fact is an assertion that holds at a cut, although nobody wrote it there.
type fact struct {
	syntax.Expr
	// defines is set if the fact only ties an earlier value to the present state, as x = old(x) does.
	defines *assertion.Mention
	kept    bool // it is part of the cut's frame
}

// frame returns the facts that the derivation carries across c.
func (c *cut) frame() (frame []syntax.Expr) {
	for _, f := range c.recalled {
		if f.kept {
			frame = append(frame, f.Expr)
		}
	}
	return frame
}

// canState reports whether p speaks only of what has a value at c that c leaves alone.
func (c *cut) canState(p syntax.Expr) bool {
	return !slices.ContainsFunc(assertion.Free(p), func(m assertion.Mention) bool {
		value := c.known.values[m.Var]
		if s := c.symbolOf(value); s != nil && s.at != nil && s.at == c.at {
			return !m.Old
		}
		return value == nil && !m.Old && m.Var.Kind != syntax.Parameter
	})
}

// A recollection puts a symbolic state in terms of the variables.
type recollection struct {
	*cut
	meaning assertion.Substitution  // of each symbol, an expression that has its value now
	holder  map[*symbol]*syntax.Var // the variable in that expression
	lengths map[*symbol]*syntax.Var // for an array that no variable holds, one as long
	facts   []*fact
}

// recall returns all that is known at c beyond what is written there.
func (c *cut) recall() []*fact {
	if c.recalled != nil {
		return c.recalled
	}
	r := &recollection{cut: c, meaning: assertion.Substitution{}, holder: map[*symbol]*syntax.Var{}, lengths: map[*symbol]*syntax.Var{}}
	r.findHolders()
	for _, p := range c.known.facts {
		f := &fact{Expr: r.say(p)}
		if length, _ := sides(p); c.verbatim[length] && r.holder[c.symbolOf(assertion.LenOf(length))] == nil {
			f.defines = &assertion.Free(length)[0]
		}
		r.facts = append(r.facts, f)
	}
	for _, v := range c.variables {
		if value := c.known.values[v]; value != nil {
			r.describeLength(v, value)
			r.describe(v, value)
		}
	}
	seen := map[string]bool{}
	for _, p := range assertion.Conjuncts(c.written...) {
		seen[key(p)] = true
	}
	c.recalled = []*fact{}
	for _, f := range r.facts {
		if text := key(f.Expr); !seen[text] && !isTrivial(f.Expr) {
			seen[text], c.recalled = true, append(c.recalled, f)
		}
	}
	return c.recalled
}

// sides returns x and y if p is "x = y", and otherwise nil.
func sides(p syntax.Expr) (x, y syntax.Expr) {
	if equation, ok := p.(*syntax.Binary); ok && equation.Op == syntax.Eq {
		return equation.X, equation.Y
	}
	return nil, nil
}

// isTrivial reports whether p is "x = x", or a true comparison of two literals.
func isTrivial(p syntax.Expr) bool {
	comparison, ok := p.(*syntax.Binary)
	if !ok {
		return false
	}
	x, _ := comparison.X.(*syntax.Number)
	y, _ := comparison.Y.(*syntax.Number)
	if x == nil || y == nil {
		return comparison.Op == syntax.Eq && assertion.Equal(comparison.X, comparison.Y)
	}
	holds := [][]syntax.Op{{syntax.Lt, syntax.Le, syntax.Ne}, {syntax.Le, syntax.Eq, syntax.Ge}, {syntax.Gt, syntax.Ge, syntax.Ne}}
	return slices.Contains(holds[x.Value.Cmp(y.Value)+1], comparison.Op)
}

// key returns a text that tells assertions of one unit apart.
func key(p syntax.Expr) string { return syntax.Notation{}.Expr(p) }

// findHolders looks for a variable from which each symbol can be read off. Best is the one
// whose value it was, then a copy, then one that has moved by a constant, as i has after
// "i := i + 1", and last a logical variable.
func (r *recollection) findHolders() {
	const own, copied, moved, logical = 0, 1, 2, 3
	for rank := own; rank <= logical; rank++ {
		for _, v := range r.variables {
			s, meaning := r.solveFor(v)
			if s == nil || r.holder[s] != nil {
				continue
			}
			if rank == logical || v.Kind != syntax.Bound && (rank == moved || isName(meaning) && (rank == copied || s.of == v)) {
				r.holder[s], r.meaning[s.Var] = v, meaning
			}
		}
	}
	for _, v := range r.variables {
		if value := r.known.values[v]; value != nil && v.Type == syntax.Array {
			if s := r.symbolOf(assertion.LenOf(r.lengthOf(value))); s != nil && r.holder[s] == nil && (r.lengths[s] == nil || s.of == v) {
				r.lengths[s] = v
			}
		}
	}
	for _, value := range r.initial {
		if s := r.symbolOf(value); r.holder[s] == nil {
			r.meaning[s.Var] = s.saved()
		}
	}
}

// solveFor returns the symbol that v's value is, give or take a constant, and that symbol
// in terms of v.
func (r *recollection) solveFor(v *syntax.Var) (*symbol, syntax.Expr) {
	value := r.known.values[v]
	if sum, ok := value.(*syntax.Binary); ok {
		inverse := map[syntax.Op]syntax.Op{syntax.Add: syntax.Sub, syntax.Sub: syntax.Add}[sum.Op]
		if _, constant := sum.Y.(*syntax.Number); constant && inverse != "" {
			return r.symbolOf(sum.X), assertion.Binary(assertion.Name(v), inverse, sum.Y)
		}
	}
	return r.symbolOf(value), assertion.Name(v)
}

// saved returns the expression that has the value of s for good.
func (s *symbol) saved() syntax.Expr {
	if s.at == nil {
		return &syntax.Old{X: assertion.Name(s.of)}
	}
	return assertion.Name(s.Var)
}

// say puts e in terms of the variables. For the length of an array that has been
// overwritten it puts that of an array that is still there, if it can.
func (r *recollection) say(e syntax.Expr) syntax.Expr {
	standIns := assertion.Substitution{}
	e = assertion.Rewrite(e, func(e syntax.Expr) syntax.Expr {
		s := r.symbolOf(assertion.LenOf(e))
		if s == nil || r.holder[s] != nil || r.verbatim[e] {
			return e
		}
		if s.length != nil {
			e = s.length
			s = r.symbolOf(assertion.LenOf(e))
		}
		if r.lengths[s] == nil {
			return e
		}
		standIn := &syntax.Var{Name: s.Name, Type: syntax.Int} // so that substitution sees to capture
		standIns[standIn] = assertion.Len(assertion.Name(r.lengths[s]))
		return assertion.Name(standIn)
	})
	return standIns.In(r.meaning.In(e))
}

// define adds an equation whose right side speaks of the saved value of s, if there is one yet.
func (r *recollection) define(s *symbol, left, right syntax.Expr) {
	if s.at == nil || s.at != r.at {
		right = assertion.Substitution{s.Var: s.saved()}.In(right)
		r.facts = append(r.facts, &fact{Expr: assertion.Binary(left, syntax.Eq, right), defines: &assertion.Free(s.saved())[0]})
	}
}

func (r *recollection) describe(v *syntax.Var, value syntax.Expr) {
	if s, _ := r.solveFor(v); s != nil && r.holder[s] == v {
		r.define(s, assertion.Name(v), value)
		return
	}
	f := &fact{Expr: assertion.Binary(assertion.Name(v), syntax.Eq, r.say(value))}
	if r.facts = append(r.facts, f); v.Kind == syntax.Bound {
		f.defines = &assertion.Mention{Var: v}
	}
}

func (r *recollection) describeLength(v *syntax.Var, value syntax.Expr) {
	length := r.lengthOf(value)
	if length == nil || r.at == r.Procedure { // at the start, a = old(a) is all there is to say
		return
	}
	now := assertion.Len(assertion.Name(v))
	if s := r.symbolOf(assertion.LenOf(length)); s != nil && (r.holder[s] == v || r.lengths[s] == v) {
		r.define(s, now, length)
	} else {
		r.facts = append(r.facts, &fact{Expr: assertion.Binary(now, syntax.Eq, r.say(length))})
	}
}

// relevant returns the facts at c that share a variable with the assertions, or with
// another such fact.
func (c *cut) relevant(ps ...syntax.Expr) []syntax.Expr {
	facts, mentioned := c.recall(), map[assertion.Mention]bool{}
	mention := func(ms []assertion.Mention) {
		for _, m := range ms {
			mentioned[m] = true
		}
	}
	mention(assertion.Free(ps...))
	free, chosen := make([][]assertion.Mention, len(facts)), make([]bool, len(facts))
	for i, f := range facts {
		if free[i] = assertion.Free(f.Expr); f.defines != nil {
			free[i] = []assertion.Mention{*f.defines}
		}
	}
	for grown := true; grown; {
		grown = false
		for i, f := range slices.Backward(facts) {
			if !chosen[i] && (len(free[i]) == 0 || slices.ContainsFunc(free[i], func(m assertion.Mention) bool { return mentioned[m] })) {
				chosen[i], grown = true, true
				mention(assertion.Free(f.Expr))
			}
		}
	}
	var result []syntax.Expr
	for i, f := range facts {
		if chosen[i] {
			result = append(result, f.Expr)
		}
	}
	return result
}

// auxiliaries returns the symbols that the assertions name.
func (k *knowledge) auxiliaries(ps ...syntax.Expr) (symbols []*symbol) {
	for _, m := range assertion.Free(ps...) {
		if s := k.symbols[m.Var]; s != nil {
			symbols = append(symbols, s)
		}
	}
	return symbols
}
