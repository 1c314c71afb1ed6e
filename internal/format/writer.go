package format

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hoare-imp/hoare/syntax"
)

const (
	width  = 100
	indent = "  "
)

// A writer collects lines, and the comments of the source among them.
type writer struct {
	syntax.Notation
	source   string        // empty for a built tree
	comments []syntax.Span // those still to be written

	lines  []line
	depth  int
	opened bool // nothing has been written in the current body
	gap    bool // a blank line is due
	reach  int  // the last source line on which something written starts
}

type line struct {
	code, comment string
	full          bool // the comment runs to the end of the line, or beyond
}

func columns(text string) int { return utf8.RuneCountInString(text) }

func (w *writer) margin() string { return strings.Repeat(indent, w.depth) }

func (w *writer) last() *line { return &w.lines[len(w.lines)-1] }

// add adds a line, with no regard to comments.
func (w *writer) add(text string) {
	if w.gap && !w.opened && len(w.lines) > 0 {
		w.lines = append(w.lines, line{})
	}
	w.lines = append(w.lines, line{code: w.margin() + text})
	w.opened, w.gap = false, false
}

// extend adds to the code of the last line.
func (w *writer) extend(text string) { w.last().code += text }

// line adds a line that comes from the given place.
func (w *writer) line(at syntax.Pos, text string) {
	w.arrive(at)
	w.add(text)
}

// arrive writes the comments before a place, and notes a blank line just above it.
func (w *writer) arrive(at syntax.Pos) {
	w.flush(at.Offset)
	w.noteGap(at)
}

func (w *writer) noteGap(at syntax.Pos) {
	if w.source == "" || at.Line <= w.reach {
		return
	}
	w.reach = at.Line
	above := w.source[:max(0, strings.LastIndexByte(w.source[:at.Offset], '\n'))]
	w.gap = w.gap || strings.HasSuffix(strings.TrimRightFunc(above, isBlank), "\n")
}

func isBlank(r rune) bool { return r != '\n' && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)) }

// pending reports whether a comment that starts before offset is still to be written.
func (w *writer) pending(offset int) bool {
	return len(w.comments) > 0 && w.comments[0].Start.Offset < offset
}

// flush writes the comments that start before offset.
func (w *writer) flush(offset int) {
	for ; w.pending(offset); w.comments = w.comments[1:] {
		c := w.comments[0]
		text := strings.TrimSpace(w.source[c.Start.Offset:c.End.Offset])
		before := strings.TrimRightFunc(w.source[:c.Start.Offset], isBlank)
		switch {
		case len(w.lines) == 0 || w.last().full || strings.HasSuffix(before, "\n"):
			w.noteGap(c.Start)
			w.add("")
			w.last().comment = text
		case w.last().comment != "":
			w.last().comment += " " + text
		default:
			w.last().comment = text
		}
		w.last().full = text[0] == '#' || text[1] == '/' || c.End.Line > c.Start.Line || columns(w.last().comment) > width
		w.reach = max(w.reach, c.End.Line)
	}
}

// indented writes a body, and then the comments before the offset at which it ends.
func (w *writer) indented(end int, body func()) {
	w.depth++
	w.opened = true
	body()
	w.flush(end)
	w.depth--
	w.opened, w.gap = false, false
}

// String joins the lines. It aligns the comments that end neighbouring lines of code.
func (w *writer) String() string {
	var out strings.Builder
	trailed := func(i int) bool {
		return i < len(w.lines) && w.lines[i].comment != "" && strings.TrimSpace(w.lines[i].code) != ""
	}
	column := 0
	for i, l := range w.lines {
		out.WriteString(l.code)
		if trailed(i) {
			if i == 0 || !trailed(i-1) {
				column = 0
				for j := i; trailed(j); j++ {
					column = max(column, min(columns(w.lines[j].code), width))
				}
			}
			out.WriteString(strings.Repeat(" ", 2+max(0, column-columns(l.code))))
		}
		out.WriteString(l.comment)
		out.WriteByte('\n')
	}
	return out.String()
}
