package soundness

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// A story is a run of the main program that got to the postcondition with every claim true.
type story struct {
	refute.Case
	final interp.Store
}

// deny replaces the postcondition by claims that the stories did not happen:
//
//	not (old(x) = 2 and x = 5 and y = 0)
//
// A slip in the meaning of any statement rules out some real run, and so proves its denial,
// whether or not the program's own claims would have noticed. It returns how many it tried.
func (s solver) deny(ctx context.Context, p *syntax.Program, rules vcgen.Options, effort prove.Effort, stories []story) (int, error) {
	denying, main := *p, *p.Main
	denying.Main, main.Ensures = &main, nil
	var starts []string
	told := map[syntax.Node]story{}
	for _, story := range stories {
		start := equations(main.Inputs, story.Input, true)
		if text := p.Notation.Expr(start); !slices.Contains(starts, text) { // each denial is assumed for the next
			denial := &syntax.Unary{Op: syntax.Not, X: &syntax.Binary{Op: syntax.And, X: start, Y: equations(main.Outputs, story.final, false)}}
			starts, main.Ensures, told[denial] = append(starts, text), append(main.Ensures, denial), story
		}
	}
	a, err := s.begin(ctx, &denying, rules)
	if err != nil {
		return 0, err
	}
	denials := slices.DeleteFunc(a.obligations, func(o *vcgen.Obligation) bool { return o.Procedure != &main || o.Claim != syntax.ClaimPostcondition })
	if err := a.Prove(ctx, effort, denials); err != nil {
		return 0, err
	}
	for _, o := range denials {
		if a.Proof(o) != nil {
			return 0, fmt.Errorf("%s ends well, yet %s proves %s",
				strings.Join(refute.Replay(p, told[o.At].Case, false), " "), s.name, p.Notation.Expr(o.At.(syntax.Expr)))
		}
	}
	return len(denials), nil
}

// equations says that variables have, or had, their values in a store. It leaves out maps,
// which have no literals.
func equations(vars []*syntax.Var, store interp.Store, old bool) syntax.Expr {
	var all syntax.Expr = &syntax.Truth{Value: true}
	for _, v := range vars {
		var name syntax.Expr = &syntax.Name{Text: v.Name, Var: v}
		if old {
			name = &syntax.Old{X: name}
		}
		if value := store[v.Name]; value.Type() == v.Type && v.Type != syntax.Map {
			all = &syntax.Binary{Op: syntax.And, X: all, Y: &syntax.Binary{Op: syntax.Eq, X: name, Y: expression(value)}}
		}
	}
	return all
}

func expression(v interp.Value) syntax.Expr {
	switch v.Type() {
	case syntax.Bool:
		return &syntax.Truth{Value: v.IsTrue()}
	case syntax.Int:
		return &syntax.Number{Value: v.BigInt()}
	}
	array := &syntax.ArrayLit{}
	for _, element := range v.Elements() {
		array.Elems = append(array.Elems, expression(element))
	}
	return array
}
