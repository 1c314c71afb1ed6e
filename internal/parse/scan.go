package parse

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/hoare-imp/hoare/syntax"
)

// A scanner holds a text and, once scan has returned it, the tokens, which end with tEOF.
type scanner struct {
	text     string
	tokens   []token
	comments []syntax.Span
	faults   []syntax.Diagnostic

	at       syntax.Pos
	lastLine int32 // of the last token
	capitals []int // the tokens that are keywords but for their capitals
	flat     bool  // "(* *)" comments have been seen not to nest

	notes     bool // "//@" and "/*@" open annotations, as in k
	inNote    bool // a tNote awaits its tNoteEnd
	noteLine  int  // the line of the last "//@"
	blockNote bool // a "/*@" awaits its "*/"
}

func scan(text string, notes bool) *scanner {
	s := &scanner{text: text, notes: notes, at: syntax.Pos{Line: 1, Column: 1}, tokens: make([]token, 0, min(len(text)/2, 1<<20)+1)}
	for s.at.Offset < len(text) && len(s.faults) <= maxErrors {
		s.step()
	}
	if s.blockNote {
		s.fault(0, CodeUnclosed, "an annotation that opens with `/*@` is never closed", "close it with `*/`")
	}
	s.endNote()
	s.mark(tEOF)
	s.foldKeywords(s.capitals)
	return s
}

func (s *scanner) step() {
	rest := s.text[s.at.Offset:]
	r, size := rune(rest[0]), 1
	if r >= utf8.RuneSelf {
		r, size = utf8.DecodeRuneInString(rest)
	}
	switch {
	case r == ' ':
		s.at.Offset++
		s.at.Column++
	case startsName(r):
		s.name(rest)
	case isDigit(r):
		s.number(rest)
	case unicode.IsSpace(r) || isInvisible(r) || r == '\x1A' && len(rest) == 1: // DOS ends files so
		s.skip(size)
	case (r == '/' || r == '#' || r == '(' || r == '*') && s.comment(rest):
	case !s.symbol(rest):
		s.stray(r, size)
	}
}

// skip moves over n bytes.
func (s *scanner) skip(n int) {
	for _, r := range s.text[s.at.Offset : s.at.Offset+n] {
		if s.at.Column++; r == '\n' {
			s.at.Line, s.at.Column = s.at.Line+1, 1
		}
	}
	s.at.Offset += n
}

// emit makes a token of the next n bytes.
func (s *scanner) emit(k kind, n int) *token {
	if s.inNote && !s.blockNote && s.at.Line != s.noteLine {
		s.endNote()
	}
	t := token{kind: k, start: int32(s.at.Offset), end: int32(s.at.Offset + n), line: int32(s.at.Line), column: int32(s.at.Column), width: 1}
	if n != 1 {
		t.width = int32(utf8.RuneCountInString(s.text[t.start:t.end]))
	}
	t.first, s.lastLine = t.line != s.lastLine, t.line
	s.at = t.endPos()
	if n := len(s.tokens); n == cap(s.tokens) { // append would grow a large slice by only a quarter
		s.tokens = slices.Grow(s.tokens, min(n, len(s.text)-s.at.Offset+2))
	}
	s.tokens = append(s.tokens, t)
	return &s.tokens[len(s.tokens)-1]
}

// mark adds an empty token just after the last one.
func (s *scanner) mark(k kind) {
	t := token{kind: k, line: 1, column: 1, first: true}
	if n := len(s.tokens); n > 0 {
		last := s.tokens[n-1]
		t.start, t.end, t.line, t.column = last.end, last.end, last.line, last.column+last.width
	}
	s.tokens = append(s.tokens, t)
}

func (s *scanner) fault(n int, code syntax.Code, message, help string) {
	t := s.emit(tInvalid, n)
	if last := len(s.faults) - 1; last < 0 || s.faults[last].Start.Line != int(t.line) {
		s.faults = append(s.faults, syntax.Diagnostic{Span: t.span(), Severity: syntax.Error, Code: code, Message: message, Help: help})
	}
}

func (s *scanner) kindAt(i int) kind {
	if i < 0 || i >= len(s.tokens) {
		return tEOF
	}
	return s.tokens[i].kind
}

