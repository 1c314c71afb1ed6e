package lsp

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"github.com/hoare-imp/hoare/syntax"
)

// An encoding tells how many of the editor's units a character takes.
//
// The editor counts from 0 and in those units, and may show a byte-order mark. The tree counts
// from 1 and in code points, after that mark. Both end a line at "\n", "\r\n" or "\r".
type encoding func(rune) int

// chooseEncoding keeps to UTF-16, which is the default, unless the client offers only UTF-8.
func chooseEncoding(offered []protocol.PositionEncodingKind) (protocol.PositionEncodingKind, encoding) {
	if slices.Contains(offered, protocol.PositionEncodingKindUTF8) && !slices.Contains(offered, protocol.PositionEncodingKindUTF16) {
		return protocol.PositionEncodingKindUTF8, utf8.RuneLen
	}
	return protocol.PositionEncodingKindUTF16, utf16.RuneLen
}

const byteOrderMark = '\uFEFF'

// cutLine returns the first line of text, and what follows its end, if it has one.
func cutLine(text string) (line, rest string, ended bool) {
	i := strings.IndexAny(text, "\r\n")
	if i < 0 {
		return text, "", false
	}
	return text[:i], strings.TrimPrefix(strings.TrimPrefix(text[i:], "\r"), "\n"), true
}

// offsetOf returns the byte at a position. One beyond the end of its line or of the text
// means that end.
func (width encoding) offsetOf(text string, at protocol.Position) int {
	rest := text
	for n := at.Line; n > 0 && rest != ""; n-- {
		_, rest, _ = cutLine(rest)
	}
	line, _, _ := cutLine(rest)
	start, units := len(text)-len(rest), uint32(0)
	for i, r := range line {
		if units += uint32(width(r)); units > at.Character {
			return start + i
		}
	}
	return start + len(line)
}

// splice replaces a range of text.
func (width encoding) splice(text string, r protocol.Range, with string) string {
	start, end := width.offsetOf(text, r.Start), width.offsetOf(text, r.End)
	return text[:min(start, end)] + with + text[max(start, end):]
}

// A layout translates between the positions of the editor and those of the tree.
type layout struct {
	lines []line
}

type line struct {
	columns int   // code points
	extra   []int // for each unit of a character but its first, the column from 0
	mark    int   // the units of a byte-order mark before the first column
}

func (width encoding) layoutOf(text string) *layout {
	l := &layout{}
	rest, marked := strings.CutPrefix(text, string(byteOrderMark))
	for more := true; more; {
		var next line
		text, rest, more = cutLine(rest)
		for _, r := range text {
			for range width(r) - 1 {
				next.extra = append(next.extra, next.columns)
			}
			next.columns++
		}
		l.lines = append(l.lines, next)
	}
	if marked {
		l.lines[0].mark = width(byteOrderMark)
	}
	return l
}

// position returns the nearest position to pos. For the zero Pos, that is the start.
func (l *layout) position(pos syntax.Pos) protocol.Position {
	if pos.Line > len(l.lines) {
		return l.endOfLine(len(l.lines))
	}
	n := max(pos.Line-1, 0)
	line := &l.lines[n]
	column := min(max(pos.Column-1, 0), line.columns)
	extra, _ := slices.BinarySearch(line.extra, column)
	return protocol.Position{Line: uint32(n), Character: uint32(line.mark + column + extra)}
}

// endOfLine returns the end of a line, which is counted from 1.
func (l *layout) endOfLine(n int) protocol.Position {
	return l.position(syntax.Pos{Line: n, Column: l.lines[n-1].columns + 1})
}

func (l *layout) rangeOf(span syntax.Span) protocol.Range {
	return protocol.Range{Start: l.position(span.Start), End: l.position(span.End)}
}

func compare(a, b protocol.Position) int {
	return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Character, b.Character))
}

// touches reports whether a position is in a span, or just after it.
func (l *layout) touches(span syntax.Span, at protocol.Position) bool {
	return span.Start.Line > 0 && compare(l.position(span.Start), at) <= 0 && compare(at, l.position(span.End)) <= 0
}
