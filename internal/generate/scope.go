package generate

import (
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// A variable is what the generator knows of one at the current point of the program.
type variable struct {
	name     string
	typ      syntax.Type
	local    bool   // declared by var, or bound by a quantifier
	assigned bool   // on every path
	frozen   bool   // not to be assigned here
	value    string // in terms of old(…) and constants; empty if unknown
}

// A scope lists variables from the outermost to the innermost, hidden ones included.
type scope []variable

// A place says what an expression may contain.
type place int

const (
	inStatement  place = iota
	inOperand          // of a statement, where l1 may have no effects
	inAnnotation       // may have quantifiers, updates and old
	inDefinition       // a function's body or a precondition: as an annotation, but without old
)

func (g *generator) mathematical() bool { return g.place >= inAnnotation }

// within makes something in another place.
func within[T any](g *generator, p place, build func() T) T {
	outer := g.place
	g.place = max(p, outer)
	defer func() { g.place = outer }()
	return build()
}

// visible returns the indices of the variables that can be named and that satisfy keep.
func (g *generator) visible(keep func(variable) bool) []int {
	var indices []int
	for i, v := range g.scope {
		hidden := slices.ContainsFunc(g.scope[i+1:], func(inner variable) bool { return inner.name == v.name })
		if !hidden && keep(v) {
			indices = append(indices, i)
		}
	}
	return indices
}

func (g *generator) readable(t syntax.Type) []int {
	lax := !g.OK && (g.language.Uninit == syntax.UninitZero || g.language.Uninit == syntax.UninitJunk ||
		g.language.Uninit == syntax.UninitCrash && !g.careful && !g.mathematical())
	return g.visible(func(v variable) bool { return v.typ == t && (v.assigned || v.local && lax) })
}

func (g *generator) has(t syntax.Type) bool { return len(g.readable(t)) > 0 }

// writable returns the variables that can be assigned: of type t, or of any type if t is empty.
func (g *generator) writable(t syntax.Type) []int {
	return g.visible(func(v variable) bool {
		return !v.frozen && (t == "" || v.typ == t) && (v.typ != syntax.Map || g.has(syntax.Map))
	})
}

func (g *generator) set(i int, value string) {
	g.scope[i].assigned, g.scope[i].value = true, value
}

// expressible reports whether a symbolic value can be written here: it is known, and no
// input that it mentions is hidden.
func (g *generator) expressible(value string) bool {
	return value != "" && g.place != inDefinition && !slices.ContainsFunc(g.scope, func(v variable) bool {
		return v.local && strings.Contains(value, "old("+v.name+")")
	})
}

// branch makes two alternatives, and then merges what is known after each.
func (g *generator) branch(condition term, then, otherwise func()) {
	before := slices.Clone(g.scope)
	then()
	first := g.scope
	g.scope = before
	otherwise()
	for i, v := range first {
		merged := &g.scope[i]
		merged.assigned = merged.assigned && v.assigned
		if merged.value != v.value {
			merged.value = conditional(condition, term{value: v.value}, term{value: merged.value}).value
		}
	}
}
