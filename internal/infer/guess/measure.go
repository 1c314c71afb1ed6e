package guess

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	maxComponents = 160
	maxMeasures   = 8
	maxSteps      = 200 // iterations on which a measure is tested
)

// A component is an integer expression, before and after each of some iterations.
type component struct {
	expr          syntax.Expr
	before, after []integer.Int
}

// Measures returns measures that got smaller in every iteration that was seen, the simplest
// first: single quantities, and then lexicographic pairs and triples.
func (l *Loop) Measures(ctx context.Context) (measures [][]syntax.Expr) {
	after := sample(slices.DeleteFunc(slices.Clone(l.states), func(s *state) bool { return s.previous == nil }), maxSteps)
	before, steps := make([]*state, len(after)), make([]int, len(after))
	for i, s := range after {
		before[i], steps[i] = s.previous, i
	}
	var components []component
	for _, e := range l.sizes() {
		if c := (component{e, l.values(ctx, e, before), l.values(ctx, e, after)}); c.before != nil && c.after != nil {
			components = append(components, c)
		}
	}
	var extend func(measure []syntax.Expr, steps []int, length int)
	extend = func(measure []syntax.Expr, steps []int, length int) {
		const maxBranches = 4
		branches := 0
		for _, c := range components {
			left, ok := c.unexplained(steps)
			switch longer := append(slices.Clip(measure), c.expr); {
			case !ok || len(measures) == maxMeasures:
			case len(longer) == length && len(left) == 0 && branches < maxBranches:
				measures, branches = append(measures, longer), branches+1
			case len(longer) < length && len(left) > 0 && len(left) < len(steps) && branches < maxBranches:
				extend(longer, left, length)
				branches++
			}
		}
	}
	for length := 1; length <= 3; length++ {
		extend(nil, steps, length)
	}
	return measures
}

// unexplained returns the iterations in which c stays as it is. It is not ok if in another
// one c grows, or falls from below zero.
func (c component) unexplained(steps []int) (left []int, ok bool) {
	for _, i := range steps {
		switch order := c.after[i].Cmp(c.before[i]); {
		case order == 0:
			left = append(left, i)
		case order > 0 || c.before[i].Sign() < 0:
			return nil, false
		}
	}
	return left, true
}

// sizes returns what might count down: the distances in the loop's comparisons, flags,
// variables, and then differences and sums.
func (l *Loop) sizes() (sizes []syntax.Expr) {
	minus := func(x, y syntax.Expr) syntax.Expr {
		if n, ok := x.(*syntax.Number); ok && n.Value.Sign() == 0 {
			return &syntax.Unary{Op: syntax.Neg, X: y}
		}
		return formula.Copy(formula.Binary(x, syntax.Sub, y))
	}
	add := func(exprs ...syntax.Expr) {
		for _, e := range exprs {
			if len(sizes) < maxComponents && l.nameable(e) && l.varies(e) {
				sizes = appendNew(sizes, formula.Copy(e))
			}
		}
	}
	var flags []syntax.Expr
	syntax.Inspect(l.loop, func(n syntax.Node) bool {
		if b, ok := n.(*syntax.Binary); ok && b.Op.IsComparison() && syntax.TypeOf(b.X) == syntax.Int && pure(b) && !formula.Any(b, isElement) {
			add(minus(b.Y, b.X), minus(b.X, b.Y))
			flags = append(flags, b)
		}
		return true
	})
	distances, counters := slices.Clone(sizes), l.counters()
	add(counters...)
	for _, v := range counters {
		for _, q := range l.quantities() {
			if formula.Key(q) != formula.Key(v) {
				add(minus(q, v), minus(v, q))
			}
		}
	}
	for _, v := range l.vars {
		if v.Type == syntax.Bool {
			flags = append(flags, formula.Name(v))
		}
	}
	for _, flag := range flags {
		add(formula.Indicator(flag), &syntax.Conditional{Cond: flag, Then: formula.Int(0), Else: formula.Int(1)})
	}
	parts := appendNew(counters, distances...)
	for i, x := range parts {
		add(formula.Call(syntax.Abs, x), formula.Plus(x, one))
		for _, y := range parts[i+1:] {
			add(formula.Binary(x, syntax.Add, y))
		}
	}
	return sizes
}
