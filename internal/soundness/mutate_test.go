package soundness

import (
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/syntax"
)

// A mutant is a program with one small change.
type mutant struct {
	name    string // of the original
	line    int    // there
	text    string
	dialect syntax.Dialect
	inProof bool // the change is to an invariant, a step, a measure or a lemma, so the runs stay the same
}

// confusions holds the operators that may be written for another.
var confusions = map[syntax.Op][]syntax.Op{
	syntax.Add: {syntax.Sub}, syntax.Sub: {syntax.Add}, syntax.Mul: {syntax.Add}, syntax.Pow: {syntax.Mul},
	syntax.Quo: {syntax.Div, syntax.Rem}, syntax.Div: {syntax.Quo, syntax.Mod},
	syntax.Rem: {syntax.Mod, syntax.Quo}, syntax.Mod: {syntax.Rem, syntax.Div},
	syntax.Lt: {syntax.Le, syntax.Ne}, syntax.Le: {syntax.Lt}, syntax.Gt: {syntax.Ge, syntax.Ne}, syntax.Ge: {syntax.Gt},
	syntax.Eq: {syntax.Ne}, syntax.Ne: {syntax.Eq},
	syntax.And: {syntax.Or}, syntax.Or: {syntax.And}, syntax.Implies: {syntax.Iff}, syntax.Iff: {syntax.Implies},
}

// A mutator changes a tree in place, prints it, and changes it back.
type mutator struct {
	program *syntax.Program
	proof   map[syntax.Node]bool
	mutants []mutant
}

func mutantsOf(p *syntax.Program) []mutant {
	m := &mutator{program: p, proof: map[syntax.Node]bool{}}
	for _, f := range p.Functions {
		inProof(m, f.Decreases...)
		syntax.Inspect(f, m.visit)
	}
	for _, proc := range append(slices.Clone(p.Procedures), p.Main) {
		syntax.Inspect(proc, m.visit)
	}
	return m.mutants
}

func inProof[N syntax.Node](m *mutator, nodes ...N) {
	for _, n := range nodes {
		syntax.Inspect(n, func(n syntax.Node) bool {
			m.proof[n] = true
			return true
		})
	}
}

func change[T any](m *mutator, at syntax.Node, place *T, to T) {
	was := *place
	*place = to
	text := format.Program(m.program)
	*place = was
	if !slices.ContainsFunc(m.mutants, func(known mutant) bool { return known.text == text }) {
		m.mutants = append(m.mutants, mutant{m.program.File, at.Extent().Start.Line, text, m.program.Language.Dialect, m.proof[at]})
	}
}

func (m *mutator) visit(n syntax.Node) bool {
	switch n := n.(type) {
	case *syntax.Procedure:
		if inProof(m, n.Decreases...); n.Lemma {
			inProof(m, n)
		}
		m.drop(n.Body)
	case *syntax.While:
		inProof(m, slices.Concat(n.Invariants, n.Decreases)...)
		m.negate(&n.Guard)
		m.drop(n.Body)
	case *syntax.If:
		m.negate(&n.Guard)
		m.drop(n.Then)
		m.drop(n.Else)
	case *syntax.Block:
		m.drop(n.Body)
	case *syntax.Step:
		inProof(m, n)
	case *syntax.Number:
		change(m, n, &n.Value, new(big.Int).Add(n.Value, big.NewInt(1)))
		change(m, n, &n.Value, new(big.Int).Sub(n.Value, big.NewInt(1)))
	case *syntax.Binary:
		for _, op := range confusions[n.Op] {
			if !n.Chained {
				change(m, n, &n.Op, op)
			}
		}
	}
	return true
}

func (m *mutator) negate(guard *syntax.Expr) {
	if _, free := (*guard).(*syntax.Star); !free {
		change(m, *guard, guard, syntax.Expr(&syntax.Unary{Op: syntax.Not, X: syntax.Condition(*guard)}))
	}
}

func (m *mutator) drop(body []syntax.Stmt) {
	for i, s := range body {
		switch s.(type) {
		case *syntax.Assign, *syntax.Invoke, *syntax.If, *syntax.Assume, *syntax.Havoc:
			change(m, s, &body[i], syntax.Stmt(&syntax.Skip{}))
		}
	}
}
