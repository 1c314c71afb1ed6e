package algebra

import (
	"math/bits"
	"slices"

	"github.com/hoare-imp/hoare/internal/integer"
)

// Elimination over the rationals makes huge numbers on the way to small answers. So it is
// done modulo a prime, and the small fractions are recovered at the end.
const (
	prime = 1<<61 - 1
	// maxCoefficient bounds a recovered numerator or denominator. A residue that stands for
	// no such fraction passes for one about once in 100,000 times.
	maxCoefficient = 1 << 22
)

// A Vector holds residues.
type Vector []uint64

// VectorOf reduces integers to residues.
func VectorOf(values []integer.Int) Vector {
	v := make(Vector, len(values))
	for i, x := range values {
		_, rest := x.DivMod(integer.Of(prime))
		n, _ := rest.Int64()
		v[i] = uint64(n)
	}
	return v
}

// Times returns the product of v and w, element by element.
func (v Vector) Times(w Vector) Vector {
	product := make(Vector, len(v))
	for i := range v {
		product[i] = mul(v[i], w[i])
	}
	return product
}

func mul(x, y uint64) uint64 {
	hi, lo := bits.Mul64(x, y)
	return reduce((hi<<3 | lo>>61) + lo&prime)
}

func reduce(x uint64) uint64 {
	if x >= prime {
		return x - prime
	}
	return x
}

func inverse(x uint64) uint64 {
	power := uint64(1)
	for e := uint64(prime - 2); e > 0; e, x = e>>1, mul(x, x) {
		if e&1 == 1 {
			power = mul(power, x)
		}
	}
	return power
}

// addMultiple adds k·w to the start of v.
func (v Vector) addMultiple(k uint64, w Vector) {
	for i, x := range w {
		v[i] = reduce(v[i] + mul(k, x))
	}
}

// A Span is the linear combinations of some independent vectors of one length. The zero
// Span has none.
type Span struct {
	// Each row is a vector that is 1 at its pivot and 0 at the earlier ones, followed by the
	// combination of the added vectors that it is.
	rows   []Vector
	pivots []int
}

// eliminate returns the row that v would be, and its pivot, which is -1 if v is in the span.
func (s *Span) eliminate(v Vector) (row Vector, pivot int) {
	row = make(Vector, len(v)+len(s.rows)+1)
	copy(row, v)
	row[len(row)-1] = 1
	for i, earlier := range s.rows {
		if k := row[s.pivots[i]]; k != 0 {
			row.addMultiple(prime-k, earlier)
		}
	}
	return row, slices.IndexFunc(row[:len(v)], func(x uint64) bool { return x != 0 })
}

// Add makes v the next vector of the basis, unless it is in the span already.
func (s *Span) Add(v Vector) (independent bool) {
	row, pivot := s.eliminate(v)
	if pivot < 0 {
		return false
	}
	k := inverse(row[pivot])
	for i := range row {
		row[i] = mul(k, row[i])
	}
	s.rows, s.pivots = append(s.rows, row), append(s.pivots, pivot)
	return true
}

// Relation returns small integers c, one for each vector of the basis and a positive one
// for v, with Σ c[i]·basis[i] + c[last]·v = 0. It returns nil if there are none.
func (s *Span) Relation(v Vector) []integer.Int {
	row, pivot := s.eliminate(v)
	if pivot >= 0 {
		return nil
	}
	residues := row[len(v):]
	numerators, denominators, common := make([]int64, len(residues)), make([]int64, len(residues)), integer.Of(1)
	for i, x := range residues {
		if numerators[i], denominators[i] = fraction(x); denominators[i] > maxCoefficient {
			return nil
		}
		d := integer.Of(denominators[i])
		common, _ = common.Mul(d).QuoRem(GCD(common, d))
	}
	relation := make([]integer.Int, len(residues))
	for i := range relation {
		relation[i], _ = common.Mul(integer.Of(numerators[i])).QuoRem(integer.Of(denominators[i]))
	}
	return relation
}

// fraction returns n and d > 0 with n ≡ d·x, and n small, by Euclid's algorithm stopped early.
func fraction(x uint64) (n, d int64) {
	earlierN, earlierD := int64(prime), int64(0)
	for n, d = int64(x), 1; n > maxCoefficient; {
		q := earlierN / n
		earlierN, n, earlierD, d = n, earlierN-q*n, d, earlierD-q*d
	}
	if d < 0 {
		return -n, -d
	}
	return n, d
}
