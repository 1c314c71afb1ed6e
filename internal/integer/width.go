package integer

import (
	"math/big"

	"github.com/hoare-imp/hoare/syntax"
)

// A Width is the range of the integers in statements. The nil *Width is unbounded.
type Width struct {
	Least, Greatest Int
	bits            int
	modulus         Int
	wraps           bool
}

// WidthOf returns the Width that l asks for.
func WidthOf(l syntax.Language) *Width {
	if l.Bits <= 0 {
		return nil
	}
	least, greatest := l.Range()
	return &Width{
		Least: adopt(least), Greatest: adopt(greatest), bits: l.Bits,
		modulus: adopt(new(big.Int).Lsh(big.NewInt(1), uint(l.Bits))),
		wraps:   l.Overflow == syntax.OverflowWrap,
	}
}

// Contains reports whether x is in the range.
func (w *Width) Contains(x Int) bool {
	return w == nil || w.Least.Cmp(x) <= 0 && x.Cmp(w.Greatest) <= 0
}

// Fit returns what a statement makes of the exact result x. If that is the run-time
// error of overflow, it returns x and false.
func (w *Width) Fit(x Int) (Int, bool) {
	switch {
	case w.Contains(x):
		return x, true
	case w.wraps:
		return w.Wrap(x), true
	}
	return x, false
}

// Wrap returns the integer in the range that is congruent to x.
func (w *Width) Wrap(x Int) Int {
	if w.Contains(x) {
		return x
	}
	_, offset := x.Sub(w.Least).DivMod(w.modulus)
	return offset.Add(w.Least)
}

// Apply is like the function [Apply], but it may return any integer that [Width.Fit]
// treats as it would the exact result, and so copes with a power or a factorial that is
// too large to compute. Then exact is false.
func (w *Width) Apply(op syntax.Op, x, y Int) (z Int, exact, ok bool) {
	if w == nil || op != syntax.Pow && op != syntax.Factorial || size(op, x, y) <= float64(w.bits)+256 {
		z, ok = Apply(op, x, y)
		return z, true, ok
	}
	switch {
	case !w.wraps:
		return w.modulus, false, true
	case op == syntax.Pow:
		return adopt(new(big.Int).Exp(x.view(), y.view(), w.modulus.view())), false, true
	case x.Cmp(Of(2*int64(w.bits))) >= 0: // x! has at least x/2 factors of two
		return Int{}, false, true
	}
	z, ok = Apply(op, x, y)
	return z, true, ok
}
