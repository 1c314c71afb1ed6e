package interp

import (
	"errors"
	"fmt"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// maxLength is the greatest number of elements of an array, or of entries of a map.
const maxLength = 1 << 22

// The ways in which an operator in a statement has no result.
var (
	ErrDivision = errors.New("division by zero")
	ErrOverflow = errors.New("overflow")
	ErrTooLarge = fmt.Errorf("an integer would have more than %d bits", integer.MaxBits) // a limit, not a run-time error
)

var errTooLong = fmt.Errorf("an array or a map would have more than %d elements", maxLength)

// Apply returns what a statement of language l makes of an operator and its one or two
// operands, which must have the right types. It does not short-circuit.
func Apply(l syntax.Language, op syntax.Op, operands ...Value) (Value, error) {
	x, y := operands[0], operands[len(operands)-1]
	switch {
	case op == syntax.Not:
		return Bool(x.IsFalse()), nil
	case op == syntax.And:
		return Bool(x.IsTrue() && y.IsTrue()), nil
	case op == syntax.Or:
		return Bool(x.IsTrue() || y.IsTrue()), nil
	case op == syntax.Implies:
		return Bool(x.IsFalse() || y.IsTrue()), nil
	case op == syntax.Eq, op == syntax.Iff, op == syntax.Ne:
		return Bool(x.Equal(y) != (op == syntax.Ne)), nil
	case op.IsComparison():
		return Bool(integer.Holds(op, x.n, y.n)), nil
	}
	z, err := arithmetic(integer.WidthOf(l), op, x.n, y.n)
	if err != nil {
		return Value{}, err
	}
	return z, nil
}

// arithmetic applies op as a statement does. With ErrOverflow comes the exact result, if
// it was computed.
func arithmetic(width *integer.Width, op syntax.Op, x, y integer.Int) (Value, error) {
	if op.IsDivision() && y.IsZero() {
		return Value{}, ErrDivision
	}
	z, exact, ok := width.Apply(op, x, y)
	if !ok {
		return Value{}, ErrTooLarge
	}
	z, fits := width.Fit(z)
	switch {
	case fits:
		return number(z), nil
	case exact:
		return number(z), ErrOverflow
	}
	return Value{}, ErrOverflow
}

// ApplyBuiltin returns the mathematical value of a built-in function. A statement then
// passes it through [Fit].
func ApplyBuiltin(f syntax.Builtin, args ...Value) Value {
	switch f {
	case syntax.Abs:
		return number(args[0].n.Abs())
	case syntax.Min:
		return number(args[0].n.Min(args[1].n))
	case syntax.Max:
		return number(args[0].n.Max(args[1].n))
	case syntax.Len:
		return Int(int64(args[0].Len()))
	case syntax.Perm:
		return Bool(args[0].t.permutes(args[1].t))
	case syntax.Count:
		return Int(args[0].t.count(args[1].n, args[2].n, args[3].n))
	}
	return Value{}
}

// Fit returns what a statement of language l makes of a literal or of a function's
// result: v itself, v wrapped, or [ErrOverflow].
func Fit(l syntax.Language, v Value) (Value, error) { return fit(integer.WidthOf(l), v) }

func fit(width *integer.Width, v Value) (Value, error) {
	if v.kind != intKind {
		return v, nil
	}
	if n, ok := width.Fit(v.n); ok {
		return number(n), nil
	}
	return Value{}, ErrOverflow
}

func inRange(width *integer.Width, v Value) bool {
	if width == nil || v.kind == intKind {
		return width.Contains(v.n)
	}
	for n := range v.integers() {
		if !width.Contains(n) {
			return false
		}
	}
	return true
}
