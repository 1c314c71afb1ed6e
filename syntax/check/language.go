package check

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// The widths that [syntax.Language.Bits] may have. One bit could not hold the number 1.
const (
	minBits = 2
	maxBits = 4096
)

// wholeFile is the place of a diagnostic that concerns no part of the text.
var wholeFile = syntax.Span{Start: syntax.Pos{Line: 1, Column: 1}, End: syntax.Pos{Line: 1, Column: 1}}

// settleLanguage refuses design choices that make no sense for the program, and fills in
// the defaults of those that do.
func (c *checker) settleLanguage() {
	lang := &c.program.Language
	checkChoice(c, "--uninit", lang.Uninit, syntax.UninitReject, syntax.UninitCrash, syntax.UninitZero, syntax.UninitJunk)
	checkChoice(c, "--order", lang.Order, syntax.LeftToRight, syntax.RightToLeft)
	checkChoice(c, "--assign-result", lang.AssignResult, syntax.AssignSkip, syntax.AssignValue)
	checkChoice(c, "--overflow", lang.Overflow, syntax.OverflowError, syntax.OverflowWrap)

	lang.Uninit = cmp.Or(lang.Uninit, syntax.UninitReject)
	switch {
	case lang.Dialect == syntax.L1:
		lang.Order = cmp.Or(lang.Order, syntax.LeftToRight)
		lang.AssignResult = cmp.Or(lang.AssignResult, syntax.AssignSkip)
	case lang.Order != "":
		c.onlyInL1("--order")
	case lang.AssignResult != "":
		c.onlyInL1("--assign-result")
	case lang.FixedStore:
		c.onlyInL1("--fixed-store")
	}

	switch {
	case lang.Bits == 0 && lang.Overflow != "":
		c.errorf(wholeFile, codeOption, "--overflow needs --bits: unbounded integers never overflow").
			help("add a width, as in --bits 32")
	case lang.Bits == 0:
	case lang.Bits < minBits || lang.Bits > maxBits:
		c.errorf(wholeFile, codeOption, "--bits must be from %d to %d, not %d", minBits, maxBits, lang.Bits).
			help("leave it out for unbounded integers")
	default:
		lang.Overflow = cmp.Or(lang.Overflow, syntax.OverflowError)
	}
}

func checkChoice[C ~string](c *checker, flag string, choice C, choices ...C) {
	if choice != "" && !slices.Contains(choices, choice) {
		c.errorf(wholeFile, codeOption, "%s must be one of %v, not %q", flag, choices, choice)
	}
}

func (c *checker) onlyInL1(flag string) {
	c.errorf(wholeFile, codeOption, "%s applies only to the l1 dialect, and this file reads as %s", flag, c.program.Language.Dialect).
		help("leave %s out or, if the file is meant as l1, add --dialect l1", flag)
}

// checkWidths keeps out of statements the values that fixed-width integers could not
// hold, and for which no single operation could be said to overflow.
func (c *checker) checkWidths() {
	lang := c.program.Language
	if lang.Bits == 0 {
		return
	}
	_, greatest := lang.Range()
	for _, e := range c.executed {
		switch e := e.(type) {
		case *syntax.Call:
			if f := e.Function; f != nil && (f.Result == syntax.Array || f.Result == syntax.Map) {
				c.errorf(e, codeWidth, "under --bits a statement cannot call `%s`, which gives %s", f.Name, describe(f.Result)).
					help("functions are mathematical, so the elements might not fit in %d bits; compute them in a procedure", lang.Bits)
			}
		case *syntax.ArrayLit:
			if big.NewInt(int64(len(e.Elems))).Cmp(greatest) > 0 {
				c.errorf(e, codeWidth, "this array has %d elements, but a length of %d bits is at most %v", len(e.Elems), lang.Bits, greatest).
					help("shorten the array, or raise --bits")
			}
		}
	}
}
