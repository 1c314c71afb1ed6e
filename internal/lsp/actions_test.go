package lsp

import (
	"strings"
	"testing"
)

type action struct {
	Title string
	Edit  struct {
		Changes         map[string][]textEdit
		DocumentChanges []struct {
			TextDocument struct {
				URI     string
				Version int
			}
			Edits []textEdit
		}
	}
}

func (c *client) actions(piece string, only ...string) (actions []action) {
	c.t.Helper()
	c.request("textDocument/codeAction", about(object{"range": c.find(piece), "context": object{"diagnostics": []any{}, "only": only}}), &actions)
	return actions
}

// fix applies the one action at a place, and returns its title.
func (c *client) fix(piece string) string {
	c.t.Helper()
	actions := c.actions(piece)
	if len(actions) != 1 || len(actions[0].Edit.DocumentChanges) != 1 {
		c.t.Fatalf("got %+v", actions)
	}
	change := actions[0].Edit.DocumentChanges[0]
	if d := change.TextDocument; d.URI != testURI || d.Version != c.version {
		c.t.Errorf("the edit is for %+v, not for version %d", d, c.version)
	}
	c.apply(change.Edits)
	return actions[0].Title
}

const counting = "// 🙂\n{ 0 ≤ 𝑛 }\ni := 0;\n/* 🙂 */ while i < 𝑛 do\n  i := i + 1\nod\n{ i = 𝑛 }\n"

func TestInsertingTheInferredInvariant(t *testing.T) {
	styles(t, counting, func(t *testing.T, text string) {
		c := start(t).open(text)
		hint := c.expect("verified", "inferred")[1]
		c.marks(hint.Range, "while i < 𝑛")
		contains(t, hint.Message, "inferred: invariant i ≤ n")
		contains(t, c.hover("i «:=» i + 1"), "i + 1 ≤ n", "line 4")
		if got := append(c.actions("i := 0"), c.actions("while", "source")...); len(got) > 0 {
			t.Errorf("unwanted: %+v", got)
		}
		contains(t, c.fix("while"), "Insert `invariant i ≤ n`")
		c.expect("verified")
		if strings.Contains(text, "\r") && strings.Contains(strings.ReplaceAll(c.text, "\r\n", ""), "\n") {
			t.Errorf("the line ends are mixed: %q", c.text)
		}
		if got := c.actions("while"); len(got) > 0 {
			t.Errorf("offered again: %+v", got)
		}
	})
}

func TestInsertingIntoNestedLoopsOfK(t *testing.T) {
	c := start(t).open(`//@ requires n >= 0
//@ ensures s == 2 * n
int n, i, j, s;
while (i < n) {
  j = 0;
  while (j < 2) { j = j + 1; s = s + 1; }
  i = i + 1;
}`)
	c.expect("verified", "inferred", "inferred")
	contains(t, c.hover("j «=» j + 1"), "j + 1", "line 6")
	contains(t, c.fix("ensures"), "2 loops")
	c.expect("verified")
}

func TestMendingAWrittenInvariant(t *testing.T) {
	for _, test := range []struct{ invariant, cause, title string }{
		{"0 ≤ i", "annotation-weak", "Add `i ≤ n` to the invariant"},
		{"0 ≤ i ∧ i < 𝑛", "annotation-false", "Replace `i < n` with"},
	} {
		c := start(t).open(strings.Replace(counting, " do", " invariant "+test.invariant+" do", 1))
		if d := c.verdict()[0]; d.Code != test.cause || d.Severity != 2 || !strings.Contains(d.Message, "and it verifies") {
			t.Errorf("got %+v", d)
		}
		contains(t, c.fix("while"), test.title)
		c.expect("verified")
	}
}

func TestEditsForAClientWithoutVersions(t *testing.T) {
	c := connect(t, testServer(""))
	c.request("initialize", object{}, new(any))
	c.open(counting).verdict()
	actions := c.actions("while")
	if len(actions) != 1 {
		t.Fatalf("got %+v", actions)
	}
	c.apply(actions[0].Edit.Changes[testURI])
	c.expect("verified")
}
