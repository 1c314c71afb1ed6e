package interp_test

import (
	"fmt"
	"testing"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// Each workload does work that grows with n, on integers that fit in 64 bits.
var workloads = []struct{ name, source string }{
	{"collatz", `m := n; s := 0;
		while m > 2 do
		  x := m; m := m - 1;
		  while x > 1 do
		    s := s + 1;
		    if x % 2 = 1 then x := 3 * x + 1 else x := x / 2 fi
		  od
		od`},
	{"stores", `a := [3, 1, 4, 1, 5, 9, 2, 6]; i := 0;
		while i < 100 * n do
		  a[i % len(a)], a[0] := a[0], a[i % len(a)]; i := i + 1
		od`},
	{"calls", `procedure next(a: array, x) returns (y) requires x >= 0 ensures y > x do y := x + 1 + a[0] od
		a := [0, 0]; i := 0;
		while i < 10 * n do i := next(a, i); a[1] := i od`},
	{"invariants", `a := [1, 2, 3, 4, 5, 6, 7, 8]; i := 0;
		while i < n
		  invariant 0 <= i <= n and forall p, q. 0 <= p < q < len(a) ==> a[p] < a[q]
		  decreases n - i
		do a[7] := a[7] + 1; i := i + 1 od`},
}

func runner(tb testing.TB, source string, n int64) func() *interp.Result {
	m, o := interp.New(load(tb, source, syntax.Language{})), interp.Options{Input: interp.Store{"n": interp.Int(n)}}
	return func() *interp.Result {
		result, err := m.Run(tb.Context(), o)
		if err != nil || result.Ending != interp.Finished {
			tb.Fatal(result, err)
		}
		return result
	}
}

func TestLongerRunsAllocateNoMore(t *testing.T) {
	for _, w := range workloads {
		allocations := func(n int64) float64 {
			run := runner(t, w.source, n)
			return testing.AllocsPerRun(3, func() { run() })
		}
		if short, long := allocations(10), allocations(500); long > short {
			t.Errorf("%s: %v allocations for n = 10, but %v for n = 500", w.name, short, long)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	for _, w := range workloads {
		for _, n := range []int64{1, 10_000} {
			b.Run(fmt.Sprintf("%s/%d", w.name, n), func(b *testing.B) {
				b.ReportAllocs()
				run, steps := runner(b, w.source, n), int64(0)
				for b.Loop() {
					steps += run().Steps
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(steps), "ns/step")
			})
		}
	}
}
