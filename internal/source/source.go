// Package source reads and rewrites program files as people save them.
//
// [Decode] turns the bytes of a file into UTF-8 with "\n" line ends, and notes the
// [Style] that it undid. The encoding is the one that a byte-order mark names; else
// UTF-16, if the zero bytes fall as they do in UTF-16; else UTF-8, if the bytes are valid;
// else Windows-1252. [Style.Encode] is the way back, and [Rewrite] takes it atomically.
package source

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// An Encoding is a way to store text as bytes.
type Encoding int

// The encodings.
const (
	UTF8 Encoding = iota
	UTF16LE
	UTF16BE
	Windows1252
)

// A Style is how a file stores its text. The zero Style is plain UTF-8 with "\n".
type Style struct {
	Encoding Encoding
	BOM      bool
	LineEnd  string // "\r\n" or "\r", if that is the file's commonest
}

// A DecodeError says why bytes are not text.
type DecodeError struct {
	Before string // the text up to the fault
	Reason string
}

func (e *DecodeError) Error() string { return e.Reason }

const bom = "\uFEFF"

// Decode returns the text that src holds. Its error is a *[DecodeError].
func Decode(src []byte) (string, Style, error) {
	style := sniff(src)
	var text, fault string
	if style.Encoding == UTF8 {
		text, fault = style.decodeBytes(src)
	} else {
		text, fault = style.decodeUnits(src)
	}
	text = strings.TrimPrefix(text, bom)
	if i := strings.IndexByte(text, 0); i >= 0 {
		text, fault = text[:i], "this is not a text file in UTF-8, UTF-16 or Windows-1252: it has a zero byte"
	}
	text, style.LineEnd = unifyLineEnds(text)
	if fault != "" {
		return "", style, &DecodeError{Before: text, Reason: fault}
	}
	return text, style, nil
}

func sniff(src []byte) Style {
	switch {
	case bytes.HasPrefix(src, []byte(bom)):
		return Style{BOM: true}
	case bytes.HasPrefix(src, []byte{0xFF, 0xFE}):
		return Style{Encoding: UTF16LE, BOM: true}
	case bytes.HasPrefix(src, []byte{0xFE, 0xFF}):
		return Style{Encoding: UTF16BE, BOM: true}
	case bytes.IndexByte(src, 0) < 0:
		return Style{}
	}
	var zeros [2]int
	for i, b := range src {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > 2*zeros[0] && zeros[1] > len(src)/10:
		return Style{Encoding: UTF16LE}
	case zeros[0] > 2*zeros[1] && zeros[0] > len(src)/10:
		return Style{Encoding: UTF16BE}
	}
	return Style{}
}

// decodeBytes reads UTF-8, or else Windows-1252. It refuses a mixture, in which either
// reading would turn some operator into letters.
func (s *Style) decodeBytes(src []byte) (text, fault string) {
	if utf8.Valid(src) {
		return string(src), ""
	}
	firstBad, multibyte := -1, false
	for i := 0; i < len(src); {
		r, size := utf8.DecodeRune(src[i:])
		if r == utf8.RuneError && size == 1 && firstBad < 0 {
			firstBad = i
		}
		multibyte = multibyte || size > 1
		i += size
	}
	if multibyte {
		return string(src[:firstBad]), fmt.Sprintf("the byte 0x%02X here is not UTF-8: the file mixes encodings, or is in one such as GBK or Shift JIS", src[firstBad])
	}
	s.Encoding = Windows1252
	var out strings.Builder
	for _, b := range src {
		r := charmap.Windows1252.DecodeByte(b)
		if r == utf8.RuneError {
			return out.String(), fmt.Sprintf("the byte 0x%02X is text in neither UTF-8 nor Windows-1252", b)
		}
		out.WriteRune(r)
	}
	return out.String(), ""
}

func (s Style) decodeUnits(src []byte) (text, fault string) {
	unit := binary.LittleEndian.Uint16
	if s.Encoding == UTF16BE {
		unit = binary.BigEndian.Uint16
	}
	var out strings.Builder
	for ; len(src) >= 2; src = src[2:] {
		r := rune(unit(src))
		if utf16.IsSurrogate(r) {
			if src = src[2:]; len(src) < 2 {
				return out.String(), "the file is UTF-16, but ends in half a character"
			}
			if r = utf16.DecodeRune(r, rune(unit(src))); r == utf8.RuneError {
				return out.String(), "the file is UTF-16, but has half a character here"
			}
		}
		out.WriteRune(r)
	}
	if len(src) > 0 {
		fault = "the file is UTF-16, but ends in half a character"
	}
	return out.String(), fault
}

func unifyLineEnds(text string) (unified, commonest string) {
	returns := strings.Count(text, "\r")
	if returns == 0 {
		return text, ""
	}
	both := strings.Count(text, "\r\n")
	switch cr, lf := returns-both, strings.Count(text, "\n")-both; {
	case both >= cr && both >= lf:
		commonest = "\r\n"
	case cr > lf:
		commonest = "\r"
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), commonest
}

// Encode returns the bytes that store text in style s. If those would not be decoded
// as text again, as when Windows-1252 lacks one of its characters, it uses UTF-8 with a
// byte-order mark, which editors recognise.
func (s Style) Encode(text string) []byte {
	out := s.encode(text)
	if s.Encoding != UTF8 {
		if back, _, err := Decode(out); err != nil || back != text {
			return Style{BOM: true, LineEnd: s.LineEnd}.encode(text)
		}
	}
	return out
}

func (s Style) encode(text string) []byte {
	if s.LineEnd != "" {
		text = strings.ReplaceAll(text, "\n", s.LineEnd)
	}
	if s.BOM {
		text = bom + text
	}
	var out []byte
	switch s.Encoding {
	case UTF8:
		out = []byte(text)
	case Windows1252:
		for _, r := range text {
			b, _ := charmap.Windows1252.EncodeRune(r) // Encode notices a substitute
			out = append(out, b)
		}
	default:
		put := binary.LittleEndian.AppendUint16
		if s.Encoding == UTF16BE {
			put = binary.BigEndian.AppendUint16
		}
		for _, unit := range utf16.Encode([]rune(text)) {
			out = put(out, unit)
		}
	}
	return out
}

// Printable makes text safe for a terminal. Each control character but tab and newline,
// and each character that reorders text, becomes one visible character, so that columns
// stay as they are.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n':
			return r
		case r < ' ':
			return '␀' + r
		case unicode.IsControl(r) || r >= utf8.RuneSelf && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			return utf8.RuneError
		}
		return r
	}, text)
}
