package grade

import (
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/internal/shape"
	"github.com/hoare-imp/hoare/syntax"
)

// code applies the rules for statements.
func (g *grader) code() {
	specified := len(g.breaches) == 0 // if not, names may have changed meaning, and all code with them
	g.readOnly()
	g.shortcuts()
	ourAssuming, theirAssuming := assuming(g.submission), assuming(g.Template)
	for _, ours := range procedures(g.submission) {
		theirs := namesake(g.Template, ours)
		before := len(g.breaches)
		if theirs == nil {
			theirs = &syntax.Procedure{}
		}
		g.assumptions(ours, theirs, ourAssuming, theirAssuming)
		if !ours.Lemma && specified && len(g.breaches) == before {
			g.body(ours, theirs)
		}
	}
}

func (g *grader) body(ours, theirs *syntax.Procedure) {
	added := theirs.Name != ours.Name
	mine, wanted := g.mismatch(ours.Body, theirs.Body)
	if !added && mine == nil && wanted == nil {
		g.measures(ours, theirs)
		return
	}
	g.rewritten = true
	_, lostAssert := wanted.(*syntax.Assert)
	switch {
	case !g.SameCode:
		g.asserts(ours, theirs)
	case added:
		g.reject(ours.NameSpan, codeSameCode, "only annotations may differ from the template, which has no procedure `"+ours.Name+"`", "")
	case lostAssert:
		g.reject(mine, codeAssert, "an `assert` of the template is missing from its place", g.quote(wanted))
	case wanted == nil:
		g.reject(mine, codeSameCode, "only annotations may differ from the template, which does not have this code", "")
	case mine == nil:
		g.reject(nil, codeSameCode, "only annotations may differ from the template, but some of its code is missing", g.quote(wanted))
	default:
		g.reject(mine, codeSameCode, "only annotations may differ from the template, but this code does", g.quote(wanted))
	}
}

// mismatch returns the first nodes at which two pieces of code differ by more than the
// asserts that ours adds. One that has ended by then has nil, as both have if they agree.
func (g *grader) mismatch(ours, theirs []syntax.Stmt) (mine, wanted syntax.Node) {
	rest := g.shapes.Code(theirs)
	for _, part := range g.shapes.Code(ours) {
		if len(rest) > 0 && part.Label == rest[0].Label {
			rest = rest[1:]
		} else if _, ok := part.Node.(*syntax.Assert); !ok {
			mine = part.Node
			break
		}
	}
	if len(rest) > 0 {
		wanted = rest[0].Node
	}
	return mine, wanted
}

// measures requires a measure, though any, of each loop that has one in the template. The
// code is the same, so the loops correspond.
func (g *grader) measures(ours, theirs *syntax.Procedure) {
	wanted := find[*syntax.While](theirs)
	for i, loop := range find[*syntax.While](ours) {
		if len(loop.Decreases) == 0 && len(wanted[i].Decreases) > 0 {
			g.reject(loop.Guard, codeTermination, "this loop has lost its `decreases`", g.quote(wanted[i].Decreases[0]))
		}
	}
}

// readOnly forbids changing a variable that the template names but never assigns.
func (g *grader) readOnly() {
	fixed := map[string]bool{}
	for _, v := range g.Template.Main.Vars {
		fixed[v.Name] = fixed[v.Name] || observable(g.Template, v)
	}
	for _, name := range targets(g.Template.Main) {
		fixed[name.Text] = fixed[name.Text] && !observable(g.Template, name.Var)
	}
	for _, name := range targets(g.submission.Main) {
		if fixed[name.Text] && observable(g.submission, name.Var) {
			fixed[name.Text] = false // to say it once
			g.reject(name, codeReadOnly, "`"+name.Text+"` is assigned, but the template only reads it",
				"copy it to a variable of your own, and change that\n(if it is a result, the template must assign it, as in `havoc "+name.Text+"`)")
		}
	}
}

// observable reports whether the triple can name a variable of the main program.
func observable(p *syntax.Program, v *syntax.Var) bool {
	return v.Kind != syntax.Local || slices.Contains(p.Main.Outputs, v)
}

// targets returns the names through which p assigns, in whole or in part.
func targets(p *syntax.Procedure) (names []*syntax.Name) {
	for _, s := range find[syntax.Stmt](p) {
		switch s := s.(type) {
		case *syntax.Assign:
			for _, target := range s.Targets {
				name, _ := syntax.Target(target)
				names = append(names, name)
			}
		case *syntax.Havoc:
			names = append(names, s.Names...)
		case *syntax.Invoke:
			names = append(names, s.Results...)
		}
	}
	return names
}

