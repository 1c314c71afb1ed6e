package interp_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

const quantifierFrame = `
function within(k, lo, hi) = lo <= k < hi
function sorted(a: array, lo, hi) = forall i, j. within(i, lo, j) and j < hi ==> a[i] <= a[j]
function triangle(n) = if n <= 0 then 0 else n + triangle(n - 1)
{ len(a) >= n * 0 + m[0] * 0 } m[1000000000] := 4 { %s }`

// evaluate returns the value of a formula about an array a, a map m and an integer n.
func evaluate(t *testing.T, formula, given string) string {
	t.Helper()
	p := load(t, fmt.Sprintf(quantifierFrame, "("+formula+") = true"), syntax.Language{})
	result, err := interp.New(p).Run(t.Context(), options(t, given))
	switch {
	case err != nil:
		t.Fatal(err)
	case len(result.Unevaluated) > 0:
		return "unknown"
	}
	return fmt.Sprint(!result.Refutes())
}

func TestQuantifiers(t *testing.T) {
	for want, formulas := range map[string][]string{
		"true": {
			"forall k. 0 <= k < len(a) ==> a[k] > 0",
			"forall k. k >= 0 ==> len(a) > k ==> a[k] > 0",
			"forall k. k < 0 or k >= len(a) or a[k] > 0",
			"forall k. 1 <= k + 1 <= len(a) ==> a[k] > 0",
			"forall k. if 0 <= k < 3 then a[k] > 0 else true",
			"forall k. (0 <= k < 2 ==> a[k] < 3) and (2 <= k < 4 ==> a[k] > 1)",
			"forall k. 0 <= k < 2 or 10^12 <= k < 10^12 + 2 ==> k * k % 10 < 2",
			"forall p, q. 0 <= p < q < len(a) ==> a[p] <= a[q]",
			"forall q, p, r. r < 4 and q < r and p < q and 0 <= p ==> a[p] < a[r]",
			"forall p. forall q. 0 <= p < q < len(a) ==> a[p] <= a[q]",
			"forall p. p >= 0 ==> forall q. p < q < len(a) ==> a[p] <= a[q]",
			"forall i, j. 0 <= i < 4 and 0 <= j < a[i] ==> j < 5",
			"forall j, i. 0 <= i < 4 and j = triangle(i) ==> j != 2",
			"forall k. k >= 2 and k * k <= 1000003 ==> 1000003 % k != 0",
			"forall k. k^2 <= n ==> triangle(k) < 10",
			"forall k. k >= 0 and 2^k <= n ==> triangle(k) < 10",
			"forall k. abs(k - n) <= 1 ==> k * k % 10 < 2",
			"forall k. within(k, 0, len(a)) ==> a[k] > 0",
			"sorted(a, 0, len(a))",
			"exists k. 3 * k = 3^50",
			"exists x, y. 7 * x + 1000003 * y = 1 or 1000003 * x + 7 * y = 1",
			"exists k. m[k] = 4",
			"forall k. m[k] >= 0",
			"forall k. m[k - 1] + m[k + 1] <= 9",
			"forall k. m[k] = if k = 1000000000 then 4 else old(m)[k]",
			"forall i, j. m[i] - m[j] <= 5",
			"forall i. exists j. m[i] <= old(m)[j]",
			"exists a1, a2, a3, a4, a5, a6, a7. a1 + a7 = n",
		},
		"false": {
			"forall k. 0 <= k <= len(a) ==> a[k] < 5",
			"forall k. a[k] < 5",
			"forall k. m[k] > 0",
			"forall k. k > 5 ==> m[k] = old(m)[k]",
			"forall k. k < 10^30",
			"forall k. k + 1 < 10^30",
			"forall k. triangle(k) != 21",
			"exists k. k * k = n",
			"exists k. 3 * k = 3^50 + 1",
			"exists k. m[k] = 3",
			"exists k. n < k < n + 1",
		},
		"unknown": {
			"forall k. 0 <= k <= len(a) ==> a[k] > 0",
			"forall k. a[k] > 0",
			"exists k. a[k] = 77",
			"forall k. triangle(k) >= 0",
			"forall k. k * (k + 1) % 2 = 0",
		},
	} {
		for _, formula := range formulas {
			if got := evaluate(t, formula, "a=[1,2,2,5] m={0:5,_:0} n=10"); got != want {
				t.Errorf("%s is %s, want %s", formula, got, want)
			}
		}
	}
}

// A formulaWriter writes a random formula twice: with quantifiers, and as a program that
// tries every instance. Each variable is confined to a small range.
type formulaWriter struct {
	*rand.Rand
	vars []string
}

func (w *formulaWriter) pick(among ...string) string { return among[w.IntN(len(among))] }

