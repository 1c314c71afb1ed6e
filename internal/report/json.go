package report

import (
	"encoding/json"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
	"github.com/hoare-imp/hoare/verify/explain"
)

// The JSON form of a result. Scripts rely on it: fields may be added, but none is removed
// or given another type.
type (
	jsonResult struct {
		File           string           `json:"file"`
		Dialect        syntax.Dialect   `json:"dialect,omitempty"`
		Verdict        verify.Verdict   `json:"verdict"`
		Total          bool             `json:"total"`
		Obligations    []jsonObligation `json:"obligations,omitempty"`
		Counterexample *jsonRun         `json:"counterexample,omitempty"`
		Inferred       []jsonClauses    `json:"inferred,omitempty"`
		Suggested      []jsonClauses    `json:"suggested,omitempty"`
		Diagnostics    []jsonDiagnostic `json:"diagnostics,omitempty"`
	}

	jsonClauses struct {
		jsonPlace
		Invariant string   `json:"invariant,omitempty"`
		Decreases string   `json:"decreases,omitempty"`
		Without   []string `json:"without,omitempty"`
	}

	jsonPlace struct {
		Line   int `json:"line,omitempty"`
		Column int `json:"column,omitempty"`
	}

	jsonObligation struct {
		Kind syntax.Claim `json:"kind"`
		jsonPlace
		Text    string        `json:"text"`
		Status  verify.Status `json:"status"`
		Cause   verify.Cause  `json:"cause,omitempty"`
		Message string        `json:"message,omitempty"`
		State   jsonStore     `json:"state,omitempty"`
		Run     *jsonRun      `json:"run,omitempty"`
		Measure string        `json:"measure,omitempty"`
	}

	jsonRun struct {
		Procedure string       `json:"procedure,omitempty"`
		Input     jsonStore    `json:"input"`
		Choices   []string     `json:"choices"`
		Kind      syntax.Claim `json:"kind"`
		jsonPlace
		Final   jsonStore `json:"final"`
		Message string    `json:"message"`
		Replay  []string  `json:"replay"`
	}

	jsonDiagnostic struct {
		Severity syntax.Severity `json:"severity"`
		Code     syntax.Code     `json:"code"`
		jsonPlace
		Message string `json:"message"`
		Help    string `json:"help,omitempty"`
	}

	// A jsonStore gives each variable's value as a literal.
	jsonStore map[string]string
)

// WriteJSON writes a result as one line of JSON.
func WriteJSON(w io.Writer, r *verify.Result) error {
	out := jsonResult{File: r.File, Dialect: r.Dialect, Verdict: r.Verdict, Total: r.Total, Counterexample: runJSON(r.Counterexample)}
	for i := range r.Obligations {
		out.Obligations = append(out.Obligations, obligationJSON(r, &r.Obligations[i]))
	}
	out.Inferred, out.Suggested = clausesJSON(r.Inferred), clausesJSON(r.Suggested)
	for _, d := range r.Diagnostics {
		out.Diagnostics = append(out.Diagnostics, jsonDiagnostic{d.Severity, d.Code, placeJSON(d.Span), d.Message, d.Help})
	}
	return newEncoder(w).Encode(out)
}

// newEncoder returns an encoder whose output is safe for a terminal.
func newEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(escaper{w})
	encoder.SetEscapeHTML(false)
	return encoder
}

// An escaper takes whole JSON values, and escapes the controls that JSON allows in a string.
type escaper struct{ io.Writer }

func (e escaper) Write(value []byte) (int, error) {
	safe := make([]byte, 0, len(value))
	for _, r := range string(value) {
		if r > '~' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			safe = fmt.Appendf(safe, `\u%04x`, r)
		} else {
			safe = utf8.AppendRune(safe, r)
		}
	}
	_, err := e.Writer.Write(safe)
	return len(value), err
}

func obligationJSON(r *verify.Result, o *verify.Obligation) jsonObligation {
	out := jsonObligation{
		Kind: o.Claim, jsonPlace: placeJSON(o.Span), Text: o.Text, Status: o.Status,
		Cause: o.Cause, Run: runJSON(o.Run), Measure: o.Guess,
	}
	if o.Cause != "" {
		out.Message = problem(r, o).Message
	}
	switch {
	case o.Run != nil:
		out.State = storeJSON(o.Run.State)
	case o.Weakness != nil:
		out.State = storeJSON(o.Weakness.State)
	case o.Status == verify.Failed && o.Cause == "":
		out.State = storeJSON(r.Counterexample.State)
	}
	return out
}

func clausesJSON(all []verify.Clauses) (out []jsonClauses) {
	for _, c := range all {
		out = append(out, jsonClauses{placeJSON(c.Loop.Span), c.Invariant, c.Decreases, c.Without})
	}
	return out
}

func runJSON(e *explain.Explanation) *jsonRun {
	if e == nil {
		return nil
	}
	run := &jsonRun{
		Procedure: e.Procedure, Input: storeJSON(e.Input), Choices: []string{}, Kind: e.Site.Claim,
		jsonPlace: placeJSON(e.Span), Final: storeJSON(e.State), Message: e.Message, Replay: e.Replay,
	}
	for _, choice := range e.Choices {
		run.Choices = append(run.Choices, choice.String())
	}
	return run
}

func placeJSON(span syntax.Span) jsonPlace { return jsonPlace{span.Start.Line, span.Start.Column} }

func storeJSON(bindings []explain.Binding) jsonStore {
	store := jsonStore{}
	for _, b := range bindings {
		store[b.Text] = b.Value.String()
	}
	return store
}
