package check_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

// expectation matches «code» or «code: words», which stands just before the token at
// which a diagnostic must start. The words must occur in its message, help or notes.
var expectation = regexp.MustCompile(`«([a-z-]+)(?:: ([^»]*))?»`)

// A testCase is a piece of a file in testdata. It starts with a line "--- title", which may
// end in "; " and design choices.
type testCase struct{ name, choices, marked string }

func cases(t testing.TB) (all []testCase) {
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, chunk := range strings.Split("\n"+string(data), "\n--- ")[1:] {
			header, marked, _ := strings.Cut(chunk, "\n")
			title, choices, _ := strings.Cut(header, "; ")
			all = append(all, testCase{filepath.Base(path) + "/" + title, choices, marked})
		}
	}
	return all
}

// TestDiagnostics fails on a missing diagnostic, and on an extra one.
func TestDiagnostics(t *testing.T) {
	for _, c := range cases(t) {
		t.Run(c.name, func(t *testing.T) { runCase(t, c.marked, language(t, c.choices)) })
	}
}

func runCase(t *testing.T, marked string, lang syntax.Language) {
	program, err := check.Source("case.imp", []byte(expectation.ReplaceAllString(marked, "")), lang)
	var got []syntax.Diagnostic
	if bad, ok := errors.AsType[*syntax.InputError](err); ok {
		got = bad.Diagnostics
	} else {
		got = program.Warnings
	}
	for _, m := range expectation.FindAllStringSubmatchIndex(marked, -1) {
		offset, code, words := len(expectation.ReplaceAllString(marked[:m[0]], "")), marked[m[2]:m[3]], ""
		if m[4] >= 0 {
			words = marked[m[4]:m[5]]
		}
		i := slices.IndexFunc(got, func(d syntax.Diagnostic) bool {
			return d.Start.Offset == offset && string(d.Code) == code && strings.Contains(fmt.Sprint(d.Message, d.Help, d.Related), words)
		})
		if i < 0 {
			t.Errorf("missing %s at offset %d", marked[m[0]:m[1]], offset)
			continue
		}
		got = slices.Delete(got, i, i+1)
	}
	for _, d := range got {
		t.Errorf("unexpected: %+v", d)
	}
}

// language reads choices such as "dialect=l1 order=right".
func language(t *testing.T, choices string) (lang syntax.Language) {
	for choice := range strings.FieldsSeq(choices) {
		switch key, value, _ := strings.Cut(choice, "="); key {
		case "dialect":
			lang.Dialect = syntax.Dialect(value)
		case "uninit":
			lang.Uninit = syntax.Uninit(value)
		case "order":
			lang.Order = syntax.Order(value)
		case "assign-result":
			lang.AssignResult = syntax.AssignResult(value)
		case "fixed-store":
			lang.FixedStore = true
		case "bits":
			lang.Bits, _ = strconv.Atoi(value)
		case "overflow":
			lang.Overflow = syntax.Overflow(value)
		default:
			t.Fatalf("unknown choice %q", choice)
		}
	}
	return lang
}

func mustCheck(t *testing.T, src, choices string) *syntax.Program {
	t.Helper()
	program, err := check.Source("case.imp", []byte(src), language(t, choices))
	if err != nil {
		t.Fatalf("%s\n%v", src, err)
	}
	return program
}

// show lists variables by name, with the type of each that is not an int.
func show(vars []*syntax.Var) string {
	var words []string
	for _, v := range vars {
		words = append(words, strings.TrimSuffix(v.Name+":"+string(v.Type), ":int"))
	}
	return strings.Join(words, " ")
}

