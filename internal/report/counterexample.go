package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify/explain"
)

const (
	fieldLabel = 10 // columns before a field's content, the indent aside
	fieldWidth = 88 // columns of its content
	cellWidth  = 36 // columns of a value in a loop's table
	tableHead  = 4  // rows at the start of a long table
	tableTail  = 4  // and at its end
	shownCalls = 4
)

// Counterexample returns a run that makes a claim false, under a verdict such as "refuted":
//
//	f.imp:9:3: refuted: the postcondition is false
//	   9 | { m = n! }
//	     |   ^^^^^^
//	  input:    n = 1
//	  values:   m = 0, n! = 1, n = 1
//	  state:    i = 1, m = 0, n = 1
//	  loop:     at its head on line 3
//	            iteration  i  m
//	                    0  0  1
//	                    1  1  0
//	  replay:   hoare run f.imp n=1
func (s Style) Counterexample(p *syntax.Program, tone Tone, verdict string, e *explain.Explanation) string {
	return s.faultHead(p, tone, verdict, e.Fault) + s.Evidence(e)
}

// Evidence returns the part of [Style.Counterexample] that stands under the excerpt.
func (s Style) Evidence(e *explain.Explanation) string {
	var b strings.Builder
	input := bindings(e.Input)
	if e.Procedure != "" {
		input = []string{e.Procedure + "(" + strings.Join(input, ", ") + "), on its own"}
	}
	b.WriteString(s.Field("input", input...))
	var choices []string
	for _, v := range e.Choices {
		choices = append(choices, v.String())
	}
	if len(choices) > 0 {
		b.WriteString(s.Field("choices", strings.Join(choices, ", ")))
	}
	b.WriteString(s.faultBody(e.Fault, e.Input))
	for _, h := range e.Loops {
		if !saysNothing(h, e.State) {
			b.WriteString(s.history(h))
		}
	}
	return b.String() + s.label("replay") + s.Paint(Strong, ShellLine(append([]string{"hoare"}, e.Replay...))) + "\n"
}

// Fault returns a false claim with its values, but nothing of the run that led to it.
func (s Style) Fault(p *syntax.Program, tone Tone, verdict string, f explain.Fault) string {
	return s.faultHead(p, tone, verdict, f) + s.faultBody(f, nil)
}

func (s Style) faultHead(p *syntax.Program, tone Tone, verdict string, f explain.Fault) string {
	text := s.remark(p, f.Span, tone, verdict, f.Message, oneLine(f.Label))
	for _, r := range f.Related {
		text += s.Excerpt(p.Text, r.Span, Note, r.Message)
	}
	return text
}

// remark returns a headline and its excerpt.
func (s Style) remark(p *syntax.Program, span syntax.Span, tone Tone, verdict, message, label string) string {
	place := Position(p.File, span.Start)
	if span.Start.Line == 0 {
		place = Printable(p.File)
	}
	return fmt.Sprintf("%s %s %s\n%s", s.Paint(Strong, place+":"), s.Paint(tone, verdict+":"),
		s.Paint(Strong, oneLine(message)), s.Excerpt(p.Text, span, tone, label))
}

// faultBody leaves out a state that says nothing new.
func (s Style) faultBody(f explain.Fault, input []explain.Binding) string {
	text := s.calls(f.Calls) + s.Reasons(f.Reasons)
	if len(f.Calls) > 0 {
		input = nil
	}
	shown, state := bindings(slices.Concat(input, f.Parts)), bindings(f.State)
	if slices.ContainsFunc(state, func(b string) bool { return !slices.Contains(shown, b) }) {
		text += s.Field("state", state...)
	}
	return text
}

func (s Style) calls(calls []explain.Call) string {
	var items []string
	for i, c := range slices.Backward(calls) {
		switch inner := len(calls) - 1 - i; {
		case len(calls) <= shownCalls || inner < shownCalls-2 || i == 0:
			items = append(items, fmt.Sprintf("%s (called on line %d)", c.Name, c.Line))
		case i == 1:
			items = append(items, Count(len(calls)-shownCalls+1, "more call"))
		}
	}
	return s.Field("inside", items...)
}

// Reasons returns the instance and the values that decide an annotation.
func (s Style) Reasons(r explain.Reasons) string {
	return s.Field("instance", bindings(r.Instance)...) + s.Field("values", bindings(r.Parts)...)
}

