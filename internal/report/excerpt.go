package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"

	"github.com/hoare-imp/hoare/syntax"
)

const (
	excerptLines = 3   // of a span, before the rest is left out
	excerptWidth = 100 // columns of a line, before it is cut to a window
	excerptLead  = 30  // columns of a window that come before the span
	tabWidth     = 4
	ellipsis     = "..."
)

// columns measures text alike in every locale.
var columns = &runewidth.Condition{StrictEmojiNeutral: true}

// Position returns "file:line:column", the form that editors can jump to.
func Position(file string, pos syntax.Pos) string {
	return fmt.Sprintf("%s:%d:%d", Printable(file), pos.Line, pos.Column)
}

// Excerpt returns the lines of text that span covers, numbered and each ending in a line
// end, with the span marked in tone and followed by label, which may be empty:
//
//	3 | x := 3 + true
//	  |          ^^^^ label
//
// An empty span marks one column. The span of a built node gives no excerpt.
func (s Style) Excerpt(text string, span syntax.Span, tone Tone, label string) string {
	if span.Start.Line == 0 {
		return ""
	}
	from := min(span.Start.Offset, len(text))
	to := min(max(span.End.Offset, from), len(text))
	to = from + len(strings.TrimRight(text[from:to], " \t\n"))
	lines := strings.Count(text[from:to], "\n") + 1
	shown := min(lines, excerptLines)
	digits := max(len(strconv.Itoa(span.Start.Line+shown-1)), 3)

	var b strings.Builder
	margin := func(number string) string { return s.Paint(Faint, fmt.Sprintf(" %*s |", digits, number)) }
	start := strings.LastIndexByte(text[:from], '\n') + 1
	for i := range shown {
		line, _, _ := strings.Cut(text[start:], "\n")
		lo := max(from-start, 0)
		if i > 0 {
			lo = len(line) - len(strings.TrimLeft(line, " \t"))
		}
		visible, indent, width := window(line, lo, max(lo, min(to-start, len(line))))
		marks := strings.Repeat("^", max(width, 1))
		if i == shown-1 && lines > shown {
			marks += ellipsis
		}
		if i == shown-1 && label != "" {
			marks += " " + Printable(label)
		}
		fmt.Fprintf(&b, "%s%s\n", margin(strconv.Itoa(span.Start.Line+i)), strings.TrimRight(" "+visible, " "))
		if width > 0 || i == 0 || i == shown-1 {
			fmt.Fprintf(&b, "%s %s%s\n", margin(""), strings.Repeat(" ", indent), s.Paint(tone, marks))
		}
		start += len(line) + 1
	}
	return b.String()
}

// window returns line as it is shown, and the columns before and of line[lo:hi] in that.
func window(line string, lo, hi int) (visible string, indent, width int) {
	// Cut by bytes first, so that the work does not grow with the line.
	const reach = (excerptWidth + 1) * utf8.UTFMax
	first, last := max(lo-reach, 0), min(lo+reach, len(line))
	before := expand(line[first:lo], 0)
	indent = columns.StringWidth(before)
	marked := expand(line[lo:min(hi, last)], indent)
	after := expand(line[min(hi, last):last], indent+columns.StringWidth(marked))

	if indent > excerptLead+len(ellipsis) && columns.StringWidth(before+marked+after) > excerptWidth {
		before = columns.TruncateLeft(before, indent-excerptLead, ellipsis)
		indent = columns.StringWidth(before)
	}
	visible = columns.Truncate(before+marked+after, excerptWidth, ellipsis)
	return visible, indent, min(columns.StringWidth(marked), excerptWidth-indent)
}

// expand returns text, which starts at the given column, printable and without tabs.
func expand(text string, column int) string {
	var b strings.Builder
	for i, piece := range strings.Split(text, "\t") {
		if i > 0 {
			piece = strings.Repeat(" ", tabWidth-column%tabWidth) + piece
		}
		piece = Printable(piece)
		column += columns.StringWidth(piece)
		b.WriteString(piece)
	}
	return b.String()
}
