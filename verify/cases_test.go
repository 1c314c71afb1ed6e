package verify_test

import (
	"flag"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
)

var solver = flag.String("solver", "z3", "the solver to test with")

// patience keeps a slow machine from turning a verdict into a timeout.
const patience = 5 * time.Minute

// A testCase is a file of testdata/*.txtar. Its first lines say what must happen:
//
//	// expect: VERDICT [KIND or CAUSE]      the verdict not-verified allows refuted or unproved
//	// flags: --total --bits 8              as on the command line
type testCase struct {
	name            string
	src             []byte
	verdict, detail string
	opts            verify.Options
}

func cases(t *testing.T, pattern string) []testCase {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join("testdata", pattern+".txtar"))
	var all []testCase
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			c := testCase{name: file.Name, src: file.Data, opts: options(t, header(file.Data, "flags"))}
			c.verdict, c.detail, _ = strings.Cut(header(file.Data, "expect"), " ")
			all = append(all, c)
		}
	}
	if len(all) == 0 {
		t.Fatalf("no cases match %s", pattern)
	}
	return all
}

func header(src []byte, key string) string {
	if match := regexp.MustCompile(`(?m)^// ` + key + `: (.*)$`).FindSubmatch(src); match != nil {
		return string(match[1])
	}
	return ""
}

func options(t *testing.T, args string) verify.Options {
	t.Helper()
	opts := verify.Options{Timeout: patience}
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	flags.BoolVar(&opts.Strict, "strict", false, "")
	flags.BoolVar(&opts.Total, "total", false, "")
	flags.BoolVar(&opts.NoInfer, "no-infer", false, "")
	flags.IntVar(&opts.Language.Bits, "bits", 0, "")
	flags.StringVar((*string)(&opts.Language.Overflow), "overflow", "", "")
	flags.StringVar((*string)(&opts.Language.Uninit), "uninit", "", "")
	flags.StringVar((*string)(&opts.Language.Order), "order", "", "")
	if err := flags.Parse(strings.Fields(args)); err != nil {
		t.Fatal(err)
	}
	return opts
}

func newVerifier(t *testing.T, config verify.Config) *verify.Verifier {
	t.Helper()
	v := verify.New(config)
	t.Cleanup(v.Close)
	return v
}

func (c testCase) verify(t *testing.T, v *verify.Verifier) *verify.Result {
	t.Helper()
	r, err := v.Source(t.Context(), c.name, c.src, c.opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (c testCase) allows(v verify.Verdict) bool {
	return string(v) == c.verdict || c.verdict == "not-verified" && (v == verify.Refuted || v == verify.Unproved)
}

func TestCases(t *testing.T) {
	v := newVerifier(t, verify.Config{Solver: *solver})
	for _, c := range cases(t, "*") {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			r := c.verify(t, v)
			details := []string{""}
			for _, o := range r.Obligations {
				details = append(details, string(o.Cause))
				if r.Verdict == verify.Unproved && (o.Status == verify.Proved) != (o.Cause == "") {
					t.Errorf("%s is %s, with the cause %q", o.Text, o.Status, o.Cause)
				}
			}
			if r.Verdict == verify.Refuted {
				details = append(details, string(r.Counterexample.Site.Claim))
				requireReplay(t, r)
			}
			if !c.allows(r.Verdict) || !slices.Contains(details, c.detail) {
				t.Errorf("got %s %v %v, want %s %s", r.Verdict, slices.Compact(details), r.Diagnostics, c.verdict, c.detail)
			}
		})
	}
}

func requireReplay(t *testing.T, r *verify.Result) {
	t.Helper()
	found := r.Counterexample
	opts := interp.Options{Input: interp.Store{}, Choices: found.Choices}
	for _, b := range found.Input {
		opts.Input[b.Text] = b.Value
	}
	if i := slices.IndexFunc(r.Program.Procedures, func(p *syntax.Procedure) bool { return p.Name == found.Procedure }); i >= 0 {
		opts.Procedure = r.Program.Procedures[i]
	}
	run, err := interp.New(r.Program).Run(t.Context(), opts)
	if err != nil || !run.Refutes() || run.Failure.Site != found.Site {
		t.Errorf("the counterexample %v does not replay: %v, %v", found.Replay, run, err)
	}
}

// Cvc5 need not settle everything that Z3 does, but must never contradict it.
func TestCvc5GivesNoWrongVerdict(t *testing.T) {
	v := newVerifier(t, verify.Config{Solver: "cvc5"})
	all, settled := cases(t, "traps"), 0
	for _, c := range all {
		switch r := c.verify(t, v); {
		case c.allows(r.Verdict):
			settled++
		case r.Verdict != verify.Unproved:
			t.Errorf("%s: got %s, want %s", c.name, r.Verdict, c.verdict)
		}
	}
	if settled < len(all)*3/4 {
		t.Errorf("cvc5 settles only %d of %d cases", settled, len(all))
	}
}
