package integer

import (
	"math/big"
	"testing"

	"github.com/hoare-imp/hoare/syntax"
)

// edges are the numbers around each place where a word runs out.
func edges() (numbers []*big.Int) {
	for _, shift := range []uint{0, 2, 31, 32, 62, 63, 64, 130} {
		for d := int64(-1); d <= 1; d++ {
			n := new(big.Int).Lsh(big.NewInt(1), shift)
			n.Add(n, big.NewInt(d))
			numbers = append(numbers, n, new(big.Int).Neg(n))
		}
	}
	return numbers
}

func TestAgreesWithBig(t *testing.T) {
	operators := map[syntax.Op]func(z, x, y *big.Int) *big.Int{
		syntax.Add: (*big.Int).Add, syntax.Sub: (*big.Int).Sub, syntax.Mul: (*big.Int).Mul,
		syntax.Quo: (*big.Int).Quo, syntax.Rem: (*big.Int).Rem, syntax.Div: (*big.Int).Div, syntax.Mod: (*big.Int).Mod,
	}
	for _, x := range edges() {
		for _, y := range edges() {
			a, b := FromBig(x), FromBig(y)
			if a.Cmp(b) != x.Cmp(y) || a.Equal(b) != (x.Cmp(y) == 0) || Holds(syntax.Le, a, b) != (x.Cmp(y) <= 0) {
				t.Errorf("%v and %v compare wrongly", x, y)
			}
			for op, reference := range operators {
				want := new(big.Int)
				if y.Sign() != 0 || !op.IsDivision() {
					reference(want, x, y)
				} else if op == syntax.Rem || op == syntax.Mod {
					want = x
				}
				if got, ok := Apply(op, a, b); !ok || got.Big().Cmp(want) != 0 || got.IsSmall() != want.IsInt64() {
					t.Errorf("%v %s %v = %v, want %v", x, op, y, got, want)
				}
			}
		}
	}
}

func TestPowersAndFactorials(t *testing.T) {
	wrapping := WidthOf(syntax.Language{Bits: 70, Overflow: syntax.OverflowWrap})
	test := func(op syntax.Op, x, y Int, want *big.Int) {
		if got, ok := Apply(op, x, y); !ok || got.Big().Cmp(want) != 0 {
			t.Errorf("%v %s %v = %v, want %v", x, op, y, got, want)
		}
		if got, _, ok := wrapping.Apply(op, x, y); !ok || !wrapping.Wrap(got).Equal(wrapping.Wrap(FromBig(want))) {
			t.Errorf("%v %s %v wraps wrongly", x, op, y)
		}
	}
	for n := int64(-2); n < 150; n++ {
		test(syntax.Factorial, Of(n), Int{}, new(big.Int).MulRange(1, n))
		for _, x := range edges() {
			test(syntax.Pow, FromBig(x), Of(n), new(big.Int).Exp(x, big.NewInt(max(n, 0)), nil))
		}
	}
}

func TestSizeLimit(t *testing.T) {
	if _, ok := Apply(syntax.Pow, Of(2), Of(MaxBits-1)); !ok {
		t.Error("the largest power of two is refused")
	}
	if _, ok := Apply(syntax.Pow, Of(2), Of(MaxBits)); ok {
		t.Error("a power beyond the limit is accepted")
	}
}
