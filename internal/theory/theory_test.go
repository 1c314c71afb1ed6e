package theory_test

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/hoare-imp/hoare/internal/theory"
	"github.com/hoare-imp/hoare/internal/theory/theorytest"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
)

// A vocabulary is a theory with some unknowns.
type vocabulary struct {
	theory.Theory
	a, b, c             *smt.Term
	x, y, m, n, i, j, v *smt.Term
}

func newVocabulary() vocabulary {
	t := theory.Of(smt.NewBuilder())
	integer := func(name string) *smt.Term { return t.Const(name, smt.Int) }
	return vocabulary{
		t, t.Const("a", smt.Array), t.Const("b", smt.Array), t.Const("c", smt.Bool),
		integer("x"), integer("y"), integer("m"), integer("n"), integer("i"), integer("j"), integer("v"),
	}
}

func (w vocabulary) powers() (apps []*smt.Term) {
	bases := []*smt.Term{
		w.x, w.y, w.Int(2), w.Int(6), w.Int(-2), w.Int(0), w.Mul(w.x, w.x), w.Mul(w.x, w.y), w.Mul(w.Int(3), w.x), w.Neg(w.x),
		w.Power(w.x, w.m), w.Remainder(w.Mul(w.x, w.x), w.y), w.Ite(w.c, w.Mul(w.x, w.y), w.Mod(w.x, w.Int(3))),
	}
	for _, base := range bases {
		apps = append(apps, w.Power(base, w.n), w.Power(base, w.m))
	}
	return append(apps, w.Power(w.x, w.Mul(w.m, w.n)), w.Power(w.x, w.Mul(w.Int(2), w.n)), w.Power(w.x, w.Neg(w.n)),
		w.Factorial(w.m), w.Factorial(w.n))
}

func (w vocabulary) arrays() []*smt.Term {
	moved := w.Store(w.a, w.j, w.Select(w.b, w.i))
	return []*smt.Term{w.a, w.Store(w.a, w.i, w.x), moved, w.Ite(w.c, moved, w.Store(moved, w.m, w.y))}
}

func (w vocabulary) applications() []*smt.Term {
	apps := w.powers()
	for _, a := range w.arrays() {
		apps = append(apps, w.Bag(a, w.n), w.Count(a, w.y, w.Int(0), w.n, w.v), w.Count(a, w.y, w.Int(0), w.m, w.v))
	}
	return apps
}

func checkTheorems(t *testing.T, theorems []*smt.Term, atLeast int, worlds uint64) {
	t.Helper()
	if len(theorems) < atLeast {
		t.Fatalf("there are %d theorems, want at least %d", len(theorems), atLeast)
	}
	for seed := range worlds {
		world := theorytest.New(seed)
		if i := slices.IndexFunc(theorems, func(p *smt.Term) bool { return !world.Holds(p) }); i >= 0 {
			t.Fatalf("seed %d breaks %s", seed, theorems[i])
		}
	}
}

func TestDefinitionsAgreeWithTheInterpreter(t *testing.T) {
	w := newVocabulary()
	var equations []*smt.Term
	for _, app := range w.applications() {
		equations = append(equations, w.Eq(app, w.Substitute(app.Func().Body, app.Func().Params, app.Args())))
	}
	checkTheorems(t, equations, 40, 300)
}

func TestLaws(t *testing.T) {
	w := newVocabulary()
	var laws []*smt.Term
	for _, app := range w.applications() {
		laws = append(laws, w.Laws(app)...)
	}
	checkTheorems(t, laws, 100, 500)
}

func TestRelations(t *testing.T) {
	w := newVocabulary()
	checkTheorems(t, w.Relations(w.applications()), 300, 400)
}

func TestPermutations(t *testing.T) {
	w := newVocabulary()
	for _, a := range w.arrays() {
		checkTheorems(t, w.Permutations([]*smt.Term{
			w.Eq(w.Bag(a, w.n), w.Bag(w.b, w.n)),
			w.Le(w.Select(a, w.v), w.Count(w.b, w.n, w.Int(0), w.m, w.Select(w.b, w.i))),
		}), 7, 1000)
	}
}

