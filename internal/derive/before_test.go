package derive_test

import (
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/internal/derive"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

func TestBefore(t *testing.T) {
	const loop = "i := 0; while i < n invariant i <= n decreases n - i do if b then i := i + 1 else ( skip ) fi; j := 8 / i od; i := -i { i = 0 }"
	for _, c := range []struct{ program, statement, want string }{
		{"x := x + 1; y := 2 * x { y > x }", "x := x + 1", "2 * (x + 1) > x + 1"},
		{"x := 1; { x > 0 } y := x { y > 0 }", "x := 1", "1 > 0"},
		{"procedure p(x) returns (y) ensures y > 0 do y := x od z := p(1)", "y := x", "x > 0"},
		{"if x < 0 then x := -x fi { x >= 0 }", "if", "x < 0 => -x >= 0; not (x < 0) => x >= 0"},
		{"// dialect: l1\nk := !l + (l := 1; !l) { k = 5 }", "k :=", "l + 1 = 5"},
		{loop, "i := 0", "0 <= n"},
		{loop, "while", "i <= n"},
		{loop, "i := i + 1", "i + 1 != 0; i + 1 <= n; M >= 0 and n - (i + 1) < M where M is n - i"},
		{loop, "skip", "i != 0; i <= n; M >= 0 and n - i < M where M is n - i"},
		{loop, "i := -i", "-i = 0"},
	} {
		p, err := check.Source("f.imp", []byte(c.program), syntax.Language{})
		if err != nil {
			t.Fatal(err)
		}
		var target syntax.Stmt
		for _, procedure := range append(p.Procedures, p.Main) {
			syntax.Inspect(procedure, func(n syntax.Node) bool {
				if s, ok := n.(syntax.Stmt); ok && s.Extent().Start.Offset == strings.Index(c.program, c.statement) {
					target = s
				}
				return true
			})
		}
		conditions, ok := derive.Before(t.Context(), p, derive.Options{}, target)
		var got []string
		for _, condition := range conditions {
			text := p.Notation.Expr(condition.Formula)
			if len(condition.Given) > 0 {
				text = p.Notation.Expr(condition.Hypothesis()) + " => " + text
			}
			for _, e := range condition.Earlier {
				text += " where " + e.Name + " is " + p.Notation.Expr(e.Of)
			}
			got = append(got, text)
		}
		if !ok || strings.Join(got, "; ") != c.want {
			t.Errorf("before %q in %s:\n got %s\nwant %s", c.statement, c.program, strings.Join(got, "; "), c.want)
		}
	}
}
