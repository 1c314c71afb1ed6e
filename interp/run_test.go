package interp_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

func load(tb testing.TB, source string, l syntax.Language) *syntax.Program {
	tb.Helper()
	p, err := check.Source("test.imp", []byte(source), l)
	if err != nil {
		tb.Fatalf("%v\n%s", err, source)
	}
	return p
}

// options reads "x=3 a=[1,2] 1 0": inputs have names, and choices have none.
func options(tb testing.TB, given string) interp.Options {
	tb.Helper()
	o := interp.Options{Input: interp.Store{}}
	for _, field := range strings.Fields(given) {
		name, text, named := strings.Cut(field, "=")
		if !named {
			text = name
		}
		v, err := interp.ParseValue(text, "")
		if err != nil {
			tb.Fatal(err)
		}
		if named {
			o.Input[name] = v
		} else {
			o.Choices = append(o.Choices, v)
		}
	}
	return o
}

// outcome tells a run in one line.
func outcome(p *syntax.Program, r *interp.Result, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	text := func(n syntax.Node) string {
		if _, loop := n.(*syntax.While); loop {
			return "loop"
		}
		return p.Text[n.Extent().Start.Offset:n.Extent().End.Offset]
	}
	var parts []string
	for _, u := range r.Unevaluated {
		parts = append(parts, "unknown "+text(u.At))
	}
	for _, f := range r.FalseAids {
		parts = append(parts, fmt.Sprintf("%s %s #%d", f.Claim, text(f.At), f.Iteration))
	}
	switch {
	case r.Refutes():
		parts = append(parts, fmt.Sprintf("%s %s", r.Failure.Claim, text(r.Failure.At)))
	case r.Ending == interp.Failed:
		parts = append(parts, "doubtful failure")
	case r.Ending != interp.Finished:
		parts = append(parts, string(r.Ending))
	default:
		if r.Value.Known() {
			parts = append(parts, "result="+r.Value.String())
		}
		for _, name := range r.Store.Names() {
			parts = append(parts, name+"="+r.Store[name].String())
		}
	}
	return strings.Join(parts, "; ")
}

type runCase struct {
	source, given, want string
}

func testRuns(t *testing.T, l syntax.Language, cases ...runCase) {
	t.Helper()
	for _, c := range cases {
		p := load(t, c.source, l)
		m, o := interp.New(p), options(t, c.given)
		o.MaxSteps = 20_000_000
		for range 2 { // a run must leave nothing behind, in the machine or in its input
			result, err := m.Run(t.Context(), o)
			if got := outcome(p, result, err); got != c.want {
				t.Errorf("%s\non %s\n got %s\nwant %s", c.source, c.given, got, c.want)
				break
			}
		}
	}
}

func TestStatements(t *testing.T) {
	testRuns(t, syntax.Language{}, []runCase{
		{"a := x / 2; b := x % 2; c := x div 2; d := x mod 2", "x=-7", "a=-3; b=-1; c=-4; d=1; x=-7"},
		{"x := x + 1; y := x - 1", "x=9223372036854775807", "x=9223372036854775808; y=9223372036854775807"},
		{"x, y := y, x", "x=1 y=2", "x=2; y=1"},
		{"i, a[i] := 1, 7", "i=0 a=[0,0]", "a={0: 7, _: 0}; i=1"},
		{"a := [1, 2]; b := a; a[0] := 5; b[1] := 6", "", "a=[5, 2]; b=[1, 6]"},
		{"a[0] := 1; b := a; a[0] := 2 { old(a)[0] = 9 and len(a) = 1 }", "a=[9]", "a=[2]; b=[1]"},
		{"a[0] := 1; a[0], b := 2, a { len(a) = 1 }", "a=[9]", "a=[2]; b=[1]"},
		{"m[2^70] := 1; x := m[2^70]; m[2^70] := 0", "m={_:0}", "m={_: 0}; x=1"},
		{"x := 1; (var x; x := 2; y := x); z := x", "", "x=1; y=2; z=1"},
		{"while x do x := x - 1 od", "x=3", "x=0"},
		{"x := 0; while * do havoc y; x := x + y od", "y=0 1 5 true 6 0", "x=11; y=6"},
		{"ok := y != 0 and 1 / y = 1", "y=0", "ok=false; y=0"},
		{"x := 0 * (1 / y)", "y=0", "division 1 / y"},
		{"a := [1]; a[1] := 1 / y", "y=0", "division 1 / y"},
		{"a := [1]; a[1] := 0", "", "index a[1]"},
		{"a := [1]; x := a[-1]", "", "index a[-1]"},
		{"function f(a: array) = a[3]\nx := f([1])", "", "undetermined"},
		{"function f(x) = 1 / x\nx := f(0)", "", "x=0"},
		{"y := x", "", "error: the input x has no value"},
		{"y := x", "x=1 z=1 w=1", "error: the program has no global variable w"},
		{"y := x", "x=true", "error: input x: expected an integer, found true"},
		{"if * then skip fi", "2", "error: choice 1, for the guard * on line 1: expected true or false, found 2"},
	}...)
}

