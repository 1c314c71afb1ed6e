package format

import (
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// A part is a piece of the file whose place among the others is the author's choice.
type part struct {
	at    syntax.Pos
	write func()
}

func (w *writer) program(p *syntax.Program) {
	var parts []part
	for _, f := range p.Functions {
		parts = append(parts, part{f.Start, func() { w.function(f) }})
	}
	for _, d := range p.Procedures {
		parts = append(parts, part{d.Start, func() { w.procedure(d) }})
	}
	if w.Dialect == syntax.K {
		parts = append(parts, w.kParts(p.Main)...)
	}
	if w.source != "" {
		slices.SortStableFunc(parts, func(a, b part) int { return a.at.Offset - b.at.Offset })
	}
	for _, part := range parts {
		part.write()
		w.gap = w.source == "" && w.Dialect != syntax.K
	}
	if w.Dialect != syntax.K {
		body := triple(p.Main)
		if len(parts) > 0 && len(body) > 0 && w.startsWithMinus(body[0]) {
			w.extend(";")
		}
		w.sequence(body)
	}
	w.flush(len(w.source))
}

// startsWithMinus holds of an l1 expression that would continue the line above.
func (w *writer) startsWithMinus(s syntax.Stmt) bool {
	_, eval := s.(*syntax.Eval)
	return eval && strings.HasPrefix(w.Stmts(s), w.Op(syntax.Neg))
}

// triple returns the main program with its pre- and postcondition as steps. It adds
// "{ true }" where another assertion would be taken for one of them.
func triple(main *syntax.Procedure) []syntax.Stmt {
	body := slices.Clone(main.Body)
	isStep := func(i int) bool {
		if len(body) == 0 {
			return false
		}
		_, ok := body[i].(*syntax.Step)
		return ok
	}
	if len(main.Requires) > 0 || isStep(0) {
		body = slices.Insert(body, 0, conjunction(main.Requires))
	}
	if len(main.Ensures) > 0 || isStep(len(body)-1) {
		body = append(body, conjunction(main.Ensures))
	}
	return body
}

func conjunction(exprs []syntax.Expr) syntax.Stmt {
	if len(exprs) == 0 {
		return &syntax.Step{Cond: &syntax.Truth{Value: true}}
	}
	all := exprs[0]
	for _, e := range exprs[1:] {
		all = &syntax.Binary{Op: syntax.And, X: all, Y: e}
	}
	return &syntax.Step{Span: all.Extent(), Cond: all}
}

func (w *writer) kParts(main *syntax.Procedure) (parts []part) {
	for _, e := range main.Requires {
		parts = append(parts, part{e.Extent().Start, func() { w.formula("requires ", e, "") }})
	}
	for _, e := range main.Ensures {
		parts = append(parts, part{e.Extent().Start, func() { w.formula("ensures ", e, "") }})
	}
	for i, s := range main.Body {
		parts = append(parts, part{startOf(s), func() { w.statementAt(main.Body, i, "") }})
	}
	return parts
}

func params(list []syntax.Param) string {
	texts := make([]string, len(list))
	for i, p := range list {
		if texts[i] = p.Name.Text; p.Declared != "" {
			texts[i] += ": " + string(p.Declared)
		}
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

func signature(d *syntax.Procedure) string {
	switch {
	case d.Lemma:
		return "lemma " + d.Name + params(d.Params)
	case len(d.Results) > 0:
		return "procedure " + d.Name + params(d.Params) + " returns " + params(d.Results)
	}
	return "procedure " + d.Name + params(d.Params)
}

// note returns what starts a line of annotation.
func (w *writer) note() string {
	if w.Dialect == syntax.K {
		return "//@ "
	}
	return ""
}

func (w *writer) function(f *syntax.Function) {
	head := "function " + f.Name + params(f.Params)
	for i, measure := range f.Decreases {
		text := w.Expr(measure)
		if !measure.Head().Parenthesised && looserThanSum(measure) {
			text = "(" + text + ")"
		}
		if i == 0 {
			head += " decreases " + text
		} else {
			head += ", " + text
		}
	}
	head += " ="
	w.arrive(f.Start)
	broken := w.source != "" && f.Body.Extent().Start.Line > f.Start.Line
	if !broken && columns(w.note()+head+" "+w.Expr(f.Body)) <= width {
		w.formula(head+" ", f.Body, "")
		return
	}
	w.add(w.note() + head)
	w.inHead(func(pad string) { w.formula(pad, f.Body, "") })
}

// looserThanSum reports whether the "=" after a function's measure e could be read as
// part of it, or e has an operator that a measure cannot have.
func looserThanSum(e syntax.Expr) (loose bool) {
	syntax.Inspect(e, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Binary:
			loose = loose || !n.Parenthesised && n.Op.Precedence() < syntax.Add.Precedence()
			return !n.Parenthesised
		case *syntax.Unary:
			loose = loose || !n.Parenthesised && n.Op == syntax.Not
			return !n.Parenthesised
		case *syntax.Conditional, *syntax.Quantifier:
			loose = loose || !n.(syntax.Expr).Head().Parenthesised
		}
		return false
	})
	return loose
}

// inHead writes the lines under the first of a declaration or a loop. In k they are
// indented by pad, after the "//@".
func (w *writer) inHead(write func(pad string)) {
	if w.Dialect == syntax.K {
		write(indent)
	} else {
		w.indented(0, func() { write("") })
	}
}

func (w *writer) procedure(d *syntax.Procedure) {
	w.line(d.Start, w.note()+signature(d))
	clauses := len(d.Requires)+len(d.Ensures)+len(d.Decreases) > 0
	w.inHead(func(pad string) {
		w.clauses(pad, d.Decreases, keyed{"requires ", d.Requires}, keyed{"ensures ", d.Ensures})
	})
	if !d.Bodyless {
		w.doBody(clauses, syntax.Pos{}, d.Body, d.End)
	}
}

// keyed is the clauses that have one keyword.
type keyed struct {
	keyword string
	exprs   []syntax.Expr
}

// clauses writes clauses and a measure. It keeps their order in the source, so that
// comments stay with them.
func (w *writer) clauses(pad string, measure []syntax.Expr, groups ...keyed) {
	var parts []part
	for _, group := range groups {
		for _, e := range group.exprs {
			parts = append(parts, part{e.Extent().Start, func() { w.formula(pad+group.keyword, e, "") }})
		}
	}
	if len(measure) > 0 {
		at := measure[0].Extent().Start
		parts = append(parts, part{at, func() { w.line(at, w.note()+pad+decreases(w.Notation, measure)) }})
	}
	if w.source != "" {
		slices.SortStableFunc(parts, func(a, b part) int { return a.at.Offset - b.at.Offset })
	}
	for _, part := range parts {
		part.write()
	}
}

func decreases(n syntax.Notation, measure []syntax.Expr) string {
	texts := make([]string, len(measure))
	for i, e := range measure {
		texts[i] = n.Expr(e)
	}
	return "decreases " + strings.Join(texts, ", ")
}
