package parse

import (
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

// Proofs, inferred invariants and replay lines print names, which must read back unchanged.
func TestEveryNameIsAWordForItself(t *testing.T) {
	for r := range unicode.MaxRune {
		if !continuesName(r) {
			continue
		}
		words := []string{"a" + string(r) + "b"}
		if startsName(r) {
			words = append(words, string(r), string(r)+"₁")
		}
		for _, word := range words {
			name := Name(word)
			first, _ := utf8.DecodeRuneInString(name)
			if Name(name) != name || !startsName(first) || strings.TrimFunc(name, continuesName) != "" {
				t.Errorf("%+q stands for %+q, and that for %+q", word, name, Name(name))
			}
		}
	}
}
