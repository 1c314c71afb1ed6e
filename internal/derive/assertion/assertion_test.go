package assertion

import (
	"testing"

	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

// statements checks a program in which a is an array and m a map, and returns its body.
func statements(t *testing.T, source string) []syntax.Stmt {
	t.Helper()
	p, err := check.Source("test.imp", []byte("assume len(a) = m[0]; "+source), syntax.Language{})
	if err != nil {
		t.Fatal(err)
	}
	return p.Main.Body[1:]
}

func asserted(s syntax.Stmt) syntax.Expr { return s.(*syntax.Assert).Cond }

func TestSubstitution(t *testing.T) {
	for _, c := range []struct{ assign, post, want string }{
		{"x := x + 1", "2 * x > y", "2 * (x + 1) > y"},
		{"x, y := y, x", "x < y", "y < x"},
		{"x := 0", "x = old(x) + old(x + y)", "0 = old(x) + old(x + y)"},
		{"x := 1", "0 <= x < y", "0 <= 1 < y"},
		{"x := 1", "x > 0 and forall x. x = x", "1 > 0 and forall x. x = x"},
		{"x := k", "forall k. k > x", "forall k'. k' > k"},
		{"y := k", "forall k. k > x", "forall k. k > x"},
		{"x := k", "forall k. exists k'. k + k' > x", "forall k''. exists k'. k'' + k' > k"},
		{"x := k + k'", "forall k, k'. k - k' > x", "forall k'', k'''. k'' - k''' > k + k'"},
		{"x := k", "forall k. old(m[k]) > x", "forall k'. old(m[k']) > k"},
		{"x := 0", "forall k. old(m[k]) > old(x)", "forall k. old(m[k]) > old(x)"},
		{"a[i] := 0", "len(a) > a[i]", "len(a) > a[i := 0][i]"},
		{"m[i] := 7", "m[i] > m[j]", "7 > m[i := 7][j]"},
		{"a[1] := 7", "a[2] > a[1]", "a[2] > a[1 := 7][1]"},
	} {
		body := statements(t, c.assign+"; assert "+c.post)
		assign, s := body[0].(*syntax.Assign), Substitution{}
		for i, target := range assign.Targets {
			name, index := syntax.Target(target)
			if s[name.Var] = assign.Values[i]; index != nil {
				s[name.Var] = &syntax.Update{X: name, Index: index, Value: assign.Values[i]}
			}
		}
		post := asserted(body[1])
		if got := (syntax.Notation{}).Expr(s.In(post)); got != c.want {
			t.Errorf("(%s)[%s] = %s, want %s", c.post, c.assign, got, c.want)
		}
		if got := (syntax.Notation{}).Expr(post); got != c.post {
			t.Errorf("substitution changed %s to %s", c.post, got)
		}
	}
}

func TestEqual(t *testing.T) {
	for _, c := range []struct {
		p, q string
		want bool
	}{
		{"x > 0 and (y > 0 and z > 0)", "(x > 0 and y > 0) and z > 0", true},
		{"0 < x < 9", "0 < x and x < 9 and true", true},
		{"true ==> x > 0", "x > 0 and (y > 0 ==> true)", true},
		{"forall i. m[i] > 0", "forall j. m[j] > 0", true},
		{"x > 0 and y > 0", "y > 0 and x > 0", false},
		{"false ==> x > 0", "x > 0", false},
		{"x > 0", "0 < x", false},
		{"x > 0", "x > 1", false},
		{"x > 0", "old(x) > 0", false},
		{"-x > 0", "x! > 0", false},
		{"true", "false", false},
		{"min(x, y) > 0", "max(x, y) > 0", false},
		{"a = [1, 2]", "a = [1, 2, 3]", false},
		{"forall i. m[i] > 0", "exists i. m[i] > 0", false},
		{"forall i. m[i] > 0", "forall j. m[i] > 0", false},
		{"forall i, j. i < j", "forall j, i. i < j", false},
		{"forall i. forall i. i > 0", "forall i. forall j. i > 0", false},
		{"m[0 := 1] = m", "m[1 := 0] = m", false},
	} {
		body := statements(t, "assert "+c.p+"; assert "+c.q)
		p, q := asserted(body[0]), asserted(body[1])
		if Equal(p, q) != c.want || Equal(q, p) != c.want {
			t.Errorf("Equal(%s, %s) is not %v", c.p, c.q, c.want)
		}
	}
}

func TestReads(t *testing.T) {
	body := statements(t, "x := 0; assert old(x) = 0 and forall x. x = x; assert m[x] = 0")
	x := body[0].(*syntax.Assign).Targets[0].(*syntax.Name).Var
	if Reads(x, asserted(body[1])) || !Reads(x, asserted(body[2])) {
		t.Error("only a free mention outside old reads a variable")
	}
}

func TestSizeOfASharedTreeStopsEarly(t *testing.T) {
	e := Int(1)
	for range 200 {
		e = Binary(e, syntax.Add, e)
	}
	if size := Size(e, 1000); size <= 1000 || size > 2000 {
		t.Errorf("size %d", size)
	}
}