func TestInputs(t *testing.T) {
	for _, test := range []struct{ src, choices, want string }{
		{"y := x; x := y", "", "x"},
		{"x := 1; y := x { y = 1 }", "", ""},
		{"{ x = X } x := 1", "", "X x"},
		{"x := 1 { x > old(x) }", "", "x"},
		{"if c then x := 1 fi { x = 1 }", "", "c x"},
		{"if c then x := 1 fi", "", "c"},
		{"if c then x := 1 else havoc x fi; y := x", "", "c"},
		{"if c then x := 1 elif d then x := 2 else y := 3 fi; z := x", "", "c d x"},
		{"while * do x := 1 od; y := x", "", "x"},
		{"while * do y := x; x := 1 od", "", "x"},
		{"while * invariant x = 1 do x := 1 od", "", "x"},
		{"while * do x := 1 { x = 1 } od", "", "x"},
		{"while * invariant true do x := 1 { x = 1 } od", "", ""},
		{"x, y := 1, x", "", "x"},
		{"a[0] := 1", "", "a:map"},
		{"a := [1]; a[0] := 1", "", ""},
		{"i, a[i] := 0, 1", "", "a:map i"},
		{"(var x · x := 1); y := x", "", "x"},
		{"assert forall k. k * k >= z", "", "z"},
		{"b := not c; m[0] := len(a)", "", "a:array c:bool m:map"},
		{"assert a[0 := 1] = b and count(b, 0, 1, 2) = 0", "", "a:array b:array"},
		{"if b then skip fi; c := not b", "", "b:bool"},
		{"function id(v) = v\nx := len(id(a))", "", "a:array"},
		{"procedure p(v: array) returns (w) do w := v od\nb := p(a); assert b = c", "", "a:array c:array"},
		{"//@ requires n > K\n//@ ensures s == L + old(s)\nint n, s;\ns = s + n;", "", "K L n"},
		{"(l := 1; 0) + !l", "", ""},
		{"(l := 1; 0) + !l", "order=right", "l"},
		{"!l + (l := 1; 0)", "order=right", ""},
		{"(l := 1; true) and !l >= 0", "order=right", ""},
		{"if !k >= 0 and (l := 1; true) then skip else skip; !l", "", "k l"},
		{"while (l := 1; false) do skip; !l", "", ""},
		{"while (l := 1; false) invariant l = 1 do skip; !l", "", "l"},
		{"l := 1; k := !l", "fixed-store", "k l"},
	} {
		if got := show(mustCheck(t, test.src, test.choices).Main.Inputs); got != test.want {
			t.Errorf("%s [%s]: inputs %q, want %q", test.src, test.choices, got, test.want)
		}
	}
}

func TestOutputsAreWhatIsInScopeAtTheEnd(t *testing.T) {
	main := mustCheck(t, "z := x; (var t · t := 1); var x · x := true", "").Main
	if got, want := show(main.Outputs), "x:bool z"; got != want {
		t.Errorf("outputs %q, want %q", got, want)
	}
	if got, want := show(main.Vars), "z x t x:bool"; got != want {
		t.Errorf("variables %q, want %q", got, want)
	}
}

func TestKDeclarations(t *testing.T) {
	main := mustCheck(t, "//@ requires n > 0\nint n, s;\ns = n;", "").Main
	if n, s := main.Vars[0], main.Vars[1]; n.Kind != syntax.Global || s.Kind != syntax.Zeroed || n.Decl.Start.Line != 2 {
		t.Errorf("got %+v and %+v", n, s)
	}
}

func loops(p *syntax.Program) (found []*syntax.While) {
	for _, procedure := range append(slices.Clone(p.Procedures), p.Main) {
		syntax.Inspect(procedure, func(n syntax.Node) bool {
			if loop, ok := n.(*syntax.While); ok {
				found = append(found, loop)
			}
			return true
		})
	}
	return found
}

