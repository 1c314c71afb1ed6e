package lsp

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const factorial = `// m becomes n!
{ n >= 0 }
i := 0; m := 1;
while i < n
  invariant m = i! and 0 <= i <= n
do
  i := i + 1;
  m := m * i
od
{ m = n! }
`

// styles yields a text as different editors hold it.
func styles(t *testing.T, text string, test func(t *testing.T, text string)) {
	for name, styled := range map[string]string{
		"LF": text, "CR": strings.ReplaceAll(text, "\n", "\r"), "BOM and CRLF": "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n"),
	} {
		t.Run(name, func(t *testing.T) { test(t, styled) })
	}
}

func TestVerdictsFollowTheText(t *testing.T) {
	c := start(t).open(factorial)
	d := c.expect("verified")[0]
	c.marks(d.Range, "m = n!")
	if d.Severity != 4 || !strings.HasPrefix(d.Message, "verified (") {
		t.Errorf("got %+v, want a hint", d)
	}

	got := c.replace("m * i", "m + i").expect("refuted", "annotation-false")
	c.marks(got[0].Range, "m = n!")
	c.marks(got[1].Range, "m = i!")
	contains(t, got[0].Message, "refuted: the postcondition is false for n = 1\n", "hoare run ", "f.imp n=1")
	if got[0].Severity != 1 || got[1].Severity != 2 {
		t.Errorf("got %+v, want an error and a warning", got)
	}

	c.replace("m + i", "m * ; i").expect("syntax")
	c.replace("* ;", "*").expect("verified")

	c.notify("textDocument/didClose", about(object{}))
	c.published(len(c.seen), func(p publication) bool { return len(p.Diagnostics) == 0 })
	contains(t, string(c.seen[len(c.seen)-1].Params), `"diagnostics":[]`)
}

func TestAnEditWithdrawsTheVerdictAtOnce(t *testing.T) {
	c := start(t).open(factorial)
	c.expect("verified")
	c.replace("m := 1", "m := 2")
	if first := c.published(len(c.seen), func(publication) bool { return true }); !slices.Equal(codes(first.Diagnostics), []string{"verifying"}) {
		t.Errorf("got %+v", first)
	}
}

func TestRelatedPlaces(t *testing.T) {
	c := start(t).open("procedure p(x) requires x > 0 do skip od\np(n)")
	d := c.expect("refuted")[0]
	if len(d.RelatedInformation) != 1 || d.RelatedInformation[0].Location.URI != testURI {
		t.Fatalf("got %+v", d)
	}
	c.marks(d.RelatedInformation[0].Location.Range, "x > 0")

	d = c.open("procedure p(x) returns (y) ensures y > x do y := x od").expect("refuted")[0]
	contains(t, d.Message, "is false for p(x = 0)\n")
}

func TestRangesCountUTF16Units(t *testing.T) {
	styles(t, "/* 🙂 */ { 0 ≤ 𝑛 } assert 𝑛 ≤ 𝑛;\n/* 𝔸≤ */ x := 𝑛 { 0 ≤ 𝑛 ∧ 𝑛 ≠ x }\n", func(t *testing.T, text string) {
		c := start(t).open(text)
		c.marks(c.expect("refuted")[0].Range, "𝑛 ≠ x")
		c.marks(c.replace("𝑛 ≤ 𝑛", "𝑛 < 𝑛").expect("refuted")[0].Range, "𝑛 < 𝑛")
		c.marks(c.replace("𝑛 < 𝑛", "𝑛 < 🙃").expect("character")[0].Range, "🙃")
	})
}

func TestBurstOfEdits(t *testing.T) {
	c := start(t).open(factorial + "// \r\n")
	random := rand.New(rand.NewPCG(1, 2))
	letters := []string{"a", "≤", "𝑛", "🙂", " ", ""}
	for i := range 500 { // nothing is read meanwhile
		if i%10 == 0 {
			c.replace([]string{"m * i", "m - i"}[i/10%2], []string{"m - i", "m * i"}[i/10%2])
			continue
		}
		last := strings.LastIndex(c.text, "// ") + len("// ")
		comment := []rune(strings.TrimSuffix(c.text[last:], "\r\n"))
		from := random.IntN(len(comment) + 1)
		start := last + len(string(comment[:from]))
		end := start + len(string(comment[from:min(from+random.IntN(2), len(comment))]))
		text := letters[random.IntN(len(letters))] + letters[random.IntN(len(letters))]
		c.change(object{"range": span{positionOf(c.text, start), positionOf(c.text, end)}, "text": text})
		c.text = c.text[:start] + text + c.text[end:]
	}
	c.expect("verified")

	version := 0
	for _, raw := range c.sent("textDocument/publishDiagnostics") {
		var p publication
		if c.decode(raw, &p); p.Version < version {
			t.Errorf("version %d was published after %d", p.Version, version)
		}
		version = p.Version
	}
	// Formatting shows the server's copy of the comment, since it changes the lines around it.
	want := strings.ReplaceAll(c.text, " \r\n", "\r\n")
	c.replace("// m", "  // m")
	c.replace("\r\n", "\r\n\n\n")
	var edits []textEdit
	c.request("textDocument/formatting", about(object{}), &edits)
	if comment := strings.TrimSpace(want[strings.LastIndex(want, "// "):]); len(edits) != 1 || len(comment) < 100 {
		t.Fatalf("got %+v for %q", edits, comment)
	} else {
		contains(t, edits[0].NewText, comment)
	}
}

