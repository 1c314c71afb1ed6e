package parse

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Name returns the name that a word stands for. Words that look alike are one name:
// "l₁" is "l1", "x′" is "x'", an italic "𝑛" copied from a PDF is "n", and invisible
// characters do not count. A name is itself a word that stands for that name, so it can be
// printed. Names given outside a file should go through this too.
func Name(word string) string {
	name := unadorned(norm.NFKC.String(unadorned(word))) // "ŉ" normalises to a prime and "n"
	first, size := utf8.DecodeRuneInString(word)
	if normal, _ := utf8.DecodeRuneInString(name); normal != first && startsName(first) && !startsName(normal) {
		return word[:size] + Name("_" + word[size:])[1:]
	}
	return name
}

// unadorned drops the invisible characters of a word, and spells its primes in ASCII.
func unadorned(word string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case isInvisible(r):
			return -1
		case isPrime(r):
			return '\''
		}
		return r
	}, strings.ReplaceAll(word, "″", "''"))
}

func isPrime(r rune) bool { return r == '′' || r == '″' || r == '’' || r == 'ʹ' || r == 'ʼ' }

// isInvisible holds of the zero-width spaces and joiners, and of the soft hyphen.
func isInvisible(r rune) bool {
	return '\u200B' <= r && r <= '\u200F' || r == '\u2060' || r == '\uFEFF' || r == '\u00AD'
}

// isSuperscript holds of raised letters and digits: "xⁿ" is a power, and not the name xn.
func isSuperscript(r rune) bool {
	return r == '¹' || r == '²' || r == '³' || '⁰' <= r && r <= 'ⁿ' || 'ʰ' <= r && r <= 'ʸ' || 'ˠ' <= r && r <= 'ˤ' ||
		'ᴬ' <= r && r <= 'ᵡ' || 'ᶛ' <= r && r <= 'ᶿ'
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func startsName(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r|0x20 && r|0x20 <= 'z' || r == '_'
	}
	if !unicode.IsLetter(r) || isSuperscript(r) || isPrime(r) {
		return false
	}
	// A few letters normalise to text with spaces or punctuation.
	return !strings.ContainsFunc(norm.NFKC.String(string(r)), func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M) })
}

func continuesName(r rune) bool {
	if r < utf8.RuneSelf {
		return startsName(r) || isDigit(r) || r == '\''
	}
	return startsName(r) || unicode.In(r, unicode.Nd, unicode.M) || '₀' <= r && r <= '₉' || isPrime(r) || isInvisible(r)
}

// capitalised returns the keyword of which word is the form "WHILE" or "While", or tName.
func capitalised(word string) kind {
	if len(word) < 2 || len(word) > len("invariant") || word[0] < 'A' || word[0] > 'Z' {
		return tName
	}
	lower := strings.ToLower(word)
	if k, ok := keywords[lower]; ok && (word[1:] == lower[1:] || word == strings.ToUpper(lower)) {
		return k
	}
	return tName
}

// foldKeywords makes keywords of the words at the given indices, which are keywords but
// for their capitals. A spelling stays a name if the file anywhere uses it as only a name
// can be used, so that "x mod MOD" and "Do := 1" keep their meaning.
func (s *scanner) foldKeywords(candidates []int) {
	for _, i := range candidates {
		s.tokens[i].kind = capitalised(s.word(&s.tokens[i]))
	}
	names := map[string]bool{}
	for _, i := range candidates {
		if s.usedAsName(i) {
			names[s.word(&s.tokens[i])] = true
			if t := &s.tokens[i]; !t.kind.isName() {
				t.kind = tName // as the next word must see it
			}
		}
	}
	for _, i := range candidates {
		if t := &s.tokens[i]; !t.kind.isName() && names[s.word(t)] {
			t.kind = tName
		}
	}
}

func (s *scanner) usedAsName(i int) bool {
	k, before, after := s.tokens[i].kind, s.kindAt(i-1), s.kindAt(i+1)
	switch before {
	case tVar, tHavoc, tFunction, tProcedure, tLemma, tForall, tExists, tInt:
		if !s.tokens[i].first {
			return true
		}
	}
	switch {
	case k == tTrue || k == tFalse || k == tSkip:
		return after == tBecomes
	case after == tBecomes || after == tComma || after.isInfix() && after != tSub && after != tMul && after != tMod && after != tDiv:
		return !k.isInfix() || !after.isInfix() || s.tokens[i+1].symbol != 0
	case k == tOld:
		return after != tLParen
	case k == tNot || k == tIf || k == tForall || k == tExists || k == tWhile:
		return s.startsNoOperand(i + 1)
	case before == tLParen:
		return k.isInfix() || after == tRParen
	case before == tLBrace:
		return k.isInfix() || after == tRBrace
	case before == tMul:
		return s.kindAt(i - 2).endsOperand() // and so it is no free choice
	case before == tImplies:
		return s.kindAt(i-2) != tRBrace
	}
	return before.awaitsOperand()
}

// startsNoOperand holds of the tokens that end an expression. A capitalised keyword is not
// among them, since it may yet prove to be a name.
func (s *scanner) startsNoOperand(i int) bool {
	switch k := s.kindAt(i); k {
	case tEOF, tSemicolon, tRParen, tLBrace, tRBrace, tRBracket:
		return true
	case tThen, tElif, tElse, tFi, tDo, tOd:
		return keywords[s.word(&s.tokens[i])] == k
	}
	return false
}
