package format_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

func FuzzImp(f *testing.F)      { fuzz(f, syntax.Imp) }
func FuzzWinskel(f *testing.F)  { fuzz(f, syntax.Winskel) }
func FuzzK(f *testing.F)        { fuzz(f, syntax.K) }
func FuzzL1(f *testing.F)       { fuzz(f, syntax.L1) }
func FuzzDetected(f *testing.F) { fuzz(f, "") }

// fuzz checks that any bytes give either diagnostics that point into the text, or a tree
// that survives printing and formatting.
func fuzz(f *testing.F, dialect syntax.Dialect) {
	marker := regexp.MustCompile("«[^»]*»")
	for _, path := range []string{layouts, "../parse/testdata/errors.txtar"} {
		for _, file := range archive(f, path).Files {
			f.Add(marker.ReplaceAll(file.Data, nil))
		}
	}
	f.Fuzz(func(t *testing.T, src []byte) {
		p, err := parse.Source("f.imp", src, syntax.Language{Dialect: dialect})
		if err == nil {
			if _, _, err = format.Source("f.imp", src, p.Language.Dialect); !atALimit(err) {
				roundTrip(t, p, p.Language.Dialect)
				return
			}
		}
		bad, ok := errors.AsType[*syntax.InputError](err)
		if !ok || len(bad.Diagnostics) == 0 {
			t.Fatalf("got %#v", err)
		}
		for _, d := range bad.Diagnostics {
			if d.Start.Line < 1 || d.Start.Column < 1 || d.Start.Offset > d.End.Offset || d.End.Offset > len(bad.Text) {
				t.Fatalf("%+v is not in the text", d)
			}
		}
	})
}

func atALimit(err error) bool {
	bad, ok := errors.AsType[*syntax.InputError](err)
	return ok && bad.Diagnostics[0].Code == parse.CodeLimit
}

func TestALayoutThatWouldNestTooDeeplyIsRefused(t *testing.T) {
	_, _, err := format.Source("f.imp", []byte("x := "+strings.Repeat("- ", 600)+"1"), "")
	if !atALimit(err) || !strings.Contains(err.Error(), "once laid out") {
		t.Errorf("got %v", err)
	}
}
