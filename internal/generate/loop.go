package generate

import (
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// A loop is a while statement in pieces.
type loop struct {
	guard      string
	invariants []term
	decreases  string
	body       []string
}

// enterLoop decides which variables a loop may assign, and forgets their values. It
// returns the scope as it will be after the loop.
func (g *generator) enterLoop() scope {
	g.loops++
	after := slices.Clone(g.scope)
	for i := range g.scope {
		if v := &g.scope[i]; v.frozen || g.chance(35) {
			v.frozen = true
		} else {
			v.value, after[i].value = "", ""
		}
	}
	return after
}

func (g *generator) leaveLoop(after scope) {
	g.loops--
	g.scope = after
}

// countingLoop makes a loop of the form
//
//	i := 0; while i < bound do …; sum := sum + stride; i := i + 1 od
//
// in which the rest of the body assigns to neither i nor sum, and the bound is small.
func (g *generator) countingLoop(i, size int) []string {
	start := g.assignment(i, number(0))
	bound, reads := g.bound(i)
	sums := slices.DeleteFunc(g.writable(syntax.Int), func(s int) bool {
		return s == i || s == reads || !g.scope[s].assigned || !g.expressible(g.scope[s].value)
	})
	before := slices.Clone(g.scope)
	after := g.enterLoop()
	if reads >= 0 {
		after[reads], g.scope[reads] = before[reads], before[reads]
		g.scope[reads].frozen = true
	}
	g.scope[i].frozen, g.scope[i].value = true, ""
	counter, last := term{text: g.scope[i].name}, call("max", bound, number(0))
	after[i].value = last.value

	l := loop{guard: g.binary(g.mention(i), syntax.Lt, bound).bare()}
	l.invariants = []term{g.binary(number(0), syntax.Le, counter), g.binary(counter, g.perhaps(syntax.Le, syntax.Lt), last)}
	if g.chance(60) {
		l.decreases = g.binary(bound, g.perhaps(syntax.Sub, syntax.Add), counter).bare()
	}
	var updates []string
	if len(sums) > 0 && g.chance(70) {
		s, stride := pick(g, sums...), number(g.between(-2, 3))
		total := func(n term) term {
			return g.binary(symbol(before[s].value), syntax.Add, g.binary(stride, syntax.Mul, n))
		}
		l.invariants = append(l.invariants, g.binary(term{text: g.scope[s].name}, syntax.Eq, total(counter)))
		g.scope[s].frozen, g.scope[s].value = true, ""
		after[s].value = total(last).value
		updates = append(updates, g.assignment(s, g.binary(g.mention(s), g.perhaps(syntax.Add, syntax.Sub), stride)))
	}
	if g.chance(30) {
		l.invariants = append(l.invariants, g.claim())
	}
	updates = append(updates, g.assignment(i, g.binary(g.mention(i), syntax.Add, number(1))))
	l.body = append(g.block(size-1), updates...)
	g.leaveLoop(after)
	return []string{start, g.loopText(l)}
}

// perhaps returns the right operator, or on a slip the wrong one.
func (g *generator) perhaps(right, wrong syntax.Op) syntax.Op {
	if g.slips() && g.chance(50) {
		return wrong
	}
	return right
}

// bound makes a small bound for a counter. It also returns the variable that it reads, or -1.
func (g *generator) bound(counter int) (term, int) {
	sources := g.visible(func(v variable) bool { return v.assigned && (v.typ == syntax.Int || v.typ == syntax.Array) })
	sources = slices.DeleteFunc(sources, func(i int) bool { return i == counter })
	if len(sources) == 0 || g.chance(25) {
		return number(g.between(0, 3)), -1
	}
	i := pick(g, sources...)
	if g.scope[i].typ == syntax.Array {
		return call("len", g.mention(i)), i
	}
	if g.chance(50) {
		return call("min", g.mention(i), number(3)), i
	}
	return g.binary(g.mention(i), syntax.Mod, number(4)), i
}

// wildLoop makes a loop with any guard. It may well run for ever.
func (g *generator) wildLoop(size int) string {
	after := g.enterLoop()
	l := loop{guard: "*", invariants: []term{g.claim()}}
	if !g.careful {
		if g.chance(20) {
			l.decreases = within(g, inAnnotation, func() string { return g.expr(syntax.Int, 1).text + ", " + g.expr(syntax.Int, 0).text })
		}
		l.guard, _ = g.guard()
	}
	l.body = append(g.block(size), g.skip()) // a step at the end would be read as the invariant
	g.leaveLoop(after)
	return g.loopText(l)
}

func (g *generator) loopText(l loop) string {
	var clauses []string
	switch style := g.between(0, 9); {
	case style == 0: // left to inference
	case style == 1 && g.is(syntax.Imp) && !g.NoSteps:
		l.body = append(l.body, "{ "+g.all(l.invariants...)+" }")
	case style < 5:
		for _, invariant := range l.invariants {
			clauses = append(clauses, "invariant "+invariant.bare())
		}
	default:
		clauses = append(clauses, "invariant "+g.all(l.invariants...))
	}
	if l.decreases != "" {
		clauses = append(clauses, "decreases "+l.decreases)
	}

	var text strings.Builder
	if g.is(syntax.K) {
		for _, clause := range clauses {
			text.WriteString("//@ " + clause + "\n")
		}
		return text.String() + "while (" + l.guard + ")" + g.body(l.body)
	}
	text.WriteString("while " + l.guard + "\n")
	for _, clause := range clauses {
		text.WriteString("  " + clause + "\n")
	}
	text.WriteString("do" + g.body(l.body))
	if g.is(syntax.Imp) {
		text.WriteString("od")
	}
	return text.String()
}
