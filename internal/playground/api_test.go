package playground

import (
	"io/fs"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoare-imp/hoare/internal/smallstep"
	"github.com/hoare-imp/hoare/proofs"
	"github.com/hoare-imp/hoare/verify"
)

// TestWireFormat spells out the names of the fields, which other programs rely on.
func TestWireFormat(t *testing.T) {
	s := newSite(t, Config{})
	for _, c := range []struct{ path, request, reply string }{
		{"/api/verify", `{"source": "{ true } /* 𝑛≤ */ x := 1 { x ≥ 1 }"}`,
			`{"verdict":"verified","dialect":"imp","obligations":[{"kind":"postcondition",` +
				`"span":{"line":1,"column":28,"endLine":1,"endColumn":33},"text":"x ≥ 1","status":"proved"}]}`},
		{"/api/verify", `{"source": "{ n = 1 } while n = 1 invariant true do n := 0 od\nassert n = 1"}`,
			`"findings":[{"kind":"counterexample","span":{"line":2,"column":8,"endLine":2,"endColumn":13},"message":"the assertion is false",` +
				`"state":[{"name":"n","value":"0"}],"values":[{"name":"n","value":"0"}],"run":{"input":[{"name":"n","value":"1"}],` +
				`"loops":[{"line":1,"columns":["n"],"rows":[{"iteration":0,"values":["1"]},{"iteration":1,"values":["0"]}]}],` +
				`"replay":"hoare run program.imp n=1"}}]`},
		{"/api/trace", `{"source": "x := y", "input": {"y": "7"}}`,
			`{"input":[{"name":"y","value":"7"}],"steps":[{"program":"x := y","store":"{y ↦ 7}"},` +
				`{"program":"x := 7","store":"{y ↦ 7}","rules":["Var","Assign-Step"],"span":{"line":1,"column":6,"endLine":1,"endColumn":7}},`},
		{"/api/proof", `{"source": "{ y = 2 } x := y { x >= 1 }"}`,
			`{"trees":[{"title":"main program","root":{"rule":"conseq","conclusion":"{y = 2} x := y {x ≥ 1}",` +
				`"premises":[{"conclusion":"y = 2 ⇒ y ≥ 1"},{"rule":"assign","conclusion":"{y ≥ 1} x := y {x ≥ 1}"}]}}]}`},
		{"/api/examples", "", `{"examples":[{"path":"basics/factorial.imp","source":"// `},
	} {
		s.do(s.request(c.path, c.request)).want(t, http.StatusOK, c.reply)
	}
}

func TestEachOptionChangesTheVerdict(t *testing.T) {
	s := newSite(t, Config{})
	for _, c := range []struct {
		source, options string
		without, with   verify.Verdict
	}{
		{"while true invariant true do skip od { false }", `"total": true`, verify.Verified, verify.Unproved},
		{"{ x = 1 } while y > 0 invariant true do y := 0 od { x = 1 }", `"strict": true`, verify.Verified, verify.Unproved},
		{bare, `"no-infer": true`, verify.Verified, verify.Unproved},
		{"x := 1 { x = 1 }", `"dialect": "k"`, verify.Verified, verify.Error},
		{"var x · y := x { y = 0 }", `"uninit": "zero"`, verify.Error, verify.Verified},
		{"{ !l = 5 } r := (l := 1; 0) + !l { r = 1 }", `"order": "right"`, verify.Verified, verify.Refuted},
		{"r := (l := 1) + !l { r = 2 }", `"assign-result": "value"`, verify.Error, verify.Verified},
		{"x := 1 { x = 1 }", `"fixed-store": true`, verify.Verified, verify.Error},
		{"y := x + 1 { y > x }", `"bits": 8`, verify.Verified, verify.Refuted},
		{"{ x = 127 } y := x + 1 { y = -128 }", `"bits": 8, "overflow": "wrap"`, verify.Refuted, verify.Verified},
		{"x := 1 { x = 1 }", `"dialect": "cobol"`, verify.Verified, verify.Error},
		{"x := 1 { x = 1 }", `"bits": 1000000`, verify.Verified, verify.Error},
	} {
		without := ask[verifyReply](s, "/api/verify", source(c.source))
		with := ask[verifyReply](s, "/api/verify", `{"source": `+encode(c.source)+`, "options": {`+c.options+`}}`)
		if without.Verdict != c.without || with.Verdict != c.with {
			t.Errorf("%s is %s, and with %s it is %s; want %s and %s", c.source, without.Verdict, c.options, with.Verdict, c.without, c.with)
		}
	}
}

func TestFindings(t *testing.T) {
	s := newSite(t, Config{})
	first := func(text string) finding { return ask[verifyReply](s, "/api/verify", source(text)).Findings[0] }

	if f := first(weak); f.Kind != "annotation-weak" || f.Span.Line != 4 || len(f.State) != 2 || f.Related[0].Span.Line != 3 || f.Help == "" {
		t.Errorf("a weak invariant gives %s", encode(f))
	}
	if f := first("x := 3 +\n true"); f.Kind != "error" || f.Span != (span{2, 2, 2, 6}) {
		t.Errorf("a type error gives %s", encode(f))
	}
	if f := first("{ false } skip { x = 1 }"); f.Kind != "warning" {
		t.Errorf("a vacuous triple gives %s", encode(f))
	}
	strict := ask[verifyReply](s, "/api/verify", encode(program{"{ x = 1 } skip { x > 0 } y := x { y = 1 }", options{Strict: true}}))
	if got := encode(strict.Findings[0].Gaps); got != `[{"known":"x > 0","through":"y := x","needed":"x = 1"}]` {
		t.Errorf("a step that is too weak leaves the gaps %s", got)
	}
	huge := "1" + strings.Repeat("0", 999)
	if f := first("{ x = " + huge + " } y := x { y = 0 }"); f.Run.Input[0].Value != huge || !strings.Contains(f.Values[0].Value, "…") {
		t.Errorf("only the input should be written in full: %s", encode(f))
	}
}

