package derive

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/internal/derive/rules"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// savesAValue needs, after the second loop, a value of w that no variable holds.
const savesAValue = `
havoc w; assume w > 0; u, v := w * 2, w * 3; w := 0; i := 0;
while i < 3 do i := i + 1 od
{ i * u < i * v }`

func TestOutlines(t *testing.T) {
	for _, c := range []struct {
		name, source string
		lang         syntax.Language
		total        bool
		want         []string
	}{
		{name: "only the facts that are needed", source: "{ x = 1 and y = 2 } while * do z := 0 od { x > 0 }", want: []string{"invariant x = 1\n"}},
		{name: "an old value", source: "x := x + 1; while * do skip od { x > old(x) }", want: []string{"{ x = old(x) }", "invariant x = old(x) + 1\n"}},
		{name: "a length", source: "{ len(a) = 3 } while * do a[2] := 0 od", want: []string{"invariant len(a) = 3\n"}},
		{name: "a guard", source: "if x > 0 then while * do y := 1 / x od fi", want: []string{"invariant x > 0\n"}},
		{name: "a step", source: "{ y > 0 } x := 1; { x = 1 } x := x + y { x > 1 }", want: []string{"{ x = 1 and y > 0 }"}},
		{name: "a variable that has moved", source: "havoc i; assume i > 5; i := i + 1; while * do skip od { i > 6 }", want: []string{"invariant i - 1 > 5\n"}},
		{name: "a goal simpler than its reasons", source: "havoc w; assume w > 0; v := 2 * w; w := 0; while * do skip od { v > 1 }", want: []string{"invariant v > 1\n"}},
		{name: "an overwritten value", source: savesAValue, want: []string{"w1 := w;  // auxiliary"}},
		{name: "a value overwritten in one branch of a procedure", want: []string{"havoc w1;"}, source: `
			procedure p(c) returns (r) ensures r <= 0 do
			  u, v := 0, 0;
			  if c > 0 then havoc w; assume w > 0; u, v := w * 2, w * 3; w := 0 fi;
			  havoc i; assume i > 0; r := i * (u - v)
			od`},
		{name: "the length of an overwritten array", source: `
			function last(v: array) = v[len(v) - 1]
			{ len(a) = 2 } while * do a[0] := 0 od; x, y := last(a), a[1]; a[1] := 5; havoc z { x + z = y + z }`},
		{name: "a function called len", source: "function len(v: array) = 9 { len(a) = 9 } a := [1]; a[0] := len(a)", want: []string{"function len'(v: array)", "len([1])"}},
		{name: "a shadowed variable", source: "{ x = 1 } (var x; x := 2; while * do skip od; y := x) { x + y = 3 }", want: []string{"var x';"}},
		{name: "a bound variable in the way", source: "{ k = 1 } x := k; while * do skip od { forall k. k > 5 ==> k > x }", want: []string{"invariant k = 1 and x = k\n"}},
		{name: "an array from a call", source: "procedure p(a: array) returns (b) ensures perm(a, b) do b := a od a := p(a) { perm(a, old(a)) }", want: []string{"a1 := a;"}},
		{name: "a measure across an inner loop", total: true, want: []string{"decreases n - i", "M := n - i;", "M1 := j;"},
			source: "i := 0; while i < n do j := i; while j > 0 do j := j - 1 od; i := i + 1 od"},
		{name: "a measure that a statement cannot compute", want: []string{"M_i := i;"},
			source: "while i > 0 decreases i + 0 * old(n) do i := i - 1 od"},
		{name: "mutual recursion", total: true, want: []string{"procedure q(x, n)\n  decreases n\n"},
			source: "procedure p(n) do if n > 0 then q(0, n - 1) fi od procedure q(x, n) do if n > 0 then p(n - 1) fi od"},
		{name: "k's zeroes", source: "//@ ensures x == old(x) + 1\nint x; x = x + 1;", want: []string{"x := 0;", "{ x == old(0) + 1 }"}},
		{name: "winskel", source: "{ n >= 0 } while n > 0 invariant n >= 0 do n := n - 1 { n = 0 }", want: []string{"// dialect: winskel", "do (\n"}},
		{name: "effects from the left", source: "{ l = 5 } k := !l + (l := 1; !l) { k = 6 }", want: []string{"t1 := !l;"}},
		{name: "effects from the right", source: "{ l = 5 } k := !l + (l := 1; !l) { k = 2 }", lang: syntax.Language{Order: syntax.RightToLeft}, want: []string{"k := !l + !l\n"}},
		{name: "an effect that may not run", source: "{ l = 0 } if !l > 0 and (l := 9; true) then skip else skip { l = 0 }", want: []string{"if !t1 != 0 then"}},
		{name: "effects in a loop's guard", source: effectsInGuard, want: []string{"while (\n"}},
		{name: "wrapping", source: "{ x = 127 } x := x + 1 { x = -128 }", lang: syntax.Language{Bits: 8, Overflow: syntax.OverflowWrap}, want: []string{"{ wrap(x + 1) = -128 }"}},
		{name: "overflow", source: "{ x < y } x := x + 1", lang: syntax.Language{Bits: 8}, want: []string{"{ -128 <= x + 1 <= 127 }"}},
		{name: "a var assigned on some paths", source: "var x; if n > 0 then x := 1 fi; while n > 0 do y := x od", lang: syntax.Language{Uninit: syntax.UninitCrash}, want: []string{"x_set := true"}},
		{name: "a map of zeroes", source: "var m; y := m[3] { y = 0 }", lang: syntax.Language{Uninit: syntax.UninitZero}, want: []string{"assume forall k. m[k] = 0"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			pool, program := newPool(t), load(t, c.source, c.lang)
			outline := requireStrictOutline(t, pool, program, mustProve(t, pool, program, Options{Total: c.total}), c.total)
			for _, want := range c.want {
				if !strings.Contains(outline, want) {
					t.Errorf("no %q in:\n%s", want, outline)
				}
			}
		})
	}
}

