package parse

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

var dialects = []syntax.Dialect{syntax.Imp, syntax.Winskel, syntax.K, syntax.L1}

// read parses text in the given dialect; or else in the one that a comment at its top
// names; or else in the one that it appears to be.
func read(text string, dialect syntax.Dialect) *parser {
	s := scan(text, dialect == syntax.K)
	at := s.tokens[0].span()
	if dialect == "" {
		dialect, at = s.declaredDialect()
	}
	detected := dialect == ""
	switch {
	case !detected && !slices.Contains(dialects, dialect):
		p := &parser{scanner: s, dialect: syntax.Imp}
		p.complain(at, CodeDialect, fmt.Sprintf("there is no dialect %q", dialect), "the dialects are imp, winskel, k and l1")
		return p
	case dialect == syntax.K || detected && s.looksLikeK():
		if !s.notes && strings.Contains(text, "@") {
			s = scan(text, true)
		}
		return run(s, syntax.K, detected)
	case !detected:
		return run(s, dialect, false)
	case s.hasCloser():
		p := run(s, syntax.Imp, true)
		p.refuseDerefs()
		return p
	}
	return withoutClosers(s)
}

// declaredDialect finds "// dialect: NAME" among the comments before the first token.
func (s *scanner) declaredDialect() (syntax.Dialect, syntax.Span) {
	for _, c := range s.comments {
		if first := s.tokens[0]; first.kind != tEOF && c.Start.Offset > int(first.start) {
			break
		}
		key, value, _ := strings.Cut(strings.ToLower(Name(s.text[c.Start.Offset:c.End.Offset])), ":")
		if words := strings.Fields(strings.TrimRight(value, "*/) ")); strings.Trim(key, "/#(* \t") == "dialect" && len(words) > 0 {
			if d := syntax.Dialect(strings.TrimRight(words[0], ".,;")); len(words) == 1 || slices.Contains(dialects, d) {
				return d, c
			}
		}
	}
	return "", syntax.Span{}
}

// looksLikeK holds of a file that starts with "int x", unless it goes on in another
// dialect, and of one that has nothing but C's assignments and blocks.
func (s *scanner) looksLikeK() bool {
	var forK, against int
	for i := range s.tokens {
		switch before := s.kindAt(i - 1); s.tokens[i].kind {
		case tBecomes, tDo, tOd, tFi:
			if before == tInt || i > 1 && s.kindAt(i-2) == tLBracket {
				continue
			}
			against++
		case tLBrace:
			if before == tRParen && s.kindAt(i+1).isName() && s.kindAt(i+2) == tEq && !s.tokens[i].first && s.closesStatement(i) {
				forK++
			}
		case tEq:
			if two := s.kindAt(i - 2); before.isName() && two == tSemicolon && s.kindAt(0) == tInt {
				forK++
			}
		}
	}
	if s.kindAt(0) == tInt && (s.kindAt(1) >= tOr || s.kindAt(1) == tSemicolon) {
		return forK >= against
	}
	return forK > 0 && against == 0
}

// closesStatement reports whether a ";" comes soon after token i, and before any "}".
func (s *scanner) closesStatement(i int) bool {
	for end := i + 50; i < end && s.kindAt(i) != tRBrace; i++ {
		if s.kindAt(i) == tSemicolon {
			return true
		}
	}
	return false
}

// hasCloser reports whether the file has an od or a fi, in any spelling.
func (s *scanner) hasCloser() bool {
	for i := range s.tokens {
		switch t := &s.tokens[i]; t.kind {
		case tOd, tFi:
			return true
		case tDone, tEnd:
			before, after := s.kindAt(i-1), &s.tokens[i+1]
			follows := before.endsOperand() && (before != tBang || s.kindAt(i-2).endsOperand() && !s.tokens[i-1].first) ||
				before == tSemicolon || before == tRBrace || before == tSkip || before == tDo
			operand := after.kind == tBecomes || after.kind == tComma || after.kind == tDot || after.kind == tColons ||
				!after.first && (after.kind == tLBracket || after.kind == tLParen)
			if follows && !operand {
				return true
			}
		case tName:
			if t.first && t.width > 3 && foreignClosers[strings.ToLower(s.word(t))] != 0 && s.tokens[i+1].first {
				return true
			}
		}
	}
	return false
}

