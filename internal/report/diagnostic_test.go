package report

import (
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/syntax"
)

// unmark removes « and » from text, and returns the span between them.
func unmark(text string) (string, syntax.Span) {
	before, rest, _ := strings.Cut(text, "«")
	inside, after, _ := strings.Cut(rest, "»")
	pos := func(prefix string) syntax.Pos {
		line := prefix[strings.LastIndexByte(prefix, '\n')+1:]
		return syntax.Pos{Offset: len(prefix), Line: strings.Count(prefix, "\n") + 1, Column: len([]rune(line)) + 1}
	}
	return before + inside + after, syntax.Span{Start: pos(before), End: pos(before + inside)}
}

func TestExcerpt(t *testing.T) {
	long := strings.Repeat
	for _, test := range []struct{ name, text, want string }{
		{"plain", "skip;\nx := «true»\ny", "   2 | x := true\n     |      ^^^^ here\n"},
		{"tabs", "\tx\t:= «y»", "   1 |     x   := y\n     |            ^ here\n"},
		{"wide", "数 := «数数»", "   1 | 数 := 数数\n     |       ^^^^ here\n"},
		{"combining", "e\u0301 := «y»", "   1 | e\u0301 := y\n     |      ^ here\n"},
		{"control", "\x1b[2J\u009b\u202e«y»", "   1 | ␛[2J��y\n     |       ^ here\n"},
		{"end of file", "x :=«»", "   1 | x :=\n     |     ^ here\n"},
		{"after the last line", "x :=\n«»", "   2 |\n     | ^ here\n"},
		{"two lines", "{ «a and\n  b» }", "   1 | { a and\n     |   ^^^^^\n   2 |   b }\n     |   ^ here\n"},
		{"many lines", "«a\n\nc\nd»", "   1 | a\n     | ^\n   2 |\n   3 | c\n     | ^... here\n"},
		{
			"long line", long("a", 5000) + "«X»" + long("b", 5000),
			"   1 | ..." + long("a", 30) + "X" + long("b", 63) + "...\n     | " + long(" ", 33) + "^ here\n",
		},
		{
			"long span", "«" + long("数", 5000) + "»",
			"   1 | " + long("数", 48) + "...\n     | " + long("^", 100) + " here\n",
		},
	} {
		text, span := unmark(test.text)
		if got := (Style{}).Excerpt(text, span, Bad, "here"); got != test.want {
			t.Errorf("%s: got\n%swant\n%s", test.name, got, test.want)
		}
	}
}

func TestDiagnostics(t *testing.T) {
	text, span := unmark("b := true;\nx := 3 + «b»")
	_, related := unmark("b := «true»")
	diagnostics := []syntax.Diagnostic{
		{Severity: syntax.Warning, Message: "about the file"},
		{
			Span: span, Severity: syntax.Error, Code: "type", Message: "wrong\a", Help: "one\ntwo",
			Related: []syntax.Related{{Span: related, Message: "because"}},
		},
	}
	const want = `f␛.imp: warning: about the file

f␛.imp:2:10: error: wrong␇ [type]
   2 | x := 3 + b
     |          ^
   1 | b := true;
     |      ^^^^ because
  help: one
        two
`
	if got := (Style{}).Diagnostics("f\x1b.imp", text, diagnostics...); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if got := (Style{Colour: true}).Diagnostics("f.imp", text, diagnostics...); !strings.Contains(got, "\x1b[1;31merror:\x1b[0m") {
		t.Errorf("no colour in %q", got)
	}
}
