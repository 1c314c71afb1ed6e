package smallstep

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

var programs = flag.Uint64("programs", 600, "how many programs each property is tried on")

const patience = 1000 // steps

func compile(t *testing.T, source string, l syntax.Language) *syntax.Program {
	t.Helper()
	p, err := check.Source("test.imp", []byte(source), l)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return p
}

func inputOf(t *testing.T, arguments ...string) interp.Store {
	t.Helper()
	s := interp.Store{}
	for _, argument := range arguments {
		name, literal, _ := strings.Cut(argument, "=")
		v, err := interp.ParseValue(literal, "")
		if err != nil {
			t.Fatal(err)
		}
		s[name] = v
	}
	return s
}

// An outcome is what all three semantics should agree on.
type outcome struct {
	status Status
	site   syntax.Site // of a run-time error or a false assert
	result string      // the final value and store
}

func finished(value interp.Value, s interp.Store) outcome {
	maps.DeleteFunc(s, func(_ string, v interp.Value) bool { return !v.Known() })
	return outcome{status: Finished, result: fmt.Sprint(value, s)}
}

func outcomeOf(end Ending) outcome {
	switch end.Status {
	case Finished:
		return finished(end.Value, end.Store)
	case Stuck:
		return outcome{status: Stuck, site: end.Site}
	}
	return outcome{status: end.Status}
}

// interpreted is not ok if the interpreter ended the run for a procedure's contract, which
// transitions ignore.
func interpreted(r *interp.Result) (o outcome, ok bool) {
	f := r.Failure
	switch {
	case f == nil && r.Ending != interp.Finished:
		o.status = map[interp.Ending]Status{
			interp.Abandoned: Excluded, interp.Stuck: Stuck, interp.Undetermined: Stopped,
			interp.OverLimit: Stopped, interp.OutOfSteps: OutOfSteps,
		}[r.Ending]
		if r.Ending == interp.Stuck {
			o.site.At = r.At
		}
		return o, true
	case f == nil || f.Claim == syntax.ClaimPostcondition && len(f.Stack) == 0:
		if !r.Value.Known() {
			r.Value = skip.value
		}
		return finished(r.Value, r.Store), true
	}
	return outcome{status: Stuck, site: f.Site}, f.Claim != syntax.ClaimPostcondition && f.Claim != syntax.ClaimCallPrecondition
}

// Each step also checks that no second rule applies, so this tests determinacy too.
func TestSmallStepsBigStepsAndTheInterpreterAgree(t *testing.T) {
	seen := map[string]uint64{}
	for seed := range *programs {
		g := generate.New(seed, generate.Options{})
		p, input := compile(t, g.Source, g.Language), g.Store(seed)
		options := interp.Options{Input: inputOf(t, input...), Seed: seed, MaxSteps: patience}
		small, err := Record(t.Context(), p, options)
		if err != nil {
			t.Fatalf("%v on %s\n%s", err, input, g)
		}
		if small.Status == OutOfSteps {
			continue
		}
		options.MaxSteps = 100 * patience
		big, err := Derive(t.Context(), p, options)
		if err != nil {
			t.Fatalf("%v on %s\n%s", err, input, g)
		}
		got := outcomeOf(small.Ending)
		if other := outcomeOf(big.Ending); got != other {
			t.Fatalf("on %s small steps give %v, and big steps %v\n%s", input, got, other, g)
		}
		options.MaxSteps = 0
		result, err := interp.New(p).Run(t.Context(), options)
		if err != nil {
			t.Fatalf("%v on %s\n%s", err, input, g)
		}
		if want, ok := interpreted(result); ok && got != want {
			t.Fatalf("on %s small steps give %v (%s), and the interpreter %v\n%s", input, got, small.Reason, want, g)
		} else if ok {
			seen[string(got.status)+string(got.site.Claim)]++
		}
	}
	t.Log(seen)
	if seen["finished"] < *programs/2 {
		t.Errorf("too few runs were compared: %v", seen)
	}
	for _, claim := range []string{"division", "index", "overflow", "uninitialised", "assert"} {
		if seen["stuck"+claim] == 0 {
			t.Errorf("no run failed with %s", claim)
		}
	}
}