// word returns a token's text, normalised if it is a word.
func (s *scanner) word(t *token) string {
	if t.fancy {
		return Name(s.text[t.start:t.end])
	}
	return s.text[t.start:t.end]
}

// lengthOf returns the length of the prefix of text whose characters all satisfy f.
func lengthOf(text string, f func(rune) bool) int {
	for i, r := range text {
		if !f(r) {
			return i
		}
	}
	return len(text)
}

func (s *scanner) name(rest string) {
	t := s.emit(tName, lengthOf(rest, continuesName))
	t.fancy = t.width != t.end-t.start
	word := s.word(t)
	if len(word) == 1 {
		return
	}
	if k, ok := keywords[word]; ok {
		t.kind = k
	} else if capitalised(word) != tName {
		s.capitals = append(s.capitals, len(s.tokens)-1)
	}
}

func (s *scanner) number(rest string) {
	n := lengthOf(rest, isDigit)
	tail := rest[n : n+lengthOf(rest[n:], continuesName)]
	switch word := Name(tail); {
	case n > MaxDigits:
		s.fault(n, CodeLimit, fmt.Sprintf("this number has more digits than the limit of %d", MaxDigits), "")
	case len(rest) > n+1 && rest[n] == '.' && isDigit(rune(rest[n+1])):
		s.fault(n+1+lengthOf(rest[n+1:], isDigit), CodeCharacter, "there are no fractions: every number is an integer", "")
	case word == "" || keywords[word] != 0 && !keywords[word].isName():
		s.emit(tNumber, n)
	case isDigit(rune(word[0])) || word[0] == '_' || word[0] == '\'' || rest[:n] == "0" || n+len(tail) > 40:
		s.fault(n+len(tail), CodeCharacter, "a number is written with the digits 0 to 9 and nothing between them", "")
	default:
		s.fault(n+len(tail), CodeCharacter, fmt.Sprintf("`%s%s` is neither a number nor a name", rest[:n], word),
			fmt.Sprintf("for a product, write `%s * %s`", rest[:n], word))
	}
}

func (s *scanner) symbol(rest string) bool {
	switch {
	case rest[0] == ';' && s.kindAt(len(s.tokens)-1) == tSemicolon: // one says as much as many
		s.skip(1)
		return true
	case strings.HasPrefix(rest, "!==>"):
		s.emit(tBang, 1)
		return true
	case strings.HasPrefix(rest, "!=="):
		s.fault(3, CodeForeign, "`!==` is not an operator", "write `a != b` for an inequality, or `a! == b` to compare a factorial")
		return true
	case len(rest) > 3 && rest[:3] == "-- " && startsName(rune(rest[3])):
		s.fault(lineLength(rest), CodeForeign, "`--` does not start a comment", "write `//` for a comment, or `- -` to subtract a negation")
		return true
	}
	for _, i := range symbolsAt[rest[0]] {
		if sym := &symbols[i]; strings.HasPrefix(rest, sym.text) {
			s.emit(sym.kind, len(sym.text)).symbol = i + 1
			return true
		}
	}
	return false
}

func lineLength(text string) int {
	if n := strings.IndexByte(text, '\n'); n >= 0 {
		return n
	}
	return len(text)
}

// comment moves over a comment, or a delimiter of an annotation, if rest starts with one.
func (s *scanner) comment(rest string) bool {
	n := 0
	switch {
	case s.blockNote && strings.HasPrefix(rest, "*/"):
		s.blockNote, s.noteLine = false, 0
		s.skip(2)
		return true
	case s.notes && (strings.HasPrefix(rest, "//@") || strings.HasPrefix(rest, "/*@")):
		s.startNote(rest[1] == '*')
		return true
	case rest[0] == '#' || strings.HasPrefix(rest, "//"):
		n = lineLength(rest)
	case strings.HasPrefix(rest, "/*"):
		n = closing(rest, "*/")
	case strings.HasPrefix(rest, "(*") && !strings.HasPrefix(rest, "(*)"):
		n = s.nested(rest)
	default:
		return false
	}
	if n < 0 {
		closer := strings.NewReplacer("/*", "*/", "(*", "*)").Replace(rest[:2])
		s.fault(2, CodeUnclosed, "this comment is never closed", "end it with `"+closer+"`")
		s.skip(len(rest) - 2)
		return true
	}
	start := s.at
	s.skip(n)
	s.comments = append(s.comments, syntax.Span{Start: start, End: s.at})
	return true
}

