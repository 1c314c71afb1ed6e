package generate

import (
	"regexp"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// An idiom is a piece of a textbook proof, which chance alone would never write. In its
// text, «right|wrong» is a place to slip; $A stands for an array, $V for an integer, and $N for
// one from 0 to 3. The variables c, d and e are its own.
type idiom string

var (
	arrayStores = []idiom{
		`c := 0;
while c «<|<=» len($A)
  invariant 0 <= c <= len($A) and forall k. 0 <= k «<|<=» c ==> $A[k] = $V + k
  decreases len($A) - c
do $A[«c|0»] := $V + c; c := c + «1|2» od;
assert forall k. 0 <= k < len($A) ==> $A[k] = $V «+|-» k`,
		`c, d := 1, $A;
while c < len($A)
  invariant c >= «1|0» and perm($A, d)
do $A[c - 1], $A[c] := $A[c], $A[c« - 1|»]; c := c + 1 od;
assert «perm($A, d)|$A = d»`,
		`d := $A;
while * invariant true do
  if len($A) > 0 then $A[0] := $V «|; $A := [$V]» fi
od;
assert len($A) = len(d) «|and $A = d»`,
	}
	arrayReads = []idiom{
		`d := $A; e := 0;
if len(d) > 0 then d[0] := $V fi;
if d = $A then e := 1 fi;
assert e = 1 <==> «len(d) = 0 or $A[0] = $V|true»`,
		`c, e := «0|1», $V;
while c < len($A)
  invariant 0 <= c <= len($A) and forall k. 0 <= k < c ==> $A[k] <= e
do if $A[c] «>|<» e then e := $A[c] fi; c := c + 1 od;
assert forall k. 0 <= k < len($A) ==> $A[k] «<=|<» e`,
		`c := 0;
while c < len($A) «and|or» $A[c] != $V
  invariant 0 <= c <= len($A) and not exists k. 0 <= k < c and $A[k] = $V
do c := c + «1|2» od;
assert c «<|<=» len($A) <==> exists k. 0 <= k < len($A) and $A[k] = $V`,
		`c, e := 0, 0;
while c < len($A)
  invariant 0 <= c <= len($A) and e = count($A, «0|1», c, $V)
do if $A[c] «=|>=» $V then e := e + 1 fi; c := c + 1 od;
assert e = count($A, 0, len($A)« + 1| - 1», $V)`,
	}
	integerLoops = []idiom{
		`c := $N;
while c != 0 invariant c >= 0 or «false|true» decreases c do c := c - «1|2» od`,
		`c := $N«| - 1»;
while c != 0 invariant c <= $N and («c >= 0|true») do c := c «-|+» 1 od`,
		`c := 2; e := $N;
while c > 0 invariant e >= 0 decreases «c, e|e, c»
do if e > 0 then c, e := c«| + e mod 2», e - 1 else c, e := c - 1, 2 fi od`,
		`c := 0; e := 1;
while c < $N invariant 0 <= c <= $N and e = $V ^ c do e := e «*|+» $V; c := c + 1 od;
assert e = $V ^ («$N|$N + 1»)`,
		`c := «0|-1»; e := 1;
while c < $N invariant c <= $N and e = c! and «c >= 0|true» do c := c + 1; e := e * c od;
assert e «>=|>» $N`,
		`c := 0; e := $N + «3|-3»;
while e «>=|>» 2 invariant 2 * c + e = $N + 3 and e >= 0 do c, e := c + 1, e - 2 od;
assert c = ($N + 3) / 2 and e = ($N «+ 3|- 3») % 2`,
	}
)

// lateStart reads a var that only a loop may have assigned.
const lateStart idiom = `(
var v; «v := 0|skip»; c := 0;
while c < $N invariant c >= 0 do v := c; c := c + 1 od;
e := v
)`

// A theorem is a claim about each $n from 0 on, with the functions that it needs.
type theorem struct{ function, claim idiom }

var theorems = []theorem{
	{"", "($n «>=|>» 0)"},
	{"", "($n * $n «>=|>» $n)"},
	{"function total(n) = if n «<=|=» 0 then 0 else total(n «- 1|+ 0») + n", "2 * total($n) = $n * ($n «+|-» 1)"},
	{"function twice(n) decreases «n|0 - n» = if n <= 0 then 1 else 2 * twice(n «-|+» 1)", "twice($n) > $n «|+ 1»"},
	{"function even(n) = n «<=|=» 0 or odd(n - 1)\nfunction odd(n) = n > 0 and «even(n - 1)|not odd(n)»", "(even($n) «!=|=» odd($n))"},
	{"function pair(n) = if n <= 0 then [0, 1] else pair(n - 1)[«0|2» := n]", "(len(pair($n)) = 2 and pair($n)[«0|1»] = $n)"},
}

// The proofs of a theorem, in which $P is its claim.
var proofs = []idiom{
	"",
	"decreases «n|0 - n»",
	"do if n > 0 then theorem(n - 1) «|else theorem(n)» fi od",
	"decreases n do if «n > 0|true» then theorem(«n - 1|n») fi od",
	"do «if n > 0 then theorem(n - 1) fi|assume $P» od",
	"do «if n > 0 then theorem(n - 1) fi|theorem(n)» od",
	"do while «false|true» invariant true do skip od; if n > 0 then theorem(n - 1) fi od",
	"do var c; c := n; while «c > 0|true» invariant true do c := c - 1 od; if n > 0 then theorem(n - 1) fi od",
}

// Each of the descents is a recursive procedure $p whose contract holds whether or not it ends.
var descents = []idiom{
	`procedure $p(n) returns (r) requires n >= 0 ensures r = 0
do if «n > 0|n != 2» then r := $p(«n - 1|n») else r := 0 fi od`,
	`procedure $p(n) returns (r) requires n >= 0 ensures r = 0 decreases n
do if n > 0 then r := relay(n - 1) else r := 0 fi od
procedure relay(n) returns (r) requires n >= 0 ensures r = 0
do if n > 0 then r := $p(n «-|+» 1) else r := 0 fi od`,
}

var slipPlace = regexp.MustCompile(`«([^|]*)\|([^»]*)»`)

// spellOut slips at one place of an idiom, or at none.
func (g *generator) spellOut(i idiom) string {
	wrong := -1
	if places := strings.Count(string(i), "«"); places > 0 && !g.careful && g.chance(50) {
		wrong = g.random.IntN(places)
	}
	return slipPlace.ReplaceAllStringFunc(string(i), func(place string) string {
		ways := slipPlace.FindStringSubmatch(place)
		if wrong--; wrong == -1 {
			return ways[2]
		}
		return ways[1]
	})
}

func (g *generator) idioms() bool { return g.Idioms && g.is(syntax.Imp) }

// idiom makes a few statements with their proof.
func (g *generator) idiom() []string {
	value := number(g.between(-2, 3))
	if g.has(syntax.Int) && g.chance(70) {
		value = g.read(syntax.Int)
	}
	among, array := integerLoops, ""
	if arrays := g.readable(syntax.Array); len(arrays) > 0 && g.chance(75) {
		v := &g.scope[pick(g, arrays...)]
		among, array = arrayReads, v.name
		if !v.frozen && g.chance(50) {
			among, v.value = arrayStores, ""
		}
	}
	if g.language.Uninit != "" && !g.OK && g.chance(25) {
		among = []idiom{lateStart}
	}
	text := g.spellOut(pick(g, among...))
	if !g.mayChoose() && strings.Contains(text, "while *") {
		return []string{g.skip()}
	}
	return []string{strings.NewReplacer("$A", array, "$V", value.text, "$N", "("+value.text+" mod 4)").Replace(text)}
}

func (g *generator) declareDescent(name string) string {
	return strings.ReplaceAll(g.spellOut(pick(g, descents...)), "$p", name)
}

func (g *generator) declareTheorem(name string) string {
	t := pick(g, theorems...)
	g.theorem = g.spellOut(t.claim)
	claim := strings.ReplaceAll(g.theorem, "$n", "n")
	return g.spellOut(t.function) + "\n\nlemma " + name + "(n)\n  requires n >= " + g.spellOut("«0|-1»") + "\n  ensures " + claim + "\n" +
		strings.ReplaceAll(g.spellOut(pick(g, proofs...)), "$P", claim)
}

// useTheorem calls the lemma, and asserts what it says.
func (g *generator) useTheorem() []string {
	n := "(" + within(g, inAnnotation, func() term { return g.expr(syntax.Int, 0) }).text + g.spellOut(" mod 4«| - 1»)")
	return []string{"theorem" + n, "assert " + strings.ReplaceAll(g.theorem, "$n", n)}
}
