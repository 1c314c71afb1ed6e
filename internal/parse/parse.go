// Package parse reads the four dialects of IMP into one unchecked [syntax.Program].
//
// The scanner cuts the whole text into tokens, and maps every spelling of an operator or
// keyword to one kind. The parser is recursive descent over that slice, with precedence
// climbing for expressions. The dialects share expressions and declarations; they differ
// in how a body ends (stmt.go, body.go), and k and l1 add forms of their own (k.go, l1.go).
//
// Detection (detect.go) costs one parse, or two for l1. The first tokens tell k. An "od"
// or a "fi" tells imp. Anything else is read as winskel, and is imp if it has no body at
// all. What remains is whether "!x" means "not x" or, as in l1, the contents of x.
//
// After an error the parser abandons the statement, skips to the next, and goes on. It
// reports one error for each line. The limits below bound the depth of the tree, so that
// every later phase may recurse over it.
package parse

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hoare-imp/hoare/internal/source"
	"github.com/hoare-imp/hoare/syntax"
)

// The limits on a source file.
const (
	MaxSize    = 8 << 20 // bytes
	MaxNesting = 1000    // statements, brackets and operands inside one another
	MaxHeight  = 20_000  // levels of the tree; each operator of a + b + c adds one, as does each elif
	MaxDigits  = 100_000 // in a literal
	MaxChains  = 4       // chains of comparisons, each in a middle operand of the last

	maxErrors     = 20
	maxUnreported = 200 // further errors on those lines; recovering from each may read far ahead
)

// The codes of the parser's diagnostics.
const (
	CodeEncoding    syntax.Code = "encoding"          // the bytes are not text
	CodeCharacter   syntax.Code = "character"         // a character or a number that the language lacks
	CodeSyntax      syntax.Code = "syntax"            // something else was expected
	CodeUnclosed    syntax.Code = "unclosed"          // a missing od, fi, bracket or end of comment
	CodeUnmatched   syntax.Code = "unmatched"         // an od, fi, else or bracket that belongs to nothing
	CodeAssignment  syntax.Code = "assignment"        // "=" for ":=", or another malformed assignment
	CodeMisspelt    syntax.Code = "misspelt-keyword"  // a word that is nearly a keyword
	CodeForeign     syntax.Code = "foreign-syntax"    // a construct of another language or dialect
	CodeIndentation syntax.Code = "indentation"       // the layout says that a one-command body has more
	CodeAmbiguous   syntax.Code = "ambiguous-dialect" // two dialects read the file differently
	CodeDialect     syntax.Code = "unknown-dialect"   // there is no dialect of that name
	CodeIgnored     syntax.Code = "ignored-comment"   // a comment that looks like an annotation
	CodeLimit       syntax.Code = "limit"             // one of the limits above is exceeded
)

// Source decodes and parses a file. The program's Language is lang with the dialect
// filled in. Every error is a *[syntax.InputError].
func Source(file string, src []byte, lang syntax.Language) (*syntax.Program, error) {
	start := syntax.Pos{Line: 1, Column: 1}
	if len(src) > MaxSize {
		return nil, refusal(file, "", lang, start, CodeLimit, fmt.Sprintf("the file is larger than the limit of %d MiB", MaxSize>>20), "")
	}
	text, _, err := source.Decode(src)
	if bad, ok := errors.AsType[*source.DecodeError](err); ok {
		lastLine := bad.Before[strings.LastIndexByte(bad.Before, '\n')+1:]
		at := syntax.Pos{Offset: len(bad.Before), Line: 1 + strings.Count(bad.Before, "\n"), Column: 1 + utf8.RuneCountInString(lastLine)}
		return nil, refusal(file, bad.Before, lang, at, CodeEncoding, bad.Reason, "save the program as plain text in UTF-8")
	}
	p := read(text, lang.Dialect)
	slices.SortStableFunc(p.diagnostics, func(a, b syntax.Diagnostic) int { return a.Start.Offset - b.Start.Offset })
	if p.errors > 0 {
		return nil, &syntax.InputError{File: file, Text: text, Dialect: p.dialect, Diagnostics: p.diagnostics}
	}
	lang.Dialect, p.notation.Dialect = p.dialect, p.dialect
	prog := p.program
	prog.File, prog.Text, prog.Language, prog.Notation = file, text, lang, p.notation
	prog.Comments, prog.Warnings = p.comments, p.diagnostics
	return prog, nil
}

func refusal(file, text string, lang syntax.Language, at syntax.Pos, code syntax.Code, message, help string) error {
	return &syntax.InputError{File: file, Text: text, Dialect: cmp.Or(lang.Dialect, syntax.Imp), Diagnostics: []syntax.Diagnostic{
		{Span: syntax.Span{Start: at, End: at}, Severity: syntax.Error, Code: code, Message: message, Help: help},
	}}
}
