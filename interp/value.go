package interp

import (
	"iter"
	"maps"
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// A Value is an integer, a boolean, an array, a map, or l1's skip. Values are immutable
// and may be shared between goroutines. Compare them with [Value.Equal].
//
// The zero Value stands for no value: that of an unassigned variable, or of an
// annotation that cannot be evaluated.
type Value struct {
	n    integer.Int // an integer; for a boolean, 0 or 1
	t    *table      // an array or a map
	kind kind
}

type kind uint8

const (
	noKind kind = iota
	intKind
	boolKind
	arrayKind
	mapKind
	unitKind
)

// A Store gives values to variables by name.
type Store map[string]Value

// Names returns the names in s, sorted.
func (s Store) Names() []string { return slices.Sorted(maps.Keys(s)) }

// A State gives values to variables by identity, and so tells shadowed ones apart.
type State map[*syntax.Var]Value

// Int returns the integer n.
func Int(n int64) Value { return Value{n: integer.Of(n), kind: intKind} }

// BigInt returns the integer n, and keeps no reference to it.
func BigInt(n *big.Int) Value { return number(integer.FromBig(n)) }

func number(n integer.Int) Value { return Value{n: n, kind: intKind} }

// Bool returns the boolean b.
func Bool(b bool) Value {
	if b {
		return Value{n: integer.Of(1), kind: boolKind}
	}
	return Value{kind: boolKind}
}

// Array returns the array of the given integers.
func Array(elements ...Value) Value {
	t := &table{elements: make([]integer.Int, len(elements)), frozen: true}
	for i, e := range elements {
		t.store(integer.Of(int64(i)), e.n)
	}
	return Value{t: t, kind: arrayKind}
}

// An Entry is the integer that a map holds at one key.
type Entry struct {
	Key, Value Value
}

// Map returns the map that has the given entries, and otherwise everywhere else. Of two
// entries with one key, the later counts.
func Map(otherwise Value, entries ...Entry) Value {
	t := &table{isMap: true, otherwise: otherwise.n}
	for _, e := range entries {
		t.store(e.Key.n, e.Value.n)
	}
	return Value{t: t, kind: mapKind}.freeze()
}

// Zero returns 0, false, [], {_: 0} or skip, whichever has the type t.
func Zero(t syntax.Type) Value {
	switch t {
	case syntax.Bool:
		return Bool(false)
	case syntax.Array:
		return Array()
	case syntax.Map:
		return Map(Int(0))
	case syntax.Unit:
		return Value{kind: unitKind}
	}
	return Int(0)
}

// Known reports whether v is a value at all, that is, not the zero Value.
func (v Value) Known() bool { return v.kind != noKind }

// Type returns the type of v, which is empty for the zero Value.
func (v Value) Type() syntax.Type {
	return [...]syntax.Type{"", syntax.Int, syntax.Bool, syntax.Array, syntax.Map, syntax.Unit}[v.kind]
}

// BigInt returns a fresh copy of the integer v.
func (v Value) BigInt() *big.Int { return v.n.Big() }

// Int64 returns v, if it is an integer that fits in 64 bits.
func (v Value) Int64() (n int64, ok bool) {
	n, ok = v.n.Int64()
	return n, ok && v.kind == intKind
}

// IsTrue reports whether v is the boolean true.
func (v Value) IsTrue() bool { return v.kind == boolKind && !v.n.IsZero() }

// IsFalse reports whether v is the boolean false.
func (v Value) IsFalse() bool { return v.kind == boolKind && v.n.IsZero() }

// Len returns the length of an array, and 0 for any other value.
func (v Value) Len() int {
	if v.t == nil {
		return 0
	}
	return len(v.t.elements)
}

// Elements returns the elements of an array, in a fresh slice.
func (v Value) Elements() []Value {
	elements := make([]Value, v.Len())
	for i := range elements {
		elements[i] = number(v.t.elements[i])
	}
	return elements
}

// Entries returns the value that a map has almost everywhere, and the entries that
// differ from it, sorted by key.
func (v Value) Entries() (otherwise Value, entries []Entry) {
	if v.kind != mapKind {
		return Value{}, nil
	}
	entries = make([]Entry, 0, v.t.size())
	for key, value := range v.t.entries() {
		entries = append(entries, Entry{number(key), number(value)})
	}
	slices.SortFunc(entries, func(a, b Entry) int { return a.Key.n.Cmp(b.Key.n) })
	return number(v.t.otherwise), entries
}

// At returns v[index]. It is not ok if v is an array that has no such index.
func (v Value) At(index Value) (element Value, ok bool) {
	if v.t == nil || index.kind != intKind {
		return Value{}, false
	}
	if n, ok := v.t.load(index.n); ok {
		return number(n), true
	}
	return Value{}, false
}

// With returns a copy of v that has element at index. If v is an array that has no such
// index, it returns v and false.
func (v Value) With(index, element Value) (updated Value, ok bool) {
	if _, ok := v.At(index); !ok {
		return v, false
	}
	v.t = v.t.clone()
	v.t.store(index.n, element.n)
	return v.freeze(), true
}

// Equal reports whether v and w are the same value.
func (v Value) Equal(w Value) bool {
	return v.kind == w.kind && v.n.Equal(w.n) && (v.t == w.t || v.t.equal(w.t))
}

// freeze makes v safe to keep: whoever next stores an element will copy it first.
func (v Value) freeze() Value {
	if v.t != nil && !v.t.frozen {
		v.t.frozen = true
	}
	return v
}

// integers yields the integers that v holds, a map's keys aside.
func (v Value) integers() iter.Seq[integer.Int] {
	return func(yield func(integer.Int) bool) {
		switch v.kind {
		case intKind:
			yield(v.n)
		case arrayKind:
			slices.Values(v.t.elements)(yield)
		case mapKind:
			for _, n := range v.t.entries() {
				if !yield(n) {
					return
				}
			}
			yield(v.t.otherwise)
		}
	}
}
