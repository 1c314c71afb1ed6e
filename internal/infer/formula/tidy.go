package formula

import (
	"slices"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// maxClause is the length of text from which a conjunction goes on in another clause.
const maxClause = 64

// Tidy arranges facts as a teacher would write them: equations first, then bounds in chains,
// and then a clause for each case and each quantifier. No quantified variable gets one of
// the names that are taken.
func Tidy(facts []syntax.Expr, taken []string) []syntax.Expr {
	var plain, long []syntax.Expr
	var conditions []syntax.Expr
	consequences := map[string][]syntax.Expr{}
	for _, e := range facts {
		e = renamed(e, taken)
		switch b, _ := e.(*syntax.Binary); {
		case b != nil && b.Op == syntax.Implies:
			key := Key(b.X)
			if consequences[key] == nil {
				conditions = append(conditions, b.X)
			}
			consequences[key] = append(consequences[key], b.Y)
		case b != nil && b.Op.Precedence() < syntax.And.Precedence() || Any(e, IsQuantifier):
			long = append(long, e)
		default:
			plain = append(plain, e)
		}
	}
	clauses := lines(chained(plain))
	for _, c := range conditions {
		for _, line := range lines(chained(consequences[Key(c)])) {
			clauses = append(clauses, implication(c, line))
		}
	}
	return append(clauses, long...)
}

// implication writes "i <= n or i = 0" for "i != 0 ==> i <= n".
func implication(p, q syntax.Expr) syntax.Expr {
	exception, _ := p.(*syntax.Binary)
	if rule, _ := q.(*syntax.Binary); exception != nil && exception.Op == syntax.Ne && rule != nil && rule.Op.IsComparison() {
		return Binary(q, syntax.Or, Not(p))
	}
	return Binary(Join(syntax.And, chained([]syntax.Expr{p})...), syntax.Implies, q)
}

// IsQuantifier reports whether e is a forall or an exists.
func IsQuantifier(e syntax.Expr) bool {
	_, ok := e.(*syntax.Quantifier)
	return ok
}

// lines joins conjuncts into conjunctions that each fit on a line.
func lines(conjuncts []syntax.Expr) (joined []syntax.Expr) {
	for _, e := range conjuncts {
		last := len(joined) - 1
		if last >= 0 && !Any(joined[last], IsQuantifier) && len(Key(joined[last]))+len(Key(e)) <= maxClause {
			joined[last] = Binary(joined[last], syntax.And, e)
		} else {
			joined = append(joined, e)
		}
	}
	return joined
}

// A link is "X < Y" or "X <= Y", and the way in which it was written.
type link struct {
	*syntax.Binary
	written syntax.Expr
}

// chained puts the orderings last, and joins "0 <= i" and "i <= n" into "0 <= i <= n".
func chained(conjuncts []syntax.Expr) (result []syntax.Expr) {
	var chains [][]link
	for _, e := range syntax.Conjuncts(conjuncts...) {
		switch b, _ := e.(*syntax.Binary); {
		case b != nil && (b.Op == syntax.Lt || b.Op == syntax.Le):
			chains = append(chains, []link{{b, e}})
		case b != nil && (b.Op == syntax.Gt || b.Op == syntax.Ge):
			chains = append(chains, []link{{&syntax.Binary{Op: mirrored[b.Op], X: b.Y, Y: b.X}, e}})
		default:
			result = append(result, e)
		}
	}
	for i := 0; i < len(chains); i++ {
		end := chains[i][len(chains[i])-1].Y
		next := slices.IndexFunc(chains, func(c []link) bool { return Key(c[0].X) == Key(end) })
		if rest, _ := Offset(end); rest != nil && next >= 0 && next != i {
			chains[i] = append(chains[i], chains[next]...)
			chains, i = slices.Delete(chains, next, next+1), -1
		}
	}
	for _, chain := range chains {
		e := chain[0].written
		if len(chain) > 1 {
			e = strictIfShorter(chain[0].Binary)
		}
		for _, l := range chain[1:] {
			e = &syntax.Binary{Op: syntax.And, Chained: true, X: e, Y: l.Binary}
		}
		result = append(result, e)
	}
	return result
}

// strictIfShorter turns "x + 1 <= y" into "x < y".
func strictIfShorter(b *syntax.Binary) syntax.Expr {
	if rest, n := Offset(b.X); b.Op == syntax.Le && rest != nil && n.Equal(integer.Of(1)) {
		return Binary(rest, syntax.Lt, b.Y)
	}
	return b
}
