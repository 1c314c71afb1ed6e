package refute

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// A Sampler draws inputs and choices for one procedure, deterministically from a seed.
type Sampler struct {
	repairer
	constants []integer.Int
	drawn     uint64
}

// NewSampler returns a Sampler for a procedure of p, or for the main program if that is nil.
func NewSampler(p *syntax.Program, procedure *syntax.Procedure, seed uint64) *Sampler {
	if procedure == nil {
		procedure = p.Main
	}
	return newSampler(p, interp.New(p), procedure, constantsOf(p), seed)
}

func newSampler(p *syntax.Program, m *interp.Machine, procedure *syntax.Procedure, constants []integer.Int, seed uint64) *Sampler {
	return &Sampler{repairer: newRepairer(p, m, procedure, seed), constants: constants}
}

// constantsOf returns the program's literals, sorted and each once.
func constantsOf(p *syntax.Program) []integer.Int {
	constants := []integer.Int{{}}
	visit := func(n syntax.Node) bool {
		if n, ok := n.(*syntax.Number); ok {
			constants = append(constants, integer.FromBig(n.Value))
		}
		return true
	}
	syntax.Inspect(p.Main, visit)
	for _, procedure := range p.Procedures {
		syntax.Inspect(procedure, visit)
	}
	for _, f := range p.Functions {
		syntax.Inspect(f, visit)
	}
	slices.SortFunc(constants, integer.Int.Cmp)
	return slices.CompactFunc(constants, integer.Int.Equal)
}

// Input returns a value for each input. They are likely to meet the precondition, but may not.
func (s *Sampler) Input(ctx context.Context) interp.Store {
	s.drawn++
	state := make(interp.State, len(s.procedure.Inputs))
	// The first inputs are all small; then one in two, and at last one in eight.
	switch n := s.drawn - 1; {
	case n < 16:
		s.small(state, n)
	case n < 2048 && n%2 == 0:
		s.small(state, 8+n/2)
	case n >= 2048 && n%8 == 0:
		s.small(state, 776+n/8)
	default:
		g := s.generator(s.random)
		for _, v := range s.procedure.Inputs {
			state[v] = g.value(v.Type)
		}
	}
	// A run may fail before it gets to a later assume, so some inputs ignore those.
	s.repair(ctx, state, pick(s.random, s.binding, len(s.conditions), s.binding+s.random.IntN(len(s.conditions)-s.binding+1)))
	input := make(interp.Store, len(state))
	for _, v := range s.procedure.Inputs {
		input[v.Name] = state[v]
		s.work += 40 + 10*int64(state[v].Len())
	}
	return input
}

// small sets the nth input in order. It deals the bits of n out to the variables in turn.
func (s *Sampler) small(state interp.State, n uint64) {
	inputs := s.procedure.Inputs
	ranks := make([]int64, len(inputs))
	for round := 0; n > 0 && round < 32; round++ {
		for i, v := range inputs {
			if v.Type != syntax.Bool || round == 0 {
				ranks[i] |= int64(n&1) << round
				n >>= 1
			}
		}
	}
	for i, v := range inputs {
		state[v] = s.ranked(v.Type, ranks[i])
	}
}

// zigzag counts 0, 1, -1, 2, -2 and so on.
func zigzag(rank int64) integer.Int {
	if rank%2 == 0 {
		return integer.Of(-rank / 2)
	}
	return integer.Of(rank/2 + 1)
}

func (s *Sampler) ranked(t syntax.Type, rank int64) interp.Value {
	switch t {
	case syntax.Bool:
		return interp.Bool(rank == 1)
	case syntax.Int:
		return valueOf(s.width.Wrap(zigzag(rank)))
	}
	var elements []interp.Value
	for ; rank > 0 && s.fitsLength(len(elements)+1); rank = (rank - 1) / 3 {
		elements = append(elements, valueOf(s.width.Wrap(zigzag((rank-1)%3))))
	}
	v, _ := interp.Array(elements...).As(t)
	return v
}

// Chooser returns a way to make the choices of one run. Each has its own bias, so that
// some runs stay long in a "while *".
func (s *Sampler) Chooser() interp.Chooser { return s.chooser(s.random.Uint64()) }

func (s *Sampler) chooser(seed uint64) interp.Chooser {
	var g *generator
	var odds map[syntax.Node]float64
	return func(at syntax.Node, v *syntax.Var) interp.Value {
		if g == nil {
			g, odds = s.generator(rand.New(rand.NewPCG(seed, 1))), map[syntax.Node]float64{}
		}
		if v != nil && v.Type != syntax.Bool {
			return g.value(v.Type)
		}
		if odds[at] == 0 {
			odds[at] = pick(g.random, 0.5, 0.5, 0.5, 0.8, 0.9, 0.97, 0.995, 0.9995, 0.2, 0.01)
		}
		return interp.Bool(g.random.Float64() < odds[at])
	}
}

func pick[T any](random *rand.Rand, among ...T) T { return among[random.IntN(len(among))] }

// A generator draws the values of one run in one style, since bugs need values that go
// together: all negative, all sorted, or of one length.
type generator struct {
	*Sampler
	random   *rand.Rand
	scale    int64
	sign     int // -1 or 1 to keep to one side of zero
	special  int // in eighths, how often a value is a boundary or echoes an earlier one
	length   int
	order    int // 1 for ascending arrays, -1 for descending ones
	integers []integer.Int
	previous []interp.Value // the elements of the latest array
}

