package derive

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/internal/derive/rules"
	"github.com/hoare-imp/hoare/syntax"
)

// outlineWidth is the width beyond which a line is broken at a conjunction.
const outlineWidth = 100

// A Line is one line of a decorated program.
type Line struct {
	Text    string     // indented
	Comment string     // belongs to the file
	Rule    rules.Rule // the rule that this line applies, if any

	Assertion bool // it is an assertion, or a part of one
}

// Notation returns the notation of the outline: the file's own, except that k, whose
// programs are written as C's are, gives way to imp.
func (p *Proof) Notation(ascii bool) syntax.Notation {
	n := p.program.Notation
	if ascii {
		n = syntax.Notation{}
	}
	if n.Dialect = p.program.Language.Dialect; n.Dialect == syntax.K {
		n.Dialect = syntax.Imp
	}
	return n
}

// Outline returns the proof as a decorated program, which passes the strict rules.
func (p *Proof) Outline(n syntax.Notation) []Line {
	o := &outliner{Notation: n, spelt: assertion.Substitution{}}
	if n.Dialect != syntax.Imp {
		o.lines = append(o.lines, Line{Comment: "dialect: " + string(n.Dialect)})
	}
	aliased := func(e syntax.Expr) syntax.Expr { return assertion.Rewrite(e, p.program.aliased) }
	for _, f := range p.program.Functions {
		name, measure := cmp.Or(p.program.aliases[f], f.Name), assertion.Map(f.Decreases, aliased)
		o.line("function " + name + o.params(f.Params) + o.clause(" decreases ", measure) + " =")
		o.indented(func() { o.line(o.Expr(aliased(f.Body))) })
		o.line("")
	}
	parts := p.parts
	for _, proc := range p.program.Procedures {
		o.contract(proc)
		if !proc.Bodyless {
			o.part, parts = parts[0], parts[1:]
			o.block("do", o.procedureBody)
			o.line(o.closer("od", ")"))
		}
		o.line("")
	}
	o.part = parts[0]
	o.assert(assertion.And(p.program.Main.Requires...))
	o.derivation(o.part.derivation, true)
	return o.lines
}

// Text returns the lines as a file.
func Text(lines []Line) string {
	var out strings.Builder
	for _, l := range lines {
		if out.WriteString(l.Text); l.Comment != "" && l.Text != "" {
			out.WriteString("  ")
		}
		if l.Comment != "" {
			out.WriteString("// " + l.Comment)
		}
		out.WriteString("\n")
	}
	return out.String()
}

type outliner struct {
	syntax.Notation
	part   part
	lines  []Line
	indent string
	last   string                 // the assertion on the last line, if it has one
	spelt  assertion.Substitution // the logical variables that no statement could compute
}

func (o *outliner) latest() *Line { return &o.lines[len(o.lines)-1] }

// line adds text, broken after outermost conjunctions if it is long.
func (o *outliner) line(text string) {
	o.last = ""
	if text == "" {
		o.lines = append(o.lines, Line{})
		return
	}
	for i, piece := range Fold(text, o.Op(syntax.And), outlineWidth-len(o.indent)) {
		o.lines = append(o.lines, Line{Text: o.indent + strings.Repeat("  ", min(i, 1)) + piece})
	}
}

// opensBinder matches the start of a quantifier.
var opensBinder = regexp.MustCompile(`^(forall |exists |∀|∃)`)

// Fold breaks text into lines of about the given width, each but the last ending in an
// operator that stands outside all brackets and quantifiers.
func Fold(text, operator string, width int) (lines []string) {
	var pieces []string
	start, depth := 0, 0
	for i, r := range text {
		switch {
		case depth == 0 && (i == 0 || text[i-1] == ' ') && opensBinder.MatchString(text[i:]):
			depth++ // and it runs to the end
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case r == ' ' && depth == 0 && strings.HasSuffix(text[:i], " "+operator):
			pieces, start = append(pieces, text[start:i]), i+1
		}
	}
	for _, piece := range append(pieces, text[start:]) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+piece) < width-2 {
			lines[last] += " " + piece
		} else {
			lines = append(lines, piece)
		}
	}
	return lines
}

func (o *outliner) indented(write func()) {
	o.indent += "  "
	write()
	o.indent = o.indent[2:]
}

// closer returns the word of imp, or what the dialects with no such words have instead.
func (o *outliner) closer(word, instead string) string {
	if o.Dialect == syntax.Imp {
		return word
	}
	return instead
}

func (o *outliner) block(opener string, write func()) {
	o.line(opener + o.closer("", " ("))
	o.indented(write)
}

