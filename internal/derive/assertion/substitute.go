package assertion

import (
	"maps"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// A Substitution replaces variables by expressions, all at once.
type Substitution map[*syntax.Var]syntax.Expr

// In returns e with the substitution applied. It leaves old(…) alone, and gives a prime
// to a bound variable whose name would capture one that is put under it.
func (s Substitution) In(e syntax.Expr) syntax.Expr { return s.substituter()(e) }

// substituter returns [Substitution.In] with a memory, so that what is shared stays shared.
func (s Substitution) substituter() func(syntax.Expr) syntax.Expr {
	done := map[syntax.Expr]syntax.Expr{}
	var in func(syntax.Expr) syntax.Expr
	in = func(e syntax.Expr) syntax.Expr {
		if done[e] != nil {
			return done[e]
		}
		result := e
		switch e := e.(type) {
		case *syntax.Name:
			if value, ok := s[e.Var]; ok {
				result = bare(value)
			}
		case *syntax.Old:
		case *syntax.Quantifier:
			result = s.under(e)
		default:
			if result = Rebuild(e, Map(Operands(e), in)); result != e {
				result = readThrough(result)
			}
		}
		done[e] = result
		return result
	}
	return in
}

// under substitutes in a quantifier's body.
//
//	(∀k. P)[x := e]  =  ∀k'. P[k := k'][x := e]    for a k' that is in neither P nor e
func (s Substitution) under(q *syntax.Quantifier) syntax.Expr {
	inner := Substitution{}
	var values []syntax.Expr
	for _, m := range Free(q) {
		if value, ok := s[m.Var]; ok && !m.Old {
			inner[m.Var], values = value, append(values, value)
		}
	}
	if len(inner) == 0 {
		return q
	}
	arriving := names(values...)
	taken := names(q)
	maps.Copy(taken, arriving)
	renamed := *q
	renamed.Bound = slices.Clone(q.Bound)
	for i, bound := range q.Bound {
		if !arriving[bound.Text] {
			continue
		}
		v := &syntax.Var{Name: bound.Text, Type: syntax.Int, Kind: syntax.Bound}
		for taken[v.Name] {
			v.Name += "'"
		}
		taken[v.Name], renamed.Bound[i] = true, Name(v)
		renamed.Body = Rewrite(renamed.Body, func(e syntax.Expr) syntax.Expr { // inside old(…) too
			if name, ok := e.(*syntax.Name); ok && name.Var == bound.Var {
				return Name(v)
			}
			return e
		})
	}
	renamed.Body = inner.In(renamed.Body)
	return &renamed
}

// names returns the names of all the variables in the expressions, bound or free.
func names(es ...syntax.Expr) map[string]bool {
	all := map[string]bool{}
	for _, e := range es {
		syntax.Inspect(e, func(n syntax.Node) bool {
			if name, ok := n.(*syntax.Name); ok {
				all[name.Text] = true
			}
			return true
		})
	}
	return all
}

// readThrough shortens a read of a[i := v] where that needs no case distinction.
//
//	len(a[i := v]) = len(a)
//	a[1 := v][2]   = a[2]
//	m[i := v][i]   = v        for a map only: an array ignores a store out of range
func readThrough(e syntax.Expr) syntax.Expr {
	if update, ok := LenOf(e).(*syntax.Update); ok {
		return Len(update)
	}
	read, ok := e.(*syntax.Index)
	if !ok {
		return e
	}
	update, ok := read.X.(*syntax.Update)
	if !ok {
		return e
	}
	i, _ := update.Index.(*syntax.Number)
	j, _ := read.Index.(*syntax.Number)
	switch {
	case i != nil && j != nil && i.Value.Cmp(j.Value) != 0:
		return readThrough(&syntax.Index{X: update.X, Index: j})
	case syntax.TypeOf(update) == syntax.Map && Equal(update.Index, read.Index):
		return update.Value
	}
	return e
}
