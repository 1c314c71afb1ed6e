package verify

import (
	"math/big"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// How the claim of an obligation is put to the user.

// formula returns the claim as an assertion, or nil if no assertion can say it.
func (j *job) formula(site syntax.Site) syntax.Expr {
	between := func(lo syntax.Expr, x syntax.Expr, op syntax.Op, hi syntax.Expr) syntax.Expr {
		return &syntax.Binary{
			Op: syntax.And, Chained: true,
			X: &syntax.Binary{Op: syntax.Le, X: lo, Y: x}, Y: &syntax.Binary{Op: op, X: x, Y: hi},
		}
	}
	at, _ := site.At.(syntax.Expr)
	if at != nil && syntax.HasEffect(at) {
		return nil
	}
	switch site.Claim {
	case syntax.ClaimDecreases, syntax.ClaimUninitialised:
		return nil
	case syntax.ClaimCallPrecondition:
		return site.Part
	case syntax.ClaimDivision:
		return syntax.Condition(at.(*syntax.Binary).Y)
	case syntax.ClaimIndex:
		e := at.(*syntax.Index)
		length := &syntax.Call{Name: string(syntax.Len), Builtin: syntax.Len, Args: []syntax.Expr{e.X}}
		return between(&syntax.Number{Value: new(big.Int)}, e.Index, syntax.Lt, length)
	case syntax.ClaimOverflow:
		least, greatest := j.program.Language.Range()
		return between(&syntax.Number{Value: least}, at, syntax.Le, &syntax.Number{Value: greatest})
	}
	return at
}

// wording returns the text of a claim, and what to mark for it.
func (j *job) wording(o *vcgen.Obligation) (string, syntax.Span) {
	span := o.At.Extent()
	switch at := o.At.(type) {
	case *syntax.Function:
		return at.Name + " terminates", at.NameSpan
	case *syntax.Procedure:
		return at.Name + " terminates", at.NameSpan
	case *syntax.While:
		if len(at.Decreases) == 0 {
			return "the loop terminates", syntax.Span{Start: span.Start, End: at.Guard.Extent().End}
		}
		span = spanOf(at.Decreases)
	}
	switch formula := j.formula(o.Site); {
	case o.Claim == syntax.ClaimDecreases:
		return j.list(o.Goals[0].Measure), span
	case o.Guessed: // a lemma with no body, proved as a whole
		return j.program.Notation.Expr(conjunction(o.Procedure.Ensures)), spanOf(o.Procedure.Ensures)
	case formula != nil:
		return j.program.Notation.Expr(formula), span
	}
	return j.program.Notation.Code(o.At.(syntax.Expr)), span
}

func (j *job) list(exprs []syntax.Expr) string {
	texts := make([]string, len(exprs))
	for i, e := range exprs {
		texts[i] = j.program.Notation.Expr(e)
	}
	return strings.Join(texts, ", ")
}

func spanOf(exprs []syntax.Expr) syntax.Span {
	return syntax.Span{Start: exprs[0].Extent().Start, End: exprs[len(exprs)-1].Extent().End}
}

func conjunction(exprs []syntax.Expr) syntax.Expr {
	if len(exprs) == 0 {
		return &syntax.Truth{Value: true}
	}
	all := exprs[0]
	for _, e := range exprs[1:] {
		all = &syntax.Binary{Op: syntax.And, X: all, Y: e}
	}
	return all
}
