package smt_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/smt"
)

// A sample is a term and the value that it should have, worked out without the builder.
type sample struct {
	term  *smt.Term
	value *big.Int // 1 or 0 for a formula
}

type sampler struct {
	*smt.Builder
	*rand.Rand
	leaves []sample
}

func truth(p bool) *big.Int {
	if p {
		return big.NewInt(1)
	}
	return new(big.Int)
}

func (s sampler) number() *big.Int {
	n := big.NewInt(s.Int64N(9) - 4)
	if s.IntN(10) == 0 {
		n.Add(n, new(big.Int).Lsh(big.NewInt(s.Int64N(3)-1), 63))
	}
	return n
}

func (s sampler) integer(depth int) sample {
	if depth == 0 {
		if n := s.number(); s.IntN(3) == 0 {
			return sample{s.Number(n), n}
		}
		return s.leaves[s.IntN(len(s.leaves))]
	}
	x, y, z := s.integer(depth-1), s.integer(s.IntN(depth)), new(big.Int)
	switch op := s.IntN(9); {
	case op == 0:
		return sample{s.Sub(x.term, y.term), z.Sub(x.value, y.value)}
	case op == 1:
		return sample{s.Mul(x.term, y.term), z.Mul(x.value, y.value)}
	case op == 2 && y.value.Sign() != 0:
		return sample{s.Div(x.term, y.term), z.Div(x.value, y.value)}
	case op == 3 && y.value.Sign() != 0:
		return sample{s.Mod(x.term, y.term), z.Mod(x.value, y.value)}
	case op == 4 || op == 5:
		c := s.formula(depth - 1)
		if c.value.Sign() == 0 {
			x.value = y.value
		}
		return sample{s.Ite(c.term, x.term, y.term), x.value}
	case op == 6:
		i := s.integer(0)
		if i.value.Cmp(y.value) != 0 {
			x.value = big.NewInt(7)
		}
		return sample{s.Select(s.Store(s.Fill(7), i.term, x.term), y.term), x.value}
	}
	return sample{s.Add(x.term, y.term), z.Add(x.value, y.value)}
}

func (s sampler) formula(depth int) sample {
	if depth == 0 || s.IntN(2) == 0 {
		x, y := s.integer(depth), s.integer(depth)
		order := x.value.Cmp(y.value)
		return []sample{
			{s.Le(x.term, y.term), truth(order <= 0)},
			{s.Lt(x.term, y.term), truth(order < 0)},
			{s.Eq(x.term, y.term), truth(order == 0)},
		}[s.IntN(3)]
	}
	x, y, z := s.formula(depth-1), s.formula(depth-1), s.formula(0)
	p, q, r := x.value.Sign() != 0, y.value.Sign() != 0, z.value.Sign() != 0
	return []sample{
		{s.Not(x.term), truth(!p)},
		{s.And(x.term, y.term), truth(p && q)},
		{s.Or(x.term, y.term), truth(p || q)},
		{s.Implies(x.term, y.term), truth(!p || q)},
		{s.Eq(x.term, y.term), truth(p == q)},
		{s.Ite(x.term, y.term, z.term), truth(p && q || !p && r)},
	}[s.IntN(6)]
}

// Simplified terms must keep their value, both when numbers are put in for the variables
// and when the solver reads their text.
func TestSimplificationKeepsValues(t *testing.T) {
	session := open(t, "z3")
	for seed := range uint64(400) {
		s := sampler{Builder: smt.NewBuilder(), Rand: rand.New(rand.NewPCG(seed, 1))}
		var vars, numbers, consts []*smt.Term
		session.Push()
		for _, name := range []string{"x", "y", "z"} {
			n, c := s.number(), s.Const(name, smt.Int)
			vars, numbers, consts = append(vars, s.Var(name, smt.Int)), append(numbers, s.Number(n)), append(consts, c)
			s.leaves = append(s.leaves, sample{s.Var(name, smt.Int), n})
			session.Assert(s.Eq(c, s.Number(n)))
		}
		x := s.integer(5)
		if got := s.Substitute(x.term, vars, numbers); got != s.Number(x.value) {
			t.Fatalf("seed %d: %v folds to %v, want %v", seed, x.term, got, x.value)
		}
		requireAnswer(t, session, smt.Sat)
		values, err := session.Values(t.Context(), s.Substitute(x.term, vars, consts))
		if err != nil || values[0] == nil || values[0].Cmp(x.value) != 0 {
			t.Fatalf("seed %d: the solver makes %v of %v (%v), want %v", seed, values, x.term, err, x.value)
		}
		session.Pop()
	}
}

func TestConditionalIncrementsCancel(t *testing.T) {
	b := smt.NewBuilder()
	n := b.Const("n", smt.Int)
	x, y := n, b.Int(0)
	for k := range int64(200) {
		c := b.Lt(b.Int(k), n)
		x, y = b.Ite(c, b.Add(x, b.Int(1)), x), b.Ite(c, y, b.Add(y, b.Int(1)))
	}
	if got := b.Eq(b.Add(x, y), b.Add(n, b.Int(200))); got != b.Bool(true) {
		t.Errorf("x + y = n + 200 simplifies to a term of size %d, want true", got.Size())
	}
}

func TestSubstitutionDoesNotCapture(t *testing.T) {
	b := smt.NewBuilder()
	x, k := b.Var("x", smt.Int), b.Var("k", smt.Int)
	larger := b.Exists([]*smt.Term{k}, b.Lt(x, k))
	always := b.Forall([]*smt.Term{k}, b.Substitute(larger, []*smt.Term{x}, []*smt.Term{k}))
	if got, want := always.String(), "(forall ((k.0 Int)) (not (forall ((k.1 Int)) (<= k.1 k.0))))"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTextIsLinearInTheGraph(t *testing.T) {
	for _, quantified := range []bool{false, true} {
		b := smt.NewBuilder()
		k, a := b.Var("k", smt.Int), b.Const("a", smt.Array)
		x := b.Const("x", smt.Int)
		if quantified {
			x = k
		}
		for range 100 {
			x = b.Add(b.Select(a, x), b.Select(a, b.Neg(x))) // a tree of 2^100 nodes
		}
		var text strings.Builder
		smt.NewScript(&text).Assert(b.Forall([]*smt.Term{k}, b.Le(x, b.Int(0))))
		if text.Len() > 100*200 {
			t.Errorf("quantified %t: %d bytes for 100 levels", quantified, text.Len())
		}
	}
}

func TestTextDoesNotDependOnTheOrderOfBuilding(t *testing.T) {
	build := func(names ...string) string {
		b := smt.NewBuilder()
		var consts []*smt.Term
		for _, name := range names {
			consts = append(consts, b.Const(name, smt.Int))
		}
		return b.Mul(b.Add(consts...), b.Mul(consts[0], b.Mul(consts[1], consts[2]))).String()
	}
	if one, other := build("p", "q", "r"), build("r", "p", "q"); one != other {
		t.Errorf("%s differs from %s", one, other)
	}
}

func ExampleScript() {
	b := smt.NewBuilder()
	x := b.Const("x", smt.Int)
	var text strings.Builder
	smt.NewScript(&text).Assert(b.Lt(b.Add(x, x), b.Int(5)))
	fmt.Print(text.String())
	// Output:
	// (declare-const x.0 Int)
	// (assert (<= (* 2 x.0) 4))
}
