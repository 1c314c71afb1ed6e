package equiv_test

import (
	"flag"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoare-imp/hoare/internal/equiv"
	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

var seeds = flag.Uint64("seeds", 60, "the number of programs in each property test")

// An edit changes a program, which the test has checked for itself, and reports whether it did.
type edit func(*syntax.Program, *rand.Rand) bool

// bodies returns every sequence of statements that a run may execute.
func bodies(p *syntax.Program) (all [][]syntax.Stmt) {
	for _, proc := range append(slices.Clone(p.Procedures), p.Main) {
		if proc.Lemma {
			continue
		}
		syntax.Inspect(&syntax.Block{Body: proc.Body}, func(n syntax.Node) bool {
			switch n := n.(type) {
			case *syntax.Block:
				all = append(all, n.Body)
			case *syntax.While:
				all = append(all, n.Body)
			case *syntax.If:
				all = append(all, n.Then, n.Else)
			}
			return true
		})
	}
	return all
}

// unroll peels a loop, or puts its body in it twice.
func unroll(p *syntax.Program, random *rand.Rand) bool {
	var loops []*syntax.Stmt
	for _, body := range bodies(p) {
		for i, s := range body {
			if _, ok := s.(*syntax.While); ok {
				loops = append(loops, &body[i])
			}
		}
	}
	if len(loops) == 0 {
		return false
	}
	at := loops[random.IntN(len(loops))]
	w := (*at).(*syntax.While)
	once := &syntax.Block{Body: w.Body}
	if random.IntN(2) == 0 || syntax.HasEffect(w.Guard) {
		*at = &syntax.If{Guard: w.Guard, Then: []syntax.Stmt{once, w}}
	} else {
		w.Body = []syntax.Stmt{once, &syntax.If{Guard: w.Guard, Then: []syntax.Stmt{once}}}
	}
	return true
}

// mutate changes one number or operator in an assignment or a guard.
func mutate(p *syntax.Program, random *rand.Rand) bool {
	others := map[syntax.Op]syntax.Op{
		syntax.Add: syntax.Sub, syntax.Sub: syntax.Add, syntax.Mul: syntax.Quo, syntax.Quo: syntax.Div, syntax.Mod: syntax.Rem,
		syntax.Lt: syntax.Le, syntax.Ge: syntax.Gt, syntax.Eq: syntax.Ne, syntax.And: syntax.Or,
	}
	var changes []func()
	visit := func(n syntax.Node) bool {
		if e, ok := n.(*syntax.Number); ok {
			changes = append(changes, func() { e.Value = new(big.Int).Sub(e.Value, big.NewInt(1)) })
		} else if e, ok := n.(*syntax.Binary); ok && others[e.Op] != "" {
			changes = append(changes, func() { e.Op = others[e.Op] })
		}
		return true
	}
	for _, s := range slices.Concat(bodies(p)...) {
		switch s := s.(type) {
		case *syntax.Assign, *syntax.Eval:
			syntax.Inspect(s, visit)
		case *syntax.If:
			syntax.Inspect(s.Guard, visit)
		case *syntax.While:
			syntax.Inspect(s.Guard, visit)
		}
	}
	if len(changes) > 0 {
		changes[random.IntN(len(changes))]()
	}
	return len(changes) > 0
}

// outcome runs a program, and returns its final store, "abnormal", or "" if it cannot tell.
func outcome(t *testing.T, p *syntax.Program, input interp.Store, steps int64) string {
	r, err := interp.New(p).Run(t.Context(), interp.Options{Input: input, MaxSteps: steps, SkipAids: true})
	switch {
	case err != nil:
		t.Fatal(err)
	case r.Ending == interp.Finished && len(r.Unevaluated) == 0:
		return fmt.Sprintln(r.Value, r.Store)
	case r.Ending == interp.Failed || r.Ending == interp.Abandoned:
		return "abnormal"
	}
	return ""
}

// smallStores returns the generator's stores, with a value for the other globals too.
func smallStores(t *testing.T, g generate.Program, p *syntax.Program) (stores []interp.Store) {
	blank, types := interp.Store{}, map[string]syntax.Type{}
	for _, v := range p.Main.Vars {
		if v.Kind == syntax.Global {
			blank[v.Name], types[v.Name] = interp.Zero(v.Type), v.Type
		}
	}
	for args := range g.Stores() {
		store := maps.Clone(blank)
		for _, arg := range args {
			name, text, _ := strings.Cut(arg, "=")
			var err error
			if store[name], err = interp.ParseValue(text, types[name]); err != nil {
				t.Fatal(err)
			}
		}
		stores = append(stores, store)
	}
	return stores
}

// compare checks the verdicts on edited programs against the interpreter, and counts them.
func compare(t *testing.T, options generate.Options, timeout time.Duration, edits ...edit) map[equiv.Verdict]int {
	pool, counts := newPool(t), map[equiv.Verdict]int{}
	for seed := range *seeds {
		options.Bounded = seed%2 == 0
		g, random := generate.New(seed, options), rand.New(rand.NewPCG(seed, 0))
		a, b := load(t, "a.imp", g.Source, g.Language), load(t, "b.imp", g.Source, g.Language)
		a.Main.Ensures, b.Main.Ensures = nil, nil
		if slices.ContainsFunc(edits, func(e edit) bool { return !e(b, random) }) {
			continue
		}
		r, err := equiv.Check(t.Context(), pool, a, b, equiv.Options{Deadline: time.Now().Add(timeout)})
		if err != nil {
			t.Fatalf("%v\n%s", err, g)
		}
		counts[r.Verdict]++
		explanation := g.String() + "\nedited:\n" + b.Notation.Stmts(b.Main.Body...) + "\n" + report.Style{}.Equivalence(r)
		switch {
		case r.Verdict == equiv.Unknown:
			t.Log(explanation)
		case !options.Deterministic:
		case r.Verdict == equiv.Different:
			input := maps.Clone(r.Witness.Store)
			if x, y := outcome(t, a, input, 1e7), outcome(t, b, input, 1e7); x == y || !strings.Contains(x+y, "\n") {
				t.Errorf("the witness gives %q and %q\n%s", x, y, explanation)
			}
		default:
			for _, store := range smallStores(t, g, a) {
				if x, y := outcome(t, a, store, 1e5), outcome(t, b, store, 1e5); x != y && x != "" && y != "" {
					t.Fatalf("from %v they give %q and %q\n%s", store, x, y, explanation)
				}
			}
		}
	}
	t.Log(counts)
	return counts
}

func requireEquivalent(t *testing.T, counts map[equiv.Verdict]int) {
	if counts[equiv.Different] > 0 || counts[equiv.Equivalent] <= 9*counts[equiv.Unknown] {
		t.Errorf("want none refuted and nine in ten proved, got %v", counts)
	}
}

func TestProgramsAreEquivalentToThemselves(t *testing.T) {
	requireEquivalent(t, compare(t, generate.Options{}, time.Hour))
}

func TestUnrollingsAreEquivalent(t *testing.T) {
	requireEquivalent(t, compare(t, generate.Options{Deterministic: true}, time.Hour, unroll))
}

func TestVerdictsOnMutantsAgreeWithRuns(t *testing.T) {
	for _, edits := range [][]edit{{mutate}, {mutate, unroll}} {
		// Any verdict that is given must be right; the hard pairs are not waited for.
		counts := compare(t, generate.Options{Deterministic: true}, time.Second, edits...)
		if counts[equiv.Different] == 0 || counts[equiv.Equivalent] == 0 {
			t.Errorf("want both verdicts, got %v", counts)
		}
	}
}
