package prove

import (
	"context"
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/hoare-imp/hoare/internal/theory/theorytest"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/vcgen"
)

var solver = flag.String("solver", "z3", "the solver to test with")

func generate(t *testing.T, src string) *vcgen.Conditions {
	t.Helper()
	program, err := check.Source("test.imp", []byte(src), syntax.Language{})
	if err != nil {
		t.Fatal(err)
	}
	c, err := vcgen.Generate(t.Context(), program, vcgen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// eachProgram gives each program of an archive the whole portfolio.
func eachProgram(t *testing.T, file string, judge func(t *testing.T, lines []string, open []*vcgen.Obligation)) {
	archive, err := txtar.ParseFile(file)
	if err != nil || len(archive.Files) == 0 {
		t.Fatalf("no programs in %s: %v", file, err)
	}
	pool := smt.NewPool(*solver, 2)
	defer pool.Close()
	for _, f := range archive.Files {
		t.Run(f.Name, func(t *testing.T) {
			open, err := proveAll(t.Context(), pool, generate(t, string(f.Data)), Thorough)
			if err != nil {
				t.Fatal(err)
			}
			judge(t, strings.Split(string(f.Data), "\n"), open)
		})
	}
}

func TestTrueClaimsAreProved(t *testing.T) {
	eachProgram(t, "testdata/true.txtar", func(t *testing.T, lines []string, open []*vcgen.Obligation) {
		for _, o := range open {
			t.Errorf("%s is open in: %s", o.Claim, lines[o.At.Extent().Start.Line-1])
		}
	})
}

func TestFalseClaimsStayOpen(t *testing.T) {
	eachProgram(t, "testdata/false.txtar", func(t *testing.T, lines []string, open []*vcgen.Obligation) {
		isOpen := map[int]bool{}
		for _, o := range open {
			isOpen[o.At.Extent().Start.Line] = true
		}
		if !strings.Contains(strings.Join(lines, "\n"), "// open") {
			t.Fatal("no line is marked as open")
		}
		for i, line := range lines {
			if strings.HasSuffix(line, "// open") && !isOpen[i+1] {
				t.Errorf("all is proved in: %s", line)
			}
		}
	})
}

// assertion returns a prover that knows the program's functions, and its last goal.
func assertion(t *testing.T, src string) (*Prover, *smt.Term) {
	t.Helper()
	c := generate(t, src)
	p := New(nil, c)
	for _, def := range c.Definitions {
		p.admit(def)
	}
	return p, c.Obligations[len(c.Obligations)-1].Goals[0].Formula
}

func checkTheorems(t *testing.T, theorems ...*smt.Term) {
	t.Helper()
	for seed := range uint64(400) {
		world := theorytest.New(seed)
		for _, theorem := range theorems {
			if !world.Holds(theorem) {
				t.Fatalf("seed %d breaks %s", seed, theorem)
			}
		}
	}
}

func TestFootprints(t *testing.T) {
	for _, c := range []struct {
		body   string
		bounds int
	}{
		{"if n <= 0 then 0 else f(a, m, n - 1) + a[n - 1]", 2},
		{"if n <= 0 then 0 else f(a, m, n - 1) + a[n]", 2},
		{"if m >= n then 0 else a[m] + f(a, m + 1, n)", 2},
		{"if m > n then 0 else a[m] * a[n] + f(a, m + 1, n - 1)", 2},
		{"if n <= 0 then a[m] else f(a, m + 1, n - 1)", 1},
		{"if n <= 0 then a[m] else f(a, m - 1, n - 1)", 1},
		{"if n <= 0 or a[n] = m then 0 else 1 + f(a, m, n - 1)", 2},
		{"if n <= 0 then 0 else a[a[n]] + f(a, m, n - 1)", 0},
		{"if n <= 0 then 0 else a[n] + f(a[n - 1 := a[m]], m, n - 1)", 0},
		{"if n <= 0 then 0 else (if forall k. m <= k < n ==> a[k] > 0 then 1 else 0) + f(a, m, n - 1)", 2},
		{"if n <= 0 then 0 else (if forall k. m <= k < 5 ==> a[k] > 0 then 1 else 0) + f(a, n, n - 1)", 0},
	} {
		t.Run(c.body, func(t *testing.T) {
			p, goal := assertion(t, "function f(a: map, m, n) = "+c.body+
				"\nassert f(a[i := v], m, n) + f(if c then a else b, m, n) = f(b, m, n)")
			apps := p.related([]*smt.Term{goal})
			bounds := 0
			for _, fp := range p.footprints[apps[0].Func()] {
				if bounds = 1; fp.inside.Op() == smt.OpAnd {
					bounds = len(fp.inside.Args())
				}
			}
			if bounds != c.bounds {
				t.Errorf("found %d bounds, want %d", bounds, c.bounds)
			}
			laws := p.agreements(apps)
			for _, app := range apps {
				laws = append(laws, p.frames(app)...)
			}
			checkTheorems(t, laws...)
		})
	}
}

func TestRewritingsKeepTruth(t *testing.T) {
	for _, c := range []struct {
		formula string
		changes bool
	}{
		{"exists k. n = d * k", true},
		{"forall k. 2 * k + 1 != n", true},
		{"exists k. (k + 1) * d = -n", true},
		{"forall j. 0 <= j < 3 ==> exists k. j = k * d - k", true},
		{"exists k. n = k * k", false},
		{"exists k. n = k * (k - 1) * (k - 2) + k", false},
		{"exists k. k > 0 and n = d * k", false},
		{"(if c then m else n + 1)! = (if m < n then 2 else 3) ^ n", true},
		{"forall k. 0 <= k < 3 ==> (if k < m then n else k)! > 1", false},
	} {
		p, goal := assertion(t, "assert "+c.formula)
		rewritten := p.split(p.withoutCofactors(goal), maxSplits)
		if changes := rewritten != goal; changes != c.changes {
			t.Errorf("%s became %s", c.formula, rewritten)
		}
		checkTheorems(t, p.Eq(goal, rewritten))
	}
}

// proveAll tries everything on every obligation of c, and returns those that stay unproved.
func proveAll(ctx context.Context, pool *smt.Pool, c *vcgen.Conditions, effort Effort) ([]*vcgen.Obligation, error) {
	p := New(pool, c)
	termination, err := p.Admit(ctx)
	if err == nil {
		err = p.Prove(ctx, effort, c.Obligations)
	}
	return p.Unproved(slices.Concat(termination, c.Obligations)), err
}
