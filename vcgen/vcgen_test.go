package vcgen_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/vcgen"
)

// What the obligations mean is tested with a solver, in package verify. These tests are
// about their shape.

func generate(t *testing.T, src string, opts vcgen.Options) (*syntax.Program, *vcgen.Conditions) {
	t.Helper()
	program, err := check.Source("f.imp", []byte(src), syntax.Language{})
	if err != nil {
		t.Fatal(err)
	}
	c, err := vcgen.Generate(t.Context(), program, opts)
	if err != nil {
		t.Fatal(err)
	}
	return program, c
}

// graphSize counts the distinct facts, terms and edges in the conditions.
func graphSize(c *vcgen.Conditions) (size int) {
	var roots []*smt.Term
	seen := map[*vcgen.Facts]bool{nil: true}
	for _, o := range c.Obligations {
		roots = append(roots, o.Goals[0].Formula)
		for f := o.Given; !seen[f]; f = f.Earlier {
			seen[f], roots = true, append(roots, f.Latest)
		}
	}
	smt.Walk(func(t *smt.Term) bool {
		size += 1 + len(t.Args())
		return true
	}, roots...)
	return size + len(seen)
}

func TestSizeIsLinear(t *testing.T) {
	for _, statement := range []string{
		"x := x * x + y;",
		"x := x + a[%d];",
		"if x > %d then x := x * y else y := x + y fi;",
		"if x > %d then assert y != 0; x := x / y else havoc y fi;",
		"while x < %d invariant y >= x do x := x + 1; y := y + x od;",
		"{ x > %d } x := x + y;",
	} {
		for _, strict := range []bool{false, true} {
			size := func(n int) int {
				var src strings.Builder
				for k := range n {
					src.WriteString(strings.ReplaceAll(statement, "%d", fmt.Sprint(k)) + "\n")
				}
				_, c := generate(t, src.String()+"{ x > y }", vcgen.Options{Strict: strict})
				return graphSize(c)
			}
			if small, large := size(100), size(1000); large > 12*small {
				t.Errorf("%s (strict %t): ten times the program grows from %d to %d", statement, strict, small, large)
			}
		}
	}
}

func TestUnrollingKnowsWhenItIsComplete(t *testing.T) {
	program, c := generate(t, "i := 0; while i < 3 do havoc x; i := i + 1 od { x > 0 }", vcgen.Options{})
	for depth, complete := range map[int]bool{2: false, 3: true, 8: true} {
		u, err := c.Unroll(t.Context(), program.Main, depth)
		if err != nil || u.Complete != complete || len(u.Choices) != min(depth, 3) || (len(u.Breaches) == 1) != complete {
			t.Errorf("depth %d: got %+v, %v", depth, u, err)
		}
	}
}

func ExampleGenerate() {
	program, err := check.Source("f.imp", []byte("{ x > 0 } y := 10 div x; x := x + 1 { x > 2 }"), syntax.Language{})
	if err != nil {
		log.Fatal(err)
	}
	conditions, err := vcgen.Generate(context.Background(), program, vcgen.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, o := range conditions.Obligations {
		fmt.Println(o.Claim, o.Given.Since(nil), "⊢", o.Goals[0].Formula)
	}
	// Output:
	// division [(<= 1 x.0)] ⊢ (not (= x.0 0))
	// postcondition [(<= 1 x.0) (not (= x.0 0))] ⊢ (<= 2 x.0)
}
