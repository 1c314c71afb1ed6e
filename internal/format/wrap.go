package format

import (
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// wrap breaks a printed formula into lines of about room columns. Every line but the
// first starts with an infix operator or an "else", so none can be taken for a statement.
// Lines that continue an operand of the outermost operator are indented.
// If force is set, the outermost operator gets its breaks even if the text fits.
func wrap(n syntax.Notation, text string, room int, force bool) []string {
	if columns(text) <= room && !force {
		return []string{text}
	}
	b := breaker{rank: map[string]int{"else": 1}, binders: []string{"if", n.Op(syntax.Forall), n.Op(syntax.Exists)}}
	for _, op := range []syntax.Op{syntax.Iff, syntax.Implies, syntax.Or, syntax.And, syntax.Eq, syntax.Add, syntax.Sub} {
		b.rank[n.Op(op)] = 1 + op.Precedence()
	}
	return b.lines(strings.Split(text, " "), room, 0)
}

type breaker struct {
	rank    map[string]int // of the words before which a line may break: the lowest is best
	binders []string       // the words that take all that follows as their operand
}

func (b breaker) lines(words []string, room, depth int) (lines []string) {
	const deepest = 8
	whole := strings.Join(words, " ")
	if columns(whole) <= room && depth > 0 || depth > deepest {
		return []string{whole}
	}
	cuts := b.cuts(words)
	if len(cuts) == 0 {
		return []string{whole}
	}
	from, joinable := 0, false
	for _, to := range append(cuts, len(words)) {
		part := b.lines(words[from:to], room-len(indent), depth+1)
		if last := len(lines) - 1; joinable && len(part) == 1 && words[from] != "else" && columns(lines[last])+1+columns(part[0]) <= room {
			lines[last] += " " + part[0]
		} else {
			lines = append(lines, part[0])
			for _, more := range part[1:] {
				lines = append(lines, indent+more)
			}
		}
		from, joinable = to, len(part) == 1
	}
	return lines
}

// cuts returns the indices of the loosest operators in the fewest brackets.
func (b breaker) cuts(words []string) (cuts []int) {
	const bracket = 100 // outweighs any rank
	best, depth, bound := 0, 0, 0
	for i, word := range words {
		if rank, ok := b.rank[word]; ok && i > 0 {
			if rank += depth*bracket + bound; len(cuts) == 0 || rank < best {
				best, cuts = rank, cuts[:0]
			}
			if rank == best {
				cuts = append(cuts, i)
			}
		}
		if depth == 0 && i > 1 && words[i-1] != "else" && b.binds(word) {
			bound = bracket
		}
		depth += strings.Count(word, "(") + strings.Count(word, "[") - strings.Count(word, ")") - strings.Count(word, "]")
	}
	return cuts
}

func (b breaker) binds(word string) bool {
	for _, binder := range b.binders {
		if word == binder || columns(binder) == 1 && strings.HasPrefix(word, binder) {
			return true
		}
	}
	return false
}

// formula writes an annotation between two pieces of text.
func (w *writer) formula(before string, e syntax.Expr, after string) {
	w.arrive(e.Extent().Start)
	if w.verbatim(before, e, after) {
		return
	}
	for _, text := range clause(w.Notation, before, e, width-columns(w.margin()+after)) {
		w.add(text)
	}
	w.extend(after)
}

// clause returns the lines of an annotation that starts with the text before.
func clause(n syntax.Notation, before string, e syntax.Expr, room int) []string {
	hang := indent
	byCases := false
	if strings.TrimSpace(before) == "" { // a function's body has its lines to itself
		hang, byCases = before, hasCases(e)
	}
	if n.Dialect == syntax.K {
		before, hang = "//@ "+before, "//@ "+hang
	}
	lines := wrap(n, n.Expr(e), room-max(columns(before), columns(hang)), byCases)
	for i := range lines {
		lines[i], before = before+lines[i], hang
	}
	return lines
}

// hasCases reports whether e is "if … else if …".
func hasCases(e syntax.Expr) bool {
	c, ok := e.(*syntax.Conditional)
	if !ok || c.Parenthesised {
		return false
	}
	_, ok = c.Else.(*syntax.Conditional)
	return ok
}

// verbatim writes an annotation that has comments inside with the line breaks that it
// has, so that each comment stays with its part. It reports whether e was such.
func (w *writer) verbatim(before string, e syntax.Expr, after string) bool {
	span := e.Extent()
	if w.Dialect == syntax.K || !w.pending(span.End.Offset) {
		return false
	}
	inside := 0
	for ; inside < len(w.comments) && w.comments[inside].Start.Offset < span.End.Offset; inside++ {
		if c := w.comments[inside]; c.End.Line > c.Start.Line {
			return false
		}
	}
	offset := span.Start.Offset
	for text := range strings.Lines(w.source[offset:span.End.Offset]) {
		end := offset + len(text)
		var l line
		for ; w.pending(end); w.comments = w.comments[1:] {
			c := w.comments[0]
			if comment := w.source[c.Start.Offset:c.End.Offset]; comment[0] == '#' || comment[1] == '/' {
				text, l = text[:c.Start.Offset-offset], line{comment: strings.TrimSpace(comment), full: true}
			}
		}
		if text = strings.TrimSpace(text); text != "" || l.full {
			w.add(before + text)
			w.last().comment, w.last().full, before = l.comment, l.full, indent
		}
		offset = end
	}
	w.extend(after)
	return true
}
