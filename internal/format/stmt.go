package format

import (
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

func (w *writer) sequence(body []syntax.Stmt) {
	lastCommand := -1
	for i, s := range body {
		if _, step := s.(*syntax.Step); !step {
			lastCommand = i
		}
	}
	for i, s := range body {
		separator := ""
		switch s.(type) {
		case *syntax.Step, *syntax.Declare:
		default:
			if i < lastCommand && w.Dialect != syntax.K {
				separator = ";"
			}
		}
		w.statementAt(body, i, separator)
	}
}

// isShort holds of the statements that may share a line.
func (w *writer) isShort(s syntax.Stmt) bool {
	switch s.(type) {
	case *syntax.Assign, *syntax.Skip, *syntax.Declare, *syntax.Eval:
		return true
	case *syntax.Havoc, *syntax.Invoke:
		return w.Dialect != syntax.K
	}
	return false
}

// statementAt writes body[i]. Short statements that share a line in the source still do.
func (w *writer) statementAt(body []syntax.Stmt, i int, separator string) {
	s := body[i]
	if w.source != "" && i > 0 && body[i-1].Extent().End.Line == s.Extent().Start.Line && w.isShort(body[i-1]) && w.isShort(s) {
		text, last := " "+w.Stmts(s)+separator, w.last()
		if !w.pending(s.Extent().Start.Offset) && last.comment == "" && !strings.HasPrefix(last.code, "//@") && columns(last.code+text) <= width {
			w.extend(text)
			return
		}
	}
	w.statement(s)
	w.extend(separator)
	if i+1 < len(body) {
		w.extend(w.arrow(s, body[i+1]))
	}
}

// arrow returns the "->>" that the source has between two assertions, if it has one.
func (w *writer) arrow(s, next syntax.Stmt) string {
	a, _ := s.(*syntax.Step)
	b, _ := next.(*syntax.Step)
	if w.source == "" || a == nil || b == nil {
		return ""
	}
	from, to := a.Cond.Extent().End.Offset, b.Cond.Extent().Start.Offset
	between := ""
	for _, c := range w.comments {
		if c.Start.Offset >= to {
			break
		}
		if c.Start.Offset >= from {
			between, from = between+w.source[from:c.Start.Offset], c.End.Offset
		}
	}
	if arrow := strings.TrimFunc(between+w.source[from:to], func(r rune) bool { return isBlank(r) || strings.ContainsRune("\n(){};", r) }); arrow != "" && w.Dialect != syntax.K {
		return " " + arrow
	}
	return ""
}

// startOf returns where s starts, with the clauses that k writes above a loop.
func startOf(s syntax.Stmt) syntax.Pos {
	start := s.Extent().Start
	if loop, ok := s.(*syntax.While); ok {
		for _, exprs := range [][]syntax.Expr{loop.Invariants, loop.Decreases} {
			if len(exprs) > 0 && exprs[0].Extent().Start.Offset < start.Offset {
				start = exprs[0].Extent().Start
			}
		}
	}
	return start
}

func (w *writer) statement(s syntax.Stmt) {
	w.arrive(startOf(s))
	switch s := s.(type) {
	case *syntax.Step:
		w.formula("{ ", s.Cond, " }")
	case *syntax.Assert:
		w.formula("assert ", s.Cond, "")
	case *syntax.Assume:
		w.formula("assume ", s.Cond, "")
	case *syntax.Block:
		w.block(s)
	case *syntax.While:
		w.while(s)
	case *syntax.If:
		w.add("if ")
		w.branches(s)
	default:
		text := w.Stmts(s)
		if note, ok := strings.CutPrefix(text, "/*@"); ok {
			text = "//@" + strings.TrimSuffix(note, " */")
		}
		w.add(text)
	}
}

func (w *writer) block(s *syntax.Block) {
	if w.Dialect == syntax.K {
		w.add("")
		w.braces(s.Body, s.End)
		return
	}
	w.add("(")
	w.body(s.Body, s.End)
	w.add(")")
}

func (w *writer) body(body []syntax.Stmt, end syntax.Pos) {
	w.indented(end.Offset, func() { w.sequence(body) })
}

// braces writes a k block, starting on the current line.
func (w *writer) braces(body []syntax.Stmt, end syntax.Pos) {
	if len(body) == 0 && !w.pending(end.Offset) {
		w.extend("{}")
		return
	}
	w.extend("{")
	w.body(body, end)
	w.add("}")
}

// kGuard returns a guard in the one pair of parentheses that k asks for.
func (w *writer) kGuard(guard syntax.Expr) string {
	if guard.Head().Parenthesised {
		return w.Code(guard) + " "
	}
	return "(" + w.Code(guard) + ") "
}

func (w *writer) while(s *syntax.While) {
	invariants := keyed{"invariant ", s.Invariants}
	if w.Dialect == syntax.K {
		w.clauses("", s.Decreases, invariants)
		w.flush(s.Start.Offset)
		w.add("while " + w.kGuard(s.Guard))
		w.braces(s.Body, s.End)
		return
	}
	w.add("while " + w.Code(s.Guard))
	w.inHead(func(pad string) { w.clauses(pad, s.Decreases, invariants) })
	w.doBody(len(s.Invariants)+len(s.Decreases) > 0, s.DoSpan.Start, s.Body, s.End)
}

// doBody writes "do", on a line of its own if it follows clauses, and the body.
func (w *writer) doBody(clauses bool, do syntax.Pos, body []syntax.Stmt, end syntax.Pos) {
	if clauses {
		w.depth++
		w.flush(do.Offset)
		w.depth--
		w.add("do")
	} else {
		w.extend(" do")
	}
	w.branch(body, end, false)
	if w.hasClosers() {
		w.add("od")
	}
}

func (w *writer) hasClosers() bool { return w.Dialect == syntax.Imp || w.Dialect == "" }

// branch writes a body under the current line. It reports whether a last line closes it.
func (w *writer) branch(body []syntax.Stmt, end syntax.Pos, beforeElse bool) (closed bool) {
	switch {
	case w.Dialect == syntax.K:
		w.braces(body, end)
	case w.hasClosers() || syntax.StandsAlone(body, beforeElse):
		w.body(body, end)
		return false
	default:
		w.extend(" (")
		w.body(body, end)
		w.add(")")
	}
	return true
}

// branches writes an If whose keyword is already on the current line.
func (w *writer) branches(s *syntax.If) {
	for {
		if w.Dialect == syntax.K {
			w.extend(w.kGuard(s.Guard))
		} else {
			w.extend(w.Code(s.Guard) + " then")
		}
		if len(s.Else) == 0 && s.ElseSpan == (syntax.Span{}) {
			w.branch(s.Then, s.End, false)
			break
		}
		next, keyword := w.continuation(s)
		if w.branch(s.Then, s.ElseSpan.Start, true) {
			w.extend(" " + keyword)
		} else {
			w.add(keyword)
		}
		if next == nil {
			w.branch(s.Else, s.End, false)
			break
		}
		s = next
	}
	if w.hasClosers() {
		w.add("fi")
	}
}

// continuation returns the keyword that follows the first branch of s, and the If that
// goes on from there on the same line, if any does.
func (w *writer) continuation(s *syntax.If) (next *syntax.If, keyword string) {
	if len(s.Else) == 1 {
		next, _ = s.Else[0].(*syntax.If)
	}
	switch {
	case w.Dialect == syntax.K && (next == nil || !next.Elif):
		return nil, "else "
	case next != nil && next.Elif && w.Dialect != syntax.K:
		return next, "elif "
	case next == nil || w.hasClosers():
		return nil, "else"
	}
	return next, "else if "
}
