package parse

import "github.com/hoare-imp/hoare/syntax"

// A kind is a class of tokens that mean the same, however they are spelt.
type kind uint8

const (
	tEOF     kind = iota
	tInvalid      // the scanner has reported it
	tNumber
	tNote    // the "//@" that opens a run of k annotations
	tNoteEnd // the end of that run
	tLParen
	tRParen
	tLBracket
	tRBracket
	tLBrace
	tRBrace
	tComma
	tSemicolon
	tColon
	tColons
	tDot
	tBecomes
	tLeadsTo // "->>"
	tBang

	tIff
	tImplies
	tEq
	tNe
	tLt
	tLe
	tGt
	tGe
	tAdd
	tSub
	tMul
	tQuo
	tRem
	tPow
	tOr
	tAnd
	tDiv
	tMod

	tNot
	tForall
	tExists
	tTrue
	tFalse
	tOld
	tSkip
	tVar
	tIf
	tThen
	tElif
	tElse
	tFi
	tWhile
	tDo
	tOd
	tInvariant
	tDecreases
	tAssert
	tAssume
	tHavoc
	tFunction
	tProcedure
	tLemma
	tReturns
	tRequires
	tEnsures

	// The rest are names, though all but the first are keywords in the right place.
	tName
	tDone
	tEnd
	tInv
	tVariant
	tInt
	kinds
)

func (k kind) isName() bool { return k >= tName }

// isInfix reports whether k is a binary operator.
func (k kind) isInfix() bool { return tIff <= k && k <= tMod }

// endsOperand reports whether an expression can end with k.
func (k kind) endsOperand() bool {
	return k.isName() || k == tNumber || k == tTrue || k == tFalse || k == tRParen || k == tRBracket || k == tBang
}

// awaitsOperand reports whether an expression must follow k.
func (k kind) awaitsOperand() bool {
	switch k {
	case tBecomes, tComma, tLBracket, tNot, tIf, tElif, tWhile, tAssert, tAssume, tInvariant, tDecreases, tRequires, tEnsures:
		return true
	}
	return k.isInfix()
}

var operators = [kinds]syntax.Op{
	tIff: syntax.Iff, tImplies: syntax.Implies, tOr: syntax.Or, tAnd: syntax.And,
	tEq: syntax.Eq, tNe: syntax.Ne, tLt: syntax.Lt, tLe: syntax.Le, tGt: syntax.Gt, tGe: syntax.Ge,
	tAdd: syntax.Add, tSub: syntax.Sub, tMul: syntax.Mul, tQuo: syntax.Quo, tRem: syntax.Rem,
	tDiv: syntax.Div, tMod: syntax.Mod, tPow: syntax.Pow,
	tNot: syntax.Not, tBang: syntax.Not, tForall: syntax.Forall, tExists: syntax.Exists,
}

var keywords = map[string]kind{
	"and": tAnd, "or": tOr, "not": tNot, "div": tDiv, "mod": tMod, "forall": tForall, "exists": tExists,
	"true": tTrue, "True": tTrue, "false": tFalse, "False": tFalse, "old": tOld,
	"skip": tSkip, "var": tVar, "assert": tAssert, "assume": tAssume, "havoc": tHavoc,
	"if": tIf, "then": tThen, "elif": tElif, "else": tElse, "fi": tFi,
	"while": tWhile, "invariant": tInvariant, "decreases": tDecreases, "do": tDo, "od": tOd,
	"function": tFunction, "procedure": tProcedure, "lemma": tLemma,
	"returns": tReturns, "requires": tRequires, "ensures": tEnsures,
	"done": tDone, "end": tEnd, "inv": tInv, "variant": tVariant, "int": tInt,
}

// A symbol is a token that is neither a word nor a number.
type symbol struct {
	text string
	kind kind
	as   string // the spelling to print, if text is only a look-alike of it
}

// symbols has the longer of two symbols first where one begins the other.
var symbols = []symbol{
	{"(", tLParen, ""}, {")", tRParen, ""}, {"[", tLBracket, ""}, {"]", tRBracket, ""}, {"{", tLBrace, ""}, {"}", tRBrace, ""},
	{",", tComma, ""}, {";", tSemicolon, ""}, {":=", tBecomes, ""}, {"≔", tBecomes, ""}, {"::", tColons, ""}, {":", tColon, ""},
	{".", tDot, ""}, {"·", tDot, ""}, {"⋅", tDot, "·"}, {"∙", tDot, "·"}, {"•", tDot, "·"},
	{"->>", tLeadsTo, ""},
	{"<==>", tIff, ""}, {"<=>", tIff, ""}, {"<->", tIff, ""}, {"⇔", tIff, ""}, {"↔", tIff, ""}, {"⟺", tIff, "⇔"}, {"⟷", tIff, "↔"},
	{"==>", tImplies, ""}, {"=>", tImplies, ""}, {"->", tImplies, ""}, {"⇒", tImplies, ""}, {"→", tImplies, ""},
	{"⟹", tImplies, "⇒"}, {"⟶", tImplies, "→"}, {"−>", tImplies, "->"}, {"–>", tImplies, "->"},
	{"||", tOr, ""}, {`\/`, tOr, ""}, {"∨", tOr, ""}, {"&&", tAnd, ""}, {`/\`, tAnd, ""}, {"∧", tAnd, ""},
	{"==", tEq, ""}, {"=", tEq, ""}, {"!=", tNe, ""}, {"<>", tNe, ""}, {"≠", tNe, ""},
	{"<=", tLe, ""}, {"≤", tLe, ""}, {"⩽", tLe, "≤"}, {"≦", tLe, "≤"}, {"<", tLt, ""},
	{">=", tGe, ""}, {"≥", tGe, ""}, {"⩾", tGe, "≥"}, {"≧", tGe, "≥"}, {">", tGt, ""},
	{"!", tBang, ""}, {"~", tNot, ""}, {"¬", tNot, ""}, {"∀", tForall, ""}, {"∃", tExists, ""},
	{"+", tAdd, ""}, {"-", tSub, ""}, {"−", tSub, ""},
	{"‐", tSub, "-"}, {"‑", tSub, "-"}, {"‒", tSub, "-"}, {"–", tSub, "-"}, {"—", tSub, "-"}, {"﹣", tSub, "-"}, {"－", tSub, "-"},
	{"*", tMul, ""}, {"×", tMul, ""}, {"∗", tMul, "*"}, {"/", tQuo, ""}, {"%", tRem, ""}, {"^", tPow, ""},
}

// symbolsAt gives the indices in symbols of those that begin with a byte.
var symbolsAt = func() (at [256][]uint8) {
	for i, s := range symbols {
		at[s.text[0]] = append(at[s.text[0]], uint8(i))
	}
	return at
}()

// A token is small and has no pointers, since a file's tokens are all kept at once.
// None spans a line end.
type token struct {
	start, end   int32
	line, column int32
	width        int32 // in code points
	kind         kind
	symbol       uint8 // 1 + its index in symbols, or 0
	first        bool  // no token precedes it on its line
	fancy        bool  // a word that [Name] may change
}

func (t *token) pos() syntax.Pos {
	return syntax.Pos{Offset: int(t.start), Line: int(t.line), Column: int(t.column)}
}

func (t *token) endPos() syntax.Pos {
	return syntax.Pos{Offset: int(t.end), Line: int(t.line), Column: int(t.column + t.width)}
}

func (t *token) span() syntax.Span { return syntax.Span{Start: t.pos(), End: t.endPos()} }
