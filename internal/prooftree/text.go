package prooftree

import (
	"bufio"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"
)

// A Style says how to draw on a terminal.
type Style struct {
	Width int // in columns; 0 means 100
	ASCII bool
}

const (
	defaultWidth = 100
	premiseGap   = 3  // columns between two premises
	tallestStack = 30 // rules above one another in a stacked tree
	deepestList  = 12 // levels of indentation before a premise is given a name
)

// cells measures text in the same way in every locale.
var cells = &runewidth.Condition{StrictEmojiNeutral: true}

// Text draws the tree with premises above bars if that fits the width, and otherwise as
// an indented list in which each conclusion comes before its premises.
func Text(w io.Writer, root *Node, style Style) error {
	if style.Width <= 0 {
		style.Width = defaultWidth
	}
	t := &terminal{Style: style, out: bufio.NewWriter(w)}
	t.draw(root)
	t.parts.drain(func(name string, n *Node) {
		t.line("")
		t.line(t.spell(name) + ":")
		t.draw(n)
	})
	return t.out.Flush()
}

type terminal struct {
	Style
	out   *bufio.Writer
	parts parts
}

func (t *terminal) spell(s string) string {
	if t.ASCII {
		return ASCII(s)
	}
	return s
}

func (t *terminal) line(s string) {
	_, _ = t.out.WriteString(strings.TrimRight(s, " ") + "\n") // Flush reports the error
}

func (t *terminal) draw(n *Node) {
	picture, fits := t.stack(n, 0)
	if !fits {
		t.list(n, "", "", 0)
		return
	}
	for i := range picture.rows {
		t.line(picture.rows[len(picture.rows)-1-i])
	}
}

// list draws n after the prefix first, and its premises after the prefix rest.
func (t *terminal) list(n *Node, first, rest string, depth int) {
	label := n.Rule
	named := depth >= deepestList && len(n.Premises) > 0 && !isShallow(n, 4)
	if named {
		label = "see " + t.parts.name(n)
	}
	if label != "" {
		label = "   (" + label + ")"
	}
	t.line(t.spell(first + n.Conclusion + label))
	if named {
		return
	}
	for i, premise := range n.Premises {
		if i < len(n.Premises)-1 {
			t.list(premise, rest+"├─ ", rest+"│  ", depth+1)
		} else {
			t.list(premise, rest+"└─ ", rest+"   ", depth+1)
		}
	}
}

// isShallow reports whether no premise is more than levels above n.
func isShallow(n *Node, levels int) bool {
	for _, premise := range n.Premises {
		if levels == 0 || !isShallow(premise, levels-1) {
			return false
		}
	}
	return true
}

// A picture is a stacked tree.
type picture struct {
	rows     []string // from the bottom up
	width    int
	from, to int // the columns that the bottom row's judgements span
}

// stack draws n with its premises above it, unless that takes too much room.
func (t *terminal) stack(n *Node, depth int) (p picture, fits bool) {
	conclusion := t.spell(n.Conclusion)
	width := cells.StringWidth(conclusion)
	if width > t.Width || depth > tallestStack {
		return p, false
	}
	if n.isSideCondition() {
		return picture{rows: []string{conclusion}, width: width, to: width}, true
	}
	var above picture
	for _, premise := range n.Premises {
		next, fits := t.stack(premise, depth+1)
		if above = above.beside(next); !fits || above.width > t.Width {
			return p, false
		}
	}

	// The bar covers the conclusion and the premises' conclusions, both centred.
	span := above.to - above.from
	length := max(width, span)
	start := above.from - (length-span)/2
	shift := max(0, -start)
	start += shift
	bar := spaces(start) + t.spell(strings.Repeat("─", length)+" "+n.Rule)

	p.from = start + (length-width)/2
	p.to = p.from + width
	p.width = max(above.width+shift, cells.StringWidth(bar))
	p.rows = []string{spaces(p.from) + conclusion, bar}
	for _, row := range above.rows {
		p.rows = append(p.rows, spaces(shift)+row)
	}
	return p, p.width <= t.Width
}

// beside puts q to the right of p, with their bottom rows level.
func (p picture) beside(q picture) picture {
	if len(p.rows) == 0 {
		return q
	}
	offset := p.width + premiseGap
	for i, row := range q.rows {
		if i == len(p.rows) {
			p.rows = append(p.rows, "")
		}
		p.rows[i] = cells.FillRight(p.rows[i], offset) + row
	}
	p.width, p.to = offset+q.width, offset+q.to
	return p
}

func spaces(n int) string { return strings.Repeat(" ", n) }
