package parse

import (
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// A Class is what a highlighter should take a piece of text for.
type Class string

// The classes.
const (
	Keyword  Class = "keyword"
	Word     Class = "name"
	Callee   Class = "function" // a name before "("
	TypeName Class = "type"
	Number   Class = "number"
	Operator Class = "operator"
	Comment  Class = "comment"
)

// A Lexeme is a token or a comment. Only a comment can span lines.
type Lexeme struct {
	syntax.Span
	Class Class
}

// Lexemes cuts decoded text into what is worth a colour, in source order. The text need not
// be a program, so a word such as "end", which may be a keyword or a name, is judged by its
// neighbours alone.
func Lexemes(text string, dialect syntax.Dialect) []Lexeme {
	s := scan(text, dialect == syntax.K)
	var lexemes []Lexeme
	for i := range s.tokens {
		if class := s.classAt(i); class != "" {
			lexemes = append(lexemes, Lexeme{s.tokens[i].span(), class})
		}
	}
	for _, c := range s.comments {
		lexemes = append(lexemes, Lexeme{c, Comment})
	}
	slices.SortFunc(lexemes, func(a, b Lexeme) int { return a.Start.Offset - b.Start.Offset })
	return lexemes
}

func (s *scanner) classAt(i int) Class {
	switch t := &s.tokens[i]; {
	case t.kind == tNumber:
		return Number
	case t.kind == tNote:
		return Keyword
	case t.kind < tBecomes: // punctuation
		return ""
	case t.symbol != 0:
		return Operator
	case !t.kind.isName():
		return Keyword
	case s.kindAt(i-1) == tColon || t.kind == tInt && s.kindAt(i+1).isName():
		return TypeName
	case t.kind != tName && !s.usedAsName(i):
		return Keyword
	case s.kindAt(i+1) == tLParen && !s.tokens[i+1].first:
		return Callee
	}
	return Word
}
