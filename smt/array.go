package smt

// maxSkippedStores bounds the search for an element among earlier stores.
const maxSkippedStores = 256

// Select returns a[i].
func (b *Builder) Select(a, i *Term) *Term {
	want(Array, a)
	want(Int, i)
	for n := 0; a.op == OpStore && n < maxSkippedStores; n++ {
		d := difference(a.args[1], i)
		if len(d.atoms) > 0 {
			break
		}
		if d.constant.Sign() == 0 {
			return a.args[2]
		}
		a = a.args[0]
	}
	if a.op == OpFill {
		return a.args[0]
	}
	return b.node(OpSelect, Int, a, i)
}

// Store returns the array that has v at i and is like a elsewhere.
func (b *Builder) Store(a, i, v *Term) *Term {
	want(Array, a)
	want(Int, i, v)
	if a.op == OpStore && a.args[1] == i {
		a = a.args[0]
	}
	return b.node(OpStore, Array, a, i, v)
}

// Fill returns the array that has the number n everywhere.
func (b *Builder) Fill(n int64) *Term { return b.node(OpFill, Array, b.Int(n)) }
