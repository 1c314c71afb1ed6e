package prove

import (
	"flag"
	"math/rand/v2"
	"regexp"
	"testing"

	"github.com/hoare-imp/hoare/internal/theory/theorytest"
	"github.com/hoare-imp/hoare/smt"
)

var claims = flag.Uint64("claims", 25, "how many random claims to try")

// A function hides its arguments from the folding of constants until it is inlined.
const definitions = `
function pow(b, e) = b ^ e
function fact(e) = e!
function sum(s: array, lo, hi) = if hi <= lo then 0 else sum(s, lo, hi - 1) + s[hi - 1]
function rest(s: array, lo) = if lo >= len(s) then 0 else s[lo] + rest(s, lo + 1)
`

// In the grammar, P is a claim, I an integer, S a small one and A an array. The first choice
// of each ends the recursion soonest.
var grammar = map[string][]string{
	"P": {"I = I", "I <= I", "I = I", "perm(A, A)", "(exists k. x = S * k)", "(forall k. 0 <= k < S ==> A[k] <= I)"},
	"I": {
		"S", "I + I", "I * I", "I / I", "I % I", "I mod I", "I div S", "I ^ S", "pow(I, S)", "pow(I mod S, S)", "pow(I * S, S)",
		"fact(S)", "(S + S)!", "A[S]", "count(A, S, S, S)", "sum(A, S, S)", "rest(A, S)", "if P then I else I",
	},
	"S": {"x", "y", "n", "n - 1", "0", "2", "3", "-1"},
	"A": {"a", "b", "A[S := S]", "A[S := b[S]]", "if P then A else A"},
}

var nonterminal = regexp.MustCompile(`\b[PISA]\b`)

func derive(random *rand.Rand, text string, depth int) string {
	return nonterminal.ReplaceAllStringFunc(text, func(symbol string) string {
		choice := random.IntN(len(grammar[symbol]))
		if depth <= 0 && symbol != "S" {
			choice = 0
		}
		return "(" + derive(random, grammar[symbol][choice], depth-1) + ")"
	})
}

// Each query is true of some values, so no strategy may find it contradictory.
func TestStrategiesKeepQueriesSatisfiable(t *testing.T) {
	pool := smt.NewPool(*solver, 1)
	defer pool.Close()
	for seed := range *claims {
		random, world := rand.New(rand.NewPCG(seed, 2)), theorytest.New(seed)
		claim := derive(random, "P or P", 3)
		p, goal := assertion(t, definitions+"assert len(a) < len(b) or "+claim)
		p.pool = pool
		query := []*smt.Term{p.Eq(goal, p.Bool(world.Holds(goal)))}
		for _, x := range unknowns(goal) {
			query = append(query, p.Le(x, p.Number(world.Number(x))), p.Le(p.Number(world.Number(x)), x))
		}
		for _, part := range goal.Args() {
			if part.Sort() == smt.Bool && part.Ground() {
				query = append(query, p.Eq(part, p.Bool(world.Holds(part))))
			}
		}
		for i, s := range portfolio {
			a := p.prepare(t.Context(), query, s)
			a.budget, a.rounds = 20_000, min(a.rounds, 6)
			if !s.suits(a.formulas) {
				continue
			}
			if answer, err := p.send(t.Context(), a); answer == smt.Unsat || err != nil {
				t.Fatalf("seed %d: strategy %d answers %s (error: %v) on %s", seed, i, answer, err, claim)
			}
		}
	}
}
