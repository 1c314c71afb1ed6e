// Package prooftree draws derivation trees, on a terminal and in LaTeX.
//
// A tree is plain data: judgements are strings in the notation of programs, with
// Unicode symbols where they help. [ASCII] and [Math] respell such a string.
//
// A real derivation is soon too large for any page. It is then cut, from the leaves
// down: whenever a subtree outgrows the page, its largest premise is replaced by a
// name, 𝒟₁, 𝒟₂ and so on, and is drawn afterwards under that name.
package prooftree

import (
	"strconv"
	"strings"
)

// A Node is one application of a rule. A Node with neither Rule nor Premises is a side
// condition, and is drawn without a bar.
type Node struct {
	Rule       string
	Conclusion string
	Premises   []*Node
}

func (n *Node) isSideCondition() bool { return n.Rule == "" && len(n.Premises) == 0 }

// Subscript returns name with n below the line, as in "σ₁₂".
func Subscript(name string, n int) string {
	return name + strings.Map(func(digit rune) rune { return digit - '0' + '₀' }, strconv.Itoa(n))
}

// parts is a queue of the sub-derivations that have been named but not yet drawn.
type parts struct {
	waiting []*Node
	named   int
}

// name gives n the next name.
func (p *parts) name(n *Node) string {
	p.waiting = append(p.waiting, n)
	p.named++
	return Subscript("𝒟", p.named)
}

// drain draws the waiting parts, and those that drawing them names in turn.
func (p *parts) drain(draw func(name string, n *Node)) {
	for len(p.waiting) > 0 {
		name, n := Subscript("𝒟", p.named-len(p.waiting)+1), p.waiting[0]
		p.waiting = p.waiting[1:]
		draw(name, n)
	}
}
