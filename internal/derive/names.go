package derive

import (
	"strconv"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// A namer makes up names that nothing else has.
type namer struct {
	taken map[string]bool
	next  map[string]int
}

// newNamer avoids the names of the program's declarations, and those in some procedures.
func newNamer(program *syntax.Program, procs ...*syntax.Procedure) *namer {
	n := &namer{taken: map[string]bool{}, next: map[string]int{}}
	for _, f := range program.Functions {
		n.taken[f.Name] = true
	}
	for _, p := range program.Procedures {
		n.taken[p.Name] = true
	}
	for _, p := range procs {
		syntax.Inspect(p, func(node syntax.Node) bool {
			if name, ok := node.(*syntax.Name); ok {
				n.taken[name.Text] = true
			}
			return true
		})
	}
	return n
}

// numbered returns base with a number after it.
func (n *namer) numbered(base string) string {
	if strings.ContainsAny(base[len(base)-1:], "0123456789'") {
		base += "_"
	}
	for {
		n.next[base]++
		if name := base + strconv.Itoa(n.next[base]); !n.taken[name] {
			n.taken[name] = true
			return name
		}
	}
}

// fresh returns the name that is wanted if it is free, and otherwise a numbered one.
func (n *namer) fresh(wanted string) string {
	if n.taken[wanted] {
		return n.numbered(wanted)
	}
	n.taken[wanted] = true
	return wanted
}

// derived returns a free name made of two others, of which the first is used for nothing
// else of the kind. It takes nothing, so it gives the same name each time.
func (n *namer) derived(owner, base string) string {
	name := owner + "_" + base
	for n.taken[name] {
		name += "'"
	}
	return name
}
