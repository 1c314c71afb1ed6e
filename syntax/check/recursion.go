package check

import (
	"cmp"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// findGroups fills in the recursive groups of the functions and of the procedures.
//
// A call in a function's measure counts as an edge too. If it closes a cycle, the proof
// of termination would lean on the very definition that it is to justify.
func (c *checker) findGroups() {
	functions := groups(c.program.Functions, func(n syntax.Node) *syntax.Function {
		if call, ok := n.(*syntax.Call); ok {
			return call.Function
		}
		return nil
	})
	for _, f := range c.program.Functions {
		f.Group = functions[f]
	}
	for _, f := range c.program.Functions {
		for _, measure := range f.Decreases {
			c.checkMeasure(f, measure)
		}
	}

	procedures := groups(c.program.Procedures, func(n syntax.Node) *syntax.Procedure {
		if invoke, ok := n.(*syntax.Invoke); ok {
			return invoke.Procedure
		}
		return nil
	})
	for _, p := range c.program.Procedures {
		p.Group = procedures[p]
	}
}

func (c *checker) checkMeasure(f *syntax.Function, measure syntax.Expr) {
	syntax.Inspect(measure, func(n syntax.Node) bool {
		call, ok := n.(*syntax.Call)
		if ok && call.Function != nil && len(f.Group) > 0 && len(call.Function.Group) > 0 && call.Function.Group[0] == f.Group[0] {
			c.errorf(call, codeCircularMeasure, "the measure of `%[1]s` depends on `%[1]s` itself, through this call", f.Name).
				help("a measure is what shows that the function is well defined; write it from the parameters and other functions")
		}
		return true
	})
}

// A declaration is a *syntax.Function or a *syntax.Procedure.
type declaration interface {
	comparable
	syntax.Node
}

// groups maps each recursive declaration to its strongly connected component, in source
// order, by Tarjan's algorithm. callee returns what a node calls, or nil.
func groups[D declaration](decls []D, callee func(syntax.Node) D) map[D][]D {
	var (
		none   D
		stack  []D
		index  = map[D]int{} // 1 + the position on the stack, or -1 once it has left it
		result = map[D][]D{}
		visit  func(D) int
	)
	// visit returns the least index that d reaches.
	visit = func(d D) int {
		stack = append(stack, d)
		index[d] = len(stack)
		low, callsItself := index[d], false
		var called []D // listed first, so that the stack never holds more than one body
		syntax.Inspect(d, func(n syntax.Node) bool {
			if next := callee(n); next != none {
				called = append(called, next)
			}
			return true
		})
		for _, next := range called {
			switch {
			case next == d:
				callsItself = true
			case index[next] == 0:
				low = min(low, visit(next))
			case index[next] > 0:
				low = min(low, index[next])
			}
		}
		if low < index[d] {
			return low
		}
		group := slices.SortedFunc(slices.Values(stack[low-1:]), func(a, b D) int {
			return cmp.Compare(a.Extent().Start.Offset, b.Extent().Start.Offset)
		})
		stack = stack[:low-1]
		for _, member := range group {
			index[member] = -1
			if callsItself || len(group) > 1 {
				result[member] = group
			}
		}
		return low
	}
	for _, d := range decls {
		if index[d] == 0 {
			visit(d)
		}
	}
	return result
}
