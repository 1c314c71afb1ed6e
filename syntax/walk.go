package syntax

// Inspect calls visit for n and, if that returns true, for the nodes inside n in
// source order. The middle operand of a chain is visited once for each comparison.
func Inspect(n Node, visit func(Node) bool) {
	if !visit(n) {
		return
	}
	switch n := n.(type) {
	case Expr:
		inspectExpr(n, visit)
	case Stmt:
		inspectStmt(n, visit)
	case *Function:
		inspectParams(n.Params, visit)
		inspectAll(visit, n.Decreases...)
		Inspect(n.Body, visit)
	case *Procedure:
		inspectParams(n.Params, visit)
		inspectParams(n.Results, visit)
		inspectAll(visit, n.Requires...)
		inspectAll(visit, n.Decreases...)
		inspectAll(visit, n.Body...)
		inspectAll(visit, n.Ensures...)
	}
}

func inspectExpr(e Expr, visit func(Node) bool) {
	switch e := e.(type) {
	case *Unary:
		Inspect(e.X, visit)
	case *Binary:
		inspectAll(visit, e.X, e.Y)
	case *Conditional:
		inspectAll(visit, e.Cond, e.Then, e.Else)
	case *Quantifier:
		inspectAll(visit, e.Bound...)
		Inspect(e.Body, visit)
	case *Call:
		inspectAll(visit, e.Args...)
	case *Index:
		inspectAll(visit, e.X, e.Index)
	case *Update:
		inspectAll(visit, e.X, e.Index, e.Value)
	case *ArrayLit:
		inspectAll(visit, e.Elems...)
	case *Old:
		Inspect(e.X, visit)
	case *Effect:
		inspectAll(visit, e.Body...)
	}
}

func inspectStmt(s Stmt, visit func(Node) bool) {
	switch s := s.(type) {
	case *Assign:
		inspectAll(visit, s.Targets...)
		inspectAll(visit, s.Values...)
	case *Invoke:
		inspectAll(visit, s.Results...)
		inspectAll(visit, s.Args...)
	case *Declare:
		inspectAll(visit, s.Names...)
	case *If:
		Inspect(s.Guard, visit)
		inspectAll(visit, s.Then...)
		inspectAll(visit, s.Else...)
	case *While:
		Inspect(s.Guard, visit)
		inspectAll(visit, s.Invariants...)
		inspectAll(visit, s.Decreases...)
		inspectAll(visit, s.Body...)
	case *Assert:
		Inspect(s.Cond, visit)
	case *Assume:
		Inspect(s.Cond, visit)
	case *Step:
		Inspect(s.Cond, visit)
	case *Havoc:
		inspectAll(visit, s.Names...)
	case *Block:
		inspectAll(visit, s.Body...)
	case *Eval:
		Inspect(s.X, visit)
	}
}

func inspectAll[N Node](visit func(Node) bool, nodes ...N) {
	for _, n := range nodes {
		Inspect(n, visit)
	}
}

func inspectParams(params []Param, visit func(Node) bool) {
	for _, p := range params {
		Inspect(p.Name, visit)
	}
}

// HasEffect reports whether there is an [Effect] in e.
func HasEffect(e Expr) (found bool) {
	Inspect(e, func(n Node) bool {
		_, isEffect := n.(*Effect)
		found = found || isEffect
		return !found
	})
	return found
}

// A Write says that a piece of a program may change a variable.
type Write struct {
	Var   *Var
	Whole bool // false if only elements are stored, which keeps an array's length
}

// Writes lists the variables that running the checked node n may change, those that it
// declares included, in order of their first write.
func Writes(n Node) []Write {
	var writes []Write
	at := map[*Var]int{}
	record := func(whole bool, names ...*Name) {
		for _, name := range names {
			if _, seen := at[name.Var]; !seen {
				at[name.Var] = len(writes)
				writes = append(writes, Write{Var: name.Var})
			}
			if whole {
				writes[at[name.Var]].Whole = true
			}
		}
	}
	Inspect(n, func(n Node) bool {
		switch n := n.(type) {
		case *Assign:
			for _, target := range n.Targets {
				name, index := Target(target)
				record(index == nil, name)
			}
		case *Invoke:
			record(true, n.Results...)
		case *Havoc:
			record(true, n.Names...)
		case *Declare:
			for _, name := range n.Names {
				if name.Var.Kind == Local {
					record(true, name)
				}
			}
		}
		return true
	})
	return writes
}

// Target takes a target of an [Assign] apart. The index is nil for a whole variable.
func Target(target Expr) (name *Name, index Expr) {
	if element, ok := target.(*Index); ok {
		target, index = element.X, element.Index
	}
	name, _ = target.(*Name)
	return name, index
}
