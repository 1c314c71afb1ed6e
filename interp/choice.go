package interp

import (
	"math/rand/v2"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// A Chooser makes a free choice: a value for a variable, or, if v is nil, a boolean for
// a guard "*". At is the *syntax.Star, or the *syntax.Name in a havoc or a var; it is nil
// for an input that junk fills in.
type Chooser func(at syntax.Node, v *syntax.Var) Value

// Seeded returns the Chooser that [Options.Seed] stands for: fair coins, small integers
// in the range of l, and short arrays and maps.
func Seeded(l syntax.Language, seed uint64) Chooser {
	random, width := rand.New(rand.NewPCG(seed, 0)), integer.WidthOf(l)
	small := func() Value { return number(width.Wrap(integer.Of(random.Int64N(21) - 10))) }
	return func(_ syntax.Node, v *syntax.Var) Value {
		switch {
		case v == nil, v.Type == syntax.Bool:
			return Bool(random.IntN(2) == 1)
		case v.Type == syntax.Int:
			return small()
		}
		var elements []Value
		for n := random.Int64N(5); n > 0 && width.Contains(integer.Of(int64(len(elements)+1))); n-- {
			elements = append(elements, small())
		}
		chosen, _ := Array(elements...).As(v.Type)
		return chosen
	}
}
