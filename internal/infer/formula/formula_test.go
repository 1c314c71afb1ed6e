package formula

import (
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

// asserted returns the conditions of a list of asserts.
func asserted(t *testing.T, conditions string) (exprs []syntax.Expr) {
	t.Helper()
	p, err := check.Source("f.imp", []byte("assert "+strings.ReplaceAll(conditions, ";", "; assert ")), syntax.Language{})
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range p.Main.Body {
		exprs = append(exprs, s.(*syntax.Assert).Cond)
	}
	return exprs
}

func TestTidy(t *testing.T) {
	for facts, want := range map[string]string{
		"i <= n; m = i!; i >= 0":                "m = i! and 0 <= i <= n",
		"hi <= n; lo >= 0; hi > lo":             "0 <= lo < hi <= n",
		"x >= 0; y <= 0":                        "x >= 0 and y <= 0",
		"x <= y; y <= x":                        "x <= y <= x",
		"b > 0 ==> x >= 0; b > 0 ==> x <= 5":    "b > 0 ==> 0 <= x <= 5",
		"i != 0 ==> i <= n; s = i":              "s = i; i <= n or i = 0",
		"forall i. exists k. i < k + n; i >= 0": "i >= 0; forall k. exists j. k < j + n",
	} {
		var got []string
		for _, e := range Tidy(asserted(t, facts), []string{"i", "n"}) {
			got = append(got, Key(e))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s\ngot  %s\nwant %s", facts, strings.Join(got, "; "), want)
		}
	}
}

func TestRelation(t *testing.T) {
	for written, want := range map[string]string{
		"i - n + 1 <= 0":         "i < n",
		"-x <= -3":               "x >= 3",
		"x - 1 - y >= 0":         "x > y",
		"2 * (s - a * b) = 4":    "2 * s = 2 * a * b + 4",
		"x + y - n * 3 + 2 != 0": "x + y != 3 * n - 2",
	} {
		b := asserted(t, written)[0].(*syntax.Binary)
		addends, k := Linear(Copy(Binary(b.X, syntax.Sub, b.Y)))
		if got := Key(Relation(addends, b.Op, k.Neg())); got != want {
			t.Errorf("%s: got %s, want %s", written, got, want)
		}
	}
}

func TestNot(t *testing.T) {
	for written, want := range map[string]string{
		"x < 1 or not (y = 2)":              "x >= 1 and y = 2",
		"exists k. 0 <= k < n and a[k] = x": "forall k. 0 <= k < n ==> a[k] != x",
		"forall k. k > 0 ==> a[k] > 0":      "exists k. k > 0 and a[k] <= 0",
	} {
		if got := Key(Not(Copy(asserted(t, written)[0]))); got != want {
			t.Errorf("%s: got %s, want %s", written, got, want)
		}
	}
}

func TestSubstituteLeavesInitialValuesAlone(t *testing.T) {
	e := asserted(t, "x - 1 = old(x)")[0]
	var x *syntax.Var
	Free(e, func(v *syntax.Var, _ bool) { x = v })
	if got := Key(Substitute(e, map[*syntax.Var]syntax.Expr{x: Plus(Name(x), one)})); got != "x = old(x)" {
		t.Errorf("got %s", got)
	}
}