func TestAnnotations(t *testing.T) {
	const fib = "function fib(n) = if n <= 1 then n else fib(n - 1) + fib(n - 2)\n"
	const sum = "function sum(a: array, n) = if n <= 0 then 0 else sum(a, n - 1) + a[n - 1]\n"
	testRuns(t, syntax.Language{}, []runCase{
		{"{ x > 0 } skip", "x=0", "excluded"},
		{"assume x > 0; assert false", "x=0", "abandoned"},
		{"skip { 0 <= x < 3 }", "x=3", "postcondition x < 3"},
		{"skip { x / 0 = 0 and x mod 0 = x }", "x=3", "x=3"},
		{"a := [1] { a[1] = 0 }", "", "unknown a[1] = 0; a=[1]"},
		{"a := [1] { (a[1] = 0 or true) and not (a[1] = 0 and false) }", "", "a=[1]"},
		{"a := [1]; assume a[1] = 0; assert false", "", "unknown a[1] = 0; doubtful failure"},
		{"{ len(a) < a[1] } assert false", "a=[]", "unknown len(a) < a[1]; doubtful failure"},
		{"a := [1]; assert a[1] = 0; assert false", "", "unknown a[1] = 0; assert false"},
		{"a := [1, 2] { a[0 := 5] = [5, 2] and a[7 := 5] = a and count(a, -3, 9, 2) = 1 and perm(a, [2, 1]) }", "", "a=[1, 2]"},
		{fib + "skip { fib(90) = 2880067194370816120 }", "", ""},
		{sum + "a := [1, 2]; a[0] := 2; assert sum(a, 2) = 4; a[0] := 5; assert sum(a, 2) = 7", "", "a=[5, 2]"},
		{"i := 0; while i < 4 invariant i < 2 and i > 0 do i := i + 1 od", "",
			"invariant-entry i > 0 #0; invariant-preserved i < 2 #2; i=4"},
		{"i := 0; while i < 2 do i := i + 1 { i < 2 } od", "", "invariant-preserved i < 2 #2; i=2"},
		{"x := 1; { x = 2 } x := 3", "", "step x = 2 #0; x=3"},
		{"while i > -1 decreases i do i := i - 1 od", "i=2", "i=-1"},
		{"while i > -2 decreases i do i := i - 1 od", "i=0", "decreases loop #2; i=-2"},
		{"while * decreases 0 do skip od", "0", ""},
		{"while * decreases i, j do havoc i, j od", "i=1 j=0 1 0 9 1 0 8 1 0 8 0", "decreases loop #3; i=0; j=8"},
	}...)
}

func TestProcedures(t *testing.T) {
	const down = "procedure down(n) returns (r) requires n >= 0 ensures r = 0 decreases %s do if n = 0 then r := 0 else r := down(n - 1) fi od\n"
	testRuns(t, syntax.Language{}, []runCase{
		{fmt.Sprintf(down, "n") + "x := down(20000)", "", "x=0"},
		{fmt.Sprintf(down, "n") + "x := down(-1)", "", "call-precondition x := down(-1)"},
		{fmt.Sprintf(down, "-n") + "x := down(3)", "", "decreases r := down(n - 1) #0; x=0"},
		{"procedure p(x) returns (y) ensures y > old(x) do y := x od\nz := p(1)", "", "postcondition y > old(x)"},
		{"procedure p(a: array) returns (b, c) do b := a; c := b; b[0] := 1 od\na := [0]; a[0] := 5; x, y := p(a); a[0] := 2", "",
			"a=[2]; x=[1]; y=[5]"},
		{"lemma wrong(x) requires false ensures false\nwrong(1 / 0)", "", ""},
	}...)
}

