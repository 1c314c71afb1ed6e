package algebra

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/hoare-imp/hoare/internal/integer"
)

func point(xs ...int64) []integer.Int {
	p := make([]integer.Int, len(xs))
	for i, x := range xs {
		p[i] = integer.Of(x)
	}
	return p
}

func TestHullKeepsJustTheEquationsOfItsPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var h Hull
	for n := range 20 {
		i, j := random.Int64N(1<<40), random.Int64N(1<<40)
		p := point(3*i-2*j+7, 5, 2*i, j)
		h.Add(p)
		if want := max(4-n, 2); len(h.Equations) != want {
			t.Fatalf("after %d points there are %d equations, want %d", n+1, len(h.Equations), want)
		}
		for _, e := range h.Equations {
			if !e.Excess(p).IsZero() {
				t.Fatalf("%v is false of %v", e, p)
			}
		}
	}
	e := h.Equations[0]
	if got := fmt.Sprint(e.Coefficients, e.Constant); got != "[2 0 -3 4] 14" && got != "[-2 0 3 -4] -14" {
		t.Errorf("the first equation is %s, want 2·x0 - 3·x2 + 4·x3 = 14", got)
	}
}

func TestSpanRecoversFractions(t *testing.T) {
	var ones, ns, sums, powers []integer.Int
	power := integer.Of(1)
	for n := int64(-1 << 40); len(ns) < 12; n += 1 << 37 {
		x := integer.Of(n)
		sum, _ := x.Mul(x.Add(integer.Of(1))).QuoRem(integer.Of(2))
		power = power.Mul(integer.Of(1000))
		ones, ns, sums, powers = append(ones, integer.Of(1)), append(ns, x), append(sums, sum), append(powers, power)
	}
	var s Span
	n := VectorOf(ns)
	if !s.Add(VectorOf(ones)) || !s.Add(n) || !s.Add(n.Times(n)) || s.Add(VectorOf(sums)) {
		t.Fatal("1, n and n² are independent, and n(n+1)/2 depends on them")
	}
	if got := fmt.Sprint(s.Relation(VectorOf(sums))); got != "[0 -1 -1 2]" {
		t.Errorf("got %s, want 2·sum - n² - n = 0", got)
	}
	if got := s.Relation(VectorOf(powers)); got != nil {
		t.Errorf("got %s for a power, which is no polynomial", got)
	}
}
