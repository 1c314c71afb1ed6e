package check

import (
	"iter"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// nearest returns the candidate of which name is most likely a misspelling, or "". The
// order of the candidates does not matter.
func nearest(name string, candidates iter.Seq[string]) string {
	var byCase, bySlip string
	for other := range candidates {
		switch {
		case other == name:
		case strings.EqualFold(name, other):
			byCase = max(byCase, other)
		case oneSlipApart(name, other):
			bySlip = max(bySlip, other)
		}
	}
	if byCase != "" {
		return byCase
	}
	return bySlip
}

// oneSlipApart reports whether a and b differ by one letter added, dropped or replaced,
// or by two neighbours swapped. Short names are all that close, so they do not count.
func oneSlipApart(a, b string) bool {
	x, y := []rune(a), []rune(b)
	if max(len(x), len(y)) < 3 {
		return false
	}
	for len(x) > 0 && len(y) > 0 && x[0] == y[0] {
		x, y = x[1:], y[1:]
	}
	for len(x) > 0 && len(y) > 0 && x[len(x)-1] == y[len(y)-1] {
		x, y = x[:len(x)-1], y[:len(y)-1]
	}
	return len(x) <= 1 && len(y) <= 1 || len(x) == 2 && len(y) == 2 && x[0] == y[1] && x[1] == y[0]
}

func namesOf(vars []*syntax.Var) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, v := range vars {
			if !yield(v.Name) {
				return
			}
		}
	}
}