func TestLanguageFlags(t *testing.T) {
	testRuns(t, syntax.Language{Uninit: syntax.UninitCrash}, []runCase{
		{"var x; y := x", "", "uninitialised x"},
		{"var x; assert x = 0", "", "unknown x = 0"},
		{"i := 0; while i < 2 do var x; if i = 0 then x := 1 fi; i := i + x od", "", "uninitialised x"},
	}...)
	testRuns(t, syntax.Language{Uninit: syntax.UninitZero}, runCase{"var x; y := x + z", "", "x=0; y=0; z=0"})
	testRuns(t, syntax.Language{Uninit: syntax.UninitJunk}, runCase{"var x; y := x - z", "1 5", "x=5; y=4; z=1"})
	testRuns(t, syntax.Language{Bits: 8}, []runCase{
		{"y := -128 { y - 1 = -129 }", "", "y=-128"},
		{"y := 128 - 1", "", "overflow 128"},
		{"y := x / -1", "x=-128", "overflow x / -1"},
		{"y := abs(x)", "x=-128", "overflow abs(x)"},
		{"y := x", "x=128", "error: input x: 128 does not fit in 8 bits (-128 to 127)"},
		{"function f(x) = x * x\na := f(12)", "", "overflow f(12)"},
	}...)
	testRuns(t, syntax.Language{Bits: 64}, runCase{"y := 1000000000!", "", "overflow 1000000000!"})
	testRuns(t, syntax.Language{Bits: 64, Overflow: syntax.OverflowWrap},
		runCase{"x := 9223372036854775807 + 1; y := 1000000000!; z := 3^(2^62)", "", "x=-9223372036854775808; y=0; z=1"})

	const effects = "(l := 1; 0) + (l := 2; 0)"
	testRuns(t, syntax.Language{Dialect: syntax.L1}, []runCase{
		{effects, "k=7", "result=0; k=7; l=2"},
		{"!l + (l := 5; !l)", "l=1", "result=6; l=5"},
		{"l := 1", "", "result=skip; l=1"},
		{"!l + 1", "", "stuck"},
	}...)
	testRuns(t, syntax.Language{Dialect: syntax.L1, Order: syntax.RightToLeft}, []runCase{
		{effects, "", "result=0; l=1"},
		{"!l < (l := 5; 3)", "l=1", "result=false; l=5"},
	}...)
	testRuns(t, syntax.Language{Dialect: syntax.L1, AssignResult: syntax.AssignValue}, runCase{"(l := 3) + 1", "", "result=4; l=3"})
	testRuns(t, syntax.Language{Dialect: syntax.L1, FixedStore: true}, runCase{"l := 3", "", "stuck"})
	testRuns(t, syntax.Language{}, runCase{"int x, y; x = y + 1;", "", "x=1; y=0"})
}

