package parse

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/hoare-imp/hoare/syntax"
)

// This file recognises slips of the finger and habits from other languages. It is
// consulted only once the parser is stuck, so it never changes what a valid program means.

var foreignClosers = map[string]kind{"endif": tFi, "endwhile": tOd, "wend": tOd, "enddo": tOd}

const (
	helpLoop   = "the only loop is `while`: set the counter before it, and step the counter at the end of its body"
	helpJump   = "a loop ends only when its condition is false: keep the reason to stop in a variable, and test that in the condition"
	helpOutput = "there is no output: `hoare run` prints the variables at the end"
	helpInput  = "a variable that is read before it is assigned is an input: give it as in `hoare run FILE n=5`"
	helpTypes  = "variables need no declaration, and their types are inferred; `var x;` makes a local one"
	helpDefine = "declare `function f(n) = …` or `procedure p(n) returns (r) do … od`"
	helpElif   = "write `elif`"
)

var foreignWords = map[string]string{
	"for": helpLoop, "foreach": helpLoop, "repeat": helpLoop, "until": helpLoop, "loop": helpLoop,
	"break": helpJump, "continue": helpJump, "goto": helpJump,
	"print": helpOutput, "printf": helpOutput, "println": helpOutput, "write": helpOutput, "read": helpInput, "input": helpInput,
	"int": helpTypes, "bool": helpTypes, "let": helpTypes, "const": helpTypes,
	"def": helpDefine, "fun": helpDefine, "func": helpDefine, "method": helpDefine, "void": helpDefine, "predicate": helpDefine,
	"elsif": helpElif, "elseif": helpElif,
	"return": "a procedure gives its results by assigning to the names after `returns`",
	"pass":   "write `skip`", "begin": "group statements with parentheses", "abort": "write `assert false`",
}

// resembles reports whether word is keyword with one slip, or two if that is long.
func resembles(word, keyword string) bool {
	word = strings.ToLower(word)
	if len(word) < 2 || len(word) > min(len(keyword)+2, 100) {
		return false
	}
	for i := 0; i+1 < len(word); i++ {
		if word[:i]+word[i+1:i+2]+word[i:i+1]+word[i+2:] == keyword {
			return true
		}
	}
	return levenshtein.ComputeDistance(word, keyword) <= 1+len(keyword)/7
}

// misspelt fails if the next token is a name that resembles one of the words.
func (p *parser) misspelt(words ...string) {
	if word := p.resembled(words...); word != "" {
		p.fail(p.tok.span(), CodeMisspelt, p.found()+" is not a keyword", "did you mean `"+word+"`?")
	}
}

func (p *parser) resembled(words ...string) string {
	for _, word := range words {
		if p.at(tName) && resembles(p.word(p.tok), word) {
			return word
		}
	}
	return ""
}

// misspeltClause fails at a word that is nearly the keyword of a clause.
func (p *parser) misspeltClause() {
	if word := p.resembled("invariant", "decreases", "requires", "ensures", "returns"); word != "" && !p.atAssignment() && !p.atInvoke() {
		found := p.found()
		p.fail(p.next().span(), CodeMisspelt, found+" is not a keyword", "did you mean `"+word+"`?")
	}
}

// noStatement reports that no statement starts here. It returns only if it can go on.
func (p *parser) noStatement() syntax.Stmt {
	t := p.tok
	switch {
	case p.closerAt() != tInvalid:
		p.unmatched()
	case p.atDeclaration():
		p.complain(t.span(), CodeSyntax, "a "+p.found()+" is declared before the program", "move it to the top of the file, above the precondition")
		p.declaration()
		return &syntax.Skip{}
	case p.at(tInvariant) || p.at(tDecreases):
		p.fail(t.span(), CodeSyntax, "this "+p.found()+" is outside the head of a loop", "put it between the loop's condition and its `do`")
	case p.at(tRequires) || p.at(tEnsures):
		p.fail(t.span(), CodeSyntax, "this "+p.found()+" is outside the head of a procedure",
			"the program's precondition is a `{ P }` at its start, and its postcondition a `{ Q }` at its end")
	case p.at(tDo):
		p.fail(t.span(), CodeForeign, "this `do` belongs to no `while`", "the only loop is `while … do … od`")
	case p.at(tLeadsTo) || p.at(tImplies):
		p.fail(t.span(), CodeSyntax, p.found()+" can stand only between two assertions", "")
	case !t.kind.isName():
		p.fail(t.span(), CodeSyntax, "expected a statement, found "+p.found(), "")
	}
	p.strangeWord()
	return p.assignment(t.pos(), p.target())
}

// strangeWord fails at a name that starts a statement, unless an operator follows it.
func (p *parser) strangeWord() {
	t, after := p.tok, p.peek(1)
	word := p.word(t)
	if !after.first && (after.kind == tColon || after.kind.isInfix()) {
		return
	}
	if closer, ok := foreignClosers[strings.ToLower(word)]; ok {
		p.wrongCloser(closer, CodeForeign)
	}
	if help, ok := foreignWords[strings.ToLower(word)]; ok {
		if help == helpElif { // skipping its branch will take the fi
			p.forgiven++
		}
		p.fail(t.span(), CodeForeign, "the language has no "+p.found(), help)
	}
	if after.first || after.kind == tSemicolon {
		p.misspelt("skip", "else")
		if closer := p.resembled("od", "done", "fi", "end"); closer != "" && p.dialect != syntax.K {
			p.wrongCloser(keywords[closer], CodeMisspelt)
		}
	}
	if after.kind != tLParen || p.dialect == syntax.K || len(word) > 3 {
		p.misspelt("while", "if", "else", "elif", "assert", "assume", "havoc", "var", "function", "procedure", "lemma", "invariant", "decreases")
	}
	if p.follows(tLParen) {
		p.fail(t.span(), CodeSyntax, "there is no procedure or lemma called "+p.found(),
			cmp.Or(p.nearProcedure(word), "a function's value must be used, as in `x := "+word+"(…)`"))
	}
}