// closing returns the length of a comment that ends at the first closer, or -1.
func closing(rest, closer string) int {
	if i := strings.Index(rest[2:], closer); i >= 0 {
		return i + 4
	}
	return -1
}

// nested returns the length of a "(* *)" comment, or -1. Such comments nest, as in ML,
// unless they would then be left open, as in Pascal.
func (s *scanner) nested(rest string) int {
	for i, depth := 0, 0; !s.flat && i+1 < len(rest); i++ {
		switch {
		case strings.HasPrefix(rest[i:], "(*)"):
			i += 2
		case rest[i:i+2] == "(*":
			i, depth = i+1, depth+1
		case rest[i:i+2] == "*)":
			if i, depth = i+1, depth-1; depth == 0 {
				return i + 1
			}
		}
	}
	s.flat = true
	return closing(rest, "*)")
}

func (s *scanner) startNote(block bool) {
	if s.inNote {
		s.skip(len("//@"))
	} else {
		s.emit(tNote, len("//@"))
	}
	s.inNote, s.noteLine, s.blockNote = true, s.at.Line, s.blockNote || block
}

func (s *scanner) endNote() {
	if s.inNote {
		s.inNote = false
		s.mark(tNoteEnd)
	}
}

var strayHelp = map[rune]string{
	'&': "write `and` or `&&`", '|': "write `or` or `||`; for an absolute value `abs(x)`, and for a length `len(a)`",
	'?': "write `if c then a else b`", '÷': "write `/` or `div`", '←': "write `:=` to assign", '↦': "write `a[i := v]`",
	'"': "there are no strings", '“': "there are no strings", '\'': "a prime stands at the end of a name; there are no strings",
	'\\': "write operators as words or symbols, such as `forall`, `and` and `old(x)`, with no backslash",
	'∈':  "quantifiers range over all integers: write `forall i. 0 <= i < n ==> P`",
	'∑':  "define the sum as a recursive `function`", '∏': "define the product as a recursive `function`",
	'…': "write the range with a quantifier, or the sum as a recursive `function`", '`': "leave out the backquotes",
	'⊤': "write `true`", '⊥': "write `false`", '≡': "write `=` or `<==>`",
	utf8.RuneError: "a character was lost when the file was converted or copied; type it again",
}

var colourCode = regexp.MustCompile(`^\x1b\[[0-9;]*m`)

// stray reports a character that starts no token.
func (s *scanner) stray(r rune, size int) {
	if s.blockNote && r == '@' { // the margin of a block of annotations
		s.skip(size)
		return
	}
	message, help := fmt.Sprintf("`%c` is not part of the language", r), strayHelp[r]
	plain := norm.NFKC.String(string(r))
	previous, _ := utf8.DecodeLastRuneInString(s.text[:s.at.Offset])
	switch {
	case r == '\x1b' && colourCode.MatchString(s.text[s.at.Offset:]):
		size = len(colourCode.FindString(s.text[s.at.Offset:]))
		message, help = "this is a terminal's colour code", "save the program as plain text, with no colours"
	case !unicode.IsGraphic(r) || unicode.IsMark(r):
		message, help = fmt.Sprintf("the invisible character %U is not part of the language", r), "delete it"
	case r >= utf8.RuneSelf && (previous == 'â' || previous == 'Ã' || previous == 'Â'):
		help = "this looks like UTF-8 that was once read as Windows-1252; type the symbol again"
	case isSuperscript(r):
		help = "write a power with `^`, as in `x^" + plain + "`"
	case help == "" && plain != string(r) && len(plain) == 1:
		message, help = fmt.Sprintf("`%c` (%U) only looks like `%s`", r, r, plain), "write `"+plain+"`"
	}
	s.fault(size, CodeCharacter, message, help)
}