func TestAUsersLenIsNotTheLength(t *testing.T) {
	program := load(t, "function len(v: array) = 9 { 0 < len(a) } a[0] := 1", syntax.Language{})
	if proof, _, err := Prove(t.Context(), newPool(t), program, Options{}); proof != nil || err != nil {
		t.Errorf("an index into an array that may be empty: proof %v, error %v", proof != nil, err)
	}
}

func TestExtraClauses(t *testing.T) {
	pool, program := newPool(t), load(t, "{ n >= 0 } while n > 0 do n := n - 1 od { n = 0 }", syntax.Language{})
	if proof, open, err := Prove(t.Context(), pool, program, Options{}); proof != nil || len(open) != 1 || err != nil {
		t.Fatalf("with no invariant: %d open, %v", len(open), err)
	}
	loop := program.Main.Body[0].(*syntax.While)
	opts := Options{Extra: map[*syntax.While]vcgen.Clauses{loop: {Invariants: program.Main.Requires}}}
	requireStrictOutline(t, pool, program, mustProve(t, pool, program, opts), false)
}

func TestExplain(t *testing.T) {
	program := load(t, "{ x = 1 } y := 2; { y = 2 } z := x + y; { z = 3 } { z > 2 } skip", syntax.Language{})
	for i, want := range map[int]string{3: "y = 2 gives x + y = 3 by assign", 4: "z = 3 gives z > 2 by conseq"} {
		site := syntax.Site{Claim: syntax.ClaimStep, At: program.Main.Body[i].(*syntax.Step).Cond}
		found := Explain(t.Context(), program, site)
		if len(found) != 1 {
			t.Fatalf("%d explanations of step %d", len(found), i)
		}
		c := found[0]
		if got := fmt.Sprintf("%s gives %s by %s", key(c.Hypothesis()), key(c.Formula), c.Rule()); got != want || (c.Rule() == rules.Assign) != (len(c.Through) == 1) {
			t.Errorf("got %q through %d assignments, want %q", got, len(c.Through), want)
		}
	}
}

func TestTooLarge(t *testing.T) {
	for _, statement := range []string{"if x > 0 then x := x - 1 else x := x + 2 fi;", "x := x * x;"} {
		program := load(t, strings.Repeat(statement+"\n", 100)+"{ x >= 0 }", syntax.Language{})
		_, err := Conditions(t.Context(), program, Options{})
		if bad, ok := errors.AsType[*syntax.InputError](err); !ok || bad.Diagnostics[0].Code != CodeTooLarge {
			t.Errorf("100 times %s: %v", statement, err)
		}
		stepped := load(t, "{ x >= 0 }"+strings.Repeat(statement+" { x >= 0 }\n", 100), syntax.Language{})
		mustProve(t, newPool(t), stepped, Options{})
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	program := load(t, everyRule, syntax.Language{})
	if _, err := Conditions(ctx, program, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Conditions: %v", err)
	}
	if _, _, err := Prove(ctx, newPool(t), program, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Prove: %v", err)
	}
}
