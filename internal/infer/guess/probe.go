package guess

import (
	"cmp"
	"context"
	"maps"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// Runs show which formulas may be true, but not which say anything: most variations of a claim
// that survive are tautologies, or weak forms of another. Probes tell. They are states of runs
// with a small change to what the loop writes, and a formula is worth the probes that it excludes.

const maxProbes = 384

// An exclusion has a bit for each probe.
type exclusion [maxProbes / 64]uint64

func (x exclusion) size() (n int) {
	for _, word := range x {
		n += bits.OnesCount64(word)
	}
	return n
}

func (x exclusion) within(y exclusion) bool {
	for i := range x {
		if x[i]&^y[i] != 0 {
			return false
		}
	}
	return true
}

// distinctive returns the formulas that exclude a probe, and not only what one of the others does.
// Those that are known are among the others.
func (l *Loop) distinctive(ctx context.Context, formulas, known []*Fact) (kept []*Fact) {
	if len(formulas) == 0 || len(l.states) == 0 {
		return formulas
	}
	probes, excluded := l.probes(), map[*Fact]exclusion{}
	for _, f := range slices.Concat(known, formulas) {
		var x exclusion
		test := l.tester(ctx, f.Expr)
		for i, probe := range probes {
			if ctx.Err() == nil && test(probe).IsFalse() {
				x[i/64] |= 1 << (i % 64)
			}
		}
		excluded[f] = x
	}
	formulas = slices.SortedStableFunc(slices.Values(formulas), func(f, g *Fact) int {
		return cmp.Or(excluded[g].size()-excluded[f].size(), f.Cost-g.Cost, formula.Size(f.Expr)-formula.Size(g.Expr))
	})
	for _, f := range formulas {
		// A formula that excludes more must not be much dearer, as it may be true by chance.
		covers := func(g *Fact) bool { return excluded[f].within(excluded[g]) && g.Cost <= f.Cost+1 }
		if f.Cost <= costWritten && !formula.Any(f.Expr, formula.IsQuantifier) ||
			excluded[f].size() > 0 && !slices.ContainsFunc(kept, covers) && !slices.ContainsFunc(known, covers) {
			kept = append(kept, f)
		}
	}
	return kept
}

func (l *Loop) probes() (probes []*state) {
	written := slices.DeleteFunc(slices.Clone(l.vars), func(v *syntax.Var) bool { return !l.changed[v] })
	random := rand.New(rand.NewPCG(seed, 3))
	for n := 0; n < maxProbes && len(written) > 0; n++ {
		from := l.shuffled[n%len(l.shuffled)]
		probe := &state{now: maps.Clone(from.now), old: from.old}
		for range 1 + n%2 {
			if v := written[random.IntN(len(written))]; probe.now[v].Known() {
				probe.now[v] = nudged(probe.now[v], random)
			}
		}
		probes = append(probes, probe)
	}
	return probes
}

// nudged returns an integer that is a little off, or an array with one element changed or two swapped.
func nudged(v interp.Value, random *rand.Rand) interp.Value {
	step := []int64{1, -1, 1, -1, 2, -2}[random.IntN(6)]
	plus := func(x interp.Value, n int64) interp.Value {
		return interp.BigInt(new(big.Int).Add(x.BigInt(), big.NewInt(n)))
	}
	switch v.Type() {
	case syntax.Bool:
		return interp.Bool(v.IsFalse())
	case syntax.Int:
		return plus(v, step)
	}
	const mapKeys = 6
	index := func() interp.Value { return interp.Int(random.Int64N(int64(cmp.Or(v.Len(), mapKeys)))) }
	i, j := index(), index()
	x, ok := v.At(i)
	y, _ := v.At(j)
	switch {
	case !ok:
	case x.Equal(y) || random.IntN(2) == 0:
		v, _ = v.With(i, plus(x, step<<random.IntN(12)))
	default:
		v, _ = v.With(i, y)
		v, _ = v.With(j, x)
	}
	return v
}
