// Package closed decides TinyImp's judgement ∅; ∅ ⊢ s ok ⇝ W for a whole program.
//
// Under [syntax.UninitReject] the checker has already shown that no var is read before it
// is assigned. What remains is that every variable is declared, and to find W. A name
// that starts with a capital is a meta-variable, and needs no declaration.
package closed

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/hoare-imp/hoare/syntax"
)

// A Judgement says what a closed program surely writes. Both lists are sorted by name.
type Judgement struct {
	// Written is W itself. The rule for var takes each declared variable out of it.
	Written []*syntax.Var
	// WrittenInScope is W just before the scopes that reach the end of the file close.
	WrittenInScope []*syntax.Var
}

// Judge decides the judgement for p, which was checked under [syntax.UninitReject]. If it
// does not hold, the error is a [*syntax.InputError].
func Judge(p *syntax.Program) (Judgement, error) {
	var diagnostics []syntax.Diagnostic
	for _, procedure := range append(slices.Clip(p.Procedures), p.Main) {
		for _, v := range undeclared(procedure) {
			diagnostics = append(diagnostics, syntax.Diagnostic{
				Span: v.Decl, Severity: syntax.Error, Code: "undeclared",
				Message: fmt.Sprintf("`%s` is not declared", v.Name),
				Help:    fmt.Sprintf("declare it with `var %s ·` or, if it stands for any number, start its name with a capital", v.Name),
			})
		}
	}
	if len(diagnostics) > 0 {
		slices.SortStableFunc(diagnostics, func(a, b syntax.Diagnostic) int { return cmp.Compare(a.Start.Offset, b.Start.Offset) })
		return Judgement{}, &syntax.InputError{File: p.File, Text: p.Text, Dialect: p.Language.Dialect, Diagnostics: diagnostics}
	}

	w := set{}
	w.addWrites(p.Main.Body)
	var j Judgement
	for _, v := range p.Main.Outputs {
		if w[v] {
			j.WrittenInScope = append(j.WrittenInScope, v)
		}
	}
	maps.DeleteFunc(w, func(v *syntax.Var, _ bool) bool { return v.Kind == syntax.Local })
	j.Written = slices.SortedFunc(maps.Keys(w), func(a, b *syntax.Var) int { return cmp.Compare(a.Name, b.Name) })
	return j, nil
}

func undeclared(p *syntax.Procedure) []*syntax.Var {
	declared := set{} // k declares globals
	for _, s := range p.Body {
		if d, ok := s.(*syntax.Declare); ok {
			declared.add(d.Names...)
		}
	}
	return slices.DeleteFunc(slices.Clone(p.Vars), func(v *syntax.Var) bool {
		first, _ := utf8.DecodeRuneInString(v.Name)
		return v.Kind != syntax.Global && v.Kind != syntax.Own || declared[v] || unicode.IsUpper(first)
	})
}

type set map[*syntax.Var]bool

func (w set) add(names ...*syntax.Name) {
	for _, name := range names {
		w[name.Var] = true
	}
}

// addWrites adds what body surely writes: the union over a sequence, the intersection
// over the branches of an if, and nothing for a loop.
func (w set) addWrites(body []syntax.Stmt) {
	for _, s := range body {
		switch s := s.(type) {
		case *syntax.Assign:
			for _, target := range s.Targets {
				name, _ := syntax.Target(target)
				w.add(name)
			}
		case *syntax.Invoke:
			w.add(s.Results...)
		case *syntax.Havoc:
			w.add(s.Names...)
		case *syntax.Block:
			w.addWrites(s.Body)
		case *syntax.If:
			then, otherwise := set{}, set{}
			then.addWrites(s.Then)
			otherwise.addWrites(s.Else)
			maps.DeleteFunc(then, func(v *syntax.Var, _ bool) bool { return !otherwise[v] })
			maps.Copy(w, then)
		}
	}
}
