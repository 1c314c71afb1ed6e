package syntax

import "cmp"

// A Notation is a way to spell programs. The zero Notation is the imp dialect in ASCII.
type Notation struct {
	Dialect  Dialect
	Spelling map[Op]string // operators that are not spelt in the plain way

	Assign   string // "≔", if it stands for ":="
	Binder   string // "::", "·" or ",", if it stands for the "." after quantified variables
	Scope    string // "·" or ".", if it stands for the ";" after the names of a var
	Capitals bool   // the truth values are True and False
}

// kindred gives, for a spelling of "and", the spellings that go with it.
var kindred = map[string]map[Op]string{
	"&&": {Or: "||", Not: "!"},
	`/\`: {Or: `\/`, Not: "~"},
	"∧":  {Or: "∨", Not: "¬", Implies: "⇒", Iff: "⇔", Forall: "∀", Exists: "∃"},
}

// Op returns the spelling of op. An operator that n.Spelling leaves out is spelt to suit
// the dialect and the spelling of "and".
func (n Notation) Op(op Op) string {
	if op == Neg {
		op = Sub
	}
	and, eq := n.Spelling[And], string(Eq)
	if n.Dialect == K {
		and, eq = cmp.Or(and, "&&"), "=="
	}
	s := cmp.Or(n.Spelling[op], kindred[and][op])
	switch {
	case op == And:
		s = and
	case op == Eq:
		s = cmp.Or(s, eq)
	case op == Not && s == "!" && n.Dialect == L1: // there "!" reads a location
		s = ""
	}
	return cmp.Or(s, string(op))
}

// Precedence tells how tightly op binds: the higher, the tighter. Quantifiers have 0,
// as do conditional expressions, and run as far to the right as they can.
func (op Op) Precedence() int {
	switch op {
	case Iff:
		return 1
	case Implies:
		return 2
	case Or:
		return 3
	case And:
		return 4
	case Not:
		return 5
	case Eq, Ne, Lt, Le, Gt, Ge:
		return 6
	case Add, Sub:
		return 7
	case Mul, Quo, Rem, Div, Mod:
		return 8
	case Neg:
		return 9
	case Pow:
		return 10
	case Factorial:
		return 11
	}
	return 0
}

// GroupsRight reports whether "a op b op c" means "a op (b op c)".
func (op Op) GroupsRight() bool { return op == Implies || op == Pow }
