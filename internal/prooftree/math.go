package prooftree

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// token matches a name or keyword, a number, an operator of several characters (longest
// first), or any one character.
var token = sync.OnceValue(func() *regexp.Regexp { // not at every start of hoare: \pL is large
	return regexp.MustCompile(`(?s)[\pL_][\pL\pM\pN_']*|[0-9]+|<==>|==>|<=>|<->|->>|\|->|=>|->|<=|>=|<>|!=|==|&&|\|\||/\\|\\/|.`)
})

var keywords = strings.Fields(`skip if then elif else fi while do od var int assert assume havoc
	invariant decreases function procedure lemma returns requires ensures true false True False div mod old where`)

var operators = map[string]string{
	"and": `\land`, "&&": `\land`, `/\`: `\land`, "or": `\lor`, "||": `\lor`, `\/`: `\lor`,
	"not": `\lnot`, "~": `\lnot`, "forall": `\forall`, "exists": `\exists`,
	"==>": `\Rightarrow`, "=>": `\Rightarrow`, "->": `\rightarrow`, "->>": `\twoheadrightarrow`, "|->": `\mapsto`,
	"<==>": `\Leftrightarrow`, "<=>": `\Leftrightarrow`, "<->": `\leftrightarrow`,
	"<=": `\leq`, ">=": `\geq`, "!=": `\neq`, "<>": `\neq`, "==": `{=}{=}`, "*": `\times`,
	"{": `\{`, "}": `\}`, "%": `\%`, "#": `\#`, "&": `\&`, "$": `\$`, `\`: `\backslash`,
	"^": `\text{\textasciicircum}`, "'": `{}'`, `"`: `{}''`, "`": `\text{\textquoteleft}`,
}

// Math turns program text into the contents of a LaTeX formula. The text's own spaces
// are kept and TeX adds none, so "a - -1" and "!l" come out as they were written.
func Math(text string) string {
	var b strings.Builder
	previous := ""
	for _, t := range token().FindAllString(text, -1) {
		r, _ := utf8.DecodeRuneInString(t)
		switch {
		case t == " " && (previous == "not" || previous == "forall" || previous == "exists"):
		case unicode.IsSpace(r):
			b.WriteString(`\;`)
		case t == "*" && (previous == "if" || previous == "elif" || previous == "while"):
			b.WriteString(`{\ast}`)
		case operators[t] != "":
			b.WriteString("{" + operators[t] + "}")
		case slices.Contains(keywords, t):
			b.WriteString(`\mathbf{` + t + "}")
		case r == '_' || unicode.IsLetter(r):
			b.WriteString(name(t))
		case '0' <= r && r <= '9':
			b.WriteString(t)
		default:
			b.WriteString("{" + character(r) + "}")
		}
		if t != " " {
			previous = t
		}
	}
	return b.String()
}

// namePart matches a run of plain characters, a run of subscripts, or any one character.
var namePart = regexp.MustCompile(`[A-Za-z0-9_]+|[₀-₉]+|'+|.`)

func name(text string) string {
	var b strings.Builder
	for _, part := range namePart.FindAllString(norm.NFC.String(text), -1) {
		r, _ := utf8.DecodeRuneInString(part)
		switch {
		case r == '\'':
			b.WriteString("{}" + part)
		case '₀' <= r && r <= '₉':
			b.WriteString("{}_{" + ASCII(part) + "}")
		case r >= utf8.RuneSelf:
			b.WriteString("{" + character(r) + "}")
		case len(text) == 1 && r != '_':
			b.WriteString(part)
		default:
			b.WriteString(`\mathit{` + strings.ReplaceAll(part, "_", `\_`) + "}")
		}
	}
	return b.String()
}

// character returns the formula for one character that is not special to TeX. What
// pdflatex's own fonts lack is shown by its code point.
func character(r rune) string {
	if s, ok := lookUp(r); ok {
		return s.math
	}
	if letter, ok := latin(r); ok {
		return `\textit{` + letter + "}"
	}
	if ' ' <= r && r <= '~' {
		return string(r)
	}
	return fmt.Sprintf(`\scriptstyle\mathtt{[U{+}%04X]}`, r)
}

var (
	ligatures = map[rune]string{
		'ß': `\ss`, 'æ': `\ae`, 'Æ': `\AE`, 'œ': `\oe`, 'Œ': `\OE`, 'ø': `\o`, 'Ø': `\O`, 'ł': `\l`, 'Ł': `\L`, 'ı': `\i`,
	}
	accents = map[rune]string{
		0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x304: "=", 0x306: "u", 0x307: ".",
		0x308: `"`, 0x30a: "r", 0x30b: "H", 0x30c: "v", 0x323: "d", 0x327: "c",
	}
)

// latin spells a Latin letter beyond ASCII in TeX's text mode.
func latin(r rune) (string, bool) {
	if command, ok := ligatures[r]; ok {
		return "{" + command + "}", true
	}
	parts := []rune(norm.NFD.String(string(r)))
	if len(parts) != 2 || parts[0] >= utf8.RuneSelf || accents[parts[1]] == "" {
		return "", false
	}
	return `\` + accents[parts[1]] + "{" + string(parts[0]) + "}", true
}

// prose turns plain words into LaTeX text. What stands between backquotes is program text.
func prose(text string) string {
	var b strings.Builder
	for i, part := range strings.Split(text, "`") {
		if i%2 == 1 {
			b.WriteString("$" + Math(part) + "{}$")
			continue
		}
		for _, r := range part {
			switch letter, accented := latin(r); {
			case accented:
				b.WriteString(letter)
			case r == '_':
				b.WriteString(`\_`)
			case r < ' ' || r >= '~' || strings.ContainsRune(`\{}$&#^%<>|"`, r):
				b.WriteString("$" + Math(string(r)) + "$")
			case r == '-':
				b.WriteString("-{}") // "--bits" has no dash
			default:
				b.WriteRune(r)
			}
		}
	}
	return b.String()
}
