package parse_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

// diagnose returns the errors and warnings about src, and its dialect.
func diagnose(t *testing.T, src string) ([]syntax.Diagnostic, syntax.Dialect) {
	t.Helper()
	p, err := parse.Source("f.imp", []byte(src), syntax.Language{})
	if err == nil {
		return p.Warnings, p.Language.Dialect
	}
	bad, ok := errors.AsType[*syntax.InputError](err)
	if !ok {
		t.Fatalf("not an InputError: %v", err)
	}
	return bad.Diagnostics, bad.Dialect
}

type expectation struct {
	code syntax.Code
	text string
}

var marker = regexp.MustCompile(`«([a-z-]+): ([^»]*)»`)

// unmark takes the markers out of a text, and returns them by position.
func unmark(text string) (string, map[syntax.Pos]expectation) {
	want := map[syntax.Pos]expectation{}
	for m := marker.FindStringSubmatchIndex(text); m != nil; m = marker.FindStringSubmatchIndex(text) {
		before := text[:m[0]]
		at := syntax.Pos{Offset: m[0], Line: 1 + strings.Count(before, "\n"), Column: 1 + utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:])}
		want[at] = expectation{syntax.Code(text[m[2]:m[3]]), text[m[4]:m[5]]}
		text = before + text[m[1]:]
	}
	return text, want
}

func TestErrors(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/errors.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range archive.Files {
		t.Run(file.Name, func(t *testing.T) {
			src, want := unmark(string(file.Data))
			got, dialect := diagnose(t, src)
			if !strings.HasPrefix(file.Name, string(dialect)+"/") {
				t.Errorf("reported in %s", dialect)
			}
			for _, d := range got {
				said := d.Message + "\n" + d.Help
				for _, r := range d.Related {
					said += "\n" + r.Message
				}
				if w := want[d.Start]; w.code != d.Code || !strings.Contains(said, w.text) {
					t.Errorf("%d:%d: unexpected %s: %s", d.Start.Line, d.Start.Column, d.Code, said)
				}
				delete(want, d.Start)
			}
			for at, w := range want {
				t.Errorf("%d:%d: missing %s: %s", at.Line, at.Column, w.code, w.text)
			}
		})
	}
}

func TestLimits(t *testing.T) {
	r := strings.Repeat
	for name, c := range map[string]struct {
		program func(n int) string
		fine    int
		refused int
	}{
		"size":          {func(n int) string { return "skip" + r(" ", n-4) }, parse.MaxSize, parse.MaxSize + 1},
		"digits":        {func(n int) string { return "x := " + r("7", n) }, parse.MaxDigits, parse.MaxDigits + 1},
		"parentheses":   {func(n int) string { return "x := " + r("(", n) + "1" + r(")", n) }, 900, 100_000},
		"signs":         {func(n int) string { return "x := " + r("- ", n) + "1" }, 900, 100_000},
		"powers":        {func(n int) string { return "x := " + r("2^", n) + "1" }, 900, 100_000},
		"loops":         {func(n int) string { return r("while b do ", n) + r(" od", n) }, 900, 100_000},
		"winskel loops": {func(n int) string { return r("while b do ", n) + "skip" }, 900, 100_000},
		"k blocks":      {func(n int) string { return "int x;" + r("{", n) + r("}", n) }, 900, 100_000},
		"l1 effects":    {func(n int) string { return r("l := ", n) + "!l + 1" }, 900, 100_000},
		"sum":           {func(n int) string { return "x := 1" + r("+1", n) }, 19_000, 21_000},
		"sums of sums":  {func(n int) string { return "x := " + r("(", n) + "1" + r(r("+1", 1000)+")", n) }, 19, 21},
		"factorials":    {func(n int) string { return "x := 1" + r("!", n) }, 19_000, 21_000},
		"chain":         {func(n int) string { return "b := 1" + r("<1", n) }, 19_000, 21_000},
		"elifs":         {func(n int) string { return "if b then skip\n" + r("elif b then skip\n", n) + "fi" }, 19_000, 21_000},
		"k else ifs":    {func(n int) string { return "int x; if (x) {}" + r(" else if (x) {}", n) }, 19_000, 21_000},
		"middles":       {func(n int) string { return "b := " + r("0 < f(", n) + "1" + r(") < 2", n) }, parse.MaxChains, parse.MaxChains + 1},
	} {
		t.Run(name, func(t *testing.T) {
			if got, _ := diagnose(t, c.program(c.fine)); len(got) > 0 {
				t.Errorf("%d is refused: %s", c.fine, got[0].Message)
			}
			if got, _ := diagnose(t, c.program(c.refused)); len(got) != 1 || got[0].Code != parse.CodeLimit {
				t.Errorf("%d gives %+v", c.refused, got)
			}
		})
	}
}

func TestErrorsAreCapped(t *testing.T) {
	if got, _ := diagnose(t, strings.Repeat("x := ?\n", 1000)); len(got) != 20 {
		t.Errorf("%d errors", len(got))
	}
}

func TestAnEncodingErrorHasAPosition(t *testing.T) {
	got, _ := diagnose(t, "x := 1\r\ny := 2 × \xD7")
	if len(got) != 1 || got[0].Code != parse.CodeEncoding || got[0].Start.Line != 2 || got[0].Start.Column != 10 {
		t.Errorf("got %+v", got)
	}
}

func TestAColourCodeIsNamed(t *testing.T) {
	got, _ := diagnose(t, "x := \x1b[1;32m1\x1b[0m")
	if len(got) != 1 || !strings.Contains(got[0].Message, "colour code") || got[0].Start.Column != 6 || got[0].End.Column != 13 {
		t.Errorf("got %+v", got)
	}
}
