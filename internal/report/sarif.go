package report

import (
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
)

// The part of SARIF 2.1.0 that is used.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}

	sarifRun struct {
		Tool struct {
			Driver sarifDriver `json:"driver"`
		} `json:"tool"`
		Invocations []sarifInvocation `json:"invocations"`
		ColumnKind  string            `json:"columnKind"`
		Artifacts   []sarifArtifact   `json:"artifacts"`
		Results     []sarifResult     `json:"results"`
	}

	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version"`
		Rules   []sarifRule `json:"rules"`
	}

	sarifRule struct {
		ID               string    `json:"id"`
		ShortDescription sarifText `json:"shortDescription"`
	}

	sarifInvocation struct {
		ExecutionSuccessful bool `json:"executionSuccessful"`
	}

	sarifArtifact struct {
		Location   sarifURI        `json:"location"`
		Properties sarifProperties `json:"properties"`
	}

	sarifProperties struct {
		Verdict verify.Verdict `json:"verdict"`
		Cause   verify.Cause   `json:"cause,omitempty"`
	}

	sarifResult struct {
		RuleID           string          `json:"ruleId"`
		RuleIndex        int             `json:"ruleIndex"`
		Level            syntax.Severity `json:"level"`
		Message          sarifText       `json:"message"`
		Locations        []sarifLocation `json:"locations"`
		RelatedLocations []sarifLocation `json:"relatedLocations,omitempty"`
		Properties       sarifProperties `json:"properties"`
	}

	sarifLocation struct {
		ID       int `json:"id,omitempty"`
		Physical struct {
			Artifact sarifURI    `json:"artifactLocation"`
			Region   sarifRegion `json:"region"`
		} `json:"physicalLocation"`
		Message *sarifText `json:"message,omitempty"`
	}

	sarifRegion struct {
		StartLine   int `json:"startLine"`
		StartColumn int `json:"startColumn,omitempty"`
		EndLine     int `json:"endLine,omitempty"`
		EndColumn   int `json:"endColumn,omitempty"`
	}

	sarifURI struct {
		URI string `json:"uri"`
	}

	sarifText struct {
		Text string `json:"text"`
	}
)

// WriteSARIF writes the results of one call of hoare as a SARIF log. Version is hoare's own,
// and faultless says that neither it nor the solver failed.
func WriteSARIF(w io.Writer, results []*verify.Result, version string, faultless bool) error {
	run := sarifRun{
		Invocations: []sarifInvocation{{faultless}}, ColumnKind: "unicodeCodePoints",
		Artifacts: []sarifArtifact{}, Results: []sarifResult{},
	}
	run.Tool.Driver = sarifDriver{Name: "hoare", Version: version, Rules: []sarifRule{}}
	listed := map[sarifURI]bool{}
	for _, r := range results {
		if uri := uriOf(r.File); !listed[uri] {
			listed[uri] = true
			run.file(r)
		}
	}
	encoder := newEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(sarifLog{
		Schema:  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
		Version: "2.1.0", Runs: []sarifRun{run},
	})
}

func (run *sarifRun) file(r *verify.Result) {
	var plain Style
	run.Artifacts = append(run.Artifacts, sarifArtifact{uriOf(r.File), sarifProperties{Verdict: r.Verdict}})
	for _, d := range r.Diagnostics {
		d.Message += "\n" + plain.Help(d.Help)
		run.add(r, d, "The diagnostic "+string(d.Code), "")
	}
	claim := func(c syntax.Claim, d syntax.Diagnostic, cause verify.Cause) {
		d.Code = syntax.Code(c)
		run.add(r, d, "A claim of the kind "+string(c)+" must hold", cause)
	}
	if e := r.Counterexample; e != nil {
		claim(e.Site.Claim, syntax.Diagnostic{
			Span: e.Span, Severity: syntax.Error, Related: e.Related, Message: "refuted: " + e.Message + "\n" + plain.Evidence(e),
		}, "")
	}
	suggestion := plain.Help(Suggestion(r))
	for _, p := range Problems(r) {
		if r.Verdict == verify.Refuted && p.Cause != verify.AnnotationFalse {
			continue // it may only follow from the counterexample
		}
		claim(p.Claim, syntax.Diagnostic{
			Span: p.Span, Severity: syntax.Warning, Related: p.Related,
			Message: "unproved: " + p.Message + "\n" + plain.Grounds(p) + plain.Help(p.Help) + suggestion,
		}, p.Cause)
	}
}

func (run *sarifRun) add(r *verify.Result, d syntax.Diagnostic, description string, cause verify.Cause) {
	rules, id := &run.Tool.Driver.Rules, string(d.Code)
	index := slices.IndexFunc(*rules, func(rule sarifRule) bool { return rule.ID == id })
	if index < 0 {
		index, *rules = len(*rules), append(*rules, sarifRule{id, sarifText{description}})
	}
	result := sarifResult{
		RuleID: id, RuleIndex: index, Level: d.Severity, Message: messageOf(d.Message),
		Locations: []sarifLocation{locationOf(r.File, d.Span)}, Properties: sarifProperties{r.Verdict, cause},
	}
	for i, related := range d.Related {
		location, message := locationOf(r.File, related.Span), messageOf(related.Message)
		location.ID, location.Message = i+1, &message
		result.RelatedLocations = append(result.RelatedLocations, location)
	}
	run.Results = append(run.Results, result)
}

// messageOf doubles braces, which in SARIF would enclose a placeholder.
func messageOf(text string) sarifText {
	return sarifText{strings.NewReplacer("{", "{{", "}", "}}").Replace(strings.TrimSpace(text))}
}

// locationOf puts what concerns a whole file on its first line, as code hosts need a line.
func locationOf(file string, span syntax.Span) (l sarifLocation) {
	l.Physical.Artifact = uriOf(file)
	l.Physical.Region = sarifRegion{max(span.Start.Line, 1), span.Start.Column, span.End.Line, span.End.Column}
	return l
}

// uriOf returns a relative reference for a relative path, and otherwise a file URI.
func uriOf(path string) sarifURI {
	u := url.URL{Path: filepath.ToSlash(filepath.Clean(path))}
	if filepath.IsAbs(path) {
		u.Scheme, u.Path = "file", "/"+strings.TrimPrefix(u.Path, "/") // also before a drive letter
	}
	return sarifURI{u.String()}
}