// assuming returns the procedures of p that may come to an assume.
func assuming(p *syntax.Program) map[*syntax.Procedure]bool {
	callers, found := map[*syntax.Procedure][]*syntax.Procedure{}, map[*syntax.Procedure]bool{}
	var work []*syntax.Procedure
	for _, proc := range p.Procedures {
		for _, call := range find[*syntax.Invoke](proc) {
			callers[call.Procedure] = append(callers[call.Procedure], proc)
		}
		if len(find[*syntax.Assume](proc)) > 0 {
			work = append(work, proc)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		if proc := work[0]; !found[proc] && !proc.Lemma { // a lemma must prove what it assumes
			found[proc], work = true, append(work, callers[proc]...)
		}
	}
	return found
}

// assumes returns the assumes in a piece of code, and its calls that may come to one.
func assumes(assuming map[*syntax.Procedure]bool, body ...syntax.Stmt) []syntax.Stmt {
	return slices.DeleteFunc(find[syntax.Stmt](body...), func(s syntax.Stmt) bool {
		_, direct := s.(*syntax.Assume)
		call, _ := s.(*syntax.Invoke)
		return !direct && (call == nil || !assuming[call.Procedure])
	})
}

// assumptions allows no assume but the template's. What an assume lets through depends on all
// that runs before it, as "x := 0; assume x > 0" shows, so that must be the template's too.
func (g *grader) assumptions(ours, theirs *syntax.Procedure, ourAssuming, theirAssuming map[*syntax.Procedure]bool) {
	stated := map[string]int{}
	for _, s := range find[*syntax.Assume](theirs) {
		stated[g.shapes.Expr(s.Cond)]++
	}
	for _, s := range find[*syntax.Assume](ours) {
		key := g.shapes.Expr(s.Cond)
		if stated[key]--; stated[key] < 0 {
			g.reject(s, codeAssume, "a submission may not add an `assume`", "prove it instead: make it an `assert`")
			return
		}
	}
	prefix := func(body []syntax.Stmt, assuming map[*syntax.Procedure]bool) []syntax.Stmt {
		for len(body) > 0 && len(assumes(assuming, body[len(body)-1])) == 0 {
			body = body[:len(body)-1]
		}
		return body
	}
	found := assumes(ourAssuming, ours.Body...)
	if mine, _ := g.mismatch(prefix(ours.Body, ourAssuming), prefix(theirs.Body, theirAssuming)); mine == nil || ours.Lemma {
		return
	}
	last := found[len(found)-1]
	if call, ok := last.(*syntax.Invoke); ok {
		g.reject(last, codeAssume, "`"+call.Name+"` comes to an `assume`, so this call and all before it must be the template's", "")
	} else {
		g.reject(last, codeAssume, "the code up to this `assume` must be the template's", "other code could make the assumption false, and then anything would follow")
	}
}

// asserts requires the template's asserts, in order, and each under the same guards.
func (g *grader) asserts(ours, theirs *syntax.Procedure) {
	wanted := g.guardedAsserts(theirs.Body, "")
	if len(wanted) == 0 {
		return
	}
	for _, a := range g.guardedAsserts(ours.Body, "") {
		if len(wanted) > 0 && a.Label == wanted[0].Label {
			wanted = wanted[1:]
		}
	}
	if len(wanted) > 0 {
		g.reject(nil, codeAssert, "an `assert` of the template is missing, out of order, or under other guards", g.quote(wanted[0].Node))
	}
}

// guardedAsserts labels each assert with its condition and the way to it.
func (g *grader) guardedAsserts(body []syntax.Stmt, way string) (found []shape.Part) {
	under := func(construct string, guard syntax.Expr, body []syntax.Stmt) {
		found = append(found, g.guardedAsserts(body, fmt.Sprintln(way, construct, g.shapes.Expr(guard)))...)
	}
	syntax.Inspect(&syntax.Block{Body: body}, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Assert:
			found = append(found, shape.Part{Label: way + g.shapes.Expr(n.Cond), Node: n})
		case *syntax.If:
			under("if", n.Guard, []syntax.Stmt{&syntax.Eval{X: n.Guard}})
			under("then", n.Guard, n.Then)
			under("else", n.Guard, n.Else)
		case *syntax.While:
			under("while", n.Guard, append([]syntax.Stmt{&syntax.Eval{X: n.Guard}}, n.Body...))
		case *syntax.Binary, *syntax.Conditional: // an l1 operand may be skipped, so all of it must be the same
			if inside := find[*syntax.Assert](n); len(inside) > 0 {
				found = append(found, shape.Part{Label: way + g.shapes.Expr(n.(syntax.Expr)), Node: inside[0]})
			}
		default:
			return true
		}
		return false
	})
	return found
}
