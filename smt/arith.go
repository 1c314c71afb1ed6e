package smt

import (
	"math/big"
	"slices"
)

// maxFoldedBits is the size of the largest product that is worked out.
const maxFoldedBits = 1 << 18

// Add returns the sum of xs.
func (b *Builder) Add(xs ...*Term) *Term {
	total := linear{constant: bigZero}
	for _, x := range xs {
		total = total.plus(bigOne, linearOf(x))
	}
	return b.sum(total)
}

// Sub returns x - y.
func (b *Builder) Sub(x, y *Term) *Term { return b.sum(linearOf(x).plus(bigMinusOne, linearOf(y))) }

// Neg returns -x.
func (b *Builder) Neg(x *Term) *Term { return b.Sub(b.zero, x) }

// Mul returns x · y. A number is multiplied into a sum; nothing else is multiplied out.
func (b *Builder) Mul(x, y *Term) *Term {
	want(Int, x, y)
	j, xs := factors(x)
	k, ys := factors(y)
	if j.BitLen()+k.BitLen() > maxFoldedBits {
		return b.node(OpMul, Int, x, y)
	}
	all := slices.Concat(xs, ys)
	if len(all) > maxSpliced {
		all = []*Term{b.product(xs), b.product(ys)}
	}
	slices.SortFunc(all, Compare)
	return b.sum(linearOf(b.product(all)).times(new(big.Int).Mul(j, k)))
}

// factors takes t apart into a number and the other factors.
func factors(t *Term) (*big.Int, []*Term) {
	k := bigOne
	if t.op == OpSum && len(t.args) == 1 && t.number.Sign() == 0 {
		k, t = t.coefs[0], t.args[0]
	}
	switch t.op {
	case OpNumber:
		return t.number, nil
	case OpMul:
		return k, t.args
	}
	return k, []*Term{t}
}

func (b *Builder) product(factors []*Term) *Term {
	switch len(factors) {
	case 0:
		return b.Int(1)
	case 1:
		return factors[0]
	}
	return b.node(OpMul, Int, factors...)
}

// Div returns the Euclidean quotient of x and y, which is unspecified if y is 0.
func (b *Builder) Div(x, y *Term) *Term {
	if quotient, _, ok := b.divideExactly(x, y); ok {
		return quotient
	}
	return b.node(OpDiv, Int, x, y)
}

// Mod returns the Euclidean remainder of x and y, which is unspecified if y is 0.
func (b *Builder) Mod(x, y *Term) *Term {
	if _, remainder, ok := b.divideExactly(x, y); ok {
		return remainder
	}
	return b.node(OpMod, Int, x, y)
}

// divideExactly divides if y is a number that divides all the coefficients of x:
//
//	(y·q + c) div y = q + c div y        (y·q + c) mod y = c mod y
func (b *Builder) divideExactly(x, y *Term) (quotient, remainder *Term, ok bool) {
	want(Int, x, y)
	if y.op != OpNumber || y == b.zero {
		return nil, nil, false
	}
	l := linearOf(x)
	whole, rest := new(big.Int).DivMod(l.constant, y.number, new(big.Int))
	q := linear{constant: whole}
	for i, c := range l.coefs {
		k, left := new(big.Int).QuoRem(c, y.number, new(big.Int))
		if left.Sign() != 0 {
			return nil, nil, false
		}
		q.append(k, l.atoms[i])
	}
	return b.sum(q), b.Number(rest), true
}

// Le returns x ≤ y.
func (b *Builder) Le(x, y *Term) *Term { return b.atMostZero(difference(x, y)) }

// Lt returns x < y.
func (b *Builder) Lt(x, y *Term) *Term {
	return b.atMostZero(difference(x, y).plus(bigOne, linear{constant: bigOne}))
}

func difference(x, y *Term) linear {
	return linearOf(x).plus(bigMinusOne, linearOf(y)).expanded()
}

func (b *Builder) atMostZero(d linear) *Term {
	if len(d.atoms) == 0 {
		return b.Bool(d.constant.Sign() <= 0)
	}
	return b.node(OpLe, Bool, b.sum(d), b.zero)
}

func (b *Builder) integerEq(x, y *Term) *Term {
	d := difference(x, y)
	if len(d.atoms) == 0 {
		return b.Bool(d.constant.Sign() == 0)
	}
	if d.coefs[0].Sign() < 0 {
		d = d.times(bigMinusOne)
	}
	return b.node(OpEq, Bool, b.sum(d), b.zero)
}

// integerIte keeps what the branches share outside the choice, so that a run of
// conditional increments is one flat sum rather than a tower:
//
//	ite(c, s + x, s + y) = s + ite(c, x, y)        ite(c, m, n) = n + (m - n)·ite(c, 1, 0)
func (b *Builder) integerIte(c, x, y *Term) *Term {
	then, otherwise := linearOf(x), linearOf(y)
	shared := then.shared(otherwise)
	then, otherwise = then.plus(bigMinusOne, shared), otherwise.plus(bigMinusOne, shared)
	if len(then.atoms)+len(otherwise.atoms) > 0 {
		return b.sum(shared.plus(bigOne, linearOf(b.node(OpIte, Int, c, b.sum(then), b.sum(otherwise)))))
	}
	step := new(big.Int).Sub(then.constant, otherwise.constant)
	indicator := b.node(OpIte, Int, c, b.Int(1), b.zero)
	return b.sum(shared.plus(bigOne, otherwise).plus(step, linearOf(indicator)))
}
