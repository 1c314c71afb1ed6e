package smt

import "testing"

func TestSolveHorn(t *testing.T) {
	pool := NewPool("z3", 1)
	defer pool.Close()
	b := NewBuilder()
	x := b.Var("x", Int)
	inv, _ := b.Func("inv", Bool, x)
	all := func(p, q *Term) *Term { return b.Forall([]*Term{x}, b.Implies(p, q)) }
	solve := func(claim *Term) []*Term {
		t.Helper()
		bodies, err := pool.SolveHorn(t.Context(), b, []*Func{inv}, []*Term{
			b.Apply(inv, b.Int(0)),
			all(b.And(b.Apply(inv, x), b.Lt(x, b.Int(10))), b.Apply(inv, b.Add(x, b.Int(1)))),
			all(b.Apply(inv, x), claim),
		}, 1_000_000)
		if err != nil {
			t.Fatal(err)
		}
		return bodies
	}
	bodies := solve(b.Le(x, b.Int(10)))
	if len(bodies) != 1 {
		t.Fatalf("got %v, want one body", bodies)
	}
	for n := range int64(13) {
		if got := b.Substitute(bodies[0], inv.Params, []*Term{b.Int(n)}); got != b.Bool(n <= 10) {
			t.Errorf("%v is %v at %d", bodies[0], got, n)
		}
	}
	if bodies := solve(b.Le(x, b.Int(9))); bodies != nil {
		t.Errorf("got %v for a false claim", bodies)
	}

	// The process must be fit for ordinary queries afterwards.
	s, err := pool.Open(t.Context(), SessionOptions{})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	s.Assert(b.Eq(b.Select(b.Const("a", Array), b.Int(0)), b.Int(1)))
	if answer, err := s.Check(t.Context(), 100_000); answer != Sat {
		t.Errorf("got %s, %v", answer, err)
	}
}
