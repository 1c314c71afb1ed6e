package verify_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/verify"
)

func source(t *testing.T, src string, opts verify.Options) *verify.Result {
	t.Helper()
	r, err := verify.Source(t.Context(), "f.imp", []byte(src), opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// One solver that has seen the files in order, and four that have seen them backward, must
// write the same reports.
func TestReportsDoNotDependOnJobsOrHistory(t *testing.T) {
	all := cases(t, "basics")
	reports := map[string]string{}
	for _, jobs := range []int{1, 4} {
		v := newVerifier(t, verify.Config{Jobs: jobs})
		for _, c := range all {
			var text strings.Builder
			if err := report.WriteJSON(&text, c.verify(t, v)); err != nil {
				t.Fatal(err)
			}
			if first, seen := reports[c.name]; seen && first != text.String() {
				t.Errorf("%s:\n%s\n%s", c.name, first, text.String())
			}
			reports[c.name] = text.String()
		}
		slices.Reverse(all)
	}
}

func TestVacuityWarnings(t *testing.T) {
	for src, want := range map[string]string{
		"{ x > 0 and x < 0 } skip { false }":                                  "no input meets the precondition",
		"{ x > 0 } assume x < 0 { false }":                                    "this assumption is false whenever it is reached",
		"{ x > 0 } if * then assume x < 0 fi { x > 0 }":                       "this assumption is false whenever it is reached",
		"while x > 0 invariant x > 1 and x < 1 do skip od":                    "no state meets this invariant",
		"while true invariant true do skip od { false }":                      "the postcondition is never reached",
		"procedure p(n) requires n != n ensures false do skip od\nskip":       "no input meets the precondition",
		"{ x > 0 } assume x > 1 { x > 1 }":                                    "",
		"i := 0; while i < 0 invariant i > 0 do i := i + 1 od { i >= 0 }":     "",
		"{ x > 0 } if x < 0 then assume y > 0 fi; assert x > 0 { x + 1 > x }": "",
	} {
		var got []string
		for _, d := range source(t, src, verify.Options{Timeout: patience}).Diagnostics {
			if d.Code == "vacuous" {
				got = append(got, d.Message)
			}
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s\ngot %q, want %q", src, got, want)
		}
	}
}

func TestOneObligationForEachConjunct(t *testing.T) {
	r := source(t, "{ x = 1 }\nskip\n{ 0 < x < 1 and x = 1 }", verify.Options{Timeout: patience})
	var got []string
	for _, o := range r.Obligations {
		got = append(got, o.Text+": "+string(o.Status))
	}
	if want := []string{"0 < x: proved", "x < 1: failed", "x = 1: proved"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTimeoutIsAResult(t *testing.T) {
	r := source(t, "{ x > 0 and y > 0 and z > 0 } skip { x^3 + y^3 != z^3 }", verify.Options{Timeout: time.Nanosecond})
	if r.Verdict != verify.Unproved || len(r.Diagnostics) != 1 || r.Diagnostics[0].Code != "timeout" {
		t.Errorf("got %s with %v, want unproved for want of time", r.Verdict, r.Diagnostics)
	}
}

func TestCancellationIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := verify.Source(ctx, "f.imp", []byte("skip { true }"), verify.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v; want the context's error", r, err)
	}
}

func TestMissingSolverIsAnErrorEvenWithNothingToProve(t *testing.T) {
	r, err := newVerifier(t, verify.Config{Solver: "no-such-solver"}).Source(t.Context(), "f.imp", []byte("skip"), verify.Options{})
	if _, ok := errors.AsType[*smt.SolverError](err); !ok {
		t.Errorf("got %v, %v; want a SolverError", r, err)
	}
}

// With no definition to go by, the solver can make f(3) anything. No such state may be shown.
func TestNoStateIsShownFromAWithheldFunction(t *testing.T) {
	r := source(t, "function f(n) = if n = 0 then 1 else n * f(n - 1)\nx := f(3)\n{ x = 6 }", verify.Options{Timeout: patience})
	if post := r.Obligations[len(r.Obligations)-1]; post.Cause != verify.Termination || post.Weakness != nil {
		t.Errorf("got the cause %s and the state %v, want termination and none", post.Cause, post.Weakness)
	}
}
