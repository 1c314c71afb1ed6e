package assertion

import (
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// Claims are a conjunction that remembers where each of its parts comes from.
type Claims []Claim

// A Claim is a Formula that some Site asks for or, if it has a Then, "Formula ==> Then".
type Claim struct {
	Site    syntax.Site
	Formula syntax.Expr
	Then    Claims
	through *trail
}

// A trail lists the assignments that a claim was pushed back through, earliest first.
type trail struct {
	first *syntax.Assign
	rest  *trail
}

// Through returns the assignments that were substituted into c, in the order of a run.
func (c Claim) Through() (assignments []*syntax.Assign) {
	for t := c.through; t != nil; t = t.rest {
		assignments = append(assignments, t.first)
	}
	return assignments
}

// Each claims each conjunct of some annotations, at its own place.
func Each(kind syntax.Claim, annotations ...syntax.Expr) (claims Claims) {
	for _, p := range Conjuncts(annotations...) {
		claims = append(claims, Claim{Site: syntax.Site{Claim: kind, At: p}, Formula: p})
	}
	return claims
}

// One claims p as a whole.
func One(kind syntax.Claim, at syntax.Node, p syntax.Expr) Claims {
	return Claims{{Site: syntax.Site{Claim: kind, At: at}, Formula: p}}
}

// Given returns "p ==> cs".
func (cs Claims) Given(p syntax.Expr) Claims {
	if len(cs) == 0 || IsTrue(p) {
		return cs
	}
	return Claims{{Formula: p, Then: cs}}
}

// Before returns the claims as they stand before an assignment that substitutes s.
func (cs Claims) Before(assign *syntax.Assign, s Substitution) Claims {
	return cs.before(assign, s.substituter())
}

func (cs Claims) before(assign *syntax.Assign, in func(syntax.Expr) syntax.Expr) Claims {
	result := slices.Clone(cs)
	for i, c := range cs {
		result[i] = Claim{c.Site, in(c.Formula), c.Then.before(assign, in), &trail{assign, c.through}}
	}
	return result
}

// Formula returns the claims as one assertion.
func (cs Claims) Formula() syntax.Expr {
	parts := make([]syntax.Expr, len(cs))
	for i, c := range cs {
		if parts[i] = c.Formula; len(c.Then) > 0 {
			parts[i] = Implies(c.Formula, c.Then.Formula())
		}
	}
	return And(parts...)
}

// Guarded collects what own claims of each part of e, in the order of evaluation, under
// the conditions on which that part is evaluated at all. The function value tells what a
// condition means.
func Guarded(e syntax.Expr, value func(syntax.Expr) syntax.Expr, own func(syntax.Expr) Claims) Claims {
	walk := func(e syntax.Expr) Claims { return Guarded(e, value, own) }
	switch e := e.(type) {
	case *syntax.Conditional:
		c := value(e.Cond)
		return slices.Concat(walk(e.Cond), walk(e.Then).Given(c), walk(e.Else).Given(Not(c)))
	case *syntax.Binary:
		switch e.Op {
		case syntax.And, syntax.Implies:
			return slices.Concat(walk(e.X), walk(e.Y).Given(value(e.X)))
		case syntax.Or:
			return slices.Concat(walk(e.X), walk(e.Y).Given(Not(value(e.X))))
		}
	}
	var claims Claims
	for _, x := range Operands(e) {
		claims = append(claims, walk(x)...)
	}
	return append(claims, own(e)...)
}
