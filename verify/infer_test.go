package verify_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/verify"
)

var programs = flag.Int("inferred", 60, "how many generated programs to infer invariants for")

func summary(all []verify.Clauses) string {
	var loops []string
	for _, c := range all {
		text := c.Invariant
		if c.Decreases != "" {
			text += " decreases " + c.Decreases
		}
		if len(c.Without) > 0 {
			text += " without " + strings.Join(c.Without, ", ")
		}
		loops = append(loops, strings.TrimSpace(text))
	}
	return strings.Join(loops, "; ")
}

// requireEditsVerify checks what an editor relies on: the edits give a text that needs no inference.
func requireEditsVerify(t *testing.T, v *verify.Verifier, r *verify.Result, opts verify.Options) {
	t.Helper()
	clauses := r.Inferred
	if r.Verdict != verify.Verified {
		clauses = r.Suggested
	}
	text := verify.Apply(r.Text, clauses)
	opts.NoInfer, opts.Language = true, r.Program.Language
	if again, err := v.Source(t.Context(), r.File, []byte(text), opts); err != nil || again.Verdict != verify.Verified {
		t.Errorf("this does not verify (%v, %v):\n%s", err, again.Diagnostics, text)
	}
}

func TestWhatIsInferred(t *testing.T) {
	v := newVerifier(t, verify.Config{})
	for _, c := range cases(t, "inference") {
		t.Run(c.name, func(t *testing.T) {
			r := c.verify(t, v)
			if want := header(c.src, "infers"); want != "" && summary(r.Inferred) != want {
				t.Errorf("it infers %q, want %q", summary(r.Inferred), want)
			}
			if want := header(c.src, "suggests"); summary(r.Suggested) != want {
				t.Errorf("it suggests %q, want %q", summary(r.Suggested), want)
			}
			if (c.opts.NoInfer || c.opts.Strict) && len(r.Inferred)+len(r.Eluded) > 0 {
				t.Errorf("it has tried to infer, and has found %q", summary(r.Inferred))
			}
			if r.Verdict == verify.Verified || len(r.Suggested) > 0 {
				requireEditsVerify(t, v, r, c.opts)
			}
		})
	}
}

func TestInferenceDoesNotDependOnJobsOrHistory(t *testing.T) {
	all, first := cases(t, "inference")[:12], map[string]string{}
	for _, jobs := range []int{1, 3} {
		v := newVerifier(t, verify.Config{Jobs: jobs})
		for _, c := range all {
			got := summary(c.verify(t, v).Inferred)
			if want, seen := first[c.name]; seen && got != want {
				t.Errorf("%s: %q, and then %q", c.name, want, got)
			}
			first[c.name] = got
		}
		slices.Reverse(all)
	}
}

func TestCvc5Infers(t *testing.T) {
	v := newVerifier(t, verify.Config{Solver: "cvc5"})
	for _, c := range cases(t, "inference")[:5] {
		if r := c.verify(t, v); r.Verdict != verify.Verified {
			t.Errorf("%s is %s", c.name, r.Verdict)
		}
	}
}

func TestWhatWasFoundIsToldWhenItIsNotEnough(t *testing.T) {
	r := source(t, `function steps(n) = if n <= 0 then 0 else steps(n - 1) + 1
i := 0; while i < len(a) do a[i] := 0; i := i + 1 od;
assert steps(m) >= 0 // this takes an induction`, verify.Options{Timeout: patience})
	if r.Verdict != verify.Unproved || len(r.Eluded) != 1 || !strings.Contains(summary(r.Inferred), "i >= 0") {
		t.Fatalf("got %s, with %q inferred and %d loops that eluded it", r.Verdict, summary(r.Inferred), len(r.Eluded))
	}
	if text := (report.Style{}).Verdict(r); !strings.Contains(text, "no invariant that is strong enough was found for the loop on line 2") {
		t.Errorf("the report does not say so:\n%s", text)
	}
}

// Whatever the program, its inferred clauses must be ones that can be written in it.
func TestInferredClausesOfGeneratedProgramsCanBeWritten(t *testing.T) {
	v, inferred := newVerifier(t, verify.Config{}), 0
	for seed := range uint64(*programs) {
		g := generate.New(seed, generate.Options{Idioms: true, NoSteps: true, Size: 4})
		p, err := check.Source("f.imp", []byte(g.Source), g.Language)
		if err != nil {
			t.Fatal(err)
		}
		// A short timeout only makes fewer programs count.
		opts := verify.Options{Language: p.Language, Total: seed%4 == 0, Timeout: 2 * time.Second}
		for _, proc := range append(p.Procedures, p.Main) {
			syntax.Inspect(proc, func(n syntax.Node) bool {
				if loop, ok := n.(*syntax.While); ok {
					loop.Invariants = nil
				}
				return true
			})
		}
		r, err := v.Source(t.Context(), fmt.Sprint("seed ", seed), []byte(format.Program(p)), opts)
		if err != nil {
			t.Fatal(err)
		}
		if r.Verdict == verify.Verified && len(r.Inferred) > 0 {
			inferred++
			opts.Timeout = patience
			requireEditsVerify(t, v, r, opts)
		}
	}
	if inferred == 0 {
		t.Error("no program needed inference")
	}
}
