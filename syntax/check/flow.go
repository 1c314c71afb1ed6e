package check

import (
	"cmp"
	"slices"

	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

// maxVisible bounds the number of loops times the number of names in one procedure,
// which is the space that the loops' lists of visible variables may take.
const maxVisible = 50_000_000

// A flow follows one procedure by TinyImp's judgement U; V ⊢ s ok ⇝ W: with U in scope
// and V assigned, s reads only what is assigned and surely writes W.
//
// V is the set of cells marked assigned. The W of a piece of program is what it adds to
// the trail, so a branch costs what it writes, not the size of V.
type flow struct {
	*checker
	procedure *syntax.Procedure
	cells     map[*syntax.Var]*cell
	trail     []*cell
	meaning   []*cell // U: for each name in sorted order, the variable that it stands for, or nil

	loops       int
	listVisible bool         // the inputs are known, so fill in [syntax.While.Visible]
	decoration  *syntax.Step // being read at the head of its loop
}

// A cell is what the analysis knows of a variable.
type cell struct {
	*syntax.Var
	slot     int // the index of its name in meaning
	assigned bool
	input    bool
	write    *syntax.Name // the latest assignment seen, on any path
}

func (c *checker) followFlow(p *syntax.Procedure) {
	f := &flow{checker: c, procedure: p, cells: make(map[*syntax.Var]*cell, len(p.Vars))}
	sorted := slices.SortedStableFunc(slices.Values(p.Vars), func(a, b *syntax.Var) int { return cmp.Compare(a.Name, b.Name) })
	for i, v := range sorted {
		if i == 0 || v.Name != sorted[i-1].Name {
			f.meaning = append(f.meaning, nil)
		}
		f.cells[v] = &cell{Var: v, slot: len(f.meaning) - 1}
		f.cells[v].assigned = f.startsAssigned(v)
		f.cells[v].input = v.Kind == syntax.Global && c.program.Language.FixedStore
		if v.Kind != syntax.Local {
			f.meaning[len(f.meaning)-1] = f.cells[v]
		}
	}
	initial := slices.Clone(f.meaning)
	f.run()
	f.listInterface(sorted)

	switch {
	case f.loops*len(f.meaning) > maxVisible:
		c.errorf(wholeFile, parse.CodeLimit, "%d loops times %d variables is more than the limit of %d", f.loops, len(f.meaning), maxVisible).
			help("reuse variables, or split the program into procedures")
	case f.loops > 0 && !c.failed:
		// A loop may name an input that is first read after it, so this takes a second pass.
		f.undo(0)
		f.meaning, f.listVisible = initial, true
		f.run()
	}
}

// startsAssigned reports whether v may be read before the program writes it, without
// being an input.
func (f *flow) startsAssigned(v *syntax.Var) bool {
	return v.Kind == syntax.Parameter || v.Kind == syntax.Zeroed ||
		v.Kind == syntax.Local && f.program.Language.Uninit != syntax.UninitReject
}

func (f *flow) run() {
	p := f.procedure
	f.exprs(p.Requires...)
	for _, s := range p.Body {
		f.stmt(s) // not f.sequence: the outputs are those in scope at the end
	}
	for _, result := range p.Results {
		if c := f.cells[result.Name.Var]; !c.assigned {
			f.unassignedResult(c)
			f.assign(c)
		}
	}
	f.exprs(p.Ensures...)
}

// listInterface fills in the inputs and the outputs.
func (f *flow) listInterface(sorted []*syntax.Var) {
	p := f.procedure
	if p != f.program.Main {
		for _, param := range p.Params {
			p.Inputs = append(p.Inputs, param.Name.Var)
		}
		for _, result := range p.Results {
			p.Outputs = append(p.Outputs, result.Name.Var)
		}
		return
	}
	for _, v := range sorted {
		c := f.cells[v]
		if c.input {
			p.Inputs = append(p.Inputs, v)
		}
		if f.meaning[c.slot] == c {
			p.Outputs = append(p.Outputs, v)
		}
	}
}

// sequence follows body, and then ends the scopes that it opened.
//
//	U; V ⊢ s1 ok ⇝ W1    U; V ∪ W1 ⊢ s2 ok ⇝ W2       U ∪ {y}; V ⊢ s ok ⇝ W
//	───────────────────────────────────────────    ───────────────────────────────
//	        U; V ⊢ s1; s2 ok ⇝ W1 ∪ W2             U; V ⊢ var y · s ok ⇝ W \ {y}
//
// Each declaration has variables of its own and is followed once, so y is not in V,
// whether it shadows another y or its declaration stands in a loop.
func (f *flow) sequence(body []syntax.Stmt) {
	type shadow struct {
		slot   int
		hidden *cell
	}
	var shadows []shadow
	for _, s := range body {
		if d, ok := s.(*syntax.Declare); ok {
			for _, name := range d.Names {
				slot := f.cells[name.Var].slot
				shadows = append(shadows, shadow{slot, f.meaning[slot]})
			}
		}
		f.stmt(s)
	}
	for _, s := range slices.Backward(shadows) {
		f.meaning[s.slot] = s.hidden
	}
}

func (f *flow) stmt(s syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Assign:
		f.assignment(s)
	case *syntax.Invoke:
		f.exprs(s.Args...)
		f.write(s.Results...)
	case *syntax.Declare:
		for _, name := range s.Names {
			f.meaning[f.cells[name.Var].slot] = f.cells[name.Var]
		}
	case *syntax.If:
		f.exprs(s.Guard)
		f.either(func() { f.sequence(s.Then) }, func() { f.sequence(s.Else) })
	case *syntax.While:
		f.loop(s)
	case *syntax.Assert:
		f.exprs(s.Cond)
	case *syntax.Assume:
		f.exprs(s.Cond)
	case *syntax.Step:
		f.exprs(s.Cond)
	case *syntax.Havoc:
		f.write(s.Names...)
	case *syntax.Block:
		f.sequence(s.Body)
	case *syntax.Eval:
		f.exprs(s.X)
	}
}