func (o *outliner) params(params []syntax.Param) string {
	texts := make([]string, len(params))
	for i, p := range params {
		if texts[i] = p.Name.Text; p.Declared != "" || p.Name.Var.Type != syntax.Int {
			texts[i] += ": " + string(p.Name.Var.Type)
		}
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

func (o *outliner) clause(keyword string, es []syntax.Expr) string {
	if len(es) == 0 {
		return ""
	}
	return keyword + List(o.Notation, es)
}

// List returns expressions with commas between them.
func List(n syntax.Notation, es []syntax.Expr) string {
	texts := make([]string, len(es))
	for i, e := range es {
		texts[i] = n.Expr(e)
	}
	return strings.Join(texts, ", ")
}

func (o *outliner) clauses(keyword string, conjuncts, measure []syntax.Expr) {
	o.indented(func() {
		for _, p := range conjuncts {
			o.line(keyword + " " + o.Expr(o.spelt.In(p)))
		}
		if len(measure) > 0 {
			o.line(o.clause("decreases ", measure))
		}
	})
}

func (o *outliner) contract(p *syntax.Procedure) {
	heading := "procedure " + p.Name + o.params(p.Params)
	if p.Lemma {
		heading = "lemma " + p.Name + o.params(p.Params)
	} else if len(p.Results) > 0 {
		heading += " returns " + o.params(p.Results)
	}
	if o.line(heading); p.Bodyless {
		o.latest().Comment = "proved by the solver, directly or by induction"
	}
	o.clauses("requires", p.Requires, nil)
	o.clauses("ensures", p.Ensures, p.Decreases)
}

// procedureBody starts by giving a value to the auxiliary variables that only one branch
// assigns, since a procedure's assertions may name no variable that has none.
func (o *outliner) procedureBody() {
	havoc := &syntax.Havoc{}
	var find func(d *rules.Derivation)
	find = func(d *rules.Derivation) {
		if d.Rule == rules.Auxiliary {
			name := d.Stmt.(*syntax.Assign).Targets[0].(*syntax.Name)
			if o.part.symbols[name.Var].nested && !slices.Contains(assertion.Vars(havoc.Names), name.Var) {
				havoc.Names = append(havoc.Names, name)
			}
		}
		for _, premise := range d.Premises {
			find(premise)
		}
	}
	if find(o.part.derivation); len(havoc.Names) > 0 {
		o.statement(havoc, ";", "auxiliary")
	}
	o.derivation(o.part.derivation, true)
}

// assert adds an assertion, and an arrow to it from one that stands just before.
func (o *outliner) assert(p syntax.Expr) {
	text := "{ " + o.Expr(o.spelt.In(p)) + " }"
	if text == o.last {
		return
	}
	if o.last != "" {
		arrow := " ->>"
		if o.Op(syntax.Implies) == "⇒" {
			arrow = " ⇒"
		}
		o.latest().Text += arrow
		o.latest().Rule = rules.Consequence
	}
	first := len(o.lines)
	o.line(text)
	for i := first; i < len(o.lines); i++ {
		o.lines[i].Assertion = true
	}
	o.last = text
}

func (o *outliner) statement(s syntax.Stmt, separator, comment string) {
	if _, ok := s.(*syntax.Declare); ok { // which ends in its own
		separator = ""
	}
	o.lines, o.last = append(o.lines, Line{Text: o.indent + o.Stmts(s) + separator, Comment: comment}), ""
}

// derivation adds {Pre} S {Post}. Unless S is the last of its sequence, a semicolon ends it.
func (o *outliner) derivation(d *rules.Derivation, last bool) {
	separator := ";"
	if last {
		separator = ""
	}
	o.assert(d.Pre)
	first := len(o.lines)
	switch s := d.Stmt.(type) {
	case nil:
		for i, premise := range d.Premises {
			o.derivation(premise, last && i == len(d.Premises)-1)
		}
	case *syntax.If:
		o.block("if "+o.Code(s.Guard)+" then", func() { o.derivation(d.Premises[0], true) })
		o.block(o.closer("else", ") else"), func() { o.derivation(d.Premises[1], true) })
		o.line(o.closer("fi", ")") + separator)
	case *syntax.While:
		o.loop(d, s)
		o.line(o.closer("od", ")") + separator)
	default:
		comment := o.part.remarks[s]
		if d.Rule == rules.Auxiliary {
			comment = "auxiliary"
		}
		o.statement(s, separator, comment)
	}
	if d.Stmt != nil {
		o.lines[first].Rule = d.Rule
	}
	o.assert(d.Post)
}

func (o *outliner) loop(d *rules.Derivation, s *syntax.While) {
	commands, test := rules.SplitGuard(s)
	if len(commands) == 0 {
		o.line("while " + o.Code(test))
	} else {
		o.block("while", func() {
			o.remember(d, s)
			o.derivation(d.Premises[0], false)
			o.line(o.Stmts(&syntax.Eval{X: test}))
		})
		o.line(")")
	}
	o.clauses("invariant", []syntax.Expr{d.Pre}, s.Decreases)
	o.block("do", func() {
		if len(commands) == 0 {
			o.remember(d, s)
		}
		o.derivation(d.Premises[len(d.Premises)-1], true)
	})
}

// remember makes a loop's logical variables part of the file, as auxiliary variables. If a
// statement could fail on the measure, it saves the measure's variables instead.
func (o *outliner) remember(d *rules.Derivation, s *syntax.While) {
	save, copies := &syntax.Assign{}, assertion.Substitution{}
	add := func(v *syntax.Var, value syntax.Expr) {
		save.Targets, save.Values = append(save.Targets, assertion.Name(v)), append(save.Values, value)
	}
	for i, m := range s.Decreases {
		if o.computable(m) {
			add(d.Logical[i], m)
			continue
		}
		for _, free := range assertion.Free(m) {
			if v := free.Var; !free.Old && v.Kind != syntax.Parameter && copies[v] == nil {
				saved := &syntax.Var{Name: o.part.names.derived(d.Logical[0].Name, v.Name), Type: v.Type}
				copies[v] = assertion.Name(saved)
				add(saved, assertion.Name(v))
			}
		}
		o.spelt[d.Logical[i]] = copies.In(m)
	}
	if len(save.Targets) > 0 {
		o.statement(save, ";", "auxiliary: the measure at the head")
	}
}

func (o *outliner) computable(m syntax.Expr) bool {
	ok := !o.part.Bounded()
	syntax.Inspect(m, func(n syntax.Node) bool {
		switch n.(type) {
		case *syntax.Old, *syntax.Quantifier, *syntax.Update:
			ok = false
		}
		return ok
	})
	return ok && len(o.part.Safe(m)) == 0
}
