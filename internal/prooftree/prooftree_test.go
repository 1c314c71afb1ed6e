package prooftree

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func assignment() *Node {
	return &Node{"Assign", "⟨σ, 数 := x + 1⟩ ⇓ σ′", []*Node{
		{"Add", "⟨σ, x + 1⟩ ⇓ 4", []*Node{
			{"Var", "⟨σ, x⟩ ⇓ 3", []*Node{{Conclusion: "σ(x) = 3"}}},
			{"Num", "⟨σ, 1⟩ ⇓ 1", nil},
		}},
	}}
}

// loop is the derivation of a loop that runs n times.
func loop(n int) *Node {
	tree := &Node{"While-False", "last", nil}
	for i := range n {
		tree = &Node{"While-True", fmt.Sprintf("⟨σ, while x < %d do x := x + 1⟩ ⇓ σ", i), []*Node{assignment(), tree}}
	}
	return tree
}

func text(t *testing.T, root *Node, style Style) string {
	t.Helper()
	var b strings.Builder
	if err := Text(&b, root, style); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestText(t *testing.T) {
	for style, want := range map[Style]string{
		{}: `
 σ(x) = 3
────────── Var   ────────── Num
⟨σ, x⟩ ⇓ 3       ⟨σ, 1⟩ ⇓ 1
─────────────────────────── Add
      ⟨σ, x + 1⟩ ⇓ 4
   ───────────────────── Assign
   ⟨σ, 数 := x + 1⟩ ⇓ σ′
`,
		{Width: 30, ASCII: true}: `
<sigma, \u6570 := x + 1> => sigma'   (Assign)
` + "`" + `- <sigma, x + 1> => 4   (Add)
   |- <sigma, x> => 3   (Var)
   |  ` + "`" + `- sigma(x) = 3
   ` + "`" + `- <sigma, 1> => 1   (Num)
`,
	} {
		if got := "\n" + text(t, assignment(), style); got != want {
			t.Errorf("%+v: got%swant%s", style, got, want)
		}
	}
}

func TestDeepTextKeepsEveryRuleAndStaysNarrow(t *testing.T) {
	got := text(t, loop(500), Style{})
	if n := strings.Count(got, "While-True"); n != 500 {
		t.Errorf("%d iterations are drawn, want 500", n)
	}
	for line := range strings.Lines(got) {
		if cells.StringWidth(line) > defaultWidth {
			t.Fatalf("too wide: %s", line)
		}
	}
}

func TestMath(t *testing.T) {
	for in, want := range map[string]string{
		"a_b":         `\mathit{a\_b}`,
		"x'":          `\mathit{x}{}'`,
		"α₁₂":         `{\alpha}{}_{12}`,
		"öß":          `{\textit{\"{o}}}{\textit{{\ss}}}`,
		"not p && q":  `{\lnot}p\;{\land}\;q`,
		"¬p ∧ q":      `{\lnot}p\;{\land}\;q`,
		"if * x*y":    `\mathbf{if}\;{\ast}\;x{\times}y`,
		"if iffy":     `\mathbf{if}\;\mathit{iffy}`,
		"p<==>a%2<=b": `p{\Leftrightarrow}a{\%}2{\leq}b`,
	} {
		if got := Math(in); got != want {
			t.Errorf("Math(%q) = %s, want %s", in, got, want)
		}
	}
}

func TestWrapLosesNothing(t *testing.T) {
	const in = "one two 数数数 12345678901234567890123456789 x"
	for columns := 10; columns < 40; columns++ {
		lines := wrap(in, columns)
		if got := strings.ReplaceAll(strings.Join(lines, ""), " ", ""); got != strings.ReplaceAll(in, " ", "") {
			t.Errorf("%d columns: %q", columns, lines)
		}
	}
}

func TestDocumentCompilesAndFitsThePage(t *testing.T) {
	var hostile strings.Builder
	hostile.WriteString("a_b x' x'' l₁' größe 数 Α ą _ while a^b % 2 != 0 ==> forall i. not (p || q) do ")
	for r := rune(1); r < 0x7f; r++ {
		hostile.WriteString(string(r) + " ")
	}
	for r := 'Α'; r <= 'ω'; r++ {
		hostile.WriteRune(r)
	}
	for r := range symbols {
		hostile.WriteString(" " + string(r))
	}
	wide := &Node{Rule: "op≥ a_b", Conclusion: strings.Repeat("x + ", 100)}
	for range 40 {
		wide.Premises = append(wide.Premises, assignment())
	}

	var tex bytes.Buffer
	d := NewDocument(&tex, Landscape)
	d.Heading("größe_1.imp, with `x := 1`")
	d.Paragraph(hostile.String())
	d.Line("  "+hostile.String(), "seq2, op≥")
	d.Line("x := 1", "assign1'")
	d.Tree(assignment())
	d.Tree(loop(60))
	d.Tree(wide)
	d.Tree(&Node{"Huge", strings.Repeat("9", 20000), []*Node{{Conclusion: hostile.String()}}})
	if err := d.Close(); err != nil {
		t.Fatal(err)
	}
	if n := strings.Count(tex.String(), `\infer{Assign}`); n != 101 {
		t.Errorf("%d assignments are drawn, want 101", n)
	}

	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "tree.tex"), tex.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	pdflatex := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tree.tex")
	pdflatex.Dir = dir
	log, err := pdflatex.CombinedOutput()
	if err != nil || bytes.Contains(log, []byte("Overfull")) {
		t.Fatalf("pdflatex: %v\n%s", err, log)
	}
}