func TestTwoApplicableRulesAreNoticed(t *testing.T) {
	m, err := New(t.Context(), compile(t, "(1 + 2) + (3 + 4)", syntax.Language{Dialect: syntax.L1}), interp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	m.rules[operation] = append(m.rules[operation], rightToLeft)
	if _, err := m.step(t.Context()); err == nil || !strings.Contains(err.Error(), "both") {
		t.Errorf("with both orders of evaluation, the error is %v", err)
	}
}

// underEachUninit returns the outcomes under crash, zero and junk, with sites as positions.
func underEachUninit(t *testing.T, g generate.Program) (outcomes [3]string) {
	t.Helper()
	for i, uninit := range []syntax.Uninit{syntax.UninitCrash, syntax.UninitZero, syntax.UninitJunk} {
		g.Language.Uninit = uninit
		options := interp.Options{Input: inputOf(t, g.Store(0)...), Seed: g.Seed, MaxSteps: patience}
		m, err := New(t.Context(), compile(t, g.Source, g.Language), options)
		for d := (&derivation{}); d != nil && err == nil; {
			d, err = m.step(t.Context())
		}
		if err != nil {
			t.Fatalf("%v\n%s", err, g)
		}
		end := m.Ending()
		for _, b := range m.current.store.bindings {
			if b.variable.Kind == syntax.Local { // which may have stayed unassigned
				delete(end.Store, b.variable.Name)
			}
		}
		outcomes[i] = fmt.Sprint(end.Status, end.Reason, end.Steps, end.Store)
	}
	return outcomes
}

func TestUninitSemanticsAgreeOnOKPrograms(t *testing.T) {
	differ := 0
	for seed := range *programs {
		options := generate.Options{Dialect: syntax.Imp, Deterministic: true, NoProcedures: true, OK: seed%2 == 0}
		g := generate.New(seed, options)
		g.Language.Uninit = syntax.UninitReject
		_, rejected := check.Source("test.imp", []byte(g.Source), g.Language)
		if o := underEachUninit(t, g); o[0] != o[1] || o[1] != o[2] {
			if differ++; rejected == nil {
				t.Fatalf("crash, zero and junk give %q\n%s", o, g)
			}
		}
	}
	if differ == 0 {
		t.Error("the semantics never differ, even on programs that are not ok")
	}
}

// What a trace prints for l1 is a program: typed in with its store, it takes the same steps.
func TestPrintedConfigurationsReadBack(t *testing.T) {
	compared := uint64(0)
	for seed := range *programs {
		g := generate.New(seed, generate.Options{Dialect: syntax.L1, LoopFree: true, Size: 3})
		p, input := compile(t, g.Source, g.Language), inputOf(t, g.Store(0)...)
		whole, err := Record(t.Context(), p, interp.Options{Input: input})
		if err != nil {
			t.Fatal(err)
		}
		half, err := Record(t.Context(), p, interp.Options{Input: input, MaxSteps: whole.Steps / 2})
		if err != nil {
			t.Fatal(err)
		}
		if half.Status != OutOfSteps || strings.Contains(whole.Start.Program, "old(") {
			continue
		}
		middle := half.Transitions[half.Steps-1]
		rest, err := Record(t.Context(), compile(t, middle.Program, g.Language), interp.Options{Input: half.Store})
		if err != nil {
			t.Fatal(err)
		}
		same := func(a, b Transition) bool { return a.Store == b.Store && slices.Equal(a.Rules, b.Rules) }
		if compared++; !slices.EqualFunc(rest.Transitions, whole.Transitions[half.Steps:], same) {
			t.Fatalf("%s goes on differently from\n%s", middle, g)
		}
	}
	if compared < *programs/2 {
		t.Errorf("only %d configurations were read back", compared)
	}
}
