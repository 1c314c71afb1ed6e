package syntax

import "cmp"

// Stmts returns a sequence of statements on one line, in n.Dialect. The annotations of
// k, which are line comments in a file, are enclosed in "/*@" and "*/".
func (n Notation) Stmts(s ...Stmt) string {
	p := printer{Notation: n}
	p.sequence(s)
	return p.out.String()
}

// StandsAlone reports whether body needs no parentheses as a branch or as a loop's body
// in winskel and l1. If beforeElse is set, it must not capture an "else" that follows.
func StandsAlone(body []Stmt, beforeElse bool) bool {
	if len(body) != 1 {
		return false
	}
	switch s := body[0].(type) {
	case *Step, *Declare, *Block:
		return false
	case *If:
		return !beforeElse || s.hasElse() && (!StandsAlone(s.Else, false) || StandsAlone(s.Else, true))
	case *While:
		return !beforeElse || !StandsAlone(s.Body, false) || StandsAlone(s.Body, true)
	}
	return true
}

func (s *If) hasElse() bool { return len(s.Else) > 0 || s.ElseSpan != Span{} }

func (p *printer) sequence(body []Stmt) {
	for i, s := range body {
		if i > 0 {
			switch body[i-1].(type) {
			case *Declare, *Step:
			default:
				if _, step := s.(*Step); !step && p.Dialect != K {
					p.write(";")
				}
			}
			p.write(" ")
		}
		if p.Dialect == K {
			p.kStmt(s)
		} else {
			p.stmt(s)
		}
	}
}

func (p *printer) stmt(s Stmt) {
	switch s := s.(type) {
	case *Skip:
		p.write("skip")
	case *Assign:
		p.assign(s, cmp.Or(p.Assign, ":="))
	case *Invoke:
		if len(s.Results) > 0 {
			p.names(s.Results, ", ")
			p.write(" ", cmp.Or(p.Assign, ":="), " ")
		}
		p.write(s.Name, "(")
		p.annotation(s.Args...)
		p.write(")")
	case *Declare:
		p.write("var ")
		p.names(s.Names, ", ")
		if p.Scope == "·" {
			p.write(" ")
		}
		p.write(cmp.Or(p.Scope, ";"))
	case *If:
		p.write("if ")
		p.branches(s)
	case *While:
		p.write("while ")
		p.code(s.Guard)
		p.clauses(s, " ", "")
		p.write(" do")
		p.body(s.Body, false)
		p.closer(" od")
	case *Assert:
		p.write("assert ")
		p.annotation(s.Cond)
	case *Assume:
		p.write("assume ")
		p.annotation(s.Cond)
	case *Step:
		p.write("{ ")
		p.annotation(s.Cond)
		p.write(" }")
	case *Havoc:
		p.write("havoc ")
		p.names(s.Names, ", ")
	case *Block:
		p.group(s.Body)
	case *Eval:
		if c, ok := s.X.(*Conditional); ok && !c.Parenthesised { // bare, it would be an If
			p.write("(")
			defer p.write(")")
		}
		p.code(s.X)
	}
}

func (p *printer) assign(s *Assign, becomes string) {
	for i, target := range s.Targets {
		if i > 0 {
			p.write(", ")
		}
		if name, ok := target.(*Name); ok {
			p.write(name.Text)
		} else {
			p.code(target)
		}
	}
	p.write(" ", becomes, " ")
	p.code(s.Values...)
}

func (p *printer) clauses(s *While, before, after string) {
	for _, invariant := range s.Invariants {
		p.write(before, "invariant ")
		p.annotation(invariant)
		p.write(after)
	}
	if len(s.Decreases) > 0 {
		p.write(before, "decreases ")
		p.annotation(s.Decreases...)
		p.write(after)
	}
}

// elif returns the If that was written as the "elif" of s, if there is one.
func (s *If) elif() *If {
	if len(s.Else) == 1 {
		if next, ok := s.Else[0].(*If); ok && next.Elif {
			return next
		}
	}
	return nil
}

func (p *printer) branches(s *If) {
	p.code(s.Guard)
	p.write(" then")
	p.body(s.Then, s.hasElse())
	if next := s.elif(); next != nil {
		p.write(" elif ")
		p.branches(next)
		return
	}
	if s.hasElse() {
		p.write(" else")
		p.body(s.Else, false)
	}
	p.closer(" fi")
}

func (p *printer) hasClosers() bool { return p.Dialect != Winskel && p.Dialect != L1 }

func (p *printer) closer(word string) {
	if p.hasClosers() {
		p.write(word)
	}
}

func (p *printer) body(body []Stmt, beforeElse bool) {
	switch {
	case p.hasClosers() && len(body) == 0:
	case p.hasClosers() || StandsAlone(body, beforeElse):
		p.write(" ")
		p.sequence(body)
	default:
		p.write(" ")
		p.group(body)
	}
}

func (p *printer) group(body []Stmt) {
	open, shut := "(", ")"
	if p.Dialect == K {
		if open, shut = "{ ", " }"; len(body) == 0 {
			open, shut = "{", "}"
		}
	}
	p.write(open)
	p.sequence(body)
	p.write(shut)
}

func (p *printer) kStmt(s Stmt) {
	switch s := s.(type) {
	case *Skip:
		p.group(nil)
	case *Block:
		p.group(s.Body)
	case *Assign:
		p.assign(s, "=")
		p.write(";")
	case *Declare:
		p.write("int ")
		p.names(s.Names, ", ")
		p.write(";")
	case *If:
		p.kHead("if", s.Guard, s.Then)
		if next := s.elif(); next != nil {
			p.write(" else ")
			p.kStmt(next)
		} else if s.hasElse() {
			p.write(" else ")
			p.group(s.Else)
		}
	case *While:
		p.clauses(s, "/*@ ", " */ ")
		p.kHead("while", s.Guard, s.Body)
	default:
		p.write("/*@ ")
		p.stmt(s)
		p.write(" */")
	}
}

func (p *printer) kHead(keyword string, guard Expr, body []Stmt) {
	p.write(keyword, " ")
	p.enclosed(guard)
	p.write(" ")
	p.group(body)
}
