package smt

import (
	"bufio"
	"strings"
	"testing"
)

func TestReadReply(t *testing.T) {
	for text, want := range map[string]string{
		"sat\n":                        "sat",
		"  ((x (- 3))\r\n (|a b| 4))":  "((x (- 3)) (a b 4))",
		`(error "line 1: (unclosed")x`: "(error line 1: (unclosed)",
		`"ready-1"`:                    "ready-1",
		"()":                           "()",
	} {
		if got, err := readReply(bufio.NewReader(strings.NewReader(text))); err != nil || got.String() != want {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
	for _, text := range []string{"", ")", "(a (b)", `"open`, strings.Repeat("(", maxReplyDepth+1)} {
		if got, err := readReply(bufio.NewReader(strings.NewReader(text))); err == nil {
			t.Errorf("%.20q: got %q, want an error", text, got)
		}
	}
}

// Whatever a solver prints, reading ends, and finds "unsat" only where it stands.
func FuzzReadReply(f *testing.F) {
	for _, seed := range []string{"unsat\n", "((x (- 1)) (p true))", `(error "a ""b""")`, "|q|)("} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		in := bufio.NewReader(strings.NewReader(text))
		for n := 0; ; n++ {
			r, err := readReply(in)
			if err != nil {
				return
			}
			if n >= len(text) {
				t.Fatalf("more replies than bytes in %q", text)
			}
			if r.atom == string(Unsat) && !strings.Contains(text, "unsat") {
				t.Fatalf("unsat out of %q", text)
			}
			if r.value() != nil && !strings.ContainsAny(text, "0123456789tf") {
				t.Fatalf("a value out of %q", text)
			}
		}
	})
}