func TestChangesOfOneMessageApplyInOrder(t *testing.T) {
	c := start(t).open("x := 1")
	at := func(line, from, to int) span { return span{position{line, from}, position{line, to}} }
	c.change(
		object{"text": "y := 1\r\n{ y = 7 }"},
		object{"range": at(0, 5, 99), "text": "2"},    // beyond its line
		object{"range": at(1, 7, 6), "text": "2"},     // backwards
		object{"range": at(99, 0, 0), "text": "// !"}, // beyond the text
	)
	c.expect("verified")
}

func TestSettings(t *testing.T) {
	const diverges = "while true invariant true do skip od { false }"
	configure := func(c *client, settings any) []diagnostic {
		c.sync()
		from := len(c.seen)
		c.notify("workspace/didChangeConfiguration", object{"settings": settings})
		return c.published(from, c.isVerdict).Diagnostics
	}
	c := connect(t, testServer("")).initialize(object{"total": true}).open(diverges)
	contains(t, strings.Join(codes(c.verdict()), " "), "termination", "NOT verified")
	contains(t, strings.Join(codes(configure(c, object{"hoare": object{"total": false}})), " "), "verified")
	contains(t, strings.Join(codes(configure(c, nil)), " "), "termination")

	c = start(t).open("{ x > 0 } y := 0 { y = 0 } x := x + 1 { x > 1 }")
	c.expect("verified")
	for _, test := range []struct {
		settings object
		want     string
	}{
		{object{"strict": true}, "annotation-weak"},
		{object{"bits": 8, "other": object{"tool": 1}}, "refuted"},
		{object{"timeout": "1ns"}, "timeout"},
		{object{"dialect": "cobol"}, "unknown-dialect"},
		{object{"uninit": "maybe"}, "option"},
	} {
		if got := configure(c, test.settings); !slices.Contains(codes(got), test.want) {
			t.Errorf("with %v: got %+v, want %s", test.settings, got, test.want)
		}
	}
	configure(c, object{"timeout": "1ns"})
	contains(t, c.hover("«y» := 0"), "y: int")
	if told := c.sent("window/showMessage"); len(told) > 0 {
		t.Errorf("good settings drew %s", told)
	}
}

func TestBadSettingsAreToldAndTheRestApply(t *testing.T) {
	c := connect(t, testServer("")).initialize(object{"bits": 8, "solver": "other", "timeout": 10, "total": "yes"})
	c.open("x := x + 1").expect("refuted")
	told := c.sent("window/showMessage")
	if len(told) != 3 {
		t.Fatalf("got %s", told)
	}
	contains(t, string(told[0]), "no setting", "solver")
	contains(t, string(told[1]), "timeout", "10s")
	contains(t, string(told[2]), "total", "true or false")
}

func TestRangesCountBytesIfTheClientInsists(t *testing.T) {
	c := connect(t, testServer(""))
	var result struct {
		Capabilities struct{ PositionEncoding string }
	}
	c.request("initialize", object{"capabilities": object{"general": object{"positionEncodings": []string{"utf-8"}}}}, &result)
	if got := result.Capabilities.PositionEncoding; got != "utf-8" {
		t.Fatalf("the encoding is %q", got)
	}
	const before = "\uFEFF/* \xff🙂 */ assert 0 ≤ 1 ∧ "
	after := func(text string) span { return span{position{0, len(before)}, position{0, len(before + text)}} }
	c.version = 1
	c.frame(`{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":{"uri":"` + testURI + `","version":1,"text":"` + before + `𝑛 ≠ 0"}}}`)
	if got := c.expect("refuted")[0].Range; got != after("𝑛 ≠ 0") {
		t.Errorf("got %v, want %v", got, after("𝑛 ≠ 0"))
	}
	c.change(object{"range": after("𝑛"), "text": "1"})
	c.expect("verified")
}
