package grade

import "github.com/hoare-imp/hoare/syntax"

// shortcuts forbids statements to compute with the mathematics of the specification, as
// "m := n!" does, unless the template's own statements do.
func (g *grader) shortcuts() {
	s := &shortcuts{reserved: map[string]bool{}, allowed: map[string]bool{}, verdicts: map[*syntax.Function]string{}}
	for _, e := range append(find[syntax.Expr](g.Template.Functions...), find[syntax.Expr](procedures(g.Template)...)...) {
		s.reserved[operation(e)] = true
	}
	for _, f := range g.Template.Functions {
		s.reserved[f.Name] = true
	}
	delete(s.reserved, "")
	for _, e := range g.executed(g.Template) {
		s.allowed[operation(e)] = true
	}
	for _, e := range g.executed(g.submission) {
		if why := s.objection(e); why != "" {
			s.allowed[operation(e)] = true // to say it once
			g.reject(e, codeShortcut, "a statement may not use `"+operation(e)+"`, which "+why, "compute the value with statements; annotations may use it")
		}
	}
}

type shortcuts struct {
	reserved, allowed map[string]bool // operations that the template names, and that it executes
	verdicts          map[*syntax.Function]string
}

// objection says why a statement may not apply the outermost operation of e, if so.
func (s *shortcuts) objection(e syntax.Expr) string {
	call, _ := e.(*syntax.Call)
	switch op := operation(e); {
	case op == "" || s.allowed[op]:
		return ""
	case s.reserved[op]:
		return "belongs to the specification"
	case call == nil || call.Function == nil:
		return ""
	}
	f := call.Function
	if _, known := s.verdicts[f]; !known {
		s.verdicts[f] = s.definition(f)
	}
	return s.verdicts[f]
}

// definition objects to a function of the submission that is more than an abbreviation.
func (s *shortcuts) definition(f *syntax.Function) string {
	if len(f.Group) > 0 || len(find[*syntax.Quantifier](f.Body)) > 0 {
		return "is defined by recursion or with a quantifier"
	}
	for _, e := range find[syntax.Expr](f.Body) {
		if s.objection(e) != "" {
			return "is defined with `" + operation(e) + "`"
		}
	}
	return ""
}

// operation names the outermost operation of e, if it could stand for a loop.
func operation(e syntax.Expr) string {
	switch e := e.(type) {
	case *syntax.Call:
		if e.Function != nil || e.Builtin == syntax.Perm || e.Builtin == syntax.Count {
			return e.Name
		}
	case *syntax.Unary:
		if e.Op == syntax.Factorial {
			return string(e.Op)
		}
	case *syntax.Binary:
		if _, constant := e.Y.(*syntax.Number); e.Op == syntax.Pow && !constant {
			return string(e.Op)
		}
	}
	return ""
}

// executed returns the expressions that the statements of p evaluate, and their parts.
func (g *grader) executed(p *syntax.Program) (found []syntax.Expr) {
	for _, proc := range procedures(p) {
		if proc.Lemma {
			continue
		}
		for _, part := range g.shapes.Code(proc.Body) {
			if e, ok := part.Node.(syntax.Expr); ok {
				found = append(found, e)
			}
		}
	}
	return found
}