func TestVisible(t *testing.T) {
	for _, test := range []struct{ src, choices, want string }{
		{"i := 0; while i < n do t := i; i := t + 1 od; y := late", "", "i late n"},
		{"x := true; var x · var y · y := 1; while * do skip od", "", "y"},
		{"x := true; var x · while * do skip od", "uninit=zero", "x"},
		{"x := true; (var x · x := 1); while * do var t · t := 1 od", "", "x:bool"},
		{"procedure p(n) returns (r) do i := 0; while * do r := 1 od; r := i od\nskip", "", "i n"},
		{"int b, a;\nwhile (a <= 1) { a = 2; }", "", "a b"},
	} {
		if got := show(loops(mustCheck(t, test.src, test.choices))[0].Visible); got != test.want {
			t.Errorf("%s [%s]: visible %q, want %q", test.src, test.choices, got, test.want)
		}
	}
}

func TestDecoration(t *testing.T) {
	for src, want := range map[string]bool{
		"while * do skip { x = 1 } od":                 true,
		"while x < 1 do (x := 1 { x = 1 })":            true,
		"var t · t := 0; while * do skip { t = 0 } od": true,
		"while * do var t · t := 0 { t = 0 } od":       false,
		"while * invariant true do skip { x = 1 } od":  false,
		"while * do { x = 1 } skip od":                 false,
		"while * do assert x = 1 od":                   false,
	} {
		if got := loops(mustCheck(t, src, ""))[0].Decoration != nil; got != want {
			t.Errorf("%s: decorated = %v", src, got)
		}
	}
}

func TestResultOfL1(t *testing.T) {
	for _, test := range []struct {
		src, choices string
		want         syntax.Type
	}{
		{"l := 1", "", syntax.Unit},
		{"l := 1", "assign-result=value", syntax.Int},
		{"l := 1; skip", "assign-result=value", syntax.Unit},
		{"l := 1; !l >= 2 { l = 1 }", "", syntax.Bool},
		{"if true then (l := 1; 2) else 3", "", syntax.Int},
		{"while false do l := 1", "assign-result=value", syntax.Unit},
	} {
		if got := mustCheck(t, test.src, "dialect=l1 "+test.choices).Result; got != test.want {
			t.Errorf("%s [%s]: type %s, want %s", test.src, test.choices, got, test.want)
		}
	}
}

func TestGroups(t *testing.T) {
	program := mustCheck(t, `
function top(n) = c(n) + self(n)
function a(n) = b(n) + leaf(n)
function self(n) = self(n - 1)
function b(n) = c(n) + self(n)
function c(n) = a(n) + d(n)
function d(n) = b(n)
function leaf(n) = n
procedure p(n) do q(n); l(n) od
lemma l(n) do l(n - 1) od
procedure q(n) do p(n) od
procedure r(n) do p(n) od
skip`, "")
	var got strings.Builder
	for _, f := range program.Functions {
		got.WriteString(" " + f.Name + ":")
		for _, member := range f.Group {
			got.WriteString(member.Name)
		}
	}
	for _, p := range program.Procedures {
		got.WriteString(" " + p.Name + ":")
		for _, member := range p.Group {
			got.WriteString(member.Name)
		}
	}
	if want := " top: a:abcd self:self b:abcd c:abcd d:abcd leaf: p:pq l:l q:pq r:"; got.String() != want {
		t.Errorf("got %q, want %q", got.String(), want)
	}
}

func TestCheckedLanguageCanBeUsedAgain(t *testing.T) {
	for src, want := range map[string]syntax.Language{
		"x := 1":  {Dialect: syntax.Imp, Uninit: syntax.UninitReject},
		"l := !l": {Dialect: syntax.L1, Uninit: syntax.UninitReject, Order: syntax.LeftToRight, AssignResult: syntax.AssignSkip},
	} {
		if got := mustCheck(t, src, "").Language; got != want {
			t.Errorf("%s: got %+v, want %+v", src, got, want)
		}
		if _, err := check.Source("case.imp", []byte(src), want); err != nil {
			t.Error(err)
		}
	}
}

func TestErrorsAreBounded(t *testing.T) {
	_, err := check.Source("case.imp", []byte(strings.Repeat("x := 1 + true\n", 1000)), syntax.Language{})
	if bad, ok := errors.AsType[*syntax.InputError](err); !ok || len(bad.Diagnostics) != 50 {
		t.Errorf("want 50 errors, got %.200v", err)
	}
}