// assignment follows s. Storing an element reads the array, since the rest of it stays.
//
//	  x ∈ U    FV(e) ⊆ V
//	────────────────────────
//	U; V ⊢ x := e ok ⇝ {x}
func (f *flow) assignment(s *syntax.Assign) {
	for _, target := range s.Targets {
		if _, index := syntax.Target(target); index != nil {
			f.exprs(index)
		}
	}
	f.exprs(s.Values...)
	for _, target := range s.Targets {
		if name, index := syntax.Target(target); index != nil {
			f.read(name)
		} else {
			f.write(name)
		}
	}
}

// either follows two branches of which one runs.
//
//	FV(e) ⊆ V    U; V ⊢ s1 ok ⇝ W1    U; V ⊢ s2 ok ⇝ W2
//	───────────────────────────────────────────────────
//	   U; V ⊢ if e then s1 else s2 fi ok ⇝ W1 ∩ W2
func (f *flow) either(first, second func()) {
	mark := len(f.trail)
	first()
	both := slices.Clone(f.trail[mark:])
	f.undo(mark)
	second()
	both = slices.DeleteFunc(both, func(c *cell) bool { return !c.assigned })
	f.undo(mark)
	for _, c := range both {
		f.assign(c)
	}
}

// loop follows w. Its clauses are read at its head, before the guard. What an l1 guard
// writes is surely written, since the guard runs at least once.
//
//	FV(e) ⊆ V    U; V ⊢ s ok ⇝ W
//	────────────────────────────────
//	U; V ⊢ while e do s od ok ⇝ ∅
func (f *flow) loop(w *syntax.While) {
	f.loops++
	if f.listVisible {
		w.Visible = f.visible()
	}
	f.decoration = w.Decoration
	f.exprs(w.Invariant()...)
	f.decoration = nil
	f.exprs(w.Decreases...)
	f.exprs(w.Guard)
	mark := len(f.trail)
	f.sequence(w.Body)
	f.undo(mark)
}

// visible lists the variables in scope that can be read here at no cost: those that are
// assigned, and those that are inputs anyway.
func (f *flow) visible() []*syntax.Var {
	vars := make([]*syntax.Var, 0, len(f.meaning))
	for _, c := range f.meaning {
		if c != nil && (c.assigned || c.input) {
			vars = append(vars, c.Var)
		}
	}
	return slices.Clip(vars)
}

