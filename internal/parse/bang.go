package parse

import (
	"strings"
	"unicode/utf8"

	"github.com/hoare-imp/hoare/syntax"
)

// Whether "!x" negates x or reads it is settled on the tree in which it negates. An l1
// location holds an integer, and "not" takes a boolean, so types mostly tell.

type meaning int

const (
	unclear meaning = iota
	surelyNot
	surelyContents
)

// leftmost returns the name with which the operand of a "!x…" starts.
func leftmost(e syntax.Expr) (name *syntax.Name) {
	syntax.Inspect(e, func(n syntax.Node) bool {
		if name == nil {
			name, _ = n.(*syntax.Name)
		}
		return name == nil
	})
	return name
}

// evidentType returns the type that e has whatever its variables are, or "".
func evidentType(e syntax.Expr) syntax.Type {
	switch e := e.(type) {
	case *syntax.Number, *syntax.Index:
		return syntax.Int
	case *syntax.Truth, *syntax.Quantifier:
		return syntax.Bool
	case *syntax.Unary:
		return e.Op.Result()
	case *syntax.Binary:
		return e.Op.Result()
	}
	return ""
}

func negatesNumber(bang *syntax.Unary) bool { return evidentType(bang.X) == syntax.Int }

// usage gathers what a program's text shows of the types of its variables.
type usage struct {
	bangs  map[syntax.Expr]bool
	types  map[string]syntax.Type // of each name, by its first telling use
	copies []string               // the t of each "t := !x"
	vote   meaning                // from where a "!x" itself stands
}

// meaningOfBang returns the meaning of "!" under which alone the program can be well typed.
func (p *parser) meaningOfBang() meaning {
	u := usage{bangs: map[syntax.Expr]bool{}, types: map[string]syntax.Type{}}
	for _, bang := range p.bangs {
		if negatesNumber(bang) {
			return surelyContents
		}
		u.bangs[bang] = true
	}
	for _, f := range p.program.Functions {
		syntax.Inspect(f, u.visit)
	}
	for _, d := range append([]*syntax.Procedure{p.program.Main}, p.program.Procedures...) {
		u.are(syntax.Bool, d.Requires...)
		u.are(syntax.Bool, d.Ensures...)
		syntax.Inspect(d, u.visit)
	}
	for _, bang := range p.bangs {
		if name, ok := bang.X.(*syntax.Name); ok {
			u.cast(u.types[name.Text])
		}
	}
	for _, name := range u.copies {
		u.cast(u.types[name])
	}
	return u.vote
}

// cast notes that some "!x" has type t. One that is a number outweighs all others.
func (u *usage) cast(t syntax.Type) {
	switch t {
	case syntax.Int:
		u.vote = surelyContents
	case syntax.Bool:
		u.vote = max(u.vote, surelyNot)
	}
}

// are notes that the expressions stand where type t is needed.
func (u *usage) are(t syntax.Type, exprs ...syntax.Expr) {
	for _, e := range exprs {
		if name, ok := e.(*syntax.Name); ok && u.types[name.Text] == "" {
			u.types[name.Text] = t
		} else if u.bangs[e] && (t == syntax.Int || evidentType(e.(*syntax.Unary).X) == "") {
			u.cast(t)
		}
	}
}

// alike notes that x and y have one type.
func (u *usage) alike(x, y syntax.Expr) {
	if !u.bangs[y] {
		u.are(evidentType(y), x)
	} else if name, ok := x.(*syntax.Name); ok && evidentType(y.(*syntax.Unary).X) == "" {
		u.copies = append(u.copies, name.Text)
	}
}

func (u *usage) guard(e syntax.Expr) {
	if u.bangs[e] { // a name alone may be an integer
		u.are(syntax.Bool, e)
	}
}

func (u *usage) visit(n syntax.Node) bool {
	switch n := n.(type) {
	case *syntax.Binary:
		switch n.Op {
		case syntax.Eq, syntax.Ne:
			u.alike(n.X, n.Y)
			u.alike(n.Y, n.X)
		case syntax.And, syntax.Or, syntax.Implies, syntax.Iff:
			u.are(syntax.Bool, n.X, n.Y)
		default:
			u.are(syntax.Int, n.X, n.Y)
		}
	case *syntax.Unary:
		if !u.bangs[n] {
			u.are(n.Op.Result(), n.X)
		}
	case *syntax.Index:
		u.are(syntax.Int, n.Index)
	case *syntax.ArrayLit:
		u.are(syntax.Int, n.Elems...)
	case *syntax.Call:
		if b := syntax.Builtin(n.Name); b == syntax.Abs || b == syntax.Min || b == syntax.Max || b == syntax.Len {
			u.are(syntax.Int, n.Args...)
		}
	case *syntax.Conditional:
		u.are(syntax.Bool, n.Cond)
		u.alike(n.Then, n.Else)
		u.alike(n.Else, n.Then)
	case *syntax.Assign:
		for i, target := range n.Targets {
			u.alike(target, n.Values[i])
			if u.bangs[n.Values[i]] {
				u.are(evidentType(target), n.Values[i])
			}
		}
	case *syntax.If:
		u.guard(n.Guard)
	case *syntax.While:
		u.guard(n.Guard)
		u.are(syntax.Bool, n.Invariants...)
		u.are(syntax.Int, n.Decreases...)
	case *syntax.Assert:
		u.are(syntax.Bool, n.Cond)
	case *syntax.Assume:
		u.are(syntax.Bool, n.Cond)
	case *syntax.Step:
		u.are(syntax.Bool, n.Cond)
	}
	return true
}

// guessOfBang goes by names when both readings are well typed. Courses on l1 call their
// locations l, l1 or l'. A "!" before nothing but a whole word, or in the toggle
// "b := !b", negates a flag.
func (p *parser) guessOfBang() meaning {
	toggles := map[syntax.Expr]bool{}
	syntax.Inspect(p.program.Main, func(n syntax.Node) bool {
		if s, ok := n.(*syntax.Assign); ok && len(s.Values) == 1 {
			if bang, ok := s.Values[0].(*syntax.Unary); ok {
				target, _ := syntax.Target(s.Targets[0])
				name, ok := bang.X.(*syntax.Name)
				toggles[bang] = ok && name.Text == target.Text
			}
		}
		return true
	})
	locations, flags := 0, 0
	for _, bang := range p.bangs {
		name := leftmost(bang.X)
		if stem := strings.TrimRight(name.Text, "0123456789_'"); stem == "l" {
			locations++
		} else if bang.X == name && (toggles[bang] || utf8.RuneCountInString(stem) > 2) {
			flags++
		}
	}
	switch {
	case locations > 0 && flags == 0:
		return surelyContents
	case flags == len(p.bangs):
		return surelyNot
	}
	return unclear
}
