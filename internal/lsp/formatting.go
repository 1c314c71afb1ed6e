package lsp

import (
	"context"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/syntax"
)

// formatting replaces the lines from the first to the last that hoare fmt would change. It
// leaves alone a file that does not parse, whose errors are on show already.
func (snap *snapshot) formatting(context.Context, *protocol.DocumentFormattingParams) []protocol.TextEdit {
	text, p, err := format.Source(snap.file(), []byte(snap.text), snap.options.Language.Dialect)
	if err != nil || text == p.Text {
		return nil
	}
	before, after := strings.SplitAfter(p.Text, "\n"), strings.SplitAfter(text, "\n")
	first := 0
	for first < min(len(before), len(after)) && before[first] == after[first] {
		first++
	}
	end, newEnd := len(before), len(after)
	for min(end, newEnd) > first && before[end-1] == after[newEnd-1] {
		end, newEnd = end-1, newEnd-1
	}
	lines := syntax.Span{Start: syntax.Pos{Line: first + 1}, End: syntax.Pos{Line: end + 1}}
	return []protocol.TextEdit{snap.edit(lines, strings.Join(after[first:newEnd], ""))}
}

// edit returns the replacement of a span, with line ends like the document's first.
func (snap *snapshot) edit(span syntax.Span, text string) protocol.TextEdit {
	if line, rest, ended := cutLine(snap.text); ended {
		text = strings.ReplaceAll(text, "\n", snap.text[len(line):len(snap.text)-len(rest)])
	}
	return protocol.TextEdit{Range: snap.layout().rangeOf(span), NewText: text}
}
