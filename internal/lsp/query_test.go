package lsp

import (
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/syntax"
)

func (c *client) hover(piece string) string {
	c.t.Helper()
	var hover struct{ Contents struct{ Value string } }
	c.request("textDocument/hover", about(object{"position": c.find(piece).Start}), &hover)
	return hover.Contents.Value
}

func TestHoverShowsWhatMustHold(t *testing.T) {
	c := start(t).open(factorial)
	contains(t, c.hover("m «:=» m * i"), "m * i = i!", "invariant-preserved, line 5")
	contains(t, c.hover("«i» := i + 1"), "i: int", "m * (i + 1) = (i + 1)!", "i + 1 <= n")
	contains(t, c.hover("i «:=» 0"), "1 = 0!", "0 <= n")
	contains(t, c.hover("while"), "m = i!", "invariant-entry")
	contains(t, c.hover("{ «n» >= 0"), "n: int", "input", "NOT must hold")
	if got := c.hover("becomes"); got != "" {
		t.Errorf("a comment has the hover %q", got)
	}
}

func TestHoverShowsTheCounterexample(t *testing.T) {
	c := start(t).open(`procedure p(x) do skip od
{ x = 3 and a = [4, 5] }
x := x + 1;
( var x; x := 7; assert forall k. 0 <= k < 2 ==> a[k] + x < 12 )`)
	c.expect("refuted")
	contains(t, c.hover("«x» := x + 1"), "`x = 3` at the start", "NOT x = 7`")
	contains(t, c.hover("«x» := 7"), "`x = 7` where it fails, on line 4", "NOT at the start")
	contains(t, c.hover("«a»[k]"), "a: array", "`a = [4, 5]`")
	contains(t, c.hover("a[«k»]"), "`k = 1`")
	contains(t, c.hover("p(«x»)"), "parameter", "NOT counterexample")
	contains(t, c.replace("< 12", "< 13").hover("«x» := 7"), "x: int", "NOT counterexample")
}

const declarations = `/* 🙂 */ function 𝑓(𝑛) = if 𝑛 ≤ 0 then 0 else 𝑓(𝑛 - 1)
procedure p(x) returns (y) requires x ≥ 0 ensures y = 𝑓(x) do y := 0 od
z := p(abs(g)); ( var z; z := 1 ); g := z
`

func TestHoverShowsDeclarations(t *testing.T) {
	c := start(t).open(declarations)
	contains(t, c.hover("«𝑓»(x)"), "function f(n: int): int =", "if n ≤ 0")
	contains(t, c.hover(":= «p»"), "procedure p(x: int) returns (y: int)\n  requires x ≥ 0\n  ensures y = f(x)", "abs(g) ≥ 0")
	contains(t, c.hover("abs"), "absolute value")
}

func TestDefinition(t *testing.T) {
	styles(t, declarations, func(t *testing.T, text string) {
		c := start(t).open(text)
		for from, to := range map[string]string{
			"«𝑓»(x)": "«𝑓»(𝑛)", "«𝑛» - 1": "𝑓(«𝑛»)", ":= «p»": "«p»(x)", "«y» := 0": "(«y»)",
			"«z» := 1": "var «z»", "g := «z»": "«z» := p", "g := z«»": "«z» := p", "«g» := z": "abs(«g»)",
		} {
			var got location
			c.request("textDocument/definition", about(object{"position": c.find(from).Start}), &got)
			c.marks(got.Range, to)
		}
	})
}

func (c *client) format() (edits []textEdit) {
	c.t.Helper()
	c.request("textDocument/formatting", about(object{"options": object{"tabSize": 8, "insertSpaces": false}}), &edits)
	c.apply(edits)
	return edits
}

func TestFormatting(t *testing.T) {
	styles(t, "{0≤𝑛}\n// 🙂\nx:=1", func(t *testing.T, text string) {
		c := start(t).open(text)
		c.format()
		want := strings.NewReplacer("{0≤𝑛}", "{ 0 ≤ n }", "x:=1", "x := 1"+text[strings.Index(text, "}")+1:strings.Index(text, "//")]).Replace(text)
		if c.text != want {
			t.Errorf("got %q, want %q", c.text, want)
		}
		if edits := c.format(); len(edits) > 0 {
			t.Errorf("a formatted file got %+v", edits)
		}
		if edits := c.replace(":= 1", ":=  ;").format(); len(edits) > 0 {
			t.Errorf("a broken file got %+v", edits)
		}
	})
}

// tokens returns each token as its type and its text.
func (c *client) tokens() (tokens []string) {
	c.t.Helper()
	var got struct{ Data []int }
	c.request("textDocument/semanticTokens/full", about(object{}), &got)
	var at position
	for d := got.Data; len(d) > 0; d = d[5:] {
		if d[0] > 0 {
			at = position{at.Line + d[0], 0}
		}
		at.Character += d[1]
		tokens = append(tokens, legend().TokenTypes[d[3]]+":"+c.under(span{at, position{at.Line, at.Character + d[2]}}))
	}
	return tokens
}

func TestSemanticTokens(t *testing.T) {
	styles(t, "/* 🙂\n\n≤ */ function 𝑓(𝑛: int) = 𝑛\nend := 𝑓(12) // 𝔸\n", func(t *testing.T, text string) {
		c := start(t).open(text)
		want := "comment:/* 🙂|comment:≤ */|keyword:function|function:𝑓|parameter:𝑛|type:int|operator:=|parameter:𝑛|" +
			"variable:end|operator::=|function:𝑓|number:12|comment:// 𝔸"
		if got := strings.Join(c.tokens(), "|"); got != want {
			t.Errorf(" got %s\nwant %s", got, want)
		}
		want = strings.ReplaceAll(want, "parameter", "variable")
		if got := strings.Join(c.replace("12)", "12").tokens(), "|"); got != want {
			t.Errorf("when broken,\n got %s\nwant %s", got, want)
		}
	})
}

// Any panic in a query is an error reply, which fails the test.
func TestQueriesOnGeneratedPrograms(t *testing.T) {
	c := connect(t, testServer("no solver is needed")).initialize(nil)
	for seed := range uint64(24) {
		dialect := []syntax.Dialect{syntax.Imp, syntax.Winskel, syntax.K, syntax.L1}[seed%4]
		source := generate.New(seed, generate.Options{Dialect: dialect, DefaultFlags: true}).Source
		c.notify("workspace/didChangeConfiguration", object{"settings": object{"dialect": dialect}})
		c.open(source)
		for i := range source {
			if i%7 == 0 {
				c.request("textDocument/hover", about(object{"position": positionOf(source, i)}), new(any))
			}
		}
		c.seen = nil
		c.format()
		if want, _, err := format.Source("", []byte(source), dialect); err != nil || c.text != want {
			t.Errorf("seed %d: formatting gave\n%s\nwant\n%s%v", seed, c.text, want, err)
		}
	}
}
