package syntax

// An Op is an operator or a quantifier. Its value is its plain ASCII spelling, except
// for [Neg], which shares "-" with [Sub].
type Op string

// The operators, from the loosest to the tightest.
const (
	Forall    Op = "forall"
	Exists    Op = "exists"
	Iff       Op = "<==>"
	Implies   Op = "==>"
	Or        Op = "or"
	And       Op = "and"
	Not       Op = "not"
	Eq        Op = "=" // on two values of any one type
	Ne        Op = "!="
	Lt        Op = "<"
	Le        Op = "<="
	Gt        Op = ">"
	Ge        Op = ">="
	Add       Op = "+"
	Sub       Op = "-"
	Mul       Op = "*"
	Quo       Op = "/" // truncates toward zero
	Rem       Op = "%" // has the sign of the dividend
	Div       Op = "div"
	Mod       Op = "mod" // Euclidean: never negative
	Neg       Op = "neg"
	Pow       Op = "^" // 1 for an exponent <= 0
	Factorial Op = "!" // 1 for an operand <= 0
)

// IsComparison reports whether op is one of = != < <= > >=.
func (op Op) IsComparison() bool {
	return op == Eq || op == Ne || op == Lt || op == Le || op == Gt || op == Ge
}

// IsDivision reports whether op fails, in a statement, when its right operand is zero.
func (op Op) IsDivision() bool {
	return op == Quo || op == Rem || op == Div || op == Mod
}

// Result returns the type that op yields.
func (op Op) Result() Type {
	if op.IsComparison() || op == Forall || op == Exists || op == Iff || op == Implies || op == Or || op == And || op == Not {
		return Bool
	}
	return Int
}
