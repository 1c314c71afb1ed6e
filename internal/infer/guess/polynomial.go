package guess

import (
	"cmp"
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/algebra"
	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	maxDegree    = 6
	maxMonomials = 220
	maxEquations = 10
	maxAddends   = 16
	maxWeight    = 40 // degree times addends
	spareStates  = 4  // with fewer states than this beyond the unknowns, any fit is chance
)

// A series is an expression, and its values in some states.
type series struct {
	expr   syntax.Expr // nil for the constant 1
	values algebra.Vector
}

// A basis is independent series, of which others may be combinations. The first is 1.
type basis struct {
	span    algebra.Span
	members []series
}

func newBasis(states int) *basis {
	b := &basis{}
	b.add(series{values: slices.Repeat(algebra.Vector{1}, states)})
	return b
}

func (b *basis) add(s series) (independent bool) {
	if independent = b.span.Add(s.values); independent {
		b.members = append(b.members, s)
	}
	return independent
}

// relate returns Σ addends = k with s as the first addend, or no addends.
func (b *basis) relate(s series) (addends []formula.Addend, k integer.Int) {
	relation := b.span.Relation(s.values)
	if relation == nil {
		return nil, k
	}
	addends = []formula.Addend{{Coefficient: relation[len(b.members)], Term: s.expr}}
	for i := len(b.members) - 1; i > 0; i-- {
		if !relation[i].IsZero() {
			addends = append(addends, formula.Addend{Coefficient: relation[i], Term: b.members[i].expr})
		}
	}
	if len(addends) > maxAddends {
		return nil, k
	}
	return addends, relation[0].Neg()
}

// multiplies reports whether the procedure has a product, and so may need a polynomial.
func (l *Loop) multiplies() bool {
	return formula.Any(l.procedure, isProduct) || slices.ContainsFunc(l.claims, func(e syntax.Expr) bool {
		return formula.Any(e, func(e syntax.Expr) bool {
			call, ok := e.(*syntax.Call)
			return ok && call.Function != nil && formula.Any(call.Function, isProduct)
		})
	})
}

// fitPolynomials finds polynomial equations: first those that define a variable, which is the form
// that people and solvers like best, and then any among the variables that are left.
func (l *Loop) fitPolynomials(ctx context.Context, found *list) {
	free := l.define(ctx, l.states, func(e syntax.Expr) { found.try(ctx, e, costEquation) })
	if len(free) == 0 {
		return
	}
	equations := 0
	monomials(ctx, free, maxMonomials, func(addends []formula.Addend, k integer.Int) bool {
		// A long equation of a high degree is the mark of a variable that takes few values.
		if degree := degreeOf(addends[0].Term); degree <= 2 || degree*len(addends) <= maxWeight {
			found.try(ctx, formula.Relation(addends, syntax.Eq, k), max(costEquation, degree-2))
		}
		equations++
		return equations < maxEquations
	})
}

// fitCases defines variables by polynomials on each side of the conditionals in the loop.
func (l *Loop) fitCases(ctx context.Context, found *list) {
	const maxCases = 6
	var conditions []syntax.Expr
	syntax.Inspect(l.loop, func(n syntax.Node) bool {
		if s, ok := n.(*syntax.If); ok && l.nameable(s.Guard) && len(conditions) < maxCases {
			c := formula.Copy(syntax.Condition(s.Guard))
			conditions = appendNew(conditions, c, formula.Not(c))
		}
		return true
	})
	for _, c := range conditions {
		eval := l.compile(ctx, c)
		states := slices.DeleteFunc(slices.Clone(l.states), func(s *state) bool { return !eval(s).IsTrue() })
		l.define(ctx, states, func(e syntax.Expr) {
			if !l.survives(ctx, e) {
				found.try(ctx, formula.Implies(c, e), costVaried)
			}
		})
	}
}

// define goes through the quantities from the slowest growing, and seeks each as a polynomial of
// those before it. It offers the definitions that are not linear, and returns what has none.
func (l *Loop) define(ctx context.Context, states []*state, offer func(syntax.Expr)) (free []series) {
	if states = sample(states, maxMonomials+maxMonomials/2); len(states) <= spareStates {
		return nil
	}
	linear := newBasis(len(states))
	for _, s := range l.unknowns(ctx, states) {
		if !linear.add(s) {
			continue
		}
		if l.varies(s.expr) && len(free) > 0 {
			if addends, k := monomials(ctx, free, maxMonomials/2, nil).relate(s); addends != nil {
				offer(formula.Solved(addends, k))
				continue
			}
		}
		free = append(free, s)
	}
	return free
}

