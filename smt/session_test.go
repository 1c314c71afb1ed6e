package smt_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/hoare-imp/hoare/smt"
)

func open(t *testing.T, solver string) *smt.Session {
	t.Helper()
	pool := smt.NewPool(solver, 1)
	t.Cleanup(pool.Close)
	session, err := pool.Open(t.Context(), smt.SessionOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return session
}

func requireAnswer(t *testing.T, session *smt.Session, want smt.Answer) {
	t.Helper()
	if got, err := session.Check(t.Context(), 1_000_000); got != want || err != nil {
		t.Fatalf("got %s, %v; want %s", got, err, want)
	}
}

// Whatever one session leaves asserted, the next one on that process starts with nothing.
func TestSessionsDoNotLeak(t *testing.T) {
	kinds := []smt.SessionOptions{
		{}, {Fresh: true}, {Tuning: smt.Tuning{Arithmetic: smt.Classic, ModelBased: true}},
		{Fresh: true, Tuning: smt.Tuning{Arithmetic: smt.Algebraic, Seed: 3}},
	}
	for _, solver := range []string{"z3", "cvc5"} {
		pool := smt.NewPool(solver, 1)
		t.Cleanup(pool.Close)
		b := smt.NewBuilder()
		x := b.Const("x", smt.Int)
		for i := range len(kinds) * len(kinds) * 2 {
			pair := []int{i / 2 / len(kinds), i / 2 % len(kinds)}
			session, err := pool.Open(t.Context(), kinds[pair[i%2]])
			if err != nil {
				t.Fatal(err)
			}
			session.Assert(b.Eq(x, b.Int(int64(i))))
			requireAnswer(t, session, smt.Sat)
			session.Push()
			session.Assert(b.Bool(false))
			requireAnswer(t, session, smt.Unsat)
			session.Push() // never sent
			session.Close()
		}
	}
}

func TestBudgetEndsAHardQuery(t *testing.T) {
	for _, solver := range []string{"z3", "cvc5"} {
		session, b := open(t, solver), smt.NewBuilder()
		var cubes []*smt.Term
		session.Push()
		for _, name := range []string{"x", "y", "z"} {
			c := b.Const(name, smt.Int)
			session.Assert(b.Lt(b.Int(0), c))
			cubes = append(cubes, b.Mul(c, b.Mul(c, c)))
		}
		session.Assert(b.Eq(b.Add(cubes[0], cubes[1]), cubes[2]))
		if got, err := session.Check(t.Context(), 2000); got != smt.Unknown || err != nil {
			t.Fatalf("%s: got %s, %v; want unknown", solver, got, err)
		}
		session.Pop()
		requireAnswer(t, session, smt.Sat)
	}
}

func TestDefinitions(t *testing.T) {
	session, b := open(t, "z3"), smt.NewBuilder()
	n, x := b.Var("n", smt.Int), b.Const("x", smt.Int)
	triangle, _ := b.Func("triangle", smt.Int, n)
	triangle.Body = b.Ite(b.Le(n, b.Int(0)), b.Int(0), b.Add(n, b.Apply(triangle, b.Sub(n, b.Int(1)))))
	session.Define(triangle)
	session.Assert(b.Eq(b.Apply(triangle, x), b.Int(10)))
	requireAnswer(t, session, smt.Sat)
	if values, err := session.Values(t.Context(), x); err != nil || values[0].Int64() != 4 {
		t.Errorf("got %v, %v; want 4", values, err)
	}
}

func Example() {
	ctx := context.Background()
	pool := smt.NewPool("z3", 1)
	defer pool.Close()
	session, err := pool.Open(ctx, smt.SessionOptions{})
	if err != nil {
		fmt.Println(err)
		return
	}
	defer session.Close()

	b := smt.NewBuilder()
	x := b.Const("x", smt.Int)
	session.Assert(b.Eq(b.Mul(b.Int(3), x), b.Int(-21)))
	fmt.Println(session.Check(ctx, 100_000))
	fmt.Println(session.Values(ctx, x))
	// Output:
	// sat <nil>
	// [-7] <nil>
}
