package interp_test

import (
	"testing"

	"github.com/hoare-imp/hoare/interp"
)

// A replay line prints values, so whatever is read must read back the same.
func FuzzParseValue(f *testing.F) {
	for _, text := range []string{"-3", "true", "[]", "[1, -2]", "{0: 5, -2: 7, _: 1}", "9223372036854775808", "{1:", "[[1]]"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		v, err := interp.ParseValue(text, "")
		if err != nil {
			return
		}
		if again, err := interp.ParseValue(v.String(), ""); err != nil || again.Type() != v.Type() || again.String() != v.String() {
			t.Errorf("%q is printed as %s, which reads as %v, %v", text, v, again, err)
		}
	})
}
