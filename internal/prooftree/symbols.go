package prooftree

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A symbol is how a character beyond ASCII is written without it.
type symbol struct{ ascii, math string }

var symbols = map[rune]symbol{
	'⟨': {"<", `\langle`}, '⟩': {">", `\rangle`}, '∅': {"{}", `\emptyset`},
	'→': {"->", `\rightarrow`}, '↛': {"-/->", `\nrightarrow`}, '↦': {"|->", `\mapsto`},
	'⇓': {"=>", `\Downarrow`}, '⊢': {"|-", `\vdash`}, '⊨': {"|=", `\vDash`}, '⇀': {"~~>", `\rightharpoonup`}, '↷': {"~>", `\curvearrowright`},
	'⇒': {"==>", `\Rightarrow`}, '⇔': {"<==>", `\Leftrightarrow`}, '↔': {"<->", `\leftrightarrow`},
	'∧': {`/\`, `\land`}, '∨': {`\/`, `\lor`}, '¬': {"~", `\lnot`},
	'∀': {"forall ", `\forall`}, '∃': {"exists ", `\exists`},
	'≠': {"!=", `\neq`}, '≤': {"<=", `\leq`}, '≥': {">=", `\geq`}, '≡': {"==", `\equiv`},
	'×': {"*", `\times`}, '−': {"-", `-`}, '–': {"-", `-`}, '≔': {":=", `{:}{=}`},
	'·': {".", `\cdot`}, '•': {".", `\bullet`}, '…': {"...", `\ldots`}, '□': {"[]", `\square`},
	'∈': {"in", `\in`}, '∉': {"not in", `\notin`}, '≺': {"<<", `\prec`},
	'⊤': {"true", `\top`}, '⊥': {"false", `\bot`}, '✓': {"ok", `\checkmark`}, '✗': {"X", `\times`},
	'′': {"'", `{}'`}, '𝒟': {"D", `\mathcal{D}`}, '𝒥': {"J", `\mathcal{J}`},
	'─': {"-", `-`}, '│': {"|", `|`}, '├': {"|", `|`}, '└': {"`", `\llcorner`},
}

// greek names the letters from α to ω.
var greek = strings.Fields(`alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu
	xi omicron pi rho varsigma sigma tau upsilon phi chi psi omega`)

// lookUp returns the symbol for r, if there is one.
func lookUp(r rune) (symbol, bool) {
	switch {
	case '₀' <= r && r <= '₉':
		digit := string(r - '₀' + '0')
		return symbol{digit, "_" + digit}, true
	case r == 'ο':
		return symbol{"omicron", "o"}, true
	case 'α' <= r && r <= 'ω':
		name := greek[r-'α']
		return symbol{name, `\` + name}, true
	case strings.ContainsRune("ΓΔΘΛΞΠΣΥΦΨΩ", r): // the other capitals look Latin, and TeX has no names for them
		name := greek[r-'Α']
		name = strings.ToUpper(name[:1]) + name[1:]
		return symbol{name, `\` + name}, true
	}
	s, ok := symbols[r]
	return s, ok
}

// ASCII respells text in ASCII: symbols as programs may spell them, Greek letters by
// their names, and any other character by its code, as in `\u6570`.
func ASCII(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r < utf8.RuneSelf {
			b.WriteRune(r)
		} else if s, ok := lookUp(r); ok {
			b.WriteString(s.ascii)
		} else {
			fmt.Fprintf(&b, `\u%04x`, r)
		}
	}
	return b.String()
}