// unknowns returns the quantities that flow into what the loop changes: first those that
// stay as they are, and then the others by how fast they grow.
func (l *Loop) unknowns(ctx context.Context, states []*state) (all []series) {
	flowing, growth := l.flowing(), map[syntax.Expr]int{}
	for _, e := range l.quantities() {
		relevant := false
		formula.Free(e, func(v *syntax.Var, _ bool) { relevant = flowing[v] })
		values := l.values(ctx, e, states)
		if !relevant || values == nil {
			continue
		}
		if isOld(e) {
			growth[e] = 1
		} else if l.varies(e) {
			growth[e] = 2
			for _, x := range values {
				growth[e] += x.BitLen()
			}
		}
		all = append(all, series{e, algebra.VectorOf(values)})
	}
	slices.Reverse(all) // of two that are equal, the counter is kept
	slices.SortStableFunc(all, func(s, t series) int { return cmp.Compare(growth[s.expr], growth[t.expr]) })
	return all
}

// flowing returns the variables that the loop changes, and those that an assignment or an
// equation ties to them.
func (l *Loop) flowing() map[*syntax.Var]bool {
	var ties [][]*syntax.Var
	syntax.Inspect(l.procedure, func(n syntax.Node) bool {
		b, _ := n.(*syntax.Binary)
		if _, assigns := n.(*syntax.Assign); assigns || b != nil && b.Op == syntax.Eq {
			var tie []*syntax.Var
			syntax.Inspect(n, func(n syntax.Node) bool {
				if name, ok := n.(*syntax.Name); ok {
					tie = append(tie, name.Var)
				}
				return true
			})
			ties = append(ties, tie)
		}
		return true
	})
	flowing := map[*syntax.Var]bool{}
	for _, v := range l.vars {
		flowing[v] = l.changed[v] || len(l.records) > 1 // the bounds of one loop flow into the next
	}
	for range 3 {
		for _, tie := range ties {
			if slices.ContainsFunc(tie, func(v *syntax.Var) bool { return flowing[v] }) {
				for _, v := range tie {
					flowing[v] = true
				}
			}
		}
	}
	return flowing
}

// monomials is the algorithm of Buchberger and Möller. It goes through the monomials by degree,
// and each is either independent of those before it, or the head of an equation, which it gives
// to equation. No multiple of a head is tried, so no equation follows from the earlier ones.
func monomials(ctx context.Context, vars []series, limit int, equation func([]formula.Addend, integer.Int) (more bool)) *basis {
	type monomial struct {
		powers []int
		last   int // the latest variable in it
		values algebra.Vector
	}
	states := len(vars[0].values)
	b := newBasis(states)
	var heads [][]int
	layer := []monomial{{powers: make([]int, len(vars)), values: b.members[0].values}}
	for range maxDegree {
		var next []monomial
		for _, m := range layer {
			for v := m.last; v < len(vars); v++ {
				if len(b.members) >= min(limit, states-spareStates) || ctx.Err() != nil {
					return b
				}
				powers := slices.Clone(m.powers)
				powers[v]++
				if slices.ContainsFunc(heads, func(head []int) bool { return divides(head, powers) }) {
					continue
				}
				s := series{product(vars, powers), m.values.Times(vars[v].values)}
				if b.add(s) {
					next = append(next, monomial{powers, v, s.values})
					continue
				}
				heads = append(heads, powers)
				if equation == nil {
					continue
				}
				if addends, k := b.relate(s); addends != nil && !equation(addends, k) {
					return b
				}
			}
		}
		layer = next
	}
	return b
}

func degreeOf(monomial syntax.Expr) int {
	switch b, _ := monomial.(*syntax.Binary); {
	case b == nil:
		return 1
	case b.Op == syntax.Pow:
		return int(b.Y.(*syntax.Number).Value.Int64())
	default:
		return degreeOf(b.X) + degreeOf(b.Y)
	}
}

func divides(m, n []int) bool {
	for i := range m {
		if m[i] > n[i] {
			return false
		}
	}
	return true
}

func product(vars []series, powers []int) syntax.Expr {
	var factors []syntax.Expr
	for i, n := range powers {
		if n > 2 {
			factors = append(factors, formula.Binary(vars[i].expr, syntax.Pow, formula.Int(int64(n))))
		} else {
			factors = append(factors, slices.Repeat([]syntax.Expr{vars[i].expr}, n)...)
		}
	}
	slices.SortStableFunc(factors, func(x, y syntax.Expr) int { return cmp.Compare(formula.Key(x), formula.Key(y)) })
	return formula.Join(syntax.Mul, factors...)
}
