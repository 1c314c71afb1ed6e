package shape_test

import (
	"slices"
	"testing"

	"github.com/hoare-imp/hoare/internal/shape"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

func TestCode(t *testing.T) {
	const parity = "function even(n) = n <= 0 or odd(n - 1)\nfunction odd(n) = n > 0 and even(n - 1)\n"
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"x := (y * 2); assert x != 1", "(x ≔ y × 2; skip); assert (x <> 1)", true},
		{"while i < n invariant true decreases n - i do { i < n } i := i + 1 od", "while !i < !n do i := !i + 1", true},
		{parity + "b := odd(x)", "function odd(n) = n > 0 and even(n - 1)\nfunction even(n) = n <= 0 or odd(n - 1)\nb := odd(x)", true},
		{parity + "b := odd(x)", "function even(n) = n < 0 or odd(n - 1)\nfunction odd(n) = n > 0 and even(n - 1)\nb := odd(x)", false},
		{"x := abs(y)", "function abs(n) = n\nx := abs(y)", false},
		{"x := (a - b) - c", "x := a - (b - c)", false},
		{"if c then x := 1 fi; y := 1", "if c then x := 1; y := 1 fi", false},
		{"if c then x := 1 else skip fi", "if c then skip else x := 1 fi", false},
		{"var x; (var x; x := 1); x := 2", "var x; var x; x := 1; x := 2", false},
		{"x := a[0]", "x := a[0] { len(a) > 0 }", false},
		{"assert x > 0", "assume x > 0", false},
	} {
		var table shape.Table
		parts := func(src string) []shape.Part {
			p, err := check.Source("f.imp", []byte(src), syntax.Language{})
			if err != nil {
				t.Fatal(err)
			}
			return table.Code(p.Main.Body)
		}
		if got := slices.EqualFunc(parts(c.a), parts(c.b), func(p, q shape.Part) bool { return p.Label == q.Label }); got != c.same {
			t.Errorf("the same shape: got %v for\n%s\nand\n%s", got, c.a, c.b)
		}
	}
}
