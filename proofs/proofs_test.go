package proofs_test

import (
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/proofs"
	"github.com/hoare-imp/hoare/verify"
)

// The timeout is far beyond need, so that a busy machine changes no verdict.
var total = verify.Options{Total: true, Timeout: 5 * time.Minute}

func programs(t testing.TB) []string {
	t.Helper()
	names, err := fs.Glob(proofs.Files, "*/*.imp")
	if err != nil || len(names) == 0 {
		t.Fatalf("found %d programs: %v", len(names), err)
	}
	return names
}

func read(t testing.TB, name string) string {
	t.Helper()
	text, err := fs.ReadFile(proofs.Files, name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// promised returns the verdict that a program's folder and first comment promise.
func promised(t *testing.T, name, text string) verify.Verdict {
	t.Helper()
	switch wrong := strings.HasPrefix(name, "wrong/"); {
	case !wrong && strings.HasPrefix(text, "// "):
		return verify.Verified
	case wrong && strings.HasPrefix(text, "// Refuted: "):
		return verify.Refuted
	case wrong && strings.HasPrefix(text, "// Unproved: "):
		return verify.Unproved
	}
	t.Fatal("it does not start with the comment that its folder asks for")
	return verify.Error
}

func TestVerdicts(t *testing.T) {
	verifier := verify.New(verify.Config{})
	defer verifier.Close()
	for _, name := range programs(t) {
		t.Run(name, func(t *testing.T) {
			text := read(t, name)
			result, err := verifier.Source(t.Context(), name, []byte(text), total)
			if err != nil {
				t.Fatal(err)
			}
			if want := promised(t, name, text); result.Verdict != want {
				t.Errorf("it is %s, want %s", result.Verdict, want)
			}
			for _, o := range result.Obligations {
				if result.Verdict == verify.Unproved && o.Cause == verify.SolverUnknown {
					t.Errorf("line %d: the solver gave up on %s", o.Span.Start.Line, o.Text)
				}
			}
			for _, d := range result.Diagnostics {
				t.Errorf("line %d: %s", d.Start.Line, d.Message)
			}
		})
	}
}

func TestLayoutIsCanonical(t *testing.T) {
	for _, name := range programs(t) {
		text := read(t, name)
		if got, _, err := format.Source(name, []byte(text), ""); err != nil || got != text {
			t.Errorf("hoare fmt would change %s (error: %v)", name, err)
		}
	}
}

func TestIndexListsEachProgramOnce(t *testing.T) {
	var listed []string
	for _, link := range regexp.MustCompile(`\]\((\S+\.imp)\)`).FindAllStringSubmatch(read(t, "README.md"), -1) {
		listed = append(listed, link[1])
	}
	if len(listed) == 0 || listed[0] != "basics/factorial.imp" {
		t.Error("the index does not start with factorial")
	}
	slices.Sort(listed)
	if all := programs(t); !slices.Equal(listed, all) {
		t.Errorf("the index lists\n%v\nbut the programs are\n%v", listed, all)
	}
}

// BenchmarkAll verifies every correct program once, solver start-up included.
func BenchmarkAll(b *testing.B) {
	names := slices.DeleteFunc(programs(b), func(name string) bool { return strings.HasPrefix(name, "wrong/") })
	for b.Loop() {
		verifier := verify.New(verify.Config{})
		for _, name := range names {
			result, err := verifier.Source(b.Context(), name, []byte(read(b, name)), total)
			if err != nil || result.Verdict != verify.Verified {
				b.Errorf("%s is not verified (error: %v)", name, err)
			}
		}
		verifier.Close()
	}
}
