// Package format lays programs out on several lines.
//
// The tree is walked in source order, and each line is anchored to the place in the source
// from which it comes. Before a line is written, the comments before its anchor are: at the
// end of the last line if they followed code, else on lines of their own. Expressions come
// from [syntax.Notation], and long annotations are broken before their loosest operators.
//
// [Source] trusts none of this. It parses what it has written, and gives it out only if
// the dialect, the tree and the comments are the same.
package format

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

// Source returns the file in canonical layout, with "\n" line ends, and the program as it
// was parsed. The file need not pass the checker. An empty dialect is detected.
func Source(file string, src []byte, dialect syntax.Dialect) (string, *syntax.Program, error) {
	lang := syntax.Language{Dialect: dialect}
	original, err := parse.Source(file, src, lang)
	if err != nil {
		return "", nil, err
	}
	text, err := settle(original, lang)
	if errors.Is(err, errUnsure) && original.Notation.Spelling[syntax.Not] == "!" {
		// Where the file has "not x" too, "!x" in its place may look like l1.
		worded := *original
		worded.Notation.Spelling = maps.Clone(original.Notation.Spelling)
		worded.Notation.Spelling[syntax.Not] = string(syntax.Not)
		text, err = settle(&worded, lang)
	}
	if errors.Is(err, errUnsure) {
		err = fmt.Errorf("%s: %w\nname its dialect in a first line `// dialect: %s`", file, err, original.Language.Dialect)
	}
	return text, original, err
}

var errUnsure = errors.New("no layout was found that surely keeps the meaning")

// settle lays p out until the text stays the same, for a comment whose parentheses have
// gone may move once more.
func settle(p *syntax.Program, lang syntax.Language) (string, error) {
	const passes = 4
	current := p
	for range passes {
		text := layOut(current)
		if text == current.Text {
			return text, nil
		}
		var err error
		current, err = parse.Source(p.File, []byte(text), lang)
		if bad, ok := errors.AsType[*syntax.InputError](err); ok && bad.Diagnostics[0].Code == parse.CodeLimit {
			return "", beyond(p, bad.Diagnostics[0])
		}
		if err != nil || !Same(p, current) || !slices.Equal(commentsOf(p), commentsOf(current)) {
			break
		}
	}
	return "", errUnsure
}

// beyond refuses a program whose layout, with its spaces and parentheses, would pass a limit.
func beyond(p *syntax.Program, limit syntax.Diagnostic) error {
	start := syntax.Pos{Line: 1, Column: 1}
	return &syntax.InputError{File: p.File, Text: p.Text, Dialect: p.Language.Dialect, Diagnostics: []syntax.Diagnostic{{
		Span: syntax.Span{Start: start, End: start}, Severity: syntax.Error, Code: parse.CodeLimit,
		Message: "once laid out, " + limit.Message,
	}}}
}

// Program returns a tree in canonical layout and in its Notation, without comments. The
// tree need be neither parsed nor checked, and its positions are ignored.
func Program(p *syntax.Program) string {
	w := &writer{Notation: p.Notation}
	w.program(p)
	return w.String()
}

func layOut(p *syntax.Program) string {
	defer respell(p)()
	w := &writer{Notation: p.Notation, source: p.Text, comments: p.Comments}
	w.program(p)
	return w.String()
}

// respell gives each name the subscripts and primes that it has in the source, until undo.
func respell(p *syntax.Program) (undo func()) {
	var changed []*syntax.Name
	inspect(p, func(n syntax.Node) bool {
		if name, ok := n.(*syntax.Name); ok {
			written := strings.TrimPrefix(p.Text[name.Start.Offset:name.End.Offset], "!")
			if strings.ContainsAny(written, "₀₁₂₃₄₅₆₇₈₉′") && parse.Name(written) == name.Text {
				name.Text, changed = written, append(changed, name)
			}
		}
		return true
	})
	return func() {
		for _, name := range changed {
			name.Text = parse.Name(name.Text)
		}
	}
}

func inspect(p *syntax.Program, visit func(syntax.Node) bool) {
	for _, f := range p.Functions {
		syntax.Inspect(f, visit)
	}
	for _, d := range p.Procedures {
		syntax.Inspect(d, visit)
	}
	syntax.Inspect(p.Main, visit)
}

func commentsOf(p *syntax.Program) []string {
	texts := make([]string, len(p.Comments))
	for i, c := range p.Comments {
		texts[i] = strings.TrimSpace(p.Text[c.Start.Offset:c.End.Offset])
	}
	return texts
}
