package smt

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
)

// A Builder makes terms. Terms of different builders must not be mixed. Its methods
// panic on operands of the wrong sort, and may be called from many goroutines.
type Builder struct {
	yes, no, zero *Term
	bytes         atomic.Int64

	mu    sync.Mutex
	terms map[uint64][]*Term
	funcs map[string]*Func
}

// NewBuilder returns a builder with no terms.
func NewBuilder() *Builder {
	b := &Builder{terms: map[uint64][]*Term{}, funcs: map[string]*Func{}}
	b.yes = b.intern(Term{op: OpTrue, sort: Bool})
	b.no = b.intern(Term{op: OpFalse, sort: Bool})
	b.zero = b.Int(0)
	return b
}

// Bool returns true or false.
func (b *Builder) Bool(value bool) *Term {
	if value {
		return b.yes
	}
	return b.no
}

// Int returns a small number.
func (b *Builder) Int(n int64) *Term { return b.Number(big.NewInt(n)) }

// Number returns a number. The caller must not change n afterwards.
func (b *Builder) Number(n *big.Int) *Term {
	return b.intern(Term{op: OpNumber, sort: Int, number: n})
}

// Const returns the unknown with this name, sort and key. The key makes a constant that
// belongs to some terms, as a Skolem constant does to its quantifier.
func (b *Builder) Const(name string, sort Sort, key ...*Term) *Term {
	return b.intern(Term{op: OpConst, sort: sort, name: name, key: slices.Clone(key)})
}

// Var returns the variable with this name and sort.
func (b *Builder) Var(name string, sort Sort) *Term {
	return b.intern(Term{op: OpVar, sort: sort, name: name})
}

// Func returns the function with this name, and whether it is new. Whoever gets a new
// function may set its Body before sharing it.
func (b *Builder) Func(name string, result Sort, params ...*Term) (f *Func, isNew bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if f, ok := b.funcs[name]; ok {
		return f, false
	}
	f = &Func{Name: name, Params: params, Result: result}
	b.funcs[name] = f
	return f, true
}

// Apply returns f(args).
func (b *Builder) Apply(f *Func, args ...*Term) *Term {
	for i, param := range f.Params {
		want(param.sort, args[i])
	}
	return b.intern(Term{op: OpApply, sort: f.Result, name: f.Name, fn: f, args: slices.Clone(args)})
}

func (b *Builder) node(op Op, sort Sort, args ...*Term) *Term {
	return b.intern(Term{op: op, sort: sort, args: args})
}

// intern returns the one term that is equal to t.
func (b *Builder) intern(t Term) *Term {
	t.hash = t.structuralHash()
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, known := range b.terms[t.hash] {
		if known.equal(&t) {
			return known
		}
	}
	made := new(Term)
	*made = t
	made.measure()
	b.bytes.Add(made.bytes())
	b.terms[t.hash] = append(b.terms[t.hash], made)
	return made
}

// Bytes estimates the memory that the builder's terms take. It never falls.
func (b *Builder) Bytes() int64 { return b.bytes.Load() }

func (t *Term) bytes() int64 {
	const wordsPerTerm, wordsPerNumber = 36, 4
	words := wordsPerTerm + len(t.args) + len(t.free)
	if t.number != nil {
		words += wordsPerNumber + len(t.number.Bits())
	}
	for _, c := range t.coefs {
		words += len(c.Bits())
	}
	return 8 * int64(words)
}

func (t *Term) equal(u *Term) bool {
	same := func(m, n *big.Int) bool { return m.Cmp(n) == 0 }
	return t.op == u.op && t.sort == u.sort && t.name == u.name && t.trigger == u.trigger &&
		slices.Equal(t.args, u.args) && slices.Equal(t.key, u.key) &&
		(t.number == nil || same(t.number, u.number)) && slices.EqualFunc(t.coefs, u.coefs, same)
}

// measure fills in the fields that follow from the arguments.
func (t *Term) measure() {
	t.size, t.ops = 1, 1<<t.op
	if t.op == OpVar {
		t.free = []*Term{t}
	}
	for _, arg := range t.args {
		t.height = max(t.height, arg.height+1)
		t.size = min(t.size+arg.size, maxSize)
		t.ops |= arg.ops
		for _, v := range arg.free {
			bound := t.op == OpForall && slices.Contains(t.args[:len(t.args)-1], v)
			if !bound && !slices.Contains(t.free, v) {
				t.free = append(t.free, v)
			}
		}
	}
}

// structuralHash is the same in every run, which hash/maphash is not: it orders the
// operands of sums and products, and so shapes what the solver is sent.
func (t *Term) structuralHash() uint64 {
	h := uint64(t.op)<<8 | uint64(len(t.sort))
	mix := func(x uint64) {
		h = (h ^ x) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	mixNumber := func(n *big.Int) {
		mix(uint64(n.Sign()))
		for _, word := range n.Bits() {
			mix(uint64(word))
		}
	}
	mix(0)
	for i := range len(t.name) {
		mix(uint64(t.name[i]))
	}
	if t.number != nil {
		mixNumber(t.number)
	}
	for _, c := range t.coefs {
		mixNumber(c)
	}
	for _, arg := range t.args {
		mix(arg.hash)
	}
	for _, k := range t.key {
		mix(k.hash)
	}
	return h
}

// Compare orders terms, lower ones first, in the same way in every run.
func Compare(t, u *Term) int {
	return cmp.Or(cmp.Compare(t.height, u.height), cmp.Compare(t.hash, u.hash))
}

func want(sort Sort, terms ...*Term) {
	for _, t := range terms {
		if t.sort != sort {
			panic(fmt.Sprintf("smt: a term of sort %s stands where %s is needed", t.sort, sort))
		}
	}
}
