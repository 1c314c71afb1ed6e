package prooftree

import "slices"

const (
	mostPremises = 8 // beside one another
	mostLines    = 6 // of one judgement inside a tree
	nameLength   = 5 // columns that the name of a part takes
)

// A box is a subtree measured for the page.
type box struct {
	node          *Node
	lines         []string // the conclusion; nil if it is too long and will be given a name
	premises      []*box
	named         bool // the subtree is drawn elsewhere
	columns, rows int  // as drawn here
}

// Tree adds a derivation, in as many named parts as it takes to keep each within a page.
func (d *Document) Tree(root *Node) {
	boxes := map[*Node]*box{}
	d.part("", d.measure(root), boxes)
	d.parts.drain(func(name string, n *Node) { d.part(name+" = ", boxes[n], boxes) })
}

// measure lays out the tree n, and decides which of its subtrees to name.
func (d *Document) measure(n *Node) *box {
	room := d.page.columns - 2*nameLength
	b := &box{node: n, lines: wrap(n.Conclusion, max(room-length(n.Rule), room/2))}
	if len(b.lines) > mostLines {
		b.lines = nil
	}
	for _, premise := range n.Premises {
		p := d.measure(premise)
		if len(n.Premises) > mostPremises || p.rows+len(b.lines) > d.page.rows {
			p.cut()
		}
		b.premises = append(b.premises, p)
	}
	for b.resize(); b.columns > room && len(b.premises) > 0; b.resize() {
		widest := slices.MaxFunc(b.premises, func(p, q *box) int { return p.columns - q.columns })
		if widest.columns <= nameLength {
			break
		}
		widest.cut()
	}
	return b
}

func (b *box) cut() { b.named, b.columns, b.rows = true, nameLength, 1 }

func (b *box) resize() {
	b.columns, b.rows = -premiseGap, 0
	for _, p := range b.premises[:min(len(b.premises), mostPremises)] {
		b.columns += premiseGap + p.columns
		b.rows = max(b.rows, p.rows)
	}
	for _, line := range b.lines {
		b.columns = max(b.columns, length(line))
	}
	b.columns = max(b.columns, 1) + length(b.node.Rule)
	b.rows += max(len(b.lines), 1)
}

// A drawing is one part of a tree on its way to the page.
type drawing struct {
	*Document
	boxes map[*Node]*box // of the named parts
	long  []string       // definitions of the judgements that were too long to draw
}

func (d *Document) part(prefix string, b *box, boxes map[*Node]*box) {
	d.printf("\\par\\bigskip\\centerline{\\fit{\\linewidth}{$%s{}$%%\n", Math(prefix))
	g := drawing{Document: d, boxes: boxes}
	g.draw(b)
	d.printf("}}\\par\\bigskip\n")
	for _, definition := range g.long {
		d.Line(definition, "")
	}
}

func (g *drawing) draw(b *box) {
	if b.node.isSideCondition() {
		g.conclusion(b)
		return
	}
	g.printf("\\infer{%s}{%%\n", prose(b.node.Rule))
	g.premises(b.premises)
	g.printf("}{%%\n")
	g.conclusion(b)
	g.printf("}%%\n")
}

func (g *drawing) premises(premises []*box) {
	many := len(premises) > mostPremises
	for i, p := range premises {
		name := ""
		if p.named {
			name = g.parts.name(p.node)
			g.boxes[p.node] = p
		}
		if many && 0 < i && i < len(premises)-1 {
			continue
		}
		if i > 0 {
			g.printf(`\quad `)
		}
		if many && i > 0 {
			g.printf(`$\cdots$\quad `)
		}
		if p.named {
			g.judgement(name)
		} else {
			g.draw(p)
		}
	}
}

func (g *drawing) conclusion(b *box) {
	switch len(b.lines) {
	case 0:
		g.judgements++
		name := Subscript("𝒥", g.judgements)
		g.long = append(g.long, name+" ≡ "+b.node.Conclusion)
		g.judgement(name)
	case 1:
		g.judgement(b.lines[0])
	default:
		g.printf(`\lines{`)
		for _, line := range b.lines {
			g.judgement(line)
		}
		g.printf("}%%\n")
	}
}

func (g *drawing) judgement(text string) { g.printf("\\judgement{%s}%%\n", Math(text)) }
