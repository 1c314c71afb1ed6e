package smallstep

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

func TestRules(t *testing.T) {
	l1 := syntax.Language{Dialect: syntax.L1}
	variant := syntax.Language{Dialect: syntax.L1, Order: syntax.RightToLeft, AssignResult: syntax.AssignValue}
	for _, test := range []struct {
		source   string
		language syntax.Language
		want     string
	}{
		{"l := 2 + !l", l1, "deref op2 assign2 | op+ assign2 | assign1"},
		{"while !l >= 4 do skip", l1, "while | deref op1 if3 | op≥ if3 | if2"},
		{"(l := 1; 0) + !l", variant, "deref op1' | assign1' seq2 op2' | seq1' op2' | op+"},
		{"if l > 0 or 1 / 0 = 1 then skip fi", syntax.Language{}, "Var Left Left If-Step | Gt Left If-Step | Or-True If-Step | If-True"},
		{"(var l; l := 1); l := 2", syntax.Language{}, "Declare Seq-Step | Assign Scope-Step Seq-Step | Scope-End Seq-Step | Seq-Skip | Assign"},
		{"l := 8", syntax.Language{Bits: 4, Overflow: syntax.OverflowWrap}, "Wrap Assign-Step | Assign"},
		{"//@ requires l > 0\nint l, x; {} while (x <= -1) {} x = 1;", syntax.Language{},
			"declaration | declaration | while | lookup | less-or-equal | if-false | assignment"},
	} {
		trace, err := Record(t.Context(), compile(t, test.source, test.language), interp.Options{Input: inputOf(t, "l=3")})
		if err != nil {
			t.Fatal(err)
		}
		var steps []string
		for _, transition := range trace.Transitions {
			steps = append(steps, strings.Join(transition.Rules, " "))
		}
		if got := strings.Join(steps, " | "); got != test.want || trace.Status != Finished {
			t.Errorf("%s: %s by\n%s, want\n%s", test.source, trace.Status, got, test.want)
		}
	}
}

func TestALimitIsReachedOnlyIfAStepRemains(t *testing.T) {
	p := compile(t, "x := 1; x := 2", syntax.Language{})
	for limit, want := range map[int64]Status{2: OutOfSteps, 3: Finished} {
		trace, err := Record(t.Context(), p, interp.Options{MaxSteps: limit})
		if err != nil || trace.Status != want || trace.Steps != limit {
			t.Errorf("limit %d: got %+v and %v", limit, trace, err)
		}
	}
}

func TestConfigurationsStayShort(t *testing.T) {
	for _, source := range []string{
		"procedure p(n) returns (r) do r := p(n + 1) od\nx := p(0)",
		strings.Repeat("x := 1;\n", 2000),
		"x := 10 ^ 10000; x := x + x",
	} {
		trace, err := Record(t.Context(), compile(t, source, syntax.Language{}), interp.Options{MaxSteps: 300})
		if err != nil {
			t.Fatal(err)
		}
		for _, transition := range trace.Transitions {
			if n := len(transition.String()); n > 2*longestProgram {
				t.Fatalf("%.40s: a configuration of %d bytes", source, n)
			}
		}
	}
}

func TestCancellationEndsARun(t *testing.T) {
	p, endless := compile(t, "while true do skip od", syntax.Language{}), interp.Options{MaxSteps: -1}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Record(ctx, p, endless); !errors.Is(err, context.Canceled) {
		t.Errorf("Record: %v", err)
	}
	if _, err := Derive(ctx, p, endless); !errors.Is(err, context.Canceled) {
		t.Errorf("Derive: %v", err)
	}
}

func TestEndlessRecursionIsStopped(t *testing.T) {
	p := compile(t, "procedure p() do p() od\np()", syntax.Language{})
	trace, err := Record(t.Context(), p, interp.Options{MaxSteps: -1})
	if err != nil || trace.Status != Stopped || trace.Steps != deepestCall {
		t.Errorf("got %+v and %v", trace.Ending, err)
	}
}

func TestAHugeDerivationIsStopped(t *testing.T) {
	p := compile(t, "while true do "+strings.Repeat("x", 100_000)+" := 1 od", syntax.Language{})
	tree, err := Derive(t.Context(), p, interp.Options{MaxSteps: -1})
	if err != nil || tree.Status != Stopped {
		t.Errorf("got %+v and %v", tree.Status, err)
	}
}