func TestInference(t *testing.T) {
	s := newSite(t, Config{})
	inferred, suggested := ask[verifyReply](s, "/api/verify", source(bare)), ask[verifyReply](s, "/api/verify", source(weak))
	if len(inferred.Inferred) != 1 || len(suggested.Suggested) != 1 || suggested.Suggested[0].Span != (span{3, 1, 3, 12}) {
		t.Fatalf("got %s\nand %s", encode(inferred), encode(suggested))
	}
	for _, amended := range []string{inferred.Amended, suggested.Amended} {
		again := ask[verifyReply](s, "/api/verify", encode(program{amended, options{NoInfer: true}}))
		if again.Verdict != verify.Verified || len(again.Obligations) == 0 || again.Amended != "" {
			t.Errorf("%s\ngives %s", amended, encode(again))
		}
	}
	s.do(s.request("/api/proof", source(bare))).want(t, http.StatusOK, `"rule":"while"`)
}

func TestTrace(t *testing.T) {
	s := newSite(t, Config{})
	const procedure = "lemma l(x) ensures x = x\nprocedure p(a) returns (r) do r := a + 1 od\ny := p(1)"
	for _, c := range []struct {
		source, rest string
		status       smallstep.Status
		last         string // part of the last store, or of the reason
	}{
		{factorial, `"input": {"n": "4"}`, smallstep.Finished, "m ↦ 24"},
		{"{ n = 12 } m := n", `"input": {"gone": "1"}`, smallstep.Finished, "m ↦ 12"},
		{"havoc x; if * then x := -x fi", `"choices": ["5", "1"]`, smallstep.Finished, "x ↦ -5"},
		{procedure, `"procedure": "p", "input": {"a": "41"}`, smallstep.Finished, "r ↦ 42"},
		{"x := 1 / y", `"input": {"y": "0"}`, smallstep.Stuck, "zero"},
		{"while true do skip od", `"input": {}`, smallstep.OutOfSteps, "5000"},
		{"while true do " + strings.Repeat("x := 1; ", 500) + "od", `"input": {}`, smallstep.Stopped, "too large"},
		{factorial, `"input": {"n": "-1"}`, badInput, "outside the precondition"},
		{factorial, `"input": {"n": "[1"}`, badInput, "input n: "},
		{"havoc x", `"choices": ["?"]`, badInput, "choice 1: "},
		{"havoc x; y := x + 1", `"choices": ["[1]"]`, badInput, "choice 1, for x"},
	} {
		reply := ask[traceReply](s, "/api/trace", `{"source": `+encode(c.source)+`, `+c.rest+`}`)
		got := reply.Ending.Reason
		if reply.Ending.Status == smallstep.Finished {
			got = reply.Steps[len(reply.Steps)-1].Store
		}
		if reply.Ending.Status != c.status || !strings.Contains(got, c.last) {
			t.Errorf("%.40s with %s is %s with %s; want %s with %s", c.source, c.rest, reply.Ending.Status, got, c.status, c.last)
		}
	}
	if got := ask[traceReply](s, "/api/trace", source(procedure)).Procedures; !slices.Equal(got, []string{"p"}) {
		t.Errorf("the procedures are %v", got)
	}
}

func TestNothingToShow(t *testing.T) {
	s := newSite(t, Config{})
	for _, c := range []struct{ path, request, why string }{
		{"/api/trace", source("\nx := "), "line 2: expected"},
		{"/api/trace", `{"source": "skip", "procedure": "p"}`, "no procedure p"},
		{"/api/proof", source("\nx := "), "line 2: expected"},
		{"/api/proof", source(wrongSum), "the program is refuted"},
		{"/api/proof", source(weak), "the program is unproved"},
	} {
		s.do(s.request(c.path, c.request)).want(t, http.StatusUnprocessableEntity, c.why)
	}
}

func TestTimeout(t *testing.T) {
	s := newSite(t, Config{Timeout: time.Nanosecond})
	s.do(s.request("/api/verify", source(factorial))).want(t, http.StatusOK, `"verdict":"unproved"`)
	s.do(s.request("/api/proof", source(factorial))).want(t, http.StatusUnprocessableEntity, "the time ran out")
	s.do(s.request("/api/trace", source("while true do skip od"))).want(t, http.StatusUnprocessableEntity, "the time ran out")
}

func TestExamplesAreTheWholeLibrary(t *testing.T) {
	want, err := fs.Glob(proofs.Files, "*/*.imp")
	if err != nil {
		t.Fatal(err)
	}
	got := each(ask[examplesReply](newSite(t, Config{}), "/api/examples", "").Examples, func(e example) string { return e.Path })
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
