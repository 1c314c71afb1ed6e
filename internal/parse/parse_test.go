package parse_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

func mustParse(t testing.TB, src string) *syntax.Program {
	t.Helper()
	p, err := parse.Source("f.imp", []byte(src), syntax.Language{})
	if err != nil {
		t.Fatalf("%s\n%v", src, err)
	}
	return p
}

// tree shows the structure of a node without help from the printer.
func tree(n syntax.Node) string {
	label := strings.TrimPrefix(fmt.Sprintf("%T", n), "*syntax.")
	var parts []string
	switch n := n.(type) {
	case *syntax.Name:
		if n.Deref {
			return "!" + n.Text
		}
		return n.Text
	case *syntax.Number:
		return n.Value.String()
	case *syntax.Truth:
		return fmt.Sprint(n.Value)
	case *syntax.Unary:
		label = string(n.Op)
	case *syntax.Binary:
		label = string(n.Op)
	case *syntax.Quantifier:
		label = string(n.Op)
	case *syntax.Call:
		label = n.Name
	case *syntax.If:
		return fmt.Sprintf("(If %s [%s] [%s])", tree(n.Guard), trees(n.Then), trees(n.Else))
	}
	syntax.Inspect(n, func(child syntax.Node) bool {
		if child != n {
			parts = append(parts, tree(child))
		}
		return child == n
	})
	return "(" + strings.Join(append([]string{label}, parts...), " ") + ")"
}

func trees[N syntax.Node](nodes []N) string {
	parts := make([]string, len(nodes))
	for i, n := range nodes {
		parts[i] = tree(n)
	}
	return strings.Join(parts, " ")
}

