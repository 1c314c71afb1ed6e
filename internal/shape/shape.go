// Package shape tells whether pieces of two checked programs say the same thing.
//
// The shape of a piece leaves out layout, spelling, dialect, and the aids to a proof:
// invariants, steps, measures and calls of lemmas. It takes in all that decides what the
// names mean: the type and kind of each variable, and the definition of each function that
// is called. So two expressions of one shape have one value in like states.
package shape

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// A Part is one node of a piece of code. The labels of the parts, in order, determine the
// shape. An assert or an assume is a single part.
type Part struct {
	Label string
	Node  syntax.Node
}

// A Table works out shapes, and remembers those of functions. Shapes from different tables
// can be compared. The zero Table is ready for use, by one goroutine at a time.
type Table struct {
	functions map[*syntax.Function]string
}

// Expr returns a string that two expressions share just if they have one shape.
func (t *Table) Expr(e syntax.Expr) string {
	w := walker{table: t}
	w.exprs(e)
	return w.digest()
}

// Function is like [Table.Expr], for the name and the definition of a function.
func (t *Table) Function(f *syntax.Function) string {
	if known, ok := t.functions[f]; ok {
		return known
	}
	group := []*syntax.Function{f}
	if len(f.Group) > 0 {
		group = slices.SortedFunc(slices.Values(f.Group), func(f, g *syntax.Function) int { return strings.Compare(f.Name, g.Name) })
	}
	if t.functions == nil {
		t.functions = map[*syntax.Function]string{}
	}
	for _, member := range group {
		t.functions[member] = "recursive"
	}
	w := walker{table: t}
	for _, member := range group {
		w.add(member, "function", member.Name, len(member.Params))
		for _, p := range member.Params {
			w.exprs(p.Name)
		}
		w.exprs(member.Body)
	}
	digest := w.digest()
	for _, member := range group {
		t.functions[member] = member.Name + " " + digest
	}
	return t.functions[f]
}

// Code returns the parts of a sequence of statements. Procedures are known by name alone.
func (t *Table) Code(body []syntax.Stmt) []Part {
	w := walker{table: t}
	w.statements(body)
	return w.parts
}

type walker struct {
	table *Table
	parts []Part
}

func (w *walker) add(n syntax.Node, label ...any) {
	w.parts = append(w.parts, Part{fmt.Sprintln(label...), n})
}

func (w *walker) digest() string {
	var b strings.Builder
	for _, p := range w.parts {
		b.WriteString(p.Label)
	}
	return fmt.Sprintf("%x", sha256.Sum256([]byte(b.String())))
}

func (w *walker) statements(body []syntax.Stmt) {
	for _, s := range body {
		w.statement(s)
	}
}

func (w *walker) nested(in syntax.Node, body []syntax.Stmt) {
	w.statements(body)
	w.add(in, "end")
}

func (w *walker) statement(s syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Assign:
		w.add(s, ":=", len(s.Targets))
		w.exprs(slices.Concat(s.Targets, s.Values)...)
	case *syntax.Invoke:
		if !s.Procedure.Lemma {
			w.add(s, "invoke", s.Name, len(s.Args))
			w.names(s, "results", s.Results)
			w.exprs(s.Args...)
		}
	case *syntax.Declare:
		w.names(s, "var", s.Names)
	case *syntax.Havoc:
		w.names(s, "havoc", s.Names)
	case *syntax.If:
		w.add(s, "if")
		w.exprs(s.Guard)
		w.nested(s, s.Then)
		w.nested(s, s.Else)
	case *syntax.While:
		w.add(s, "while")
		w.exprs(s.Guard)
		w.nested(s, s.Body)
	case *syntax.Assert:
		w.add(s, "assert", w.table.Expr(s.Cond))
	case *syntax.Assume:
		w.add(s, "assume", w.table.Expr(s.Cond))
	case *syntax.Block:
		if !slices.ContainsFunc(s.Body, declares) { // it only groups
			w.statements(s.Body)
			return
		}
		w.add(s, "scope")
		w.nested(s, s.Body)
	case *syntax.Eval:
		w.exprs(s.X)
	}
}

func declares(s syntax.Stmt) bool {
	_, ok := s.(*syntax.Declare)
	return ok
}

func (w *walker) names(in syntax.Node, label string, names []*syntax.Name) {
	w.add(in, label, len(names))
	for _, name := range names {
		w.exprs(name)
	}
}

func (w *walker) exprs(exprs ...syntax.Expr) {
	for _, e := range exprs {
		syntax.Inspect(e, w.visit)
	}
}

func (w *walker) visit(n syntax.Node) (descend bool) {
	switch e := n.(type) {
	case *syntax.Number:
		w.add(e, "number", e.Value.Text(16))
	case *syntax.Truth:
		w.add(e, "truth", e.Value)
	case *syntax.Name:
		w.add(e, "name", e.Var.Name, e.Var.Kind, e.Var.Type)
	case *syntax.Unary:
		w.add(e, "unary", e.Op)
	case *syntax.Binary:
		w.add(e, "binary", e.Op)
	case *syntax.Quantifier:
		w.add(e, e.Op, len(e.Bound))
	case *syntax.ArrayLit:
		w.add(e, "array", len(e.Elems))
	case *syntax.Call:
		callee := "built-in"
		if e.Function != nil {
			callee = w.table.Function(e.Function)
		}
		w.add(e, "call", e.Name, len(e.Args), callee)
	case *syntax.Effect:
		w.add(e, "effect", e.Type)
		w.nested(e, e.Body)
		return false
	default:
		w.add(e, fmt.Sprintf("%T", e))
	}
	return true
}
