package syntax

import "math/big"

// A Dialect is one concrete syntax of IMP.
type Dialect string

// The dialects.
const (
	Imp     Dialect = "imp"     // TinyImp: if … fi, while … od, var
	Winskel Dialect = "winskel" // a body is one command, and parentheses group
	K       Dialect = "k"       // the K framework's C-like IMP
	L1      Dialect = "l1"      // everything is an expression, and !l reads a location
)

// Uninit is the meaning of reading a var that has not been assigned.
type Uninit string

// The meanings of an unassigned var.
const (
	UninitReject Uninit = "reject" // the checker refuses a program that might read one
	UninitCrash  Uninit = "crash"  // reading one is a run-time error
	UninitZero   Uninit = "zero"   // a var starts at 0, false, [] or {_: 0}
	UninitJunk   Uninit = "junk"   // a var starts at a freely chosen value
)

// Order is the order in which l1 evaluates the operands of a binary operator. The
// operators that short-circuit always start on the left.
type Order string

// The orders of evaluation.
const (
	LeftToRight Order = "left"
	RightToLeft Order = "right"
)

// AssignResult is what an l1 assignment evaluates to.
type AssignResult string

// The results of an assignment.
const (
	AssignSkip  AssignResult = "skip"
	AssignValue AssignResult = "value" // and ";" then drops any value
)

// Overflow is what happens when arithmetic leaves the range of [Language.Bits].
type Overflow string

// The treatments of overflow.
const (
	OverflowError Overflow = "error"
	OverflowWrap  Overflow = "wrap"
)

// Language fixes the design choices on which courses differ. In every field the zero
// value asks for the default: the dialect is detected, integers are unbounded, and of
// the other choices the first one listed applies. In a checked [Program] the defaults
// have been filled in.
type Language struct {
	Dialect      Dialect
	Uninit       Uninit
	Order        Order        // l1 only
	AssignResult AssignResult // l1 only

	// FixedStore makes it an error for l1 to assign to a location outside the store.
	// Every location that the program names is then an input.
	FixedStore bool

	// Bits, if not 0, is the width of every integer that a variable holds, of the
	// elements of arrays and maps, and of an array's length. In a statement, each
	// literal (with its minus sign, if it has one) and the result of each operator and
	// function is subject to Overflow. Annotations and function bodies stay mathematical.
	Bits     int
	Overflow Overflow
}

// Range returns the least and the greatest integer of l.Bits bits, which must be
// positive.
func (l Language) Range() (least, greatest *big.Int) {
	half := new(big.Int).Lsh(big.NewInt(1), uint(l.Bits-1))
	return new(big.Int).Neg(half), half.Sub(half, big.NewInt(1))
}
