package nonlinear

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/hoare-imp/hoare/internal/theory/theorytest"
	"github.com/hoare-imp/hoare/smt"
)

// A generator makes random terms over three unknowns.
type generator struct {
	*abstraction
	*rand.Rand
}

func newGenerator(seed uint64) generator {
	return generator{newAbstraction(smt.NewBuilder()), rand.New(rand.NewPCG(seed, 1))}
}

func (g generator) number(n int) *smt.Term { return g.Builder.Int(int64(n)) }

func (g generator) integer(depth int) *smt.Term {
	if depth == 0 {
		if g.IntN(4) == 0 {
			return g.number(g.IntN(9) - 3)
		}
		return g.Const(string(rune('x'+g.IntN(3))), smt.Int)
	}
	x, y := g.integer(depth-1), g.integer(g.IntN(depth))
	return []*smt.Term{
		g.Add(x, y), g.Sub(x, y), g.Mul(x, y), g.Mul(x, y), g.Mul(x, y), g.Div(x, y), g.Mod(x, y),
		g.Mod(x, g.number(2+g.IntN(5))), g.Ite(g.Le(x, y), y, x),
	}[g.IntN(9)]
}

// zeros returns polynomials that are mostly zero in a world, so that premises are met.
func (g generator) zeros(w *theorytest.World) (zeros []polynomial) {
	for range 1 + g.IntN(3) {
		t := g.integer(2)
		zeros = append(zeros, g.expand(g.Add(g.Sub(t, g.Number(w.Number(t))), g.number(g.IntN(8)/7))))
	}
	return zeros
}

func TestExpansionKeepsValues(t *testing.T) {
	for seed := range uint64(2000) {
		g, w := newGenerator(seed), theorytest.New(seed)
		x := g.integer(4)
		if p := g.expand(x); p.at(w.Number).Cmp(w.Number(x)) != 0 || !w.Holds(g.Eq(g.term(p), x)) {
			t.Fatalf("seed %d: %s became %s", seed, x, g.term(p))
		}
	}
}

func TestRulesAreTheorems(t *testing.T) {
	for seed := range uint64(3000) {
		g, w := newGenerator(seed), theorytest.New(seed)
		x, y, k := g.integer(3), g.integer(1), big.NewInt(2+g.Int64N(5))
		p, q, zeros := g.expand(x), g.expand(y), g.zeros(w)
		_, member := newIdeal(zeros, 6).normalForm(p)
		_, multiple := newIdeal(append(zeros[:len(zeros):len(zeros)], q), 6).normalForm(p)
		shifted := func(x *smt.Term) *big.Int { return new(big.Int).Sub(w.Number(x), k) }
		for rule, theorem := range map[string]*smt.Term{
			"division":      g.division(x, y),
			"zero":          g.zero(g.equations(zeros), member),
			"multiple":      g.multiple(g.equations(zeros), multiple, q, g.Int64N(4)-2),
			"product":       g.product(p, q),
			"residue":       g.residue(p, k, shifted),
			"fixed residue": g.fixedResidue(p, k),
		} {
			if !w.Holds(theorem) {
				t.Fatalf("seed %d breaks the rule %q: %s", seed, rule, theorem)
			}
		}
	}
}

func check(t *testing.T, pool *smt.Pool, b *smt.Builder, formulas ...*smt.Term) smt.Answer {
	t.Helper()
	session, err := pool.Open(t.Context(), smt.SessionOptions{})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	answer, err := Check(t.Context(), b, session, formulas, 12, 30_000)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

func TestFormulasWithAModelAreNeverUnsat(t *testing.T) {
	pool := smt.NewPool("z3", 1)
	defer pool.Close()
	for seed := range uint64(100) {
		g, w := newGenerator(seed), theorytest.New(seed)
		var formulas []*smt.Term
		for range 3 {
			x := g.integer(2)
			formulas = append(formulas, g.Eq(x, g.Number(w.Number(x))))
		}
		if check(t, pool, g.Builder, formulas...) == smt.Unsat {
			t.Fatalf("seed %d: %s is said to have no model", seed, formulas)
		}
	}
}

func TestAnswers(t *testing.T) {
	pool := smt.NewPool("z3", 1)
	defer pool.Close()
	b := smt.NewBuilder()
	x, y, k, one := b.Const("x", smt.Int), b.Const("y", smt.Int), b.Var("k", smt.Int), b.Int(1)
	huge := x
	for range 100 {
		huge = b.Mul(b.Add(huge, y), b.Add(huge, one))
	}
	for name, c := range map[string]struct {
		formula *smt.Term
		want    smt.Answer
	}{
		"identity":         {b.Lt(b.Mul(b.Add(x, y), b.Sub(x, y)), b.Sub(b.Mul(x, x), b.Mul(y, y))), smt.Unsat},
		"square":           {b.Lt(b.Mul(x, x), x), smt.Unsat},
		"residue":          {b.Eq(b.Mod(b.Mul(x, b.Add(x, one)), b.Int(2)), one), smt.Unsat},
		"multiple":         {b.And(b.Lt(one, y), b.Eq(b.Mod(b.Mul(x, y), y), one)), smt.Unsat},
		"model":            {b.And(b.Eq(b.Mul(x, y), b.Int(6)), b.Eq(x, b.Int(2))), smt.Sat},
		"quantifier":       {b.Forall([]*smt.Term{k}, b.Lt(b.Mul(k, k), x)), smt.Unknown},
		"unwieldy product": {b.And(b.Eq(huge, x), b.Lt(huge, x)), smt.Unsat},
	} {
		if got := check(t, pool, b, c.formula); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
