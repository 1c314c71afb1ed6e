package smallstep

import (
	"cmp"
	"fmt"
	"maps"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hoare-imp/hoare/internal/prooftree"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// Bounds that keep a configuration readable, in bytes unless said otherwise.
const (
	longestLoop      = 24   // that is written out each time
	longestValue     = 400  // whose middle is shown
	longestProgram   = 2000 // after which the rest of a sequence is "…"
	mostFrames       = 3    // calls in progress that are shown
	mostConditionals = 100  // inside one another, as in a chain of elifs
)

// A Definition explains an abbreviation.
type Definition struct{ Name, Text string }

// A printer writes terms in the notation of their file.
type printer struct {
	syntax.Notation
	operators syntax.Notation // for expressions, whose variables the printer spells itself
	loops     map[syntax.Node]string
	numbered  bool         // the program has several loops
	named     int          // loops, so far
	fresh     []Definition // made and not yet handed out

	nested int // conditionals around what is being written
}

func newPrinter(p *syntax.Program) *printer {
	pr := &printer{Notation: p.Notation, operators: p.Notation, loops: map[syntax.Node]string{}}
	pr.Dialect, pr.operators.Dialect = p.Language.Dialect, p.Language.Dialect
	if pr.Dialect == syntax.L1 {
		pr.operators.Dialect = syntax.Winskel
		pr.operators.Spelling = map[syntax.Op]string{}
		maps.Copy(pr.operators.Spelling, pr.Spelling)
		pr.operators.Spelling[syntax.Not] = pr.Op(syntax.Not)
	}
	loops := 0
	for _, procedure := range append([]*syntax.Procedure{p.Main}, p.Procedures...) {
		syntax.Inspect(procedure, func(n syntax.Node) bool {
			switch n := n.(type) {
			case *syntax.While:
				loops++
			case *syntax.Name:
				pr.numbered = pr.numbered || n.Text == "W"
			}
			return true
		})
	}
	pr.numbered = pr.numbered || loops > 1
	return pr
}

// definitions returns the abbreviations that have been introduced since the last call.
func (p *printer) definitions() []Definition {
	fresh := p.fresh
	p.fresh = nil
	return fresh
}

func show(v interp.Value) string {
	text := v.String()
	if len(text) > longestValue {
		return fmt.Sprintf("%s…(%d more characters)…%s", text[:30], len(text)-60, text[len(text)-30:])
	}
	return text
}

// program writes a whole term. Of deep recursion it shows the innermost calls.
func (p *printer) program(t *term) string {
	var frames []*term
	for u := t; u.form == sequence || u.form == scope || u.form == activation; u = u.parts[0] {
		if u.form == activation {
			frames = append(frames, u)
		}
	}
	if hidden := len(frames) - mostFrames; hidden > 1 {
		return fmt.Sprintf("…(%d calls)… %s …", hidden, p.command(frames[hidden]))
	}
	if t.isSkip() && p.Dialect == syntax.K {
		return "•"
	}
	if t.form == sequence && p.Dialect == syntax.K {
		return p.sequence(t, " ↷ ")
	}
	return p.command(t)
}

// command writes t where nothing around it binds.
func (p *printer) command(t *term) string {
	k := p.Dialect == syntax.K
	switch t.form {
	case sequence, declaration:
		if k {
			return p.sequence(t, " ")
		}
		return p.sequence(t, "; ")
	case assignment:
		return p.assignment(t)
	case loop:
		return p.loop(t)
	case scope:
		return "[var " + p.names(t.names) + " · " + p.command(t.parts[0]) + "]"
	case havoc, assertion, assumption, lemma:
		return p.Stmts(t.node.(syntax.Stmt))
	case invocation:
		return p.callee(t) + "(" + p.list(t.parts) + ")"
	case activation:
		return p.callee(t) + "⟨" + p.command(t.parts[0]) + ", " + t.frame.String() + "⟩"
	}
	if _, expression := t.node.(*syntax.Conditional); t.form == conditional && !expression {
		return p.conditional(t)
	}
	if k && t.isSkip() {
		return "{}"
	}
	e := p.expression(t)
	e.Head().Parenthesised = false
	return p.operators.Expr(e)
}

// sequence writes "E₁; E₂" or "var x · E", both of which run as far right as they can. The
// separator of k is associative, and shows no grouping.
func (p *printer) sequence(t *term, separator string) string {
	var b strings.Builder
	for ; t.isOpen(); t = t.parts[len(t.parts)-1] {
		switch first := t.parts[0]; {
		case b.Len() > longestProgram:
			return b.String() + "…"
		case t.form == declaration:
			b.WriteString(p.Stmts(&syntax.Declare{Names: t.names}) + " ")
		case first.isOpen() && p.Dialect == syntax.K:
			b.WriteString(p.sequence(first, separator) + separator)
		case first.isOpen():
			b.WriteString("(" + p.command(first) + ")" + separator)
		default:
			b.WriteString(p.command(first) + separator)
		}
	}
	return b.String() + p.command(t)
}

func (t *term) isOpen() bool { return t.form == sequence || t.form == declaration }

func (p *printer) names(names []*syntax.Name) string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = name.Text
	}
	return strings.Join(texts, ", ")
}

