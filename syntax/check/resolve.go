package check

import (
	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

// maxQuantified bounds the quantified variables in scope at once. The work of preparing a
// quantifier for a run grows with their cube.
const maxQuantified = 50

// A resolver binds the names of one declaration after another.
type resolver struct {
	*checker
	functions   map[string]*syntax.Function
	procedures  map[string]*syntax.Procedure
	declaredInK map[*syntax.Var]bool

	scope
	owner      string            // the name of the declaration
	procedure  *syntax.Procedure // nil in a function
	place      place
	inOld      bool
	quantified int // variables in scope
}

func (c *checker) resolve() {
	r := &resolver{checker: c, declaredInK: map[*syntax.Var]bool{}}
	r.collectCallees()
	for _, f := range c.program.Functions {
		r.enter(f.Name, nil)
		r.declareParams(f.Params, syntax.Parameter)
		r.exprs(inFunction, f.Decreases...)
		r.exprs(inFunction, f.Body)
	}
	for _, p := range c.program.Procedures {
		r.resolveProcedure(p)
	}
	main := c.program.Main
	r.enter("", main)
	r.exprs(inPrecondition, main.Requires...)
	for _, s := range main.Body {
		r.stmt(s) // not r.sequence: the postcondition is in the scope of these statements
	}
	r.exprs(inPostcondition, main.Ensures...)
}

func (r *resolver) enter(owner string, p *syntax.Procedure) {
	r.owner, r.procedure = owner, p
	r.scope = scope{vars: map[string]*syntax.Var{}}
}

func (r *resolver) resolveProcedure(p *syntax.Procedure) {
	if p.Lemma && len(p.Results) > 0 {
		r.errorf(p.Results[0].Name, codeLemma, "a lemma has no results").help("make `%s` a procedure", p.Name)
	}
	r.enter(p.Name, p)
	r.declareParams(p.Params, syntax.Parameter)
	r.exprs(inRequires, p.Requires...)
	r.exprs(inRequires, p.Decreases...)
	r.declareParams(p.Results, syntax.Result)
	r.exprs(inEnsures, p.Ensures...) // before the body, whose own variables it must not see
	r.sequence(p.Body)
}

func (r *resolver) declareParams(params []syntax.Param, kind syntax.VarKind) {
	for _, param := range params {
		name := param.Name
		if earlier := r.vars[name.Text]; earlier != nil && earlier.Kind != syntax.Global {
			r.declaredTwice(name, name.Text, earlier.Decl)
		}
		r.bind(r.newVar(name, kind))
		name.Var.Type = param.Declared
	}
}

func (r *resolver) sequence(body []syntax.Stmt) {
	mark := r.mark()
	for _, s := range body {
		r.stmt(s)
	}
	r.release(mark)
}

func (r *resolver) stmt(s syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Assign:
		for _, target := range s.Targets {
			name, index := syntax.Target(target)
			r.written(name)
			if index != nil {
				r.exprs(inStatement, index)
			}
		}
		r.exprs(inStatement, s.Values...)
	case *syntax.Invoke:
		r.invoke(s)
	case *syntax.Declare:
		if r.inK() {
			r.declareInK(s.Names)
		} else {
			r.declare(syntax.Local, s.Names...)
		}
	case *syntax.If:
		r.exprs(inStatement, s.Guard)
		r.sequence(s.Then)
		r.sequence(s.Else)
	case *syntax.While:
		r.exprs(inStatement, s.Guard)
		r.exprs(inProof, s.Invariants...)
		r.exprs(inProof, s.Decreases...)
		r.sequence(s.Body)
		r.findDecoration(s)
	case *syntax.Assert:
		r.exprs(inAssert, s.Cond)
	case *syntax.Assume:
		r.exprs(inAssume, s.Cond)
		if r.procedure.Lemma {
			r.warnf(s, codeAssumeInLemma, "in a lemma, an `assume` must be proved like an `assert`: otherwise `%s` would be an axiom", r.owner).
				help("write `assert` or, if it is a hypothesis, move it to `requires`")
		}
	case *syntax.Step:
		r.exprs(inProof, s.Cond)
	case *syntax.Havoc:
		r.written(s.Names...)
	case *syntax.Block:
		r.sequence(s.Body)
	case *syntax.Eval:
		r.exprs(inStatement, s.X)
	}
}

func (r *resolver) written(names ...*syntax.Name) {
	r.place = inStatement
	for _, name := range names {
		if r.use(name); name.Var.Kind == syntax.Parameter {
			r.errorf(name, codeReadOnly, "the parameter `%s` is read-only", name.Text).
				see(name.Var.Decl, "declared here").
				help("copy it first, as in `%[1]s' := %[1]s`, and change the copy", name.Text)
		}
	}
}