// exprs follows each of exprs in the order of its evaluation.
func (f *flow) exprs(exprs ...syntax.Expr) {
	for _, e := range exprs {
		syntax.Inspect(e, f.visit)
	}
}

func (f *flow) visit(n syntax.Node) (descend bool) {
	switch e := n.(type) {
	case *syntax.Name:
		f.read(e)
	case *syntax.Binary:
		f.operands(e)
	case *syntax.Conditional:
		f.exprs(e.Cond)
		f.either(func() { f.exprs(e.Then) }, func() { f.exprs(e.Else) })
	case *syntax.Old:
		syntax.Inspect(e.X, f.visitOld)
	case *syntax.Effect:
		f.sequence(e.Body)
	default:
		return true
	}
	return false
}

func (f *flow) operands(e *syntax.Binary) {
	switch {
	case e.Op == syntax.And || e.Op == syntax.Or || e.Op == syntax.Implies:
		f.exprs(e.X)
		mark := len(f.trail)
		f.exprs(e.Y) // may not run
		f.undo(mark)
	case f.program.Language.Order == syntax.RightToLeft:
		f.exprs(e.Y, e.X)
	default:
		f.exprs(e.X, e.Y)
	}
}

// visitOld makes an input of each global inside an old, whatever has been written since.
func (f *flow) visitOld(n syntax.Node) bool {
	if name, ok := n.(*syntax.Name); ok && name.Var.Kind == syntax.Global {
		f.cells[name.Var].input = true
	}
	return true
}

func (f *flow) read(name *syntax.Name) {
	switch c := f.cells[name.Var]; {
	case c == nil || c.assigned || c.input: // a quantified variable has no cell
	case c.Kind == syntax.Global:
		c.input = true
	default:
		f.unassignedRead(name, c)
		c.input = true // to say it once; the program is refused anyway
	}
}

func (f *flow) write(names ...*syntax.Name) {
	for _, name := range names {
		f.cells[name.Var].write = name
		f.assign(f.cells[name.Var])
	}
}

func (f *flow) assign(c *cell) {
	if !c.assigned {
		c.assigned = true
		f.trail = append(f.trail, c)
	}
}

// undo forgets what was assigned since the trail had the length mark.
func (f *flow) undo(mark int) {
	for _, c := range f.trail[mark:] {
		c.assigned = false
	}
	f.trail = f.trail[:mark]
}

func (f *flow) unassignedRead(name *syntax.Name, c *cell) {
	if f.full() {
		return
	}
	when := "is read before it is assigned"
	if c.write != nil {
		when = "may not have been assigned when it is read here"
	}
	r := f.errorf(name, codeUninitialised, "`%s` %s", name.Text, when)
	switch {
	case c.write != nil:
		r.see(c.write, "this assignment is not on every path").
			help("give `%s` a value on every path, for instance before the `if` or `while`", name.Text)
	case c.Kind == syntax.Own:
		r.suggest(nearest(name.Text, namesOf(f.procedure.Vars))).
			help("`%s` sees only its parameters, its results and what it assigns: assign `%s` first, or make it a parameter", f.procedure.Name, name.Text)
	case f.procedure == f.program.Main:
		r.see(c.Decl, "declared here").help("assign `%s` first or, if it is an input, take it out of the `var`", name.Text)
	default:
		r.see(c.Decl, "declared here").help("assign `%s` first", name.Text)
	}
	if f.decoration != nil {
		r.help("an assertion that ends a loop's body is its invariant, so it is read before the first iteration too")
	}
	if c.Kind == syntax.Local {
		r.help("--uninit crash, zero or junk gives such a read a meaning")
	}
}

func (f *flow) unassignedResult(c *cell) {
	r := f.errorf(c.Decl, codeUninitialised, "`%s` may end without assigning its result `%s`", f.procedure.Name, c.Name).
		help("give `%s` a value on every path", c.Name)
	if c.write != nil {
		r.see(c.write, "this assignment is not on every path")
	}
}