func (p *printer) list(terms []*term) string {
	texts := make([]string, len(terms))
	for i, t := range terms {
		texts[i] = p.delimited(t)
	}
	return strings.Join(texts, ", ")
}

// delimited writes an expression that stands between two keywords or separators.
func (p *printer) delimited(t *term) string {
	if t.isCommand() {
		return "(" + p.command(t) + ")"
	}
	return p.command(t)
}

func (t *term) isCommand() bool {
	_, expression := t.node.(syntax.Expr)
	return !t.isValue() && !expression
}

func (p *printer) becomes() string { return " " + cmp.Or(p.Assign, ":=") + " " }

func (p *printer) callee(t *term) string {
	call := t.node.(*syntax.Invoke)
	if len(call.Results) == 0 {
		return call.Name
	}
	return p.names(call.Results) + p.becomes() + call.Name
}

func (p *printer) assignment(t *term) string {
	var targets []string
	operands := t.parts
	for _, target := range t.node.(*syntax.Assign).Targets {
		name, index := syntax.Target(target)
		text := name.Text
		if index != nil {
			text, operands = text+"["+p.delimited(operands[0])+"]", operands[1:]
		}
		targets = append(targets, text)
	}
	if p.Dialect == syntax.K {
		return strings.Join(targets, ", ") + " = " + p.list(operands) + ";"
	}
	return strings.Join(targets, ", ") + p.becomes() + p.list(operands)
}

// body writes a branch or the body of a loop.
func (p *printer) body(t *term) string {
	switch {
	case p.Dialect == syntax.K && !t.isSkip():
		return "{ " + p.command(t) + " }"
	case p.Dialect != syntax.Imp && t.isOpen():
		return "(" + p.command(t) + ")"
	}
	return p.command(t)
}

func (p *printer) conditional(t *term) string {
	if p.nested == mostConditionals {
		return "…"
	}
	p.nested++
	defer func() { p.nested-- }()
	guard, then, otherwise := p.delimited(t.parts[0]), p.body(t.parts[1]), p.body(t.parts[2])
	switch p.Dialect {
	case syntax.K:
		return "if (" + guard + ") " + then + " else " + otherwise
	case syntax.Imp:
		otherwise += " fi"
	}
	return "if " + guard + " then " + then + " else " + otherwise
}

// loop writes a loop or, if it is long, its name.
func (p *printer) loop(t *term) string {
	if text, ok := p.loops[t.node]; ok {
		return text
	}
	guard, body := p.delimited(t.parts[0]), p.body(t.parts[1])
	text := "while " + guard + " do " + body
	switch p.Dialect {
	case syntax.K:
		text = "while (" + guard + ") " + body
	case syntax.Imp:
		text += " od"
	}
	if len(text) > longestLoop {
		name := "W"
		if p.named++; p.numbered {
			name = prooftree.Subscript(name, p.named)
		}
		p.fresh = append(p.fresh, Definition{name, text})
		text = name
	}
	p.loops[t.node] = text
	return text
}

// expression turns t into a tree for the syntax package to place parentheses in. What
// has no node there becomes a name with the right text.
func (p *printer) expression(t *term) syntax.Expr {
	if t.isCommand() {
		return &syntax.Name{Text: p.delimited(t)}
	}
	parts := make([]syntax.Expr, len(t.parts))
	for i, part := range t.parts {
		parts[i] = p.expression(part)
	}
	switch e := t.node.(type) {
	case *syntax.Name:
		return p.variable(e)
	case *syntax.Star:
		return &syntax.Star{}
	case *syntax.Unary:
		return &syntax.Unary{ExprHead: e.ExprHead, Op: e.Op, X: parts[0]}
	case *syntax.Binary:
		return &syntax.Binary{ExprHead: e.ExprHead, Op: e.Op, X: parts[0], Y: parts[1], Chained: e.Chained}
	case *syntax.Conditional:
		return &syntax.Conditional{ExprHead: e.ExprHead, Cond: parts[0], Then: parts[1], Else: parts[2]}
	case *syntax.Call:
		return &syntax.Call{Name: e.Name, Args: parts}
	case *syntax.ArrayLit:
		return &syntax.ArrayLit{Elems: parts}
	case *syntax.Index:
		if len(parts) == 1 {
			return &syntax.Index{X: e.X, Index: parts[0]}
		}
		return &syntax.Index{X: parts[0], Index: parts[1]}
	}
	switch text := show(t.value); {
	case t.value.Type() == syntax.Bool:
		return &syntax.Truth{Value: t.value.IsTrue()}
	case t.value.Type() == syntax.Int && !strings.Contains(text, "…"):
		return &syntax.Number{Value: t.value.BigInt()}
	default:
		return &syntax.Name{Text: text}
	}
}

func (p *printer) variable(name *syntax.Name) *syntax.Name {
	if first, _ := utf8.DecodeRuneInString(name.Text); p.Dialect == syntax.L1 && (name.Deref || !unicode.IsUpper(first)) {
		return &syntax.Name{Text: "!" + name.Text}
	}
	return &syntax.Name{Text: name.Text}
}
