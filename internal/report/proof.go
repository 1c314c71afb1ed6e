package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/hoare-imp/hoare/internal/derive"
	"github.com/hoare-imp/hoare/internal/prooftree"
	"github.com/hoare-imp/hoare/syntax"
)

// A ProofFormat says how to show a proof.
type ProofFormat struct {
	Style
	Tree  bool // as a derivation tree rather than a decorated program
	LaTeX bool
	ASCII bool
	Width int // of a tree; 0 for the default
}

// symbolic is how logic is typeset.
var symbolic = map[syntax.Op]string{syntax.And: "∧", syntax.Le: "≤", syntax.Ge: "≥", syntax.Ne: "≠"}

// Write shows the proof of p.
func (f ProofFormat) Write(w io.Writer, p *syntax.Program, proof *derive.Proof) error {
	n := proof.Notation(f.ASCII)
	if f.LaTeX || f.Tree && !f.ASCII {
		n.Spelling = symbolic
	}
	switch {
	case f.LaTeX:
		return f.document(w, p, proof, n)
	case f.Tree:
		return f.trees(w, proof.Trees(n))
	}
	_, err := io.WriteString(w, f.outline(proof.Outline(n)))
	return err
}

// outline paints the assertions, so that the program stands out between them.
func (f ProofFormat) outline(lines []derive.Line) string {
	for i, line := range lines {
		if line.Assertion {
			lines[i].Text = f.Paint(Note, line.Text)
		}
	}
	return derive.Text(lines)
}

func (f ProofFormat) trees(w io.Writer, trees []derive.Tree) error {
	for i, tree := range trees {
		if len(trees) > 1 {
			title := tree.Title + ":"
			if f.ASCII {
				title = prooftree.ASCII(title)
			}
			fmt.Fprintf(w, "%s%s\n\n", strings.Repeat("\n", min(i, 1)), f.Paint(Strong, title))
		}
		if err := prooftree.Text(w, tree.Root, prooftree.Style{Width: f.Width, ASCII: f.ASCII}); err != nil {
			return err
		}
	}
	return nil
}

func (f ProofFormat) document(w io.Writer, p *syntax.Program, proof *derive.Proof, n syntax.Notation) error {
	page := prooftree.Portrait
	if f.Tree {
		page = prooftree.Landscape
	}
	d := prooftree.NewDocument(w, page)
	d.Heading("A Hoare proof of " + Printable(p.File))
	if f.Tree {
		trees := proof.Trees(n)
		for _, tree := range trees {
			if len(trees) > 1 {
				d.Heading(tree.Title)
			}
			d.Tree(tree.Root)
		}
		return d.Close()
	}
	for _, line := range proof.Outline(n) {
		remark := string(line.Rule)
		if line.Comment != "" {
			remark = line.Comment
		}
		if line.Text != "" || remark == "" {
			d.Line(line.Text, remark)
		}
	}
	return d.Close()
}

// NoProof says which conditions keep a program from having a proof.
func (s Style) NoProof(p *syntax.Program, open []derive.Condition, timedOut bool) string {
	var b strings.Builder
	for i, c := range open {
		span := c.At.Extent()
		if loop, ok := c.At.(*syntax.While); ok {
			span.End = loop.Guard.Extent().End
		}
		message := "this implication is open"
		if c.Formula == nil {
			message = "termination is not shown"
		}
		fmt.Fprintf(&b, "%s %s %s (%s)\n", s.Paint(Strong, Position(p.File, span.Start)+":"), s.Paint(Caution, "unproved:"), message, c.Claim)
		if i < maxDetailed {
			b.WriteString(s.Excerpt(p.Text, span, Caution, ""))
			b.WriteString("    " + strings.Join(ConditionLines(p, c), "\n    ") + "\n\n")
		}
	}
	why, help := Count(len(open), "condition")+" open", "`hoare verify` tells why, and looks for an input that fails"
	if timedOut {
		why, help = "the time ran out", "--timeout gives it longer; "+help
	}
	fmt.Fprintf(&b, "%s %s (%s)\n", s.Paint(Strong, Printable(p.File)+":"), s.Paint(Bad, "no proof"), why)
	return b.String() + s.Help(help)
}
