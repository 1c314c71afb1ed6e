package derive

import (
	"maps"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// addFlags gives each var that may be read too early a variable that says whether it has
// been assigned.
func (l *lowerer) addFlags(source *syntax.Procedure) {
	if l.Language.Uninit != syntax.UninitCrash {
		return
	}
	l.flags, l.Assigned = map[*syntax.Var]*syntax.Var{}, map[*syntax.Var]syntax.Expr{}
	doubtful := map[*syntax.Var]bool{}
	findEarlyReads(source.Body, map[*syntax.Var]bool{}, doubtful)
	for i, v := range source.Vars {
		if own := l.Procedure.Vars[i]; v.Kind == syntax.Local && doubtful[v] {
			l.flags[v] = l.temporary(l.names.fresh(own.Name+"_set"), l.truthType())
			l.Assigned[own] = holds(l.flags[v])
		}
	}
}

// mark updates the flags of variables of the source.
func (l *lowerer) mark(at syntax.Node, assigned bool, names ...*syntax.Name) {
	for _, name := range names {
		if flag := l.flags[name.Var]; flag != nil {
			l.set(at, flag, truthOf(flag.Type, assigned), "whether "+l.name(name).Text+" has a value")
		}
	}
}

// findEarlyReads adds to doubtful at least the variables that body may read before they are
// assigned, and to assigned only those that it surely assigns.
func findEarlyReads(body []syntax.Stmt, assigned, doubtful map[*syntax.Var]bool) {
	read := func(es ...syntax.Expr) {
		for _, e := range es {
			syntax.Inspect(e, func(n syntax.Node) bool {
				if name, ok := n.(*syntax.Name); ok && !assigned[name.Var] {
					doubtful[name.Var] = true
				}
				return true
			})
		}
	}
	for _, s := range body {
		switch s := s.(type) {
		case *syntax.Block:
			findEarlyReads(s.Body, assigned, doubtful)
		case *syntax.If:
			read(s.Guard)
			then, otherwise := maps.Clone(assigned), maps.Clone(assigned)
			findEarlyReads(s.Then, then, doubtful)
			findEarlyReads(s.Else, otherwise, doubtful)
			for v, yes := range then {
				assigned[v] = yes && otherwise[v]
			}
		case *syntax.While:
			read(s.Guard)
			findEarlyReads(s.Body, maps.Clone(assigned), doubtful)
		case *syntax.Eval:
			read(s.X)
		case *syntax.Assign:
			read(s.Values...)
			read(slices.DeleteFunc(slices.Clone(s.Targets), isName)...)
			for _, target := range s.Targets {
				name, _ := syntax.Target(target)
				assigned[name.Var] = true
			}
		case *syntax.Invoke:
			read(s.Args...)
			for _, name := range s.Results {
				assigned[name.Var] = true
			}
		case *syntax.Havoc:
			for _, name := range s.Names {
				assigned[name.Var] = true
			}
		}
	}
}

func isName(e syntax.Expr) bool {
	_, ok := e.(*syntax.Name)
	return ok
}
