package smt

import (
	"math/big"
	"strings"
)

// A Sort is the type of a term. Its value is its name in SMT-LIB.
type Sort string

// The sorts.
const (
	Bool  Sort = "Bool"
	Int   Sort = "Int"
	Array Sort = "(Array Int Int)"
)

// An Op is the outermost operator of a term.
type Op uint8

// The operators. Those that a [Builder] offers beyond these are expressed by them.
const (
	OpTrue Op = iota
	OpFalse
	OpNumber // Number()
	OpConst  // an unknown, for the solver to choose
	OpVar    // a variable of a quantifier, or a parameter of a [Func]
	OpApply  // Func() applied to Args()
	OpNot
	OpAnd
	OpOr
	OpIte // never of sort Bool
	OpEq  // of integers, the second argument is 0
	OpLe  // the second argument is 0
	OpSum // Number() + Σ Coefficient(i) · Args()[i]
	OpMul
	OpDiv // Euclidean; unspecified for a zero divisor
	OpMod // likewise
	OpSelect
	OpStore
	OpFill   // the array whose every element is the one argument
	OpForall // the variables, then the body
)

// A Term is an immutable formula or value.
type Term struct {
	op      Op
	sort    Sort
	name    string
	number  *big.Int
	fn      *Func
	args    []*Term
	coefs   []*big.Int
	key     []*Term // what tells two constants of one name apart
	trigger *Term   // the pattern of a quantifier, if the solver is not to choose one

	hash   uint64  // of the structure alone
	height int     // greater than that of every argument
	size   int     // as a tree, up to maxSize
	free   []*Term // the variables that no quantifier inside binds
	ops    uint32  // a bit for each operator inside
}

const maxSize = 1 << 30

// Op returns the outermost operator.
func (t *Term) Op() Op { return t.op }

// Sort returns the type of t.
func (t *Term) Sort() Sort { return t.sort }

// Args returns the operands, which the caller must not change.
func (t *Term) Args() []*Term { return t.args }

// Name returns the name of a constant or variable.
func (t *Term) Name() string { return t.name }

// Number returns the value of a number or the constant part of a sum, which the caller
// must not change.
func (t *Term) Number() *big.Int { return t.number }

// Coefficient returns the factor of a sum's i-th argument, which the caller must not change.
func (t *Term) Coefficient(i int) *big.Int { return t.coefs[i] }

// Func returns the function that t applies, or nil.
func (t *Term) Func() *Func { return t.fn }

// Ground reports whether t has no free variable.
func (t *Term) Ground() bool { return len(t.free) == 0 }

// Contains reports whether op occurs anywhere in t.
func (t *Term) Contains(op Op) bool { return t.ops&(1<<op) != 0 }

// Size returns the number of nodes that t would have as a tree, up to about a billion.
func (t *Term) Size() int { return t.size }

// String returns t in SMT-LIB.
func (t *Term) String() string {
	var text strings.Builder
	NewScript(&text).closed(&text, t)
	return text.String()
}

// A Func is a function symbol. A solver knows nothing of it but its type, unless it is
// given to [Script.Define].
type Func struct {
	Name   string
	Params []*Term // variables
	Result Sort
	Body   *Term // over Params; nil if the function has no definition
}

// Walk calls visit once for each distinct subterm of the roots, a term before its
// arguments. It skips the arguments of a term for which visit returns false.
func Walk(visit func(*Term) bool, roots ...*Term) {
	seen := map[*Term]bool{}
	var walk func([]*Term)
	walk = func(terms []*Term) {
		for _, t := range terms {
			if !seen[t] {
				seen[t] = true
				if visit(t) {
					walk(t.args)
				}
			}
		}
	}
	walk(roots)
}
