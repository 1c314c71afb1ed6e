package vcgen

import (
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// Guesses at measures. They are proved like written ones, so a bad guess costs only time.

// maxMeasuredParams is how many parameters take part in differences.
const maxMeasuredParams = 8

// measuresOf returns the written measure or, failing that, the sizes of the parameters
// and the differences of two of them.
func measuresOf(params []syntax.Param, written []syntax.Expr) [][]syntax.Expr {
	if len(written) > 0 {
		return [][]syntax.Expr{written}
	}
	var sizes []syntax.Expr
	var measures [][]syntax.Expr
	for _, p := range params {
		switch p.Name.Var.Type {
		case syntax.Int:
			sizes = append(sizes, p.Name)
		case syntax.Array:
			sizes = append(sizes, builtinCall(syntax.Len, p.Name))
		default:
			continue
		}
		measures = append(measures, []syntax.Expr{sizes[len(sizes)-1]})
	}
	sizes = sizes[:min(len(sizes), maxMeasuredParams)]
	for _, x := range sizes {
		for _, y := range sizes {
			if x != y {
				measures = append(measures, []syntax.Expr{minus(x, y)})
			}
		}
	}
	return measures
}

// guessFromGuard returns the distances that the comparisons in a guard have left to go,
// each alone and then all added up.
func guessFromGuard(guard syntax.Expr) [][]syntax.Expr {
	var measures [][]syntax.Expr
	var total syntax.Expr
	all := comparisons(syntax.Condition(guard), true)
	for _, c := range all {
		distances := c.distances()
		for _, d := range distances {
			measures = append(measures, []syntax.Expr{d})
		}
		if total == nil {
			total = distances[0]
		} else {
			total = &syntax.Binary{Op: syntax.Add, X: total, Y: distances[0]}
		}
	}
	if len(all) > 1 {
		measures = append(measures, []syntax.Expr{total})
	}
	return measures
}

// A comparison is "low < high" or "low <= high", or else "low != high".
type comparison struct {
	low, high syntax.Expr
	ordered   bool
}

func (c comparison) distances() []syntax.Expr {
	if c.ordered {
		return []syntax.Expr{minus(c.high, c.low)}
	}
	distances := []syntax.Expr{minus(c.low, c.high), minus(c.high, c.low), builtinCall(syntax.Abs, minus(c.low, c.high))}
	if isZero(c.low) || isZero(c.high) {
		return distances
	}
	return slices.Insert(distances, 2, syntax.Expr(&syntax.Binary{Op: syntax.Add, X: c.low, Y: c.high}))
}

// comparisons returns the comparisons of integers that help e to have the given truth.
func comparisons(e syntax.Expr, truth bool) []comparison {
	switch e := e.(type) {
	case *syntax.Unary:
		return comparisons(e.X, !truth)
	case *syntax.Binary:
		switch {
		case shortCircuits(e.Op):
			return append(comparisons(e.X, truth != (e.Op == syntax.Implies)), comparisons(e.Y, truth)...)
		case !e.Op.IsComparison() || syntax.TypeOf(e.X) != syntax.Int || syntax.HasEffect(e):
		case e.Op == syntax.Eq || e.Op == syntax.Ne:
			if truth == (e.Op == syntax.Ne) {
				return []comparison{{low: e.X, high: e.Y}}
			}
		case truth == (e.Op == syntax.Lt || e.Op == syntax.Le):
			return []comparison{{low: e.X, high: e.Y, ordered: true}}
		default:
			return []comparison{{low: e.Y, high: e.X, ordered: true}}
		}
	}
	return nil
}

func isZero(e syntax.Expr) bool {
	n, ok := e.(*syntax.Number)
	return ok && n.Value.Sign() == 0
}

func minus(x, y syntax.Expr) syntax.Expr {
	switch {
	case isZero(y):
		return x
	case isZero(x):
		return &syntax.Unary{Op: syntax.Neg, X: y}
	}
	return &syntax.Binary{Op: syntax.Sub, X: x, Y: y}
}

func builtinCall(f syntax.Builtin, arg syntax.Expr) syntax.Expr {
	return &syntax.Call{Name: string(f), Builtin: f, Args: []syntax.Expr{arg}}
}
