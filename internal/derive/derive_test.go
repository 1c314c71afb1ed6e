package derive

import (
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/vcgen"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the first of the generated programs to try")
	seeds     = flag.Uint64("seeds", 120, "how many generated programs to try")
)

func newPool(t *testing.T) *smt.Pool {
	pool := smt.NewPool("z3", 1)
	t.Cleanup(pool.Close)
	return pool
}

func load(t *testing.T, source string, lang syntax.Language) *syntax.Program {
	t.Helper()
	program, err := check.Source("test.imp", []byte(source), lang)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return program
}

// forward returns the verdict of the forward conditions: unknown if the solver gives up.
func forward(t *testing.T, pool *smt.Pool, program *syntax.Program, opts Options, effort prove.Effort) answer {
	t.Helper()
	c, err := vcgen.Generate(t.Context(), program, opts)
	if err != nil {
		t.Fatal(err)
	}
	prover := prove.New(pool, c)
	termination, err := prover.Admit(t.Context())
	if err == nil {
		err = prover.Prove(t.Context(), effort, c.Obligations)
	}
	if err != nil {
		t.Fatal(err)
	}
	switch open := prover.Unproved(slices.Concat(termination, c.Obligations)); {
	case slices.ContainsFunc(open, prover.Hopeless):
		return invalid
	case len(open) > 0:
		return unknown
	}
	return valid
}

// requireStrictOutline requires that the decorated program passes the strict rules.
func requireStrictOutline(t *testing.T, pool *smt.Pool, program *syntax.Program, proof *Proof, total bool) string {
	t.Helper()
	n, lang := proof.Notation(false), program.Language
	outline := Text(proof.Outline(n))
	lang.Dialect = n.Dialect
	if forward(t, pool, load(t, outline, lang), Options{Strict: true, Total: total}, prove.Thorough) != valid {
		t.Errorf("the outline does not pass the strict rules:\n%s\nfor:\n%s", outline, program.Text)
	}
	return outline
}

// conditionsHold reports whether the conditions are valid as they are shown.
func conditionsHold(t *testing.T, pool *smt.Pool, program *syntax.Program, opts Options) (hold, decided bool) {
	t.Helper()
	conditions, err := Conditions(t.Context(), program, opts)
	if err != nil {
		t.Fatal(err)
	}
	low := lower(program, opts)
	for _, c := range conditions {
		if c.cut == nil {
			return false, false
		}
		s := newSolver(pool, low, c.cut.unit)
		for _, q := range c.sequents() {
			a, err := s.decide(t.Context(), q, prove.Quick)
			if err != nil {
				t.Fatal(err)
			}
			if a != valid {
				return false, a == invalid
			}
		}
	}
	return true, true
}

func TestBackwardAgreesWithForward(t *testing.T) {
	pool := newPool(t)
	verdicts := map[answer]uint64{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			g := generate.New(seed, generate.Options{})
			program, opts := load(t, g.Source, g.Language), Options{Total: seed%3 == 0, Strict: seed%5 == 0}
			want := forward(t, pool, program, opts, prove.Quick)
			if verdicts[want]++; want == unknown {
				return
			}
			proof, open, err := Prove(t.Context(), pool, program, opts)
			if err != nil {
				t.Fatalf("%v\n%v", err, g)
			}
			if (proof != nil) != (want == valid) {
				t.Fatalf("forward says %v, and %d conditions are open, under %+v:\n%v", want == valid, len(open), opts, g)
			}
			if hold, decided := conditionsHold(t, pool, program, opts); decided && hold != (want == valid) {
				t.Errorf("forward says %v, and the conditions say %v, under %+v:\n%v", want == valid, hold, opts, g)
			}
			if proof != nil {
				requireStrictOutline(t, pool, program, proof, opts.Total)
			}
		})
	}
	if ran := verdicts[valid] + verdicts[invalid] + verdicts[unknown]; ran >= 100 && min(verdicts[valid], verdicts[invalid]) < ran/10 {
		t.Errorf("too few programs of one verdict to compare: %v", verdicts)
	}
}

// Every correct program in the library has a proof, whose outline passes the strict rules.
func TestLibraryOutlines(t *testing.T) {
	pool, tried := newPool(t), 0
	err := filepath.WalkDir("../../proofs", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "wrong":
			return filepath.SkipDir
		case filepath.Ext(path) != ".imp":
			return nil
		}
		source, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		t.Run(entry.Name(), func(t *testing.T) {
			program := load(t, string(source), syntax.Language{})
			tried++
			requireStrictOutline(t, pool, program, mustProve(t, pool, program, Options{}), false)
		})
		return nil
	})
	if err != nil || tried == 0 {
		t.Fatalf("%d programs were tried: %v", tried, err)
	}
}

func mustProve(t *testing.T, pool *smt.Pool, program *syntax.Program, opts Options) *Proof {
	t.Helper()
	proof, open, err := Prove(t.Context(), pool, program, opts)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range open {
		t.Errorf("open: %s on line %d", c.Claim, c.At.Extent().Start.Line)
	}
	if proof == nil {
		t.FailNow()
	}
	return proof
}
