package check

import "github.com/hoare-imp/hoare/syntax"

// What may be known of a type before it is settled.
const (
	unknown syntax.Type = ""        // nothing; it becomes int
	indexed syntax.Type = "indexed" // an array or a map; it becomes map
)

// A class is a set of things that must have the same type: a node of a union-find forest.
type class struct {
	parent *class
	typ    syntax.Type // at a root, all that is known
	origin syntax.Span // what showed typ
}

func known(typ syntax.Type, origin syntax.Node) *class {
	return &class{typ: typ, origin: origin.Extent()}
}

func (t *class) root() *class {
	for t.parent != nil {
		if t.parent.parent != nil {
			t.parent = t.parent.parent
		}
		t = t.parent
	}
	return t
}

// unify merges two classes, unless their types clash.
func unify(a, b *class) bool {
	a, b = a.root(), b.root()
	switch {
	case a == b:
	case refines(a.typ, b.typ):
		if a.typ == b.typ && a.typ != unknown && a.typ != indexed {
			break // both are settled, and each keeps its own explanation
		}
		b.parent = a
	case refines(b.typ, a.typ):
		a.parent = b
	default:
		return false
	}
	return true
}

// refines reports whether a says all that b does.
func refines(a, b syntax.Type) bool {
	return a == b || b == unknown && a != syntax.Unit || b == indexed && (a == syntax.Array || a == syntax.Map)
}

// settled returns the type of the class, by default if nothing has decided it.
func (t *class) settled() syntax.Type {
	switch typ := t.root().typ; typ {
	case unknown:
		return syntax.Int
	case indexed:
		return syntax.Map
	default:
		return typ
	}
}

// describe names a type, with its article.
func describe(typ syntax.Type) string {
	switch typ {
	case syntax.Int, syntax.Array:
		return "an " + string(typ)
	case indexed:
		return "an array or a map"
	case unknown:
		return "a value"
	case syntax.Unit:
		return "a command (type unit)"
	}
	return "a " + string(typ)
}