func (w *formulaWriter) term(depth int) string {
	if depth == 0 {
		return w.pick(w.pick(w.vars...), w.pick(w.vars...), w.pick("n", "0", "1", "2", "3", "(-2)", "17", "(-30)", "100"))
	}
	x, y := w.term(depth-1), w.term(w.IntN(depth))
	switch w.IntN(12) {
	case 0:
		return w.pick("abs", "-", "triangle") + "(" + x + " % 50)"
	case 1:
		return w.pick("min", "max") + "(" + x + ", " + y + ")"
	case 2:
		return w.pick("m", "m", "old(m)", "a") + "[" + x + "]"
	case 3:
		return "(if " + w.formula(0) + " then " + x + " else " + y + ")"
	case 4:
		v := w.pick(w.vars...)
		return w.pick("("+x+"^"+w.pick("2", "3", "0", "(-1)", "9")+")", "(2^"+v+")", "("+v+"^"+w.pick(w.vars...)+")", "("+v+"!)", "abs("+x+")")
	}
	return "(" + x + " " + w.pick("+", "+", "-", "-", "*", "*", "/", "%", "div", "mod") + " " + y + ")"
}

func (w *formulaWriter) formula(depth int) string {
	if depth == 0 {
		return "(" + w.term(w.IntN(3)) + " " + w.pick("<", "<=", "=", "=", "!=", ">", ">=") + " " + w.term(w.IntN(2)) + ")"
	}
	x, y := w.formula(depth-1), w.formula(w.IntN(depth))
	switch w.IntN(10) {
	case 0:
		return "(not " + x + ")"
	case 1:
		return "(if " + w.formula(0) + " then " + x + " else " + y + ")"
	case 2:
		return "within(" + w.term(1) + ", " + w.term(0) + ", " + w.term(1) + ")"
	case 3:
		v := fmt.Sprintf("v%d", len(w.vars))
		inner := &formulaWriter{w.Rand, append(w.vars[:len(w.vars):len(w.vars)], v)}
		guard := fmt.Sprintf("%s. -2 <= %s <= 2", v, v)
		return "(" + w.pick("forall "+guard+" ==> ", "exists "+guard+" and ") + inner.formula(depth-1) + ")"
	}
	return "(" + x + " " + w.pick("and", "and", "or", "or", "==>", "==>", "<==>", "!=") + " " + y + ")"
}

// bruteForce evaluates a quantifier's body at every point of a cube, in Kleene's logic.
func bruteForce(t *testing.T, body *interp.Term, q *syntax.Quantifier, bound []*syntax.Name, reach int64, state, old interp.State) interp.Value {
	if len(bound) == 0 {
		return body.Eval(t.Context(), state, old)
	}
	decisive := interp.Bool(q.Op == syntax.Exists)
	value := interp.Bool(q.Op == syntax.Forall)
	for n := -reach; n <= reach; n++ {
		state[bound[0].Var] = interp.Int(n)
		if v := bruteForce(t, body, q, bound[1:], reach, state, old); v.Equal(decisive) {
			return v
		} else if !v.Known() {
			value = v
		}
	}
	return value
}

// Within a cube, the search must agree with brute force. Without one it may give up, but
// must not overlook an instance in the cube, and an instance that it finds must be one.
func TestQuantifiersAgainstBruteForce(t *testing.T) {
	decided, unbounded := 0, 0
	for seed := range uint64(1000) {
		w := &formulaWriter{rand.New(rand.NewPCG(seed, 0)), []string{"i", "j"}[:1+seed%4/3]}
		reach, confined := int64(150), w.IntN(2) == 0
		if len(w.vars) == 2 {
			reach = 20
		}
		op, link, guard := "forall", " ==> ", "true"
		if w.IntN(2) == 0 {
			op, link = "exists", " and "
		}
		if confined {
			guard = fmt.Sprintf("abs(i) <= %d and abs(%s) <= %[1]d", reach, w.vars[len(w.vars)-1])
		}
		formula := op + " " + strings.Join(w.vars, ", ") + ". " + guard + link + w.formula(w.IntN(2)) + link + w.formula(w.IntN(3))
		p := load(t, fmt.Sprintf(quantifierFrame, formula), syntax.Language{})
		state, old := interp.State{}, interp.State{}
		for _, v := range p.Main.Inputs {
			state[v] = options(t, fmt.Sprintf("a=[3,-1,0] m={-40:2,0:%d,1:1,70:-3,_:%d} n=%d", w.IntN(5), w.IntN(2), w.IntN(90)-30)).Input[v.Name]
			old[v], _ = state[v].With(interp.Int(18), interp.Int(7))
		}
		m, q := interp.New(p), p.Main.Ensures[0].(*syntax.Quantifier)
		whole, body := m.Compile(q), m.Compile(q.Body)
		got, witness := whole.Eval(t.Context(), state, old), whole.Witness(t.Context(), state, old)
		want, decisive := bruteForce(t, body, q, q.Bound, reach, state, old), interp.Bool(q.Op == syntax.Exists)
		for v, value := range witness {
			state[v] = value
		}
		switch {
		case got.Equal(decisive) && (witness == nil || !body.Eval(t.Context(), state, old).Equal(decisive)):
			t.Errorf("seed %d: %s: %v is no instance", seed, formula, witness)
		case confined && want.Known() && !got.Equal(want), want.Equal(decisive) && got.Known() && !got.Equal(want):
			t.Errorf("seed %d: %s is %v, want %v", seed, formula, got, want)
		case !confined:
			unbounded++
			if got.Known() {
				decided++
			}
		}
	}
	if decided*10 < unbounded*7 {
		t.Errorf("only %d of %d unbounded quantifiers were decided", decided, unbounded)
	}
}
