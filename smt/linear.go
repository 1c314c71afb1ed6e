package smt

import (
	"math/big"
	"slices"
)

const (
	// maxAddends is the length from which a sum is added to as a whole rather than
	// copied, so that a run of n additions takes linear space.
	maxAddends = 32
	// maxExpansions bounds the work of opening such nested sums again in a comparison.
	maxExpansions = 256
)

var (
	bigZero     = new(big.Int)
	bigOne      = big.NewInt(1)
	bigMinusOne = big.NewInt(-1)
)

// A linear is constant + Σ coefs[i]·atoms[i], with the atoms in the order of [Compare]
// and no coefficient zero.
type linear struct {
	constant *big.Int
	atoms    []*Term
	coefs    []*big.Int
}

func linearOf(t *Term) linear {
	want(Int, t)
	switch {
	case t.op == OpNumber:
		return linear{constant: t.number}
	case t.op == OpSum && len(t.args) < maxAddends:
		return linear{t.number, t.args, t.coefs}
	}
	return linear{bigZero, []*Term{t}, []*big.Int{bigOne}}
}

// plus returns l + k·m.
func (l linear) plus(k *big.Int, m linear) linear {
	scaled := func(c *big.Int) *big.Int {
		if k == bigOne {
			return c
		}
		return new(big.Int).Mul(k, c)
	}
	sum := linear{constant: new(big.Int).Add(l.constant, scaled(m.constant))}
	i := 0
	for j, atom := range m.atoms {
		for ; i < len(l.atoms) && Compare(l.atoms[i], atom) < 0; i++ {
			sum.append(l.coefs[i], l.atoms[i])
		}
		c := scaled(m.coefs[j])
		if i < len(l.atoms) && l.atoms[i] == atom {
			c = new(big.Int).Add(c, l.coefs[i])
			i++
		}
		sum.append(c, atom)
	}
	for ; i < len(l.atoms); i++ {
		sum.append(l.coefs[i], l.atoms[i])
	}
	return sum
}

func (l *linear) append(c *big.Int, atom *Term) {
	if c.Sign() != 0 {
		l.atoms, l.coefs = append(l.atoms, atom), append(l.coefs, c)
	}
}

func (l linear) times(k *big.Int) linear { return linear{constant: bigZero}.plus(k, l) }

// shared returns the addends that l and m have in common.
func (l linear) shared(m linear) linear {
	both := linear{constant: bigZero}
	for i, atom := range l.atoms {
		if j := slices.Index(m.atoms, atom); j >= 0 && l.coefs[i].Cmp(m.coefs[j]) == 0 {
			both.append(l.coefs[i], atom)
		}
	}
	return both
}

// expanded opens the sums nested in l, highest first, if that makes l short.
func (l linear) expanded() linear {
	open := l
	for range maxExpansions {
		i := len(open.atoms) - 1
		for i >= 0 && open.atoms[i].op != OpSum {
			i--
		}
		if i < 0 {
			if len(open.atoms) < maxAddends {
				return open
			}
			break
		}
		inner, k := open.atoms[i], open.coefs[i]
		open = open.plus(new(big.Int).Neg(k), linearOf(inner)).plus(k, linear{inner.number, inner.args, inner.coefs})
	}
	return l
}

func (b *Builder) sum(l linear) *Term {
	switch {
	case len(l.atoms) == 0:
		return b.Number(l.constant)
	case len(l.atoms) == 1 && l.constant.Sign() == 0 && l.coefs[0].Cmp(bigOne) == 0:
		return l.atoms[0]
	}
	return b.intern(Term{op: OpSum, sort: Int, number: l.constant, args: l.atoms, coefs: l.coefs})
}
