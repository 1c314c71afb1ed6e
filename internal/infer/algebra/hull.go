// Package algebra finds the linear relations that points satisfy. It knows nothing of IMP.
//
// A [Hull] follows the affine equations of a growing set of points, exactly. A [Span] tells
// whether one long vector is a combination of others; with the values of monomials as the
// vectors, that finds polynomial equations.
package algebra

import (
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/internal/integer"
)

// An Equation is Σ Coefficients[i]·x[i] = Constant, in lowest terms.
type Equation struct {
	Coefficients []integer.Int
	Constant     integer.Int
}

// Excess returns by how much the left side is greater than the right at a point.
func (e Equation) Excess(point []integer.Int) integer.Int {
	excess := e.Constant.Neg()
	for i, c := range e.Coefficients {
		if !c.IsZero() {
			excess = excess.Add(c.Mul(point[i]))
		}
	}
	return excess
}

// A Hull is the least affine space that holds some points. The zero Hull holds none.
type Hull struct {
	// Equations is in reduced echelon form: each has a first coordinate that no other has.
	Equations []Equation
	inhabited bool
}

// Add extends the hull to a point. Of the equations that the point breaks, the last is used
// to mend the others and is dropped, as in Karr's analysis.
func (h *Hull) Add(point []integer.Int) {
	if !h.inhabited {
		h.inhabited = true
		for i, x := range point {
			e := Equation{make([]integer.Int, len(point)), x}
			e.Coefficients[i] = integer.Of(1)
			h.Equations = append(h.Equations, e)
		}
		return
	}
	var dropped Equation
	var by integer.Int
	for i := len(h.Equations) - 1; i >= 0; i-- {
		switch excess := h.Equations[i].Excess(point); {
		case excess.IsZero():
		case by.IsZero():
			dropped, by = h.Equations[i], excess
			h.Equations = slices.Delete(h.Equations, i, i+1)
		default:
			h.Equations[i] = combine(by, h.Equations[i], excess.Neg(), dropped)
		}
	}
}

// combine returns j·e + k·f.
func combine(j integer.Int, e Equation, k integer.Int, f Equation) Equation {
	sum := Equation{make([]integer.Int, len(e.Coefficients)), j.Mul(e.Constant).Add(k.Mul(f.Constant))}
	divisor := sum.Constant
	for i := range sum.Coefficients {
		sum.Coefficients[i] = j.Mul(e.Coefficients[i]).Add(k.Mul(f.Coefficients[i]))
		divisor = GCD(divisor, sum.Coefficients[i])
	}
	for i, c := range sum.Coefficients {
		sum.Coefficients[i], _ = c.QuoRem(divisor)
	}
	sum.Constant, _ = sum.Constant.QuoRem(divisor)
	return sum
}

// GCD returns the greatest common divisor, which is not negative.
func GCD(x, y integer.Int) integer.Int {
	if !x.IsSmall() && !y.IsSmall() {
		return integer.FromBig(new(big.Int).GCD(nil, nil, x.Big(), y.Big()))
	}
	for !y.IsZero() {
		_, rest := x.QuoRem(y)
		x, y = y, rest
	}
	return x.Abs()
}