// nearProcedure suggests a procedure or lemma whose name resembles word, if there is one.
func (p *parser) nearProcedure(word string) string {
	for _, name := range slices.Sorted(maps.Keys(p.procedures)) {
		if resembles(word, strings.ToLower(name)) {
			return "did you mean `" + name + "`?"
		}
	}
	return ""
}

// wrongCloser fails at a word that is meant as closer, and spares the construct that it
// would have closed a second message.
func (p *parser) wrongCloser(closer kind, code syntax.Code) {
	word := map[kind]string{tOd: "od", tFi: "fi", tDone: "done", tEnd: "end"}[closer]
	p.forgiven++
	p.fail(p.tok.span(), code, p.found()+" is not a keyword", "did you mean `"+word+"`?")
}

// joined reports whether the token after the next has kind k and touches it.
func (p *parser) joined(k kind) bool {
	return p.peek(1).kind == k && p.peek(1).start == p.tok.end
}

// noBecomes reports what stands in the place of ":=". It returns only if it can go on.
func (p *parser) noBecomes() {
	t, becomes, target := p.tok, ":=", "x"
	if p.dialect == syntax.K {
		becomes = "="
	}
	if last := p.peek(-1); last.kind.isName() {
		target = p.word(last)
	}
	pair, op := syntax.Span{Start: t.pos(), End: p.peek(1).endPos()}, p.word(t)
	switch {
	case p.at(tEq):
		p.complain(p.next().span(), CodeAssignment, "`"+op+"` compares; it does not assign", "write `:=` to assign")
		return
	case (p.at(tAdd) || p.at(tSub)) && p.joined(t.kind):
		p.fail(pair, CodeForeign, "there is no `"+op+op+"`", fmt.Sprintf("write `%s %s %[1]s %[3]s 1`", target, becomes, op))
	case t.kind.isInfix() && p.joined(tEq):
		p.fail(pair, CodeForeign, "there is no `"+op+"=`", fmt.Sprintf("write `%s %s %[1]s %[3]s …`", target, becomes, op))
	case p.at(tColon) && p.peek(1).kind == tEq:
		p.fail(pair, CodeAssignment, "`:=` has no space inside", "")
	case p.at(tColons) && p.joined(tEq):
		p.fail(pair, CodeForeign, "`::=` does not assign", "write `"+becomes+"`")
	case p.at(tLt) && p.joined(tSub):
		p.fail(pair, CodeForeign, "`<-` does not assign", "write `"+becomes+"`")
	}
	p.fail(p.gap(), CodeSyntax, fmt.Sprintf("expected `%s`, found %s", becomes, p.found()), "an expression alone is not a statement")
}

// foreignOperator fails if the parser has stopped at, or inside, another language's operator.
func (p *parser) foreignOperator() {
	if p.i == 0 {
		return
	}
	last := p.peek(-1)
	pair := syntax.Span{Start: last.pos(), End: p.tok.endPos()}
	if p.tok.start == last.end && last.symbol != 0 && p.tok.symbol != 0 {
		text := p.word(last) + p.word(p.tok)
		if help, ok := foreignOperators[text]; ok {
			p.fail(pair, CodeForeign, "there is no `"+text+"`", help)
		}
	}
	switch {
	case p.tok.first:
	case last.kind == tName && p.tok.kind.isName():
		for _, word := range []string{"forall", "exists"} {
			if resembles(p.word(last), word) {
				p.fail(last.span(), CodeMisspelt, "`"+p.word(last)+"` is not a keyword", "did you mean `"+word+"`?")
			}
		}
	case p.at(tDot) && spelling(p.tok) == "·" && last.kind.endsOperand():
		p.fail(p.tok.span(), CodeForeign, p.found()+" does not multiply", "write `*` or `×`")
	case p.at(tDot) && (p.word(p.peek(1)) == "length" || p.word(p.peek(1)) == "Length" || p.word(p.peek(1)) == "size"):
		p.fail(p.tok.span(), CodeForeign, "an array has no fields", "write `len(a)`")
	case p.at(tDot) && p.joined(tDot):
		p.fail(p.tok.span(), CodeForeign, "there are no ranges or slices", "write a quantifier, as in `forall k. 0 <= k < n ==> a[k] > 0`")
	}
}

var foreignOperators = map[string]string{
	"**": "write `^` for a power", "=<": "write `<=`", "===": "write `=`", "=!": "write `!=`", "/=": "write `!=`", "~=": "write `!=`",
	"<<": "multiply by a power of 2", ">>": "divide by a power of 2", "++": "write `x + 1`, and assign it in a statement of its own",
}

// bracedStatements reports, and moves past, statements in the braces of an assertion.
func (p *parser) bracedStatements(brace *token) bool {
	if p.at(tSkip) || p.at(tWhile) || p.at(tVar) || p.tok.kind.isName() && p.peek(1).kind == tBecomes {
		p.complain(brace.span(), CodeForeign, "braces enclose an assertion, not statements", "group statements with parentheses; in an assertion, compare with `=`")
		p.seek(p.indexOf(brace))
		p.skipBraces()
		return true
	}
	return false
}
