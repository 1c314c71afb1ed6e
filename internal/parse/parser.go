package parse

import (
	"cmp"
	"fmt"
	"sort"

	"github.com/hoare-imp/hoare/syntax"
)

// A parser reads a scanned text in one dialect.
type parser struct {
	*scanner
	dialect  syntax.Dialect
	detected bool // the dialect is a guess

	i   int    // the index of tok
	tok *token // the next token

	program    *syntax.Program
	notation   syntax.Notation
	spelt      [kinds]bool     // the operators that notation has met
	procedures map[string]bool // the names of all procedures and lemmas

	diagnostics []syntax.Diagnostic
	errors      int
	unreported  int
	errorLines  map[int]bool

	annotation bool // inside an annotation or a function's body
	nesting    int
	shape      shape
	open       []kind   // the closers that are awaited, innermost last
	suspect    *suspect // the first construct that seems to have taken another's closer
	forgiven   int      // how many closers were misspelt, and so will be missed
	dangling   *token   // the keyword whose one-command body ended the last statement
	margin     *token   // where the innermost sequence's current line starts

	openThens int      // how many first branches of ifs are being read
	ahead     struct { // the last answer of elseAhead
		from   *token
		tokens int
	}

	underWay  bool            // k: there has been a statement that is no declaration
	bodies    int             // how many loops, branches and procedures have had a body
	effects   int             // l1: how many Effects have been made
	bareReads int             // l1: how many variables were read without "!"
	bangs     []*syntax.Unary // the negations that are written "!x…"
}

// The parser unwinds by panicking with one of these.
type (
	abandon struct{} // the statement: caught by try
	giveUp  struct{} // the file: caught by run
)

// run parses the tokens of s, which it does not change unless the dialect is k.
func run(s *scanner, dialect syntax.Dialect, detected bool) (p *parser) {
	p = &parser{scanner: s, dialect: dialect, detected: detected, tok: &s.tokens[0], program: &syntax.Program{Main: &syntax.Procedure{}}}
	defer func() {
		if r := recover(); r != nil && r != (giveUp{}) {
			panic(r)
		}
	}()
	for _, fault := range s.faults {
		p.report(fault)
	}
	p.findProcedures()
	if dialect == syntax.K {
		p.kFile()
	} else {
		p.file()
	}
	p.ignoredComments()
	return p
}

func (p *parser) next() *token {
	t := p.tok
	if t.kind != tEOF {
		p.i++
		p.tok = &p.tokens[p.i]
	}
	return t
}

// seek makes token i the next.
func (p *parser) seek(i int) { p.i, p.tok = i, &p.tokens[i] }

// indexOf returns the index of t among the tokens.
func (p *parser) indexOf(t *token) int {
	return sort.Search(len(p.tokens), func(i int) bool { return p.tokens[i].start >= t.start })
}

// peek returns the token n places after the next one.
func (p *parser) peek(n int) *token { return &p.tokens[max(0, min(p.i+n, len(p.tokens)-1))] }

func (p *parser) at(k kind) bool { return p.tok.kind == k }

func (p *parser) accept(k kind) bool {
	if p.tok.kind != k {
		return false
	}
	p.next()
	return true
}

// follows reports whether the token after the next has kind k and is on the same line.
func (p *parser) follows(k kind) bool { return p.peek(1).kind == k && !p.peek(1).first }

// since returns the span from start to the last token read.
func (p *parser) since(start syntax.Pos) syntax.Span {
	return syntax.Span{Start: start, End: p.peek(-1).endPos()}
}

func (p *parser) expect(k kind, what string) *token {
	if !p.at(k) {
		p.expected(what)
	}
	return p.next()
}

// spelling returns the way to print the symbol t. It is empty for a word.
func spelling(t *token) string {
	if t.symbol == 0 {
		return ""
	}
	return cmp.Or(symbols[t.symbol-1].as, symbols[t.symbol-1].text)
}

// operator reads an operator. The file's first spelling of it goes into the notation.
func (p *parser) operator() syntax.Op {
	t := p.next()
	k, op := t.kind, operators[t.kind]
	if k == tBang {
		k = tNot
	}
	if !p.spelt[k] {
		p.spelt[k] = true
		if p.notation.Spelling == nil {
			p.notation.Spelling = map[syntax.Op]string{}
		}
		p.notation.Spelling[op] = cmp.Or(spelling(t), string(op))
	}
	return op
}

// report records d, unless it is an error on a line that has one.
func (p *parser) report(d syntax.Diagnostic) {
	if d.Severity = cmp.Or(d.Severity, syntax.Error); d.Severity == syntax.Error {
		if p.errorLines[d.Start.Line] {
			if p.unreported++; p.unreported > maxUnreported {
				panic(giveUp{})
			}
			return
		}
		if p.errorLines == nil {
			p.errorLines = map[int]bool{}
		}
		p.errorLines[d.Start.Line] = true
		p.errors++
	}
	p.diagnostics = append(p.diagnostics, d)
	if p.errors >= maxErrors {
		panic(giveUp{})
	}
}

func (p *parser) complain(at syntax.Span, code syntax.Code, message, help string) {
	p.report(syntax.Diagnostic{Span: at, Code: code, Message: message, Help: help})
}

// fail reports an error and abandons the statement.
func (p *parser) fail(at syntax.Span, code syntax.Code, message, help string) {
	p.complain(at, code, message, help)
	panic(abandon{})
}

// try calls parse, and reports whether it got to its end.
func (p *parser) try(parse func()) (ok bool) {
	annotation, nesting, open, margin, thens := p.annotation, p.nesting, len(p.open), p.margin, p.openThens
	defer func() {
		if ok {
			return
		}
		if r := recover(); r != (abandon{}) {
			panic(r)
		}
		p.annotation, p.nesting, p.open, p.margin, p.openThens = annotation, nesting, p.open[:open], margin, thens
		p.dangling = nil
	}()
	parse()
	return true
}

// A shape measures the part of the tree that has been read since the last enter.
type shape struct {
	height int
	chains int // the depth of chains in the middle operands of chains
}

// enter begins a node. Its result is for the matching leave.
func (p *parser) enter() (outer shape) {
	if p.nesting++; p.nesting > MaxNesting {
		p.exceed(fmt.Sprintf("the program is nested more deeply than the limit of %d levels", MaxNesting))
	}
	outer, p.shape = p.shape, shape{}
	return outer
}

func (p *parser) leave(outer shape) {
	p.nesting--
	p.grow()
	p.merge(outer)
}

func (p *parser) merge(other shape) {
	p.shape = shape{max(p.shape.height, other.height), max(p.shape.chains, other.chains)}
}

// grow notes a node above all that has been read since the last enter.
func (p *parser) grow() {
	if p.shape.height++; p.shape.height > MaxHeight {
		p.exceed(fmt.Sprintf("there are more operators or branches in a row than the limit of %d", MaxHeight))
	}
}

func (p *parser) exceed(message string) {
	delete(p.errorLines, int(p.tok.line))
	p.complain(p.tok.span(), CodeLimit, message, "split it up, with variables or functions for the parts")
	panic(giveUp{})
}