func TestExpressions(t *testing.T) {
	for _, c := range [][2]string{
		{"a <==> b ==> c ==> d or e and not f = g", "(<==> a (==> b (==> c (or d (and e (not (= f g)))))))"},
		{"10 - 4 - 3 * a div b", "(- (- 10 4) (div (* 3 a) b))"},
		{"-2 ^ 3 ^ -n", "(neg (^ 2 (^ 3 (neg n))))"},
		{"-2 * -3! - -(4)", "(- (* -2 (neg (! 3))) (neg 4))"},
		{"n!=m and n! = m and n!!==>a[i]!", "(==> (and (and (!= n m) (= (! n) m)) (! (! n))) (! (Index a i)))"},
		{"0 <= i < n != 3", "(and (and (<= 0 i) (< i n)) (!= n 3))"},
		{"(a < b) = c", "(= (< a b) c)"},
		{"p = not q and r", "(and (= p (not q)) r)"},
		{"1 + if c then a else b + 2", "(+ 1 (Conditional c a (+ b 2)))"},
		{"p and forall i, j. q or r", "(and p (forall i j (or q r)))"},
		{"forall i j :: exists k l, ∀m · ∃n: int :: true", "(forall i j (exists k l (forall m (exists n true))))"},
		{"f(forall i, p, [], [1, 2][0])", "(f (forall i p) (ArrayLit) (Index (ArrayLit 1 2) 0))"},
		{"old(a)[i := 1][j]", "(Index (Update (Old a) i 1) j)"},
		{`¬a ∧ ~b /\ c && d ∨ e \/ f || g`, "(or (or (or (and (and (and (not a) (not b)) c) d) e) f) g)"},
		{"a => b -> c ⇒ d → e", "(==> a (==> b (==> c (==> d e))))"},
		{"a <=> b <-> c ⇔ d ↔ True", "(<==> (<==> (<==> (<==> a b) c) d) true)"},
		{"a×b − c – d — 1 <> e", "(!= (- (- (- (* a b) c) d) 1) e)"},
		{"done + end + inv + variant + int", "(+ (+ (+ (+ done end) inv) variant) int)"},
		{"l₁ + x′ + 𝑛 + gro\u0308ße +\u00A0a\u200Bb", "(+ (+ (+ (+ l1 x') n) größe) ab)"},
		{"NOT p AND x mod MOD = END Or TRUE", "(or (and (not p) (= (mod x MOD) END)) true)"},
		{"a (* b (* c *) *) + /* d */ e # f\n + 123456789012345678901234567890", "(+ (+ a e) 123456789012345678901234567890)"},
	} {
		if got := trees(mustParse(t, "{ "+c[0]+" }").Main.Ensures); got != c[1] {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestStatementsAndDetection(t *testing.T) {
	for _, c := range [][3]string{
		{"imp", "", ""},
		{"imp", "x := 1; y := x", "(Assign x 1) (Assign y x)"},
		{"imp", "x := f\n(y, a[0] := 1, 2)", "(Assign x f) (Block (Assign y (Index a 0) 1 2))"},
		{"imp", "var x · var y. var z; havoc x, y", "(Declare x) (Declare y) (Declare z) (Havoc x y)"},
		{"imp", "if * then skip elif (*) then else skip end", "(If (Star) [(Skip)] [(If (Star) [] [(Skip)])])"},
		{"imp", "while inv inv inv variant variant do done := end; end := done done", "(While inv inv variant (Assign done end) (Assign end done))"},
		{"imp", "while n do n := n! end", "(While n (Assign n (! n)))"},
		{"imp", "WHILE * DO IF N > 0 THEN Do := 1 ELSE SKIP FI END", "(While (Star) (If (> N 0) [(Assign Do 1)] [(Skip)]))"},
		{"imp", "IF x > MOD THEN x := f(Div) FI", "(If (> x MOD) [(Assign x (f Div))] [])"},
		{"imp", "If b Then Skip ﬁ", "(If b [(Skip)] [])"},
		{"imp", "procedure p(a) returns (r) do r := a od function q(a) = a\nx := p(1); y := q(1); p(2)", "(Invoke x 1) (Assign y (q 1)) (Invoke 2)"},
		{"imp", "b := !b", "(Assign b (not b))"},
		{"imp", "done := !found", "(Assign done (not found))"},
		{"imp", "l := true; k := !l", "(Assign l true) (Assign k (not l))"},
		{"imp", "x := !y; z := y", "(Assign x (not y)) (Assign z y)"},
		{"imp", "while !l >= 1 do skip od", "(While (not (>= l 1)) (Skip))"},
		{"imp", "// dialect: imp\nk := !l", "(Assign k (not l))"},
		{"imp", "x := if b then 1 else 2", "(Assign x (Conditional b 1 2))"},

		{"winskel", "while b do x := 1; y := 2", "(While b (Assign x 1)) (Assign y 2)"},
		{"winskel", "while !done do\n  done := true;\ny := 2", "(While (not done) (Assign done true)) (Assign y 2)"},
		{"winskel", "while b do (x := 1; y := 2);\n  z := 3", "(While b (Assign x 1) (Assign y 2)) (Assign z 3)"},
		{"winskel", "if a then if b then skip else x := 1", "(If a [(If b [(Skip)] [(Assign x 1)])] [])"},
		{"winskel", "if a\n  then x := 1;\n  else x := 2;\nskip", "(If a [(Assign x 1)] [(Assign x 2)]) (Skip)"},
		{"winskel", "if a then\n  {p} skip\n  {q}\nelse {r} skip", "(If a [(Step p) (Skip) (Step q)] [(Step r) (Skip)])"},
		{"winskel", "{ p } while b do\n        skip;\n      skip", "(While b (Skip)) (Skip)"},

		{"k", "int ; {}", "(Declare) (Block)"},
		{"k", "int n, var; n = n+-1; var = n/2;", "(Declare n var) (Assign n (+ n -1)) (Assign var (/ n 2))"},
		{"k", "int x; if (!x <= 1 && true) {} else if (x) { x = 1; }", "(Declare x) (If (and (not (<= x 1)) true) [] [(If x [(Assign x 1)] [])])"},
		{"k", "int x;\n//@ invariant 0 <= x // why\n//@   && p; decreases x\nwhile (x) { /*@ assert p */ }", "(Declare x) (While x (and (<= 0 x) p) x (Assert p))"},
		{"k", "while (x) { x = 0; }", "(While x (Assign x 0))"},

		{"l1", "(2 + 3) + (4 + 5)", "(Eval (+ (+ 2 3) (+ 4 5)))"},
		{"l1", "k := !l", "(Assign k !l)"},
		{"l1", "x := 3; y := !x", "(Assign x 3) (Assign y !x)"},
		{"l1", "total := !count + N", "(Assign total (+ !count N))"},
		{"l1", "x := 2 * !y", "(Assign x (* 2 !y))"},
		{"l1", "l := 3\n!l", "(Assign l 3) (Eval !l)"},
		{"l1", "while !l >= 1 do skip", "(While (>= !l 1) (Skip))"},
		{"l1", "(l := 1; 0) + (k := l := 2)", "(Eval (+ (Effect (Assign l 1) (Eval 0)) (Effect (Assign k (Effect (Assign l 2))))))"},
		{"l1", "(l := 1; skip); !l", "(Block (Assign l 1) (Skip)) (Eval !l)"},
		{"l1", "if true then 1 else 2", "(If true [(Eval 1)] [(Eval 2)])"},
		{"l1", "l := if !l > 0 then 1 else -!l", "(Assign l (Conditional (> !l 0) 1 (neg !l)))"},
		{"l1", "l := if true then (k := 1; 1) else 2", "(Assign l (Effect (If true [(Assign k 1) (Eval 1)] [(Eval 2)])))"},
		{"l1", "while (l := !l - 1; !l > 0) do a[!l] := 0", "(While (Effect (Assign l (- !l 1)) (Eval (> !l 0))) (Assign (Index a !l) 0))"},
	} {
		p := mustParse(t, c[1])
		if got := trees(p.Main.Body); got != c[2] || string(p.Language.Dialect) != c[0] {
			t.Errorf("%s\n got %s %s\nwant %s %s", c[1], p.Language.Dialect, got, c[0], c[2])
		}
	}
}

func TestTheTriple(t *testing.T) {
	for src, want := range map[string]string{
		"{ p }":                              "|| p",
		"{ p } { q }":                        "p || q",
		"{ p } skip":                         "p |(Skip)|",
		"{{ p }} ->> {{ q }} skip {r} ⇒ {s}": "p |(Step q) (Skip) (Step r)| s",
		"//@ requires p\nint x;\n//@ requires q\n//@ ensures r": "p q |(Declare x)| r",
	} {
		m := mustParse(t, src).Main
		if got := strings.TrimSpace(trees(m.Requires) + " |" + trees(m.Body) + "| " + trees(m.Ensures)); got != want {
			t.Errorf("%s: got %s, want %s", src, got, want)
		}
	}
}

func TestSpans(t *testing.T) {
	p := mustParse(t, "\uFEFF// é\r\n\tl₁ ≔ (Ω + −1) × !l₁")
	var got []string
	syntax.Inspect(p.Main.Body[0], func(n syntax.Node) bool {
		s := n.Extent()
		got = append(got, fmt.Sprintf("%d:%d-%d %s", s.Start.Line, s.Start.Column, s.End.Column, p.Text[s.Start.Offset:s.End.Offset]))
		return true
	})
	want := []string{"2:2-21 l₁ ≔ (Ω + −1) × !l₁", "2:2-4 l₁", "2:7-21 (Ω + −1) × !l₁", "2:8-14 Ω + −1", "2:8-9 Ω", "2:12-14 −1", "2:18-21 !l₁"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestNotationIsTheFilesOwn(t *testing.T) {
	const src = "var x · x ≔ y × −1; assert True ∧ (∀i · ¬(i ≠ x)) and x == 1"
	p := mustParse(t, src)
	if got, want := p.Notation.Stmts(p.Main.Body...), strings.Replace(src, "and", "∧", 1); got != want {
		t.Errorf("got %s", got)
	}
}

func BenchmarkSource(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		src := []byte(strings.Repeat("x := x + 1;\n", n))
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.SetBytes(int64(len(src)))
			for b.Loop() {
				if _, err := parse.Source("f.imp", src, syntax.Language{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
