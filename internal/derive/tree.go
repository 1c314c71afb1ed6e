package derive

import (
	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/internal/derive/rules"
	"github.com/hoare-imp/hoare/internal/prooftree"
	"github.com/hoare-imp/hoare/syntax"
)

// longestCommand is how many statements of a sequence a judgement spells out.
const longestCommand = 12

// A Tree is the derivation for one procedure, lemma or main program.
type Tree struct {
	Title string // such as "procedure sort"
	Root  *prooftree.Node
}

// Trees returns the derivations as trees, that of the main program last.
func (p *Proof) Trees(n syntax.Notation) []Tree {
	var trees []Tree
	parts := p.parts
	for _, proc := range p.program.Procedures {
		tree := Tree{Title: "procedure " + proc.Name}
		if proc.Lemma {
			tree.Title = "lemma " + proc.Name
		}
		if proc.Bodyless {
			tree.Root = &prooftree.Node{Rule: "solver", Conclusion: implication(n, assertion.And(proc.Requires...), assertion.And(proc.Ensures...))}
		} else {
			tree.Root, parts = parts[0].tree(n), parts[1:]
		}
		trees = append(trees, tree)
	}
	return append(trees, Tree{Title: "main program", Root: parts[0].tree(n)})
}

type drafter struct {
	syntax.Notation
	implications map[*rules.Derivation][]rules.Implication
}

func (p part) tree(n syntax.Notation) *prooftree.Node {
	t := drafter{n, map[*rules.Derivation][]rules.Implication{}}
	for _, i := range p.implications {
		t.implications[i.Of] = append(t.implications[i.Of], i)
	}
	return t.node(p.derivation)
}

func implication(n syntax.Notation, p, q syntax.Expr) string {
	return n.Expr(assertion.Binary(p, syntax.Implies, q))
}

func (t drafter) node(d *rules.Derivation) *prooftree.Node {
	if d.Rule == rules.Sequence {
		return t.sequence(d.Premises)
	}
	node := t.judgement(d.Rule, d)
	var after []*prooftree.Node
	for _, i := range t.implications[d] {
		side := &prooftree.Node{Conclusion: implication(t.Notation, i.Hypothesis, i.Conclusion)}
		if d.Rule == rules.Consequence && i.Hypothesis == d.Premises[0].Post && i.Conclusion == d.Post {
			after = append(after, side)
		} else {
			node.Premises = append(node.Premises, side)
		}
	}
	for _, premise := range d.Premises {
		node.Premises = append(node.Premises, t.node(premise))
	}
	node.Premises = append(node.Premises, after...)
	return node
}

// sequence draws the textbook's rule, which has two premises, as often as it takes.
func (t drafter) sequence(parts []*rules.Derivation) *prooftree.Node {
	node := t.node(parts[len(parts)-1])
	for i := len(parts) - 2; i >= 0; i-- {
		rest := node
		node = t.judgement(rules.Sequence, parts[i:]...)
		node.Premises = []*prooftree.Node{t.node(parts[i]), rest}
	}
	return node
}

// judgement returns the triple for derivations that follow one another.
func (t drafter) judgement(rule rules.Rule, parts ...*rules.Derivation) *prooftree.Node {
	commands := commandsOf(parts[:min(len(parts), longestCommand+1)]...)
	text := t.Stmts(commands[:min(len(commands), longestCommand)]...)
	if len(commands) > longestCommand {
		text += "; …"
	}
	pre, post := t.Expr(parts[0].Pre), t.Expr(parts[len(parts)-1].Post)
	return &prooftree.Node{Rule: string(rule), Conclusion: "{" + pre + "} " + text + " {" + post + "}"}
}

// commandsOf returns the program that derivations are about: without annotations, and with
// the assignments to auxiliary variables.
func commandsOf(parts ...*rules.Derivation) (commands []syntax.Stmt) {
	for _, d := range parts {
		switch s := d.Stmt.(type) {
		case nil:
			commands = append(commands, commandsOf(d.Premises...)...)
		case *syntax.If:
			commands = append(commands, &syntax.If{Guard: s.Guard, Then: commandsOf(d.Premises[0]), Else: commandsOf(d.Premises[1])})
		case *syntax.While:
			loop := &syntax.While{Guard: s.Guard, Body: commandsOf(d.Premises[len(d.Premises)-1])}
			if before, test := rules.SplitGuard(s); len(before) > 0 {
				loop.Guard = &syntax.Effect{Body: append(commandsOf(d.Premises[0]), &syntax.Eval{X: test})}
			}
			commands = append(commands, loop)
		default:
			commands = append(commands, s)
		}
	}
	return commands
}
