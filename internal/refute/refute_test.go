package refute

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

func load(t testing.TB, source string, l syntax.Language) *syntax.Program {
	t.Helper()
	p, err := check.Source("f.imp", []byte(source), l)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return p
}

func searched(t testing.TB, p *syntax.Program, seed uint64, work int64) *Searcher {
	t.Helper()
	s := New(p, seed)
	if err := s.Search(t.Context(), work); err != nil {
		t.Fatal(err)
	}
	return s
}

// arguments returns the part of a finding's replay line that follows the file.
func arguments(p *syntax.Program, f *Finding) string {
	if f == nil {
		return "nothing"
	}
	return strings.Join(Replay(p, f.Case, false)[2:], " ")
}

func TestFindsAndShrinks(t *testing.T) {
	for _, c := range []struct{ source, want string }{
		{"assert x < 1000", "x=1000"},
		{"assert 3 * x != -14133", "x=-4711"},
		{"assert x > 0; assume x > 0", "x=0"},
		{"{ x = X and y = Y } x := x + y / 100 { x = X }", "X=0 Y=100 x=0 y=100"},
		{"{ x = y + 12345 } assert y < 77", "x=12422 y=77"},
		{"assume n = 3 * k + 1000001; assert k < 5", "k=5 n=1000016"},
		{"{ len(a) = n and len(b) = n } assert n < 3", "a=[0,0,0] b=[0,0,0] n=3"},
		{"{ len(a) = 20 and forall k. 0 <= k < len(a) ==> a[k] = k + 1 } assert false",
			"a=[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20]"},
		{"{ len(a) > 2 and forall p, q. 0 <= p < q < len(a) ==> a[p] < a[q] } assert a[0] < 0", "a=[0,1,2]"},
		{"assert m[3] <= 9 or m[4] != 0", "m={3:10,_:0}"},
		{"i := 0; while * do i := i + 1 od { i < 9 }", "--choices 1,1,1,1,1,1,1,1,1,0"},
		{"havoc a; assert len(a) < 2", "--choices [0,0]"},
		{"i := 0; while i < 300000 do i := i + 1 od { false }", ""},
		{"while x != 40 do skip od { false }", "x=40"},
		{"i := 0; while i < 9000 invariant forall k. 0 <= k < i ==> k * k % 4 < 2 do i := i + 1 od { false }", ""},
		{"procedure p(b: bool, x) returns (y) ensures y >= 0 do if b then y := x else y := 0 fi od", "--procedure p b=true x=-1"},
	} {
		p := load(t, c.source, syntax.Language{})
		for seed := range uint64(4) {
			if got := arguments(p, searched(t, p, seed, Thorough).Counterexample(t.Context())); got != c.want {
				t.Errorf("%s\nseed %d gives %s, want %s", c.source, seed, got, c.want)
			}
		}
	}
}

func TestCountsHonestly(t *testing.T) {
	for source, want := range map[string]Stats{
		"skip":                                       {Passed: 1},
		"{ a or b } skip; assume a":                  {Passed: 2, Abandoned: 1},
		"{ false } assert false":                     {Excluded: 1},
		"while true do skip od { false }":            {CutOff: 1},
		"a := [1]; assume a[1] = 0 { false }":        {Unjudged: 1},
		"a := [1] { a[1] = 0 }":                      {Unjudged: 1},
		"i := 0; while i < 99999 do i := i + 1 od":   {Passed: 1},
		"{ forall k. k * (k + 1) % 2 = 0 } x := 1/0": {Unjudged: 1},
	} {
		s := searched(t, load(t, source, syntax.Language{}), 0, 2_000_000)
		if got := s.Tallies()[0].Stats; got != want || s.Found() {
			t.Errorf("%s: %+v, want %+v", source, got, want)
		}
	}
}

func TestSplittingTheSearchChangesNothing(t *testing.T) {
	p := load(t, "{ n >= 0 } while n > 0 do if * then n := n - 1 fi od", syntax.Language{})
	whole, split := searched(t, p, 1, 30*Burst), New(p, 1)
	for range 30 {
		if err := split.Search(t.Context(), Burst); err != nil {
			t.Fatal(err)
		}
	}
	if a, b := whole.Tallies()[0].Stats, split.Tallies()[0].Stats; a != b || a.Passed == 0 {
		t.Errorf("%+v at once, but %+v in bursts", a, b)
	}
}

func TestFalseAidsAreNoRefutation(t *testing.T) {
	p := load(t, "i := 0; while i < n invariant i < 7 do i := i + 1 od; while * do skip od", syntax.Language{})
	s := searched(t, p, 0, 10*Burst)
	if aids := s.FalseAids(); s.Found() || len(aids) != 1 || arguments(p, s.FalseAid(t.Context(), aids[0])) != "n=7" {
		t.Errorf("found %v, and the aids %v", s.Found(), aids)
	}
}

func TestTry(t *testing.T) {
	p := load(t, "i := 0; while i < n invariant i <= n do i := i + 1 od; havoc c; assert i != 200003 + other + c", syntax.Language{})
	s := New(p, 0)
	if _, err := s.Try(t.Context(), Case{Input: interp.Store{"n": interp.Int(200003), "stray": interp.Int(1)}}, 1_000_000); err != nil {
		t.Fatal(err)
	}
	if f := s.failure; f == nil || arguments(p, f) != "--choices 0 n=200003 other=0" {
		t.Error(arguments(p, f))
	}
}

func TestSearchHonoursItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := New(load(t, "y := x", syntax.Language{}), 0).Search(ctx, 1<<60); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestFindingsOfGeneratedProgramsReplay(t *testing.T) {
	found := 0
	for seed := range uint64(300) {
		g := generate.New(seed, generate.Options{})
		p := load(t, g.Source, g.Language)
		s := searched(t, p, seed, Burst)
		findings := []*Finding{s.Counterexample(t.Context())}
		for _, site := range s.FalseAids() {
			findings = append(findings, s.FalseAid(t.Context(), site))
		}
		for _, f := range findings {
			if f == nil {
				continue
			}
			found++
			o := interp.Options{Procedure: f.Procedure, Input: f.Input, Choices: f.Choices, Seed: 99, Until: f.Failure.Site}
			result, err := interp.New(p).Run(t.Context(), o)
			if err != nil || result.Failure == nil || result.Failure.Site != f.Failure.Site || result.Doubtful {
				t.Fatalf("%s\n%s does not replay: %+v, %v", g, arguments(p, f), result, err)
			}
			if e := Explain(t.Context(), p, f); e.Span.Start.Line == 0 {
				t.Fatalf("%s\n%s has no place", g, e.Message)
			}
		}
	}
	if found < 50 {
		t.Errorf("only %d findings", found)
	}
}

func TestReasons(t *testing.T) {
	const sorted = "function sorted(b: array, n) = forall i. 0 < i < n ==> b[i - 1] <= b[i]\n"
	for source, want := range map[string]string{
		"x := 1; y := 2 { x < 0 or (y > 0 and y + x < 0) }":           "[] [{x 1} {y + x 3} {y 2}]",
		"x := 1 { (x + 1) * 2 = (x - 1) }":                            "[] [{(x + 1) * 2 4} {x - 1 0} {x 1}]",
		sorted + "a := [1, 0]; i := 2 { sorted(a, i) }":               "[{i' 1}] [{a[i' - 1] 1} {a[i'] 0} {a [1, 0]} {i 2}]",
		"{ x = 0 } x := 5 { old(x + 1) = x }":                         "[] [{old(x + 1) 1} {x 5}]",
		"k := 1 { k = 1 ==> forall k. 0 <= k < 3 ==> k < 2 }":         "[{k' 2}] [{k 1}]",
		"a := [0]; i := 0; i, a[i + 1] := 7, 7":                       "[] [{i + 1 1} {a [0]}]",
		"procedure p(n) requires n > 0 do skip od\nn := 5; p(n - 5)":  "[] [{n 0}]",
		"x := 0; y := 3; z := (y + 1) / (x * y)":                      "[] [{x * y 0} {y + 1 4} {x 0} {y 3}]",
		"ok := false; x := 1 { ok <==> x > 0 }":                       "[] [{ok false} {x > 0 true} {x 1}]",
		"x := 1 { x = 0 or exists k. 0 <= k < x and k * k > x + 10 }": "[] [{x 1}]",
	} {
		p := load(t, source, syntax.Language{})
		e := Explain(t.Context(), p, searched(t, p, 0, Burst).Counterexample(t.Context()))
		if got := fmt.Sprint(e.Instance, e.Parts); got != want {
			t.Errorf("%s\n got %s\nwant %s", source, got, want)
		}
	}
}

func TestHistories(t *testing.T) {
	p := load(t, `x := 0;
		while x < 5000 do
		  x := x + 1;
		  (var x; x := 0; while x < 2 do x := x + 1 od; y := x);
		  if x = 4000 then var x; x := 7; assert y != 2 fi
		od`, syntax.Language{})
	e := Explain(t.Context(), p, searched(t, p, 0, Thorough).Counterexample(t.Context()))
	if got := fmt.Sprint(e.State); got != "[{x 7} {x (outer) 4000} {y 2}]" {
		t.Error(got)
	}
	rows := e.Loops[0].Rows
	if last := rows[len(rows)-1]; len(rows) < 200 || len(rows) > maxRows+2*edgeRows || fmt.Sprint(last) != "{3999 [3999 2]}" {
		t.Errorf("%d rows, and the last is %v", len(rows), last)
	}
}

// BenchmarkSearch shows what a unit of work costs on programs of different kinds.
func BenchmarkSearch(b *testing.B) {
	for name, source := range map[string]string{
		"straight":  "{ x = X and y >= 0 } x := x + y { x >= X }",
		"factorial": "{ n >= 0 } i := 0; m := 1; while i < n invariant m = i! do i := i + 1; m := m * i od { m = n! }",
		"maximum": `{ len(a) > 0 } m := a[0]; i := 1;
			while i < len(a) invariant forall k. 0 <= k < i ==> a[k] <= m do m := max(m, a[i]); i := i + 1 od`,
	} {
		p := load(b, source, syntax.Language{})
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				searched(b, p, 0, Burst)
			}
		})
	}
}
