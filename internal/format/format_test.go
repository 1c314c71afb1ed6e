package format_test

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

var update = flag.Bool("update", false, "rewrite the expected layouts")

const layouts = "testdata/layout.txtar"

func archive(t testing.TB, path string) *txtar.Archive {
	t.Helper()
	a, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func mustParse(t *testing.T, src string, dialect syntax.Dialect) *syntax.Program {
	t.Helper()
	p, err := parse.Source("f.imp", []byte(src), syntax.Language{Dialect: dialect})
	if err != nil {
		t.Fatalf("%v\n%s", err, src)
	}
	return p
}

func TestLayout(t *testing.T) {
	a := archive(t, layouts)
	for i := 0; i < len(a.Files); i += 2 {
		in, want := a.Files[i], &a.Files[i+1]
		got, _, err := format.Source(in.Name, in.Data, "")
		if *update {
			want.Data = []byte(got)
		}
		if err != nil || got != string(want.Data) {
			t.Errorf("%s: %v\n%s", in.Name, err, got)
		}
	}
	if *update {
		if err := os.WriteFile(layouts, txtar.Format(a), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// roundTrip checks every way of printing p, which was parsed in the given dialect.
func roundTrip(t *testing.T, p *syntax.Program, dialect syntax.Dialect) {
	t.Helper()
	if text := format.Program(p); !format.Same(p, mustParse(t, text, p.Language.Dialect)) {
		t.Fatalf("printing changes the tree of\n%s\nto\n%s", p.Text, text)
	}
	if len(p.Procedures) == 0 {
		block := &syntax.Program{Notation: p.Notation, Main: &syntax.Procedure{Body: p.Main.Body}}
		line := p.Notation.Stmts(p.Main.Body...)
		if p.Language.Dialect != syntax.K {
			line = "{ true } " + line + " { true }"
		}
		back := mustParse(t, line, p.Language.Dialect)
		if back.Main.Requires, back.Main.Ensures = nil, nil; !format.Same(block, back) {
			t.Fatalf("printing on one line changes the tree of\n%s\nto\n%s", p.Text, line)
		}
	}
	once, _, err := format.Source("f.imp", []byte(p.Text), dialect)
	if err != nil {
		t.Fatalf("%v\n%s", err, p.Text)
	}
	if twice, _, err := format.Source("f.imp", []byte(once), dialect); twice != once {
		t.Fatalf("%v\nlaying out\n%s\nagain gives\n%s", err, once, twice)
	}
}

func TestSameTellsProgramsApart(t *testing.T) {
	programs := []string{
		"x := 1", "x := 2", "y := 1", "x := -1", "x := -(1)", "(x := 1)", "x := 1 { p }", "{ p } x := 1", "x := 1; assert p", "x := 1; assume p",
		"x := a - b - c", "x := a - (b - c)", "x := f(g(a), b)", "x := f(g(a, b))",
		"while p do skip od; skip", "while p do skip; skip od", "while p do (skip; skip)", "while p inv q do od", "while p variant q do od",
		"if p then skip fi", "if p then else skip fi", "lemma l(a)", "lemma l(a: int)", "lemma l(a) do od", "procedure l(a) do od",
	}
	for i, a := range programs {
		for j, b := range programs {
			if format.Same(mustParse(t, a, ""), mustParse(t, " "+b, "")) != (i == j) {
				t.Errorf("wrong about %q and %q", a, b)
			}
		}
	}
}

func TestProgramKeepsStepsFromBecomingTheTriple(t *testing.T) {
	p := &syntax.Program{Main: &syntax.Procedure{Body: []syntax.Stmt{&syntax.Step{Cond: &syntax.Name{Text: "p"}}}}}
	if got := format.Program(p); got != "{ true }\n{ p }\n{ true }\n" {
		t.Errorf("got\n%s", got)
	}
}

func TestInsert(t *testing.T) {
	invariant, measure := mustParse(t, "{ p and q }", "").Main.Ensures, mustParse(t, "{ n }", "").Main.Ensures
	for _, c := range [][2]string{
		{"while b do skip od", "while b invariant p and q decreases n do skip od"},
		{"while(b)do skip", "while(b) invariant p and q decreases n do skip"},
		{"\twhile a ∧ b  do // c\n\t\tskip\n\tod", "\twhile a ∧ b\n\t\tinvariant p ∧ q\n\t\tdecreases n\n\tdo // c\n\t\tskip\n\tod"},
		{"while b\n    inv r // c\ndo skip od", "while b\n    inv r // c\n    invariant p and q\n    decreases n\ndo skip od"},
		{"while !l >= 1 do (\n  skip\n)", "while !l >= 1\n  invariant p and q\n  decreases n\ndo (\n  skip\n)"},
		{"int b;\n  while (b) {}", "int b;\n  //@ invariant p && q\n  //@ decreases n\n  while (b) {}"},
		{"int b; while (b) {}", "int b; /*@ invariant p && q decreases n */ while (b) {}"},
	} {
		p := mustParse(t, c[0], "")
		loop := p.Main.Body[len(p.Main.Body)-1].(*syntax.While)
		if got := format.Apply(p.Text, format.Insert(p, format.Addition{Loop: loop, Invariants: invariant, Decreases: measure})); got != c[1] {
			t.Errorf("got\n%s\nwant\n%s", got, c[1])
		}
	}
}

func TestInsertChangesOnlyTheClauses(t *testing.T) {
	long := mustParse(t, "{ "+strings.Repeat("first + second > 0 and ", 8)+"true }", "").Main.Ensures
	for seed := range *seeds {
		g := generate.New(seed, generate.Options{})
		p := mustParse(t, g.Source, g.Language.Dialect)
		var additions []format.Addition
		syntax.Inspect(p.Main, func(n syntax.Node) bool {
			if loop, ok := n.(*syntax.While); ok {
				additions = append(additions, format.Addition{Loop: loop, Invariants: long})
			}
			return true
		})
		text := format.Apply(p.Text, format.Insert(p, additions...))
		for _, a := range additions {
			a.Loop.Invariants = append(a.Loop.Invariants, long...)
		}
		if !format.Same(p, mustParse(t, text, g.Language.Dialect)) {
			t.Fatalf("seed %d gives\n%s", seed, text)
		}
	}
}