func Example() {
	program, err := check.Source("sum.imp", []byte("s := 0; i := 0; while i < len(a) do s, i := s + a[i], i + 1 od"), syntax.Language{})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, v := range program.Main.Inputs {
		fmt.Println(v.Name, v.Type)
	}
	// Output: a array
}

// BenchmarkSource shows that the time for one line stays level as programs grow.
func BenchmarkSource(b *testing.B) {
	for _, shape := range []struct {
		name, line string
		lines      int
	}{
		{"statements", "x%[1]d := x%[2]d + 1\n", 10_000},
		{"conditionals", "var x%[1]d · if c then x%[1]d := %[2]d else x%[1]d := 0 fi\n", 10_000},
		{"loops", "i := %[1]d; while i < n invariant i >= %[2]d do i := i + 1 od\n", 1000},
		{"counters", "i%[1]d := %[2]d; while i%[1]d < n do i%[1]d := i%[1]d + 1 od\n", 1000},
	} {
		for _, lines := range []int{shape.lines / 10, shape.lines} {
			var src []byte
			for i := range lines {
				src = fmt.Appendf(src, shape.line, i+1, i)
			}
			b.Run(fmt.Sprint(shape.name, "/", lines), func(b *testing.B) {
				for b.Loop() {
					if _, err := check.Source("big.imp", src, syntax.Language{}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*lines), "ns/line")
			})
		}
	}
}

// FuzzSource requires that a program is either refused or completely checked.
func FuzzSource(f *testing.F) {
	for _, chunk := range cases(f) {
		f.Add(expectation.ReplaceAllString(chunk.marked, ""), uint8(len(chunk.marked)))
	}
	choices := []string{"", "uninit=crash", "bits=4", "dialect=l1 order=right", "dialect=l1 assign-result=value", "dialect=k"}
	f.Fuzz(func(t *testing.T, src string, choice uint8) {
		program, err := check.Source("case.imp", []byte(src), language(t, choices[int(choice)%len(choices)]))
		if err != nil {
			return
		}
		visit := func(n syntax.Node) bool {
			complete := true
			switch n := n.(type) {
			case *syntax.Call:
				complete = (n.Function != nil) != (n.Builtin != "")
			case *syntax.Invoke:
				complete = n.Procedure != nil
			case *syntax.Assign:
				complete = slices.EqualFunc(n.Targets, n.Values, func(a, b syntax.Expr) bool { return syntax.TypeOf(a) == syntax.TypeOf(b) })
			case syntax.Expr:
				complete = slices.Contains([]syntax.Type{syntax.Int, syntax.Bool, syntax.Array, syntax.Map, syntax.Unit}, syntax.TypeOf(n))
			}
			if !complete {
				t.Errorf("not fully checked: %+v", n)
			}
			return true
		}
		for _, function := range program.Functions {
			syntax.Inspect(function, visit)
		}
		for _, procedure := range append(program.Procedures, program.Main) {
			syntax.Inspect(procedure, visit)
		}
	})
}

func TestTooManyLoopsAndVariables(t *testing.T) {
	var src []byte
	for i := range 7100 {
		src = fmt.Appendf(src, "while x%d do skip od\n", i)
	}
	if _, err := check.Source("case.imp", src, syntax.Language{}); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}

func TestTooManyQuantifiedVariables(t *testing.T) {
	for depth, refused := range map[int]bool{50: false, 51: true} {
		nest := "(" + strings.Repeat("forall k. ", depth) + "k = k)"
		_, err := check.Source("f.imp", []byte("skip { "+nest+" and "+nest+" }"), syntax.Language{})
		if refused != (err != nil && strings.Contains(err.Error(), "limit of 50")) {
			t.Errorf("%d deep: %v", depth, err)
		}
	}
}