// Bindings returns variables and their values as a [Style.Field].
func (s Style) Bindings(label string, list []explain.Binding) string {
	return s.Field(label, bindings(list)...)
}

func bindings(list []explain.Binding) []string {
	items := make([]string, len(list))
	for i, b := range list {
		verb := " = "
		if b.Value.Type() == syntax.Bool && strings.Contains(b.Text, " ") {
			verb = " is "
		}
		items[i] = shorten(b.Text, fieldWidth/2) + verb + b.Value.Brief(fieldWidth*3/4)
	}
	return items
}

// shorten cuts the middle out of text that is too wide.
func shorten(text string, width int) string {
	runes := []rune(text)
	if len(runes) <= width {
		return Printable(text)
	}
	tail := width / 4
	return Printable(string(runes[:width-tail-len(ellipsis)]) + ellipsis + string(runes[len(runes)-tail:]))
}

func (s Style) label(label string) string {
	return "  " + s.Paint(Note, label+":") + strings.Repeat(" ", max(fieldLabel-len(label)-1, 1))
}

const fieldIndent = "            " // as wide as a label

// Field returns items under a label, separated by commas and wrapped. No items give nothing.
func (s Style) Field(label string, items ...string) string {
	if len(items) == 0 {
		return ""
	}
	var b strings.Builder
	b.WriteString(s.label(label))
	column := 0
	for i, item := range items {
		item = shorten(item, 2*fieldWidth)
		width := columns.StringWidth(item)
		switch {
		case i == 0:
		case column+width+2 > fieldWidth:
			b.WriteString(",\n" + fieldIndent)
			column = 0
		default:
			b.WriteString(", ")
			column += 2
		}
		b.WriteString(item)
		column += width
	}
	return b.String() + "\n"
}

// saysNothing reports whether a history is one row that repeats the state.
func saysNothing(h explain.History, state []explain.Binding) bool {
	for i, name := range h.Columns {
		same := func(b explain.Binding) bool { return b.Text == name && b.Value.Equal(h.Rows[0].Values[i]) }
		if len(h.Rows) > 1 || !slices.ContainsFunc(state, same) {
			return false
		}
	}
	return true
}

func (s Style) history(h explain.History) string {
	table := [][]string{{"iteration"}}
	for _, name := range h.Columns {
		table[0] = append(table[0], shorten(name, cellWidth))
	}
	for i, row := range h.Rows {
		if len(h.Rows) > tableHead+tableTail+1 && i >= tableHead && i < len(h.Rows)-tableTail {
			if i == tableHead {
				table = append(table, []string{ellipsis})
			}
			continue
		}
		cells := []string{strconv.FormatInt(row.Iteration, 10)}
		for _, v := range row.Values {
			cells = append(cells, cell(v))
		}
		table = append(table, cells)
	}
	text := s.Field("loop", fmt.Sprintf("at its head on line %d", h.Line))
	for i, line := range alignRight(table) {
		if i == 0 {
			line = s.Paint(Faint, line)
		}
		text += fieldIndent + line + "\n"
	}
	return text
}

func cell(v interp.Value) string {
	if !v.Known() {
		return "-"
	}
	return v.Brief(cellWidth)
}

// alignRight lays a table out, and drops the columns that would make it too wide.
func alignRight(table [][]string) []string {
	lines, total := make([]string, len(table)), 0
	for column := range table[0] {
		width := 0
		for _, row := range table {
			if column < len(row) {
				width = max(width, columns.StringWidth(row[column]))
			}
		}
		if total += width + 2; total > fieldWidth+cellWidth {
			lines[0] += "  " + ellipsis
			break
		}
		for i, row := range table {
			if column < len(row) {
				lines[i] += "  " + columns.FillLeft(row[column], width)
			}
		}
	}
	for i := range lines {
		lines[i] = lines[i][2:]
	}
	return lines
}

// ShellLine returns a command line that a POSIX shell splits into args.
func ShellLine(args []string) string {
	quoted := make([]string, len(args))
	for i, arg := range args {
		special := strings.ContainsFunc(arg, func(r rune) bool {
			return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && !strings.ContainsRune("_-+=.,/:@%", r)
		})
		if quoted[i] = Printable(arg); special || arg == "" {
			quoted[i] = "'" + strings.ReplaceAll(quoted[i], "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
