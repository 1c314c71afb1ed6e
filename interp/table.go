package interp

import (
	"iter"
	"maps"
	"slices"

	"github.com/hoare-imp/hoare/internal/integer"
)

// A table holds an array or a map. While a single variable refers to it, elements are
// stored in place. Before anything else keeps a reference, it is frozen for good.
type table struct {
	elements []integer.Int

	// A map has no entry equal to otherwise, so equal maps have equal entries.
	isMap     bool
	otherwise integer.Int
	near      map[int64]integer.Int
	far       map[string][2]integer.Int // keys beyond 64 bits, with their values

	widest  int // the bits of the largest integer beyond a word that it has held
	frozen  bool
	version int64 // counts the stores, so that the memo of calls can tell contents apart
}

func farKey(key integer.Int) string { return key.Big().Text(16) }

func (t *table) load(index integer.Int) (integer.Int, bool) {
	i, small := index.Int64()
	switch {
	case !t.isMap:
		if !small || uint64(i) >= uint64(len(t.elements)) {
			return integer.Int{}, false
		}
		return t.elements[i], true
	case small:
		if n, ok := t.near[i]; ok {
			return n, true
		}
	default:
		if entry, ok := t.far[farKey(index)]; ok {
			return entry[1], true
		}
	}
	return t.otherwise, true
}

// store reports whether the index is in range.
func (t *table) store(index, n integer.Int) bool {
	i, small := index.Int64()
	t.version++
	if !n.IsSmall() {
		t.widest = max(t.widest, n.BitLen())
	}
	switch {
	case !t.isMap:
		if !small || uint64(i) >= uint64(len(t.elements)) {
			return false
		}
		t.elements[i] = n
	case small && n.Equal(t.otherwise):
		delete(t.near, i)
	case small:
		if t.near == nil {
			t.near = map[int64]integer.Int{}
		}
		t.near[i] = n
	case n.Equal(t.otherwise):
		delete(t.far, farKey(index))
	default:
		if t.far == nil {
			t.far = map[string][2]integer.Int{}
		}
		t.far[farKey(index)] = [2]integer.Int{index, n}
	}
	return true
}

// size returns the number of elements or entries.
func (t *table) size() int {
	if t == nil {
		return 0
	}
	return len(t.elements) + len(t.near) + len(t.far)
}

// entries yields a map's entries in no particular order.
func (t *table) entries() iter.Seq2[integer.Int, integer.Int] {
	return func(yield func(key, value integer.Int) bool) {
		for key, n := range t.near {
			if !yield(integer.Of(key), n) {
				return
			}
		}
		for _, entry := range t.far {
			if !yield(entry[0], entry[1]) {
				return
			}
		}
	}
}

func (t *table) clone() *table {
	return &table{
		elements: slices.Clone(t.elements),
		isMap:    t.isMap, otherwise: t.otherwise, near: maps.Clone(t.near), far: maps.Clone(t.far), widest: t.widest,
	}
}

func (t *table) equal(u *table) bool {
	return slices.EqualFunc(t.elements, u.elements, integer.Int.Equal) &&
		t.otherwise.Equal(u.otherwise) &&
		maps.EqualFunc(t.near, u.near, integer.Int.Equal) &&
		maps.EqualFunc(t.far, u.far, func(a, b [2]integer.Int) bool { return a[1].Equal(b[1]) })
}

// permutes reports whether two arrays have the same elements, equally often.
func (t *table) permutes(u *table) bool {
	if len(t.elements) != len(u.elements) {
		return false
	}
	a, b := slices.Clone(t.elements), slices.Clone(u.elements)
	slices.SortFunc(a, integer.Int.Cmp)
	slices.SortFunc(b, integer.Int.Cmp)
	return slices.EqualFunc(a, b, integer.Int.Equal)
}

// count returns how many of an array's indices k have lo <= k < hi and the element v.
func (t *table) count(lo, hi, v integer.Int) int64 {
	clamp := func(n integer.Int) int64 {
		i, _ := n.Max(integer.Int{}).Min(integer.Of(int64(len(t.elements)))).Int64()
		return i
	}
	var n int64
	for k, end := clamp(lo), clamp(hi); k < end; k++ {
		if t.elements[k].Equal(v) {
			n++
		}
	}
	return n
}