func TestOperatorsOnNumbersAgreeWithTheInterpreter(t *testing.T) {
	w := newVocabulary()
	operators := map[syntax.Op]func(x, y *smt.Term) *smt.Term{
		syntax.Div: w.Quotient, syntax.Mod: w.Remainder, syntax.Pow: w.Power,
		syntax.Quo: func(x, y *smt.Term) *smt.Term { return w.Truncated(w.Quotient, x, y) },
		syntax.Rem: func(x, y *smt.Term) *smt.Term { return w.Truncated(w.Remainder, x, y) },
	}
	for op, build := range operators {
		for x := int64(-7); x <= 7; x++ {
			for _, y := range []int64{-3, -1, 1, 2, 5, 20} {
				want, err := interp.Apply(syntax.Language{}, op, interp.Int(x), interp.Int(y))
				if got := build(w.Int(x), w.Int(y)); err != nil || got != w.Number(want.BigInt()) {
					t.Errorf("%d %s %d = %s, want %s (error: %v)", x, op, y, got, want, err)
				}
			}
		}
	}
}

// The twins are ordinary functions, of which the prover knows no law.
func TestLawsAreProvedOfTwins(t *testing.T) {
	const file = "testdata/twins.imp"
	src, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	result, err := verify.Source(t.Context(), file, src, verify.Options{Timeout: 5 * time.Minute})
	if err != nil {
		t.Fatal(err)
	}
	if result.Verdict != verify.Verified {
		t.Errorf("it is %s: %v", result.Verdict, result.Diagnostics)
	}
	for _, o := range result.Obligations {
		if o.Status != verify.Proved {
			t.Errorf("line %d: %s is open", o.Span.Start.Line, o.Text)
		}
	}
}

func TestSettlingKeepsTheModels(t *testing.T) {
	w := newVocabulary()
	zero := w.Int(0)
	facts := []*smt.Term{w.Le(zero, w.x), w.Lt(w.x, w.y), w.Le(w.Int(-1), w.m), w.Le(w.n, w.y)}
	terms := []*smt.Term{
		w.x, w.y, w.m, w.n, w.Add(w.m, w.y), w.Sub(w.y, w.x), w.Neg(w.y), w.Mul(w.x, w.y), w.Mul(w.y, w.y), w.Mul(w.m, w.y),
		w.Power(w.x, w.n), w.Power(w.y, w.n), w.Power(w.m, w.n), w.Factorial(w.n), w.Ite(w.c, w.x, w.y), w.Ite(w.c, w.m, w.y),
		w.Div(w.x, w.y), w.Div(w.m, w.y), w.Mod(w.m, w.y),
	}
	var equations []*smt.Term
	for _, x := range terms {
		for _, y := range terms {
			term := w.Add(w.Truncated(w.Quotient, x, y), w.Ite(w.Le(y, zero), w.i, w.j))
			settled := w.Settle(append(slices.Clip(facts), w.Eq(w.Select(w.a, term), zero)))
			if !slices.Equal(settled[:len(facts)], facts) {
				t.Fatalf("the facts became %s", settled)
			}
			if after := settled[len(facts)].Args()[0].Args()[1]; after != term {
				equations = append(equations, w.Implies(w.And(facts...), w.Eq(term, after)))
			}
		}
	}
	checkTheorems(t, equations, 200, 300)
}

// An unfolding can put anything in the place of an argument, a small number too, where the
// constructors would have worked the application out.
func TestLawsOfRandomApplications(t *testing.T) {
	for seed := range uint64(300) {
		w, random := newVocabulary(), rand.New(rand.NewPCG(seed, 0))
		var term func(depth int) *smt.Term
		term = func(depth int) *smt.Term {
			if depth == 0 {
				return []*smt.Term{w.x, w.y, w.n, w.Int(random.Int64N(7) - 2)}[random.IntN(4)]
			}
			u, v := term(depth-1), term(random.IntN(depth))
			return []*smt.Term{
				u, w.Add(u, v), w.Mul(u, v), w.Mul(u, u), w.Mod(u, w.Int(5)), w.Remainder(u, v), w.Ite(w.c, u, v), w.Power(u, w.m),
			}[random.IntN(8)]
		}
		var apps, theorems []*smt.Term
		for _, f := range w.Funcs() {
			base := term(2)
			for range 2 {
				args := make([]*smt.Term, len(f.Params))
				for i, param := range f.Params {
					switch args[i] = term(0); {
					case param.Sort() == smt.Array:
						args[i] = w.arrays()[random.IntN(4)]
					case param.Name() == "x" && random.IntN(4) > 0:
						args[i] = base
					}
				}
				apps = append(apps, w.Apply(f, args...))
				theorems = append(theorems, w.Laws(apps[len(apps)-1])...)
			}
		}
		checkTheorems(t, append(theorems, w.Relations(apps)...), 10, 40)
	}
}
