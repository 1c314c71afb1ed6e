package report_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/owenrumney/go-sarif/v3/pkg/report/v210/sarif"
	"github.com/xeipuuv/gojsonschema"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
)

// sarifSchema returns the OASIS schema that go-sarif carries. It is read from that package's
// source, which does not export it: its own Validate sees a log only after decoding it.
func sarifSchema(t *testing.T) *gojsonschema.Schema {
	dir, err := exec.Command("go", "list", "-f", "{{.Dir}}", "github.com/owenrumney/go-sarif/v3/pkg/report/v210/sarif").Output()
	if err != nil {
		t.Fatal(err)
	}
	src, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(dir)), "schema.go"))
	if err != nil {
		t.Fatal(err)
	}
	schema, err := gojsonschema.NewSchema(gojsonschema.NewBytesLoader(bytes.Split(src, []byte("`"))[1]))
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

func sarifOf(t *testing.T, results ...*verify.Result) []byte {
	var log bytes.Buffer
	if err := report.WriteSARIF(&log, results, "1.0", true); err != nil {
		t.Fatal(err)
	}
	return log.Bytes()
}

func verified(t *testing.T, file, src string) *verify.Result {
	r, err := verify.Source(t.Context(), file, []byte(src), verify.Options{NoInfer: true})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestSARIFMeetsItsSchema(t *testing.T) {
	good := verified(t, "good.imp", "x := 1 { x = 1 }")
	all := sarifOf(t, good, good,
		verified(t, "refuted.imp", "procedure p(a) requires a > 0 do skip od\np(m[0])"),
		verified(t, "/tmp/un proved.imp", "{ n > 0 } i := 0; while i < n invariant i >= 0 do i := i + 1 od { i = n }"),
		verified(t, "a:b/bad#1.imp", "b := true; x := 3 + b"),
		verified(t, "-", "{ false } skip { x = 1 }"),
		&verify.Result{File: "gone.imp", Verdict: verify.Error, Diagnostics: []syntax.Diagnostic{{Severity: syntax.Error, Code: "unreadable", Message: "gone"}}},
	)
	schema := sarifSchema(t)
	for _, c := range []struct {
		log   []byte
		valid bool
	}{
		{all, true},
		{sarifOf(t), true},
		{sarifOf(t, good), true},
		{bytes.Replace(all, []byte(`"startLine"`), []byte(`"firstLine"`), 1), false},
		{bytes.Replace(all, []byte(`"warning"`), []byte(`"caution"`), 1), false},
	} {
		result, err := schema.Validate(gojsonschema.NewBytesLoader(c.log))
		if err != nil || result.Valid() != c.valid {
			t.Fatalf("want valid = %v, got %v, %v for\n%s", c.valid, result, err, c.log)
		}
	}
}

func TestSARIFAsOthersReadIt(t *testing.T) {
	log, err := sarif.FromBytes(sarifOf(t, verified(t, "./week 1/ü#%.imp", "{ 𝑥 ≥ 41 } { 𝑥 > 41 + m[0] * 0 }")))
	if err != nil {
		t.Fatal(err)
	}
	run := log.Runs[0]
	result := run.Results[len(run.Results)-1]
	at := result.Locations[0].PhysicalLocation
	if got, want := *at.ArtifactLocation.URI, "week%201/%C3%BC%23%25.imp"; got != want {
		t.Errorf("the URI is %s, want %s", got, want)
	}
	if r := at.Region; *run.ColumnKind != "unicodeCodePoints" || *r.StartColumn != 14 || *r.EndColumn != 31 {
		t.Errorf("the columns are %d to %d in %s", *r.StartColumn, *r.EndColumn, *run.ColumnKind)
	}
	if text := *result.Message.Text; *result.RuleID != "postcondition" || result.Level != "error" || !strings.Contains(text, "m = {{_: 0}}, x = 41") {
		t.Errorf("got %s %s: %s", result.Level, *result.RuleID, text)
	}
}