// withoutClosers decides between winskel, l1 and an imp that has no loop or branch.
func withoutClosers(s *scanner) *parser {
	p := run(s, syntax.Winskel, true)
	if p.bodies == 0 {
		p.dialect = syntax.Imp
	}
	if p.errors == 0 && len(p.bangs) == 0 {
		return p
	}
	l1 := run(s, syntax.L1, true)
	if p.errors > 0 && !p.onlyLayoutErrors() {
		return likelier(p, l1)
	}
	if len(p.bangs) == 0 {
		return p
	}
	switch p.meaningOfBang() {
	case surelyContents:
		return l1
	case surelyNot:
		return p
	}
	if l1.errors > 0 && !l1.onlyLayoutErrors() {
		return p
	}
	switch p.guessOfBang() {
	case surelyContents:
		return l1
	case unclear:
		p.askForDialect()
	}
	return p
}

func (p *parser) onlyLayoutErrors() bool {
	return !slices.ContainsFunc(p.diagnostics, func(d syntax.Diagnostic) bool { return d.Severity == syntax.Error && d.Code != CodeIndentation })
}

// likelier chooses between p, which has failed, and the same file read as l1.
func likelier(p, l1 *parser) *parser {
	derefs := 0
	for i := range p.tokens {
		if t := &p.tokens[i]; t.kind == tBang && p.kindAt(i+1).isName() && (t.first || !p.kindAt(i-1).endsOperand()) {
			derefs++
		}
	}
	switch {
	case l1.onlyLayoutErrors() && (l1.bareReads == 0 || derefs > 0), derefs > l1.bareReads, l1.effects > 0 && l1.bareReads == 0 && l1.errors <= p.errors:
		return l1
	case slices.ContainsFunc(p.bangs, negatesNumber) && l1.errors <= p.errors:
		return l1
	}
	return p
}

func (p *parser) askForDialect() {
	bang := p.bangs[0]
	name := leftmost(bang.X)
	p.complain(syntax.Span{Start: bang.Start, End: name.End}, CodeAmbiguous, fmt.Sprintf("`!%s` means one thing in the %s dialect and another in l1", name.Text, p.dialect),
		fmt.Sprintf("in %s, this is `not (%s)`; in l1, `!%s` is the contents of %[3]s\nsay which with `--dialect %[1]s` or `--dialect l1`, or with a first line `// dialect: NAME`",
			p.dialect, p.text[bang.X.Extent().Start.Offset:bang.X.Extent().End.Offset], name.Text))
}

// refuseDerefs explains a file that mixes l1's "!l" with od or fi, which would otherwise
// be left with a puzzling type error.
func (p *parser) refuseDerefs() {
	if i := slices.IndexFunc(p.bangs, negatesNumber); i >= 0 && p.errors == 0 {
		bang := p.bangs[i]
		name := leftmost(bang.X)
		p.complain(syntax.Span{Start: bang.Start, End: name.End}, CodeForeign, "in a program with `od` or `fi`, `!` means `not`, which does not apply to a number",
			fmt.Sprintf("write `%s` without the `!`; or, for the l1 dialect, group bodies with parentheses and leave out `od` and `fi`", name.Text))
	}
}

// ignoredComments warns of comments that are meant as annotations, lest a program be
// verified against less than its author thinks.
func (p *parser) ignoredComments() {
	for _, c := range p.comments {
		rest, ok := strings.CutPrefix(strings.TrimLeft(p.text[c.Start.Offset:c.End.Offset], "/*(# \t"), "@")
		if !ok {
			continue
		}
		rest = strings.TrimSpace(rest)
		switch word := rest[:lengthOf(rest, startsName)]; keywords[word] {
		case tRequires, tEnsures, tInvariant, tDecreases, tAssert, tAssume:
			help := "only the k dialect has annotations in comments; write `{ P }`, `assert P`, or `invariant P` before a loop's `do`"
			if p.dialect == syntax.K {
				help = "an annotation starts with `//@`, with no space inside"
			}
			p.report(syntax.Diagnostic{Span: c, Severity: syntax.Warning, Code: CodeIgnored, Message: "this `" + word + "` is only a comment, and is not checked", Help: help})
		}
	}
}
