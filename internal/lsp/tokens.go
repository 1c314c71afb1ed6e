package lsp

import (
	"context"
	"errors"
	"slices"

	"go.lsp.dev/protocol"

	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

// parameter is the one class that the scanner cannot tell.
const parameter parse.Class = "parameter"

// classes are the protocol's token types, by their numbers in the legend.
var classes = []parse.Class{parse.Keyword, parse.Word, parameter, parse.Callee, parse.TypeName, parse.Number, parse.Operator, parse.Comment}

func legend() protocol.SemanticTokensLegend {
	return protocol.SemanticTokensLegend{
		TokenTypes: []string{"keyword", "variable", "parameter", "function", "type", "number", "operator", "comment"},
	}
}

// semanticTokens colours the text by its lexemes, and its names by the tree if there is one.
func (snap *snapshot) semanticTokens(context.Context, *protocol.SemanticTokensParams) *protocol.SemanticTokens {
	var lexemes []parse.Lexeme
	p, err := snap.checked()
	if bad, ok := errors.AsType[*syntax.InputError](err); ok {
		lexemes = parse.Lexemes(bad.Text, bad.Dialect)
	} else if err == nil {
		lexemes = parse.Lexemes(p.Text, p.Language.Dialect)
		classifyNames(p, lexemes)
	}

	l, tokens := snap.layout(), &protocol.SemanticTokens{}
	var last protocol.Position
	for _, lexeme := range lexemes {
		for n := lexeme.Start.Line; n <= min(lexeme.End.Line, len(l.lines)); n++ { // a token may not span lines
			start, end := l.position(syntax.Pos{Line: n}), l.endOfLine(n)
			if n == lexeme.Start.Line {
				start = l.position(lexeme.Start)
			}
			if n == lexeme.End.Line {
				end = l.position(lexeme.End)
			}
			if start == end {
				continue
			}
			if start.Line != last.Line {
				last.Character = 0
			}
			class := uint32(slices.Index(classes, lexeme.Class))
			tokens.Data = append(tokens.Data, start.Line-last.Line, start.Character-last.Character, end.Character-start.Character, class, 0)
			last = start
		}
	}
	return tokens
}

func classifyNames(p *syntax.Program, lexemes []parse.Lexeme) {
	for n := range nodes(p) {
		m, ok := mentionIn(p, n)
		if !ok {
			continue
		}
		// By its end, since "!l" starts with an operator.
		i, found := slices.BinarySearchFunc(lexemes, m.End.Offset, func(l parse.Lexeme, end int) int { return l.End.Offset - end })
		switch {
		case !found:
		case m.variable == nil:
			lexemes[i].Class = parse.Callee
		case m.variable.Kind == syntax.Parameter:
			lexemes[i].Class = parameter
		default:
			lexemes[i].Class = parse.Word
		}
	}
}
