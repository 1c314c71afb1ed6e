// Package report writes results for people and for programs.
//
// Text for people goes through a [Style], which decides whether it has colour. Whatever
// comes from a user's file, its name included, passes through [Printable] first, so that
// a file cannot send commands to the terminal.
package report

import (
	"fmt"
	"strings"

	"github.com/hoare-imp/hoare/internal/source"
)

// A Style says how text may be decorated. The zero Style is plain.
type Style struct {
	Colour bool
}

// A Tone is the role of a piece of text. Its value is its ANSI graphic rendition.
type Tone string

// The tones.
const (
	Good    Tone = "1;32" // a success
	Bad     Tone = "1;31" // an error or a failure
	Caution Tone = "1;33" // a warning, or an open question
	Note    Tone = "1;36" // an explanation or advice
	Strong  Tone = "1"    // a heading
	Faint   Tone = "2"    // margins and asides
)

// Paint returns text in the given tone.
func (s Style) Paint(tone Tone, text string) string {
	if !s.Colour || text == "" {
		return text
	}
	return "\x1b[" + string(tone) + "m" + text + "\x1b[0m"
}

// Printable returns text with a visible stand-in for each character that a terminal
// would act on rather than show, line ends included, and for each invalid byte.
func Printable(text string) string { return layoutPictures.Replace(source.Printable(text)) }

var layoutPictures = strings.NewReplacer("\t", "␉", "\n", "␊")

// Count returns "1 noun" or "n nouns".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
