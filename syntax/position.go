package syntax

// A Pos is a place in [Program.Text]. The zero Pos belongs to a node that was built
// rather than parsed.
type Pos struct {
	Offset int // in bytes, from 0
	Line   int // from 1
	Column int // in code points, from 1; a tab counts as one
}

// A Span is the text from Start up to, but not including, End.
type Span struct {
	Start, End Pos
}

// Extent returns s. Every node embeds a Span, and so is a [Node].
func (s Span) Extent() Span { return s }

// A Node is an expression, a statement or a declaration.
type Node interface {
	Extent() Span
}
