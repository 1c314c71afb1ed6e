//go:build unix

package main

import (
	"fmt"
	"strings"
)

// A notation spells the same programs for one verifier. Each field is a format.
type notation struct {
	suffix string
	frame  string // body, postcondition, what a program with loops must declare
	assign string // variable, value
	branch string // guard, then, else
	loop   string // guard, invariant, body
	// diverges excuses the loops from terminating, since only partial correctness is compared.
	diverges  string
	factorial string
}

var notations = []notation{
	{
		suffix: "imp",
		frame:  "{ n >= 0 }\n%[1]s%[3]s\n{ %[2]s }\n",
		assign: "%s := %s; ", branch: "if %s then %selse %sfi;", loop: "while %s invariant %s do %sod;",
		factorial: fmt.Sprintf(factorialFrame, "i := i + 1; m := m * i"),
	},
	{
		suffix: "bpl",
		frame:  "procedure Work(n: int) returns (x, y, i: int)\n  requires n >= 0;\n  ensures %[2]s;\n{\n%[1]s%[3]s}\n",
		assign: "%s := %s; ", branch: "if (%s) { %s} else { %s}", loop: "while (%s) invariant %s; { %s}",
		factorial: `function F(k: int): int;
axiom (forall k: int :: { F(k) } F(k) == (if k > 0 then k * F(k - 1) else 1));
procedure Work(n: int) returns (m, i: int)
  requires n >= 0;
  ensures m == F(n);
{
  i := 0; m := 1;
  while (i < n) invariant m == F(i) && 0 <= i && i <= n; { i := i + 1; m := m * i; }
}
`,
	},
	{
		suffix: "dfy",
		frame:  "method Work(n: int) returns (x: int, y: int, i: int)\n  requires n >= 0\n  ensures %[2]s\n  %[3]s\n{\n%[1]s}\n",
		assign: "%s := %s; ", branch: "if %s { %s} else { %s}", loop: "while %s invariant %s decreases * { %s}",
		diverges: "decreases *",
		factorial: `function F(k: int): int { if k > 0 then k * F(k - 1) else 1 }
method Work(n: int) returns (m: int, i: int)
  requires n >= 0
  ensures m == F(n)
{
  i := 0; m := 1;
  while i < n invariant m == F(i) && 0 <= i <= n { i := i + 1; m := m * i; }
}
`,
	},
	{
		suffix: "mlw",
		frame: "use int.Int\nlet work (n: int)\n  requires { n >= 0 }\n  %[3]s\n=\n" +
			"let ref x = 0 in let ref y = 0 in let ref i = 0 in\n%[1]sassert { %[2]s }\n",
		assign: "%s <- %s; ", branch: "if %s then (%s()) else (%s());", loop: "while %s do invariant { %s } %s() done;",
		diverges: "diverges",
		// With a variant, Z3 finds Why3's proof five times sooner than without.
		factorial: `use int.Int
use int.Fact
let work (n: int) : (m: int)
  requires { n >= 0 }
  ensures { m = fact n }
=
  let ref i = 0 in let ref m = 1 in
  while i < n do invariant { m = fact i /\ 0 <= i <= n } variant { n - i } i <- i + 1; m <- m * i done;
  m
`,
	},
}

const factorialFrame = "{ n >= 0 }\ni := 0; m := 1;\nwhile i < n invariant m = i! and 0 <= i <= n do %s od\n{ m = n! }\n"

// A family is a program that can be made as long as one likes.
type family struct {
	name  string
	small int // the other size is ten times this
	write func(n notation, size int) string
}

func (f family) named(size int) string { return fmt.Sprintf("%s-%d", f.name, size) }

const ahead = "x >= n + 2 * y"

var families = []family{
	{"straight", 1000, func(n notation, size int) string {
		return n.program(size/2, ahead, "", func(int) string { return n.add("x", 2) + n.add("y", 1) })
	}},
	{"branches", 20, func(n notation, size int) string {
		return n.program(size, fmt.Sprintf("x + y >= n + %d", size), "", func(k int) string {
			return fmt.Sprintf(n.branch, fmt.Sprintf("n > %d", k), n.add("x", 1), n.add("y", 1))
		})
	}},
	{"loops", 20, func(n notation, size int) string {
		return n.program(size, ahead, n.diverges, func(int) string {
			return n.set("i", "0") + fmt.Sprintf(n.loop, "i < n", ahead, n.add("x", 2)+n.add("y", 1)+n.add("i", 1))
		})
	}},
}

func (n notation) set(name, value string) string { return fmt.Sprintf(n.assign, name, value) }

func (n notation) add(name string, k int) string { return n.set(name, fmt.Sprintf("%s + %d", name, k)) }

func (n notation) program(lines int, post, declaration string, line func(int) string) string {
	var body strings.Builder
	body.WriteString(n.set("x", "n") + n.set("y", "0") + n.set("i", "0") + "\n")
	for k := range lines {
		body.WriteString(line(k) + "\n")
	}
	return fmt.Sprintf(n.frame, body.String(), post, declaration)
}

const classSize = 1000

// exercises are what a class hands in. Each takes a number, so that no two files are alike.
var exercises = []string{
	"{ n >= 0 }\ni := 0; m := %[1]d;\nwhile i < n invariant m = %[1]d * i! and 0 <= i <= n do i := i + 1; m := m * i od\n{ m = %[1]d * n! }\n",
	"{ x >= 0 and y > %d }\nq := 0; r := x;\nwhile r >= y invariant x = q * y + r and r >= 0 do r := r - y; q := q + 1 od\n{ x = q * y + r and 0 <= r < y }\n",
	"{ n >= 0 }\ni := 0; s := %[1]d;\nwhile i < n invariant i <= n and 2 * (s - %[1]d) = i * (i + 1) do i := i + 1; s := s + i od\n{ 2 * (s - %[1]d) = n * (n + 1) }\n",
	"i := 0;\nwhile i < len(a) and a[i] != %[1]d\n  invariant 0 <= i <= len(a) and forall k. 0 <= k < i ==> a[k] != %[1]d\ndo i := i + 1 od\n" +
		"{ (i = len(a) or a[i] = %[1]d) and forall k. 0 <= k < i ==> a[k] != %[1]d }\n",
}

// workloads returns the files to time, by name.
func workloads() map[string]string {
	files := map[string]string{
		"wrong.imp": fmt.Sprintf(factorialFrame, "m := m * i; i := i + 1"),
		"collatz.imp": `s := 0; start := 100000;
while start > 2 do
  n := start;
  while n > 1 do
    if n % 2 = 1 then n := 3 * n + 1 else n := n / 2 fi;
    s := s + 1
  od;
  start := start - 1
od
`,
		"collatz.py": `def steps():
    s, start = 0, 100000
    while start > 2:
        n = start
        while n > 1:
            n = 3 * n + 1 if n % 2 == 1 else n // 2
            s += 1
        start -= 1
    return s

print("s =", steps())
`,
	}
	for _, n := range notations {
		files["factorial."+n.suffix] = n.factorial
		for _, f := range families {
			for _, size := range []int{f.small, 10 * f.small} {
				files[f.named(size)+"."+n.suffix] = f.write(n, size)
			}
		}
	}
	for k := range classSize {
		files[fmt.Sprintf("class/%04d.imp", k)] = fmt.Sprintf(exercises[k%len(exercises)], k+1)
	}
	return files
}