// findDecoration takes the step that ends the body of a loop with no invariant as its
// invariant, if the step means something at the head of the loop.
func (r *resolver) findDecoration(loop *syntax.While) {
	step := lastStep(loop.Body)
	if step == nil || len(loop.Invariants) > 0 {
		return
	}
	var inner *syntax.Name
	syntax.Inspect(step, func(n syntax.Node) bool {
		if name, ok := n.(*syntax.Name); ok && name.Var.Kind == syntax.Local && r.vars[name.Text] != name.Var {
			inner = name
		}
		return inner == nil
	})
	if inner == nil {
		loop.Decoration = step
		return
	}
	r.warnf(inner, codeNotAnInvariant, "this assertion is not taken as the loop's invariant, since `%s` exists only inside the body", inner.Text).
		see(inner.Var.Decl, "declared here").help("give the loop an `invariant` clause")
}

func lastStep(body []syntax.Stmt) *syntax.Step {
	if len(body) == 0 {
		return nil
	}
	switch last := body[len(body)-1].(type) {
	case *syntax.Step:
		return last
	case *syntax.Block:
		return lastStep(last.Body)
	}
	return nil
}

func (r *resolver) exprs(p place, exprs ...syntax.Expr) {
	for _, e := range exprs {
		r.place = p
		syntax.Inspect(e, r.visit)
	}
}

// visit resolves one node of an expression, and reports whether its parts are still to do.
func (r *resolver) visit(n syntax.Node) bool {
	switch e := n.(type) {
	case *syntax.Name:
		r.read(e)
	case *syntax.Call:
		r.call(e)
	case *syntax.ArrayLit:
		r.noteExecuted(e)
	case *syntax.Update:
		if r.place == inStatement {
			r.errorf(e, codeMisplaced, "`a[i := v]` stands only in annotations and function bodies").
				help("in a statement, store the element: `a[i] := v`")
		}
	case *syntax.Quantifier:
		r.quantifier(e)
		return false
	case *syntax.Old:
		r.old(e)
		return false
	case *syntax.Effect:
		outer := r.place
		if outer != inStatement {
			r.errorf(e, codeMisplaced, "a command cannot stand in an annotation or a function")
		}
		r.sequence(e.Body)
		r.place = outer
		return false
	}
	return true
}

// noteExecuted records e if a run evaluates it. A run skips lemmas.
func (r *resolver) noteExecuted(e syntax.Expr) {
	if r.place == inStatement && r.procedure != nil && !r.procedure.Lemma {
		r.executed = append(r.executed, e)
	}
}

func (r *resolver) read(name *syntax.Name) {
	r.use(name)
	if kind := name.Var.Kind; r.inOld && (kind == syntax.Local || kind == syntax.Own || kind == syntax.Result) {
		start := "the program"
		if r.owner != "" {
			start = "`" + r.owner + "`"
		}
		e := r.errorf(name, codeOld, "`%s` has no old value: it does not exist at the start of %s", name.Text, start).
			help("for its present value, move it out of `old`, as in `old(a)[i]`").
			help("for an earlier value, copy that to another variable")
		if kind != syntax.Own {
			e.see(name.Var.Decl, "declared here")
		}
	}
}

func (r *resolver) quantifier(e *syntax.Quantifier) {
	if r.place == inStatement {
		r.errorf(e, codeMisplaced, "a statement cannot evaluate `%s`", e.Op).
			help("quantifiers stand only in annotations and function bodies; compute the answer with a loop")
	}
	mark, outer := r.mark(), r.quantified
	if r.quantified += len(e.Bound); outer <= maxQuantified && r.quantified > maxQuantified {
		r.errorf(e.Bound[maxQuantified-outer], parse.CodeLimit, "more variables are quantified here than the limit of %d", maxQuantified)
	}
	r.declare(syntax.Bound, e.Bound...)
	syntax.Inspect(e.Body, r.visit)
	r.quantified = outer
	r.release(mark)
}

func (r *resolver) old(e *syntax.Old) {
	outer := r.inOld
	switch r.place {
	case inStatement:
		r.errorf(e, codeOld, "`old` stands only in annotations").help("save the value in a variable before changing it")
	case inFunction:
		r.errorf(e, codeOld, "a function has no `old`").help("pass the old value as an argument")
	default:
		r.inOld = true
	}
	syntax.Inspect(e.X, r.visit)
	r.inOld = outer
}