func TestLimitsAreNotFailures(t *testing.T) {
	const loops = "function f(n) = f(n + 1) + 1\n"
	testRuns(t, syntax.Language{}, []runCase{
		{"while true do skip od { false }", "", "out-of-steps"},
		{"x := 10^10^10", "", "over-limit"},
		{"x := 1000000000!", "", "over-limit"},
		{"x := 2; while true do x := x * x od", "", "over-limit"},
		{"x := 1; while true do x := x + x od", "", "out-of-steps"},
		{"x := (-1)^(10^30) + 0^(10^30)", "", "x=1"},
		{"procedure p(n) do p(n + 1) od\np(0)", "", "over-limit"},
		{loops + "x := f(0)", "", "over-limit"},
		{loops + "assert f(0) = 0; assert 10^10^10 = 0", "", "unknown f(0) = 0; unknown 10^10^10 = 0"},
		{"function p(n) = forall k. 0 <= k < 2 ==> p(n + k + 1)\nassert p(0)", "", "unknown p(0)"},
		{"assert forall k. 0 <= k < 10^15 ==> k * k % 4 < 2", "", "unknown forall k. 0 <= k < 10^15 ==> k * k % 4 < 2"},
	}...)
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	m := interp.New(load(t, "while true do skip od", syntax.Language{}))
	_, err := m.Run(ctx, interp.Options{MaxSteps: -1, AtLoopHead: func(*interp.LoopHead) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}

func TestLoopHeadsKeepTheirValues(t *testing.T) {
	p := load(t, "a := [0]; while a[0] < 2 do a[0] := a[0] + 1 od", syntax.Language{})
	var seen []interp.Value
	hook := func(h *interp.LoopHead) { seen = append(seen, h.Value(p.Main.Vars[0])) }
	if _, err := interp.New(p).Run(t.Context(), interp.Options{AtLoopHead: hook}); err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(seen); got != "[[0] [1] [2]]" {
		t.Error(got)
	}
}

func TestRecordedChoicesReplay(t *testing.T) {
	m := interp.New(load(t, "a := [1]; x := 0; while * do havoc a, b; if b then x := x + len(a) fi od; b := true", syntax.Language{}))
	for seed := range uint64(50) {
		first, _ := m.Run(t.Context(), interp.Options{Seed: seed})
		again, _ := m.Run(t.Context(), interp.Options{Seed: seed + 1, Choices: first.Choices})
		if !first.Store["x"].Equal(again.Store["x"]) || !slices.EqualFunc(first.Choices, again.Choices, interp.Value.Equal) {
			t.Fatalf("seed %d: %v, then %v", seed, first, again)
		}
	}
}

func TestParseValue(t *testing.T) {
	for text, want := range map[string]string{
		" -3": "-3", "−3": "-3", "True": "true", "[ ]": "[]", "[1, -2]": "[1, -2]", "{}": "{_: 0}",
		"{2: 7, -1: 5, 3: 1, _: 1}": "{-1: 5, 2: 7, _: 1}", "{99999999999999999999:1}": "{99999999999999999999: 1, _: 0}",
	} {
		if v, err := interp.ParseValue(text, ""); err != nil || v.String() != want {
			t.Errorf("%q gives %v, %v", text, v, err)
		}
	}
	for _, text := range []string{"", "x", "1.5", "0x10", "1_0", "[", "[1,", "[1,]", "[[1]]", "[true]", "{1}", "{1:2,01:3}", "{_:1,_:2}", "{"} {
		if v, err := interp.ParseValue(text, ""); err == nil {
			t.Errorf("%q gives %v", text, v)
		}
	}
}

// The short cuts of statements must agree with annotations and with Apply.
func TestArithmeticAgrees(t *testing.T) {
	numbers := []string{"0", "1", "-1", "2", "-2", "3", "-7", "8", "65536", "-65536", "35184372088832", "-35184372088833",
		"4611686018427387904", "9223372036854775807", "-9223372036854775808", "9223372036854775808"}
	for _, op := range []syntax.Op{syntax.Add, syntax.Sub, syntax.Mul, syntax.Quo, syntax.Rem, syntax.Div, syntax.Mod} {
		for _, y := range numbers {
			source := strings.NewReplacer("OP", string(op), "K", y).Replace(`
				a := x OP y; b := x OP K; c := (3 * x - 5) OP K; d := (x OP K) * 65536 - 1; e := K * x; less := x OP K < 1
				if x < K then o := -1 elif x <= K then o := 0 else o := 1 fi
				if x > K then p := 1 elif x >= K then p := 0 else p := -1 fi
				if x != K then q := o elif x = K then q := 0 else q := 2 fi
				assert o = max(-1, min(1, x - y)) and p = o and q = o
				{ a = x OP y and b = a and c = (3 * x - 5) OP y and d = a * 65536 - 1 and e = x * y and less = (a < 1) }`)
			m := interp.New(load(t, source, syntax.Language{}))
			for _, x := range numbers {
				o := options(t, "x="+x+" y="+y)
				want, failure := interp.Apply(syntax.Language{}, op, o.Input["x"], o.Input["y"])
				got, err := m.Run(t.Context(), o)
				if err != nil || got.Refutes() != (failure != nil) || !got.Store["a"].Equal(want) {
					t.Errorf("%s %s %s: want %v, %v; got %+v, %v", x, op, y, want, failure, got, err)
				}
			}
		}
	}
}

func TestBrief(t *testing.T) {
	for text, want := range map[string]string{
		"[1,2,3]": "[1, 2, 3]", "[]": "[]", "{}": "{_: 0}", "false": "false",
		"[10,20,30,40,50,60,70,80,90]":      "[10, 20, 30, 40, ... 5 more]",
		"{9:1,8:1,7:1,6:1,5:1,4:1,3:1,_:2}": "{3: 1, 4: 1, ... 5 more, _: 2}",
		"-" + strings.Repeat("12", 30):      "-121212121...21212 (60 digits)",
	} {
		if v, err := interp.ParseValue(text, ""); err != nil || v.Brief(30) != want {
			t.Errorf("%s gives %s, %v", text, v.Brief(30), err)
		}
	}
}
