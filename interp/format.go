package interp

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/internal/integer"
)

// String returns v as a literal: -3, true, [1, 2], {0: 5, _: 0} or skip. The zero
// Value is "?".
func (v Value) String() string {
	if v.kind == intKind {
		return v.n.String()
	}
	return strings.Join(slices.Collect(v.pieces(integer.Int.String, v.t.size())), "")
}

// Print writes what [Value.String] returns, without holding all of it in memory.
func (v Value) Print(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	for piece := range v.pieces(integer.Int.String, v.t.size()) {
		if _, err := buffered.WriteString(piece); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// Brief is like [Value.String] for a message: it leaves out what goes beyond about so many
// characters, and is quick however large v is.
func (v Value) Brief(width int) string {
	digits := func(n integer.Int) string {
		if n.BitLen() > 1<<16 {
			return fmt.Sprintf("%s(a number of %d bits)", strings.Repeat("-", bit(n.Sign() < 0)), n.BitLen())
		}
		text := n.String()
		if len(text) <= max(width, 32) {
			return text
		}
		return fmt.Sprintf("%s...%s (%d digits)", text[:10], text[len(text)-5:], len(text)-bit(n.Sign() < 0))
	}
	for shown := min(v.t.size(), width/2); ; shown-- {
		text := strings.Join(slices.Collect(v.pieces(digits, shown)), "")
		if len(text) <= width || shown <= 1 {
			return text
		}
		if v.kind == mapKind && v.t.size() > width { // each try looks at every entry
			shown = shown/2 + 1
		}
	}
}

// pieces yields the text of v, with no more than so many elements or entries.
func (v Value) pieces(digits func(integer.Int) string, shown int) iter.Seq[string] {
	return func(yield func(string) bool) {
		switch v.kind {
		case intKind:
			yield(digits(v.n))
		case boolKind:
			yield(fmt.Sprint(v.IsTrue()))
		case unitKind:
			yield("skip")
		case noKind:
			yield("?")
		default:
			v.t.pieces(digits, shown, yield)
		}
	}
}

func (t *table) pieces(digits func(integer.Int) string, shown int, yield func(string) bool) {
	opening, item, last := "[", func(i int) string { return digits(t.elements[i]) }, "]"
	var more []string
	if shown < t.size() {
		more = append(more, fmt.Sprintf("... %d more", t.size()-shown))
	}
	if t.isMap {
		keys := t.leastKeys(shown)
		opening, last, more = "{", "}", append(more, "_: "+digits(t.otherwise))
		item = func(i int) string {
			n, _ := t.load(keys[i])
			return digits(keys[i]) + ": " + digits(n)
		}
	}
	separator := ""
	going := yield(opening)
	for i := 0; going && i < shown; i++ {
		going, separator = yield(separator+item(i)), ", "
	}
	if going && more != nil {
		going = yield(separator + strings.Join(more, ", "))
	}
	if going {
		yield(last)
	}
}

// leastKeys returns the first n keys of a map, in order.
func (t *table) leastKeys(n int) []integer.Int {
	keys := make([]integer.Int, 0, min(2*n+1, t.size()))
	trim := func() {
		slices.SortFunc(keys, integer.Int.Cmp)
		keys = keys[:n]
	}
	trimmed := false
	for key := range t.entries() {
		if n > 0 && (!trimmed || key.Cmp(keys[n-1]) < 0) {
			if keys = append(keys, key); len(keys) > 2*n {
				trim()
				trimmed = true
			}
		}
	}
	trim()
	return keys
}