func (s *Sampler) generator(random *rand.Rand) *generator {
	return &generator{
		Sampler: s, random: random,
		scale:   pick[int64](random, 1, 2, 3, 5, 5, 10, 10, 10, 30, 30, 100, 100, 1000, 10_000, 1_000_000),
		sign:    pick(random, 0, 0, 0, 1, 1, 1, 1, -1),
		special: pick(random, 0, 1, 2, 4, 8),
		length:  random.IntN(pick(random, 3, 4, 5, 5, 7, 9, 13, 40)),
		order:   pick(random, 0, 0, 0, 1, 1, -1),
	}
}

func (g *generator) value(t syntax.Type) interp.Value {
	switch t {
	case syntax.Bool:
		return interp.Bool(g.random.IntN(2) == 0)
	case syntax.Int:
		if g.previous != nil && g.random.IntN(3) == 0 { // an index or a length
			return valueOf(g.width.Wrap(integer.Of(g.random.Int64N(int64(len(g.previous)) + 1))))
		}
		return valueOf(g.integer())
	case syntax.Array:
		return interp.Array(g.elements()...)
	}
	otherwise, first := interp.Int(0), pick[int64](g.random, 0, 0, 0, 0, 1, -2)
	if g.random.IntN(3) == 0 {
		otherwise = valueOf(g.integer())
	}
	var entries []interp.Entry
	for i, element := range g.elements() {
		entries = append(entries, interp.Entry{Key: interp.Int(first + int64(i)), Value: element})
	}
	if g.random.IntN(4) == 0 {
		entries = append(entries, interp.Entry{Key: valueOf(g.integer()), Value: valueOf(g.integer())})
	}
	if g.order > 0 && len(entries) > 0 && g.random.IntN(2) == 0 {
		otherwise = entries[len(entries)-1].Value
	}
	return interp.Map(otherwise, entries...)
}

func (g *generator) elements() []interp.Value {
	if g.previous != nil && g.random.IntN(6) == 0 { // a permutation
		g.random.Shuffle(len(g.previous), func(i, j int) { g.previous[i], g.previous[j] = g.previous[j], g.previous[i] })
		return g.previous
	}
	length := g.length
	if g.random.IntN(4) == 0 {
		length = g.random.IntN(length + 3)
	}
	var numbers []integer.Int
	for len(numbers) < length && g.fitsLength(len(numbers)+1) {
		numbers = append(numbers, g.integer())
	}
	if g.order != 0 {
		slices.SortFunc(numbers, func(a, b integer.Int) int { return g.order * a.Cmp(b) })
	}
	g.previous = make([]interp.Value, len(numbers))
	for i, n := range numbers {
		g.previous[i] = valueOf(n)
	}
	return g.previous
}

func (g *generator) integer() integer.Int {
	n := integer.Of(g.random.Int64N(g.scale + 1))
	if g.random.IntN(8) < g.special {
		n = g.boundary().Add(integer.Of(pick[int64](g.random, 0, 0, 0, 1, -1)))
	} else if g.sign < 0 || g.sign == 0 && g.random.IntN(2) == 0 {
		n = n.Neg()
	}
	n = g.width.Wrap(n)
	if len(g.integers) < 64 {
		g.integers = append(g.integers, n)
	}
	return n
}

// boundary returns an integer at which the program is likely to change its behaviour.
func (g *generator) boundary() integer.Int {
	a, b := pick(g.random, g.constants...), pick(g.random, g.constants...)
	switch kind := g.random.IntN(16); {
	case kind < 4 && len(g.integers) > 0:
		return pick(g.random, g.integers...)
	case kind < 8 && g.width != nil:
		half, _ := g.width.Greatest.QuoRem(integer.Of(2))
		return pick(g.random, g.width.Least, g.width.Greatest, half.Add(integer.Of(1)))
	case kind == 8:
		power := integer.FromBig(new(big.Int).Lsh(big.NewInt(1), pick[uint](g.random, 8, 16, 31, 32, 63, 64, 66)))
		return pick(g.random, power, power, power.Neg())
	case kind == 9 || kind == 10:
		op := pick(g.random, syntax.Add, syntax.Sub, syntax.Mul, syntax.Quo, syntax.Quo, syntax.Pow)
		if integer.Cost(op, a, b) < 500 {
			a, _ = integer.Apply(op, a, b)
		}
		return pick(g.random, a, a.Neg())
	case kind == 11:
		return a.Neg()
	}
	return a
}

func valueOf(n integer.Int) interp.Value {
	if small, ok := n.Int64(); ok {
		return interp.Int(small)
	}
	return interp.BigInt(n.Big())
}

func integerOf(v interp.Value) integer.Int {
	if small, ok := v.Int64(); ok {
		return integer.Of(small)
	}
	return integer.FromBig(v.BigInt())
}

// Example completes a partial input with values that look ordinary, and that are likely to
// meet the precondition.
func Example(p *syntax.Program, procedure *syntax.Procedure, given interp.Store) interp.Store {
	r := newRepairer(p, interp.New(p), procedure, 0)
	state := interp.State{}
	for _, v := range procedure.Inputs {
		value, err := given[v.Name].As(v.Type)
		if err == nil {
			r.fixed = append(r.fixed, v)
		} else if value, _ = interp.ParseValue(examples[v.Type], v.Type); !r.admits(value) {
			value = interp.Zero(v.Type)
		}
		state[v] = value
	}
	r.repair(context.Background(), state, r.binding, r.fixed...)
	input := interp.Store{}
	for v, value := range state {
		input[v.Name] = value
	}
	return input
}

var examples = map[syntax.Type]string{syntax.Int: "3", syntax.Bool: "true", syntax.Array: "[1,2,3]", syntax.Map: "{0:5,_:0}"}
