package grade_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/hoare-imp/hoare/internal/grade"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/verify"
)

func TestSubmissions(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/submissions.txtar")
	if err != nil {
		t.Fatal(err)
	}
	verifier := verify.New(verify.Config{Jobs: 1})
	defer verifier.Close()
	var template *syntax.Program
	for _, file := range archive.Files {
		if file.Name == "template" {
			if template, err = check.Source("template.imp", file.Data, syntax.Language{}); err != nil {
				t.Fatal(err)
			}
			continue
		}
		words := strings.Fields(file.Name)
		t.Run(words[0], func(t *testing.T) {
			x := &grade.Exercise{Template: template, SameCode: slices.Contains(words, "same-code"), Partial: slices.Contains(words, "partial")}
			r, err := x.Verify(t.Context(), verifier, "submission.imp", file.Data, verify.Options{NoInfer: true})
			if err != nil {
				t.Fatal(err)
			}
			got := string(r.Verdict)
			if grade.Rejected(r) {
				got = string(r.Diagnostics[0].Code)
			}
			if want, _, _ := strings.Cut(words[0], "/"); got != want {
				t.Errorf("got %s, want %s: %+v", got, want, r.Diagnostics)
			}
		})
	}
}
