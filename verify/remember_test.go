//go:build unix

package verify_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/verify"
)

func TestRememberedProofsAreNotRepeatedAndNeverStale(t *testing.T) {
	dir := t.TempDir()
	wrapper, log := filepath.Join(dir, "solver"), filepath.Join(dir, "log")
	script := "#!/bin/sh\nwhile IFS= read -r line; do printf '%s\\n' \"$line\" >>" + log + "; printf '%s\\n' \"$line\"; done | z3 \"$@\"\n"
	if err := os.WriteFile(wrapper, []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	const program = `
function f(n) = if n <= 0 then 0 else f(n - 1) + 2
procedure first(x) returns (y) ensures y > x do y := x + 1 od
procedure second(n) returns (r) requires n >= 0 ensures r = f(n + 1) do
  var z; z := first(n); assert z * z + 4711 > n;
  r := f(n) + 2
od
skip`
	negatedEnsures := regexp.MustCompile(`\(assert \(not \(= .*\(f\.`)
	v := newVerifier(t, verify.Config{Solver: wrapper, Remember: true})
	for _, edit := range []struct {
		from, to    string
		want        verify.Verdict
		provesAgain bool
	}{
		{"skip", "skip", verify.Verified, true},
		{"y := x + 1", "var t; havoc t;\ny := x + 2", verify.Verified, false},
		{"f(n - 1) + 2", "f(n - 1) + 3", verify.Refuted, true},
		{"y > x", "y > x - 9999", verify.Unproved, true},
	} {
		if err := os.WriteFile(log, nil, 0o600); err != nil {
			t.Fatal(err)
		}
		c := testCase{name: "f.imp", src: []byte(strings.Replace(program, edit.from, edit.to, 1)), opts: verify.Options{Timeout: patience}}
		got := c.verify(t, v).Verdict
		sent, err := os.ReadFile(log)
		if err != nil {
			t.Fatal(err)
		}
		// The facts of second are also sent to see that they are consistent, but never negated.
		if again := negatedEnsures.Match(sent); got != edit.want || again != edit.provesAgain {
			t.Errorf("with %q: %s, proved again %t; want %s, %t\n%s", edit.to, got, again, edit.want, edit.provesAgain, sent)
		}
	}
}
