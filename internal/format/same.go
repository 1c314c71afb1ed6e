package format

import (
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// Same reports whether two programs have one dialect and one tree. It disregards
// positions, spellings, parentheses around expressions, and what the checker adds.
func Same(a, b *syntax.Program) bool {
	return a.Notation.Dialect == b.Notation.Dialect && slices.Equal(labels(a), labels(b))
}

// A label is all that a node holds but its children. It has their numbers, so that the
// labels in preorder determine the tree.
type label struct {
	kind, text string
	counts     [5]int
}

func labels(p *syntax.Program) (all []label) {
	inspect(p, func(n syntax.Node) bool {
		all = append(all, labelOf(n))
		return true
	})
	return all
}

func newLabel(kind, text string, counts ...int) label {
	l := label{kind: kind, text: text}
	copy(l.counts[:], counts)
	return l
}

func labelOf(n syntax.Node) label {
	switch n := n.(type) {
	case syntax.Expr:
		return exprLabel(n)
	case syntax.Stmt:
		return stmtLabel(n)
	case *syntax.Function:
		return newLabel("function", n.Name+params(n.Params), len(n.Decreases))
	case *syntax.Procedure:
		return newLabel("procedure", signature(n), len(n.Requires), len(n.Decreases), len(n.Body), len(n.Ensures), bit(n.Bodyless))
	}
	panic("format: unknown node")
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func exprLabel(e syntax.Expr) label {
	switch e := e.(type) {
	case *syntax.Number:
		return newLabel("number", e.Value.Text(16))
	case *syntax.Truth:
		return newLabel("truth", "", bit(e.Value))
	case *syntax.Name:
		return newLabel("name", e.Text)
	case *syntax.Unary:
		return newLabel("unary", string(e.Op))
	case *syntax.Binary:
		return newLabel("binary", string(e.Op))
	case *syntax.Conditional:
		return newLabel("conditional", "")
	case *syntax.Quantifier:
		return newLabel("quantifier", string(e.Op), len(e.Bound))
	case *syntax.Call:
		return newLabel("call", e.Name, len(e.Args))
	case *syntax.Index:
		return newLabel("index", "")
	case *syntax.Update:
		return newLabel("update", "")
	case *syntax.ArrayLit:
		return newLabel("array", "", len(e.Elems))
	case *syntax.Old:
		return newLabel("old", "")
	case *syntax.Star:
		return newLabel("star", "")
	case *syntax.Effect:
		return newLabel("effect", "", len(e.Body))
	}
	panic("format: unknown expression")
}

func stmtLabel(s syntax.Stmt) label {
	switch s := s.(type) {
	case *syntax.Skip:
		return newLabel("skip", "")
	case *syntax.Assign:
		return newLabel("assign", "", len(s.Targets), len(s.Values))
	case *syntax.Invoke:
		return newLabel("invoke", s.Name, len(s.Results), len(s.Args))
	case *syntax.Declare:
		return newLabel("declare", "", len(s.Names))
	case *syntax.If:
		return newLabel("if", "", len(s.Then), len(s.Else))
	case *syntax.While:
		return newLabel("while", "", len(s.Invariants), len(s.Decreases), len(s.Body))
	case *syntax.Assert:
		return newLabel("assert", "")
	case *syntax.Assume:
		return newLabel("assume", "")
	case *syntax.Step:
		return newLabel("step", "")
	case *syntax.Havoc:
		return newLabel("havoc", "", len(s.Names))
	case *syntax.Block:
		return newLabel("block", "", len(s.Body))
	case *syntax.Eval:
		return newLabel("eval", "")
	}
	panic("format: unknown statement")
}
