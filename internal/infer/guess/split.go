package guess

import (
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/algebra"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	maxGuards   = 96
	maxPaired   = 20 // of the guards, how many are combined in twos
	maxResidues = 6  // the greatest modulus that is split on
)

// guards returns the conditions under which facts are sought, the empty one first.
func (t *table) guards(level Level) [][]atom {
	var sides, halves []atom
	split := func(atoms []atom) {
		for _, a := range atoms {
			for i, side := range sidesOf(a) {
				if sides = appendAtom(sides, side); i < 2 {
					halves = appendAtom(halves, side)
				}
			}
		}
	}
	if level >= Entered {
		split(t.flags())
		split(t.firstIteration())
	}
	if level >= Split {
		split(t.comparisons)
		sides = append(sides, t.residues()...)
		halves = append(t.residues(), halves...)
	}
	if level >= Wide {
		for i := range t.basic {
			split([]atom{{sum: sum{{i, one}}, op: syntax.Ge}})
		}
	}
	guards := [][]atom{nil}
	for _, a := range sides[:min(len(sides), maxGuards)] {
		guards = append(guards, []atom{a})
	}
	halves = halves[:min(len(halves), maxPaired)]
	for i, a := range halves {
		for _, b := range halves[i+1:] {
			if compatible(a, b) && (level >= Wide || level >= Split && a.sum.equal(b.sum) && a.op != b.op && a.modulus.Equal(b.modulus)) {
				guards = append(guards, []atom{a, b})
			}
		}
	}
	return guards
}

// sidesOf returns a comparison, its negation, and the other ways to split at its boundary.
// A loop that runs while x < n ends with x = n, which is a case of its own.
func sidesOf(a atom) []atom {
	at := func(op syntax.Op, offset int64) atom { return atom{sum: a.sum, op: op, k: a.k.Add(integer.Of(offset))} }
	switch a.op {
	case syntax.Le:
		return []atom{a, at(syntax.Ge, 1), at(syntax.Le, 1), at(syntax.Ge, 0)}
	case syntax.Ge:
		return []atom{a, at(syntax.Le, -1), at(syntax.Ge, -1), at(syntax.Le, 0)}
	}
	return []atom{at(syntax.Eq, 0), at(syntax.Ne, 0), at(syntax.Ge, 1), at(syntax.Le, -1), at(syntax.Ge, 0), at(syntax.Le, 0)}
}

// compatible reports whether two guards together say something that neither says alone.
func compatible(a, b atom) bool {
	if !a.sum.equal(b.sum) || !a.modulus.Equal(b.modulus) {
		return true
	}
	if a.op == syntax.Le {
		a, b = b, a
	}
	return a.op == syntax.Ge && b.op == syntax.Le && a.k.Cmp(b.k) <= 0
}

func (t *table) flags() (atoms []atom) {
	for i, c := range t.columns {
		if c.flag != nil {
			atoms = append(atoms, atom{sum: sum{{i, one}}, op: syntax.Eq, k: one})
		}
	}
	return atoms
}

// firstIteration returns the equations that hold on entry and not ever after, and the first
// comparison of the guard as it reads on entry, which tells whether the loop runs at all.
func (t *table) firstIteration() (atoms []atom) {
	var entry algebra.Hull
	for i, row := range t.rows {
		if t.states[i].iteration == 0 {
			entry.Add(row[:t.basic])
		}
	}
	for _, e := range slices.Backward(entry.Equations) {
		if a := equationAtom(e); t.sumVaries(a.sum) && t.oddness(a) == 0 && len(a.sum) <= 3 {
			atoms = append(atoms, a)
		}
	}
	if len(t.comparisons) == 0 {
		return atoms
	}
	guard := t.comparisons[0]
	coefficients, k := make([]integer.Int, len(t.columns)), guard.k
	for _, a := range guard.sum {
		coefficients[a.column] = a.coefficient
	}
	for _, a := range atoms {
		if factor := coefficients[a.sum[0].column]; a.sum[0].coefficient.Equal(one) {
			k = k.Sub(factor.Mul(a.k))
			for _, s := range a.sum {
				coefficients[s.column] = coefficients[s.column].Sub(factor.Mul(s.coefficient))
			}
		}
	}
	return append(appendAtom(nil, normalAtom(coefficients, guard.op, k)), atoms...)
}

// residues returns the parities of the counters, and their residues for the program's moduli.
func (t *table) residues() (atoms []atom) {
	for _, m := range sorted(append([]integer.Int{integer.Of(2)}, t.moduli...)) {
		n, _ := m.Int64()
		for i := range t.basic {
			for r := int64(0); r < n && n <= maxResidues && t.columns[i].varies; r++ {
				atoms = append(atoms, atom{sum: sum{{i, one}}, op: syntax.Eq, k: integer.Of(r), modulus: m})
			}
		}
	}
	return atoms
}
