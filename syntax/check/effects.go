package check

import "github.com/hoare-imp/hoare/syntax"

// In l1 every command is an expression with a type, by the rules in this file. Under
// [syntax.AssignValue] an assignment is an int, and ";" and a loop drop any value.

// A fate says what becomes of the value of a command.
type fate bool

const (
	used    fate = true
	dropped fate = false
)

func (t *typer) dropsValues() bool { return t.program.Language.AssignResult == syntax.AssignValue }

func (t *typer) effect(e *syntax.Effect, f fate) *class {
	t.effects[e] = t.valueOfSequence(e.Body, e, f)
	return t.effects[e]
}

// valueOfSequence returns the class of body, which stands in whole. Steps of the proof
// are no part of the expression.
//
//	E1 : unit    E2 : T
//	───────────────────
//	    E1 ; E2 : T
func (t *typer) valueOfSequence(body []syntax.Stmt, whole syntax.Node, f fate) *class {
	last := len(body) - 1
	for last >= 0 && isStep(body[last]) {
		last--
	}
	if last < 0 {
		t.body(body)
		return known(syntax.Unit, whole)
	}
	t.body(body[:last])
	value := t.valueOf(body[last], f)
	t.body(body[last+1:])
	return value
}

func isStep(s syntax.Stmt) bool {
	_, ok := s.(*syntax.Step)
	return ok
}

// command checks s where something else follows it: before ";", or in a loop's body.
//
//	E1 : bool    E2 : unit
//	──────────────────────
//	while E1 do E2 : unit
func (t *typer) command(s syntax.Stmt) {
	if typ := t.valueOf(s, dropped).settled(); typ != syntax.Unit && !t.dropsValues() {
		t.errorf(s, codeType, "this is %s, but only a command (type unit) can have something run after it", describe(typ)).
			help("store the value, as in `l := ...`, or pass --assign-result value, under which `;` drops any value")
	}
}

// valueOf returns the class of s.
//
//	     E : int
//	─────────────────      ───────────
//	  l := E : unit        skip : unit
func (t *typer) valueOf(s syntax.Stmt, f fate) *class {
	switch s := s.(type) {
	case *syntax.Eval:
		if e, ok := s.X.(*syntax.Effect); ok {
			return t.effect(e, f)
		}
		return t.expr(s.X)
	case *syntax.Block:
		return t.valueOfSequence(s.Body, s, f)
	case *syntax.If:
		return t.valueOfIf(s, f)
	case *syntax.Assign:
		if t.dropsValues() && len(s.Targets) == 1 {
			t.stmt(s)
			return known(syntax.Int, s)
		}
	}
	t.stmt(s)
	return known(syntax.Unit, s)
}

// valueOfIf returns the class of s. Where its value is dropped anyway, one branch may
// be unit and the other not, as in "if b then l := 1 else skip".
//
//	E1 : bool    E2 : T    E3 : T
//	─────────────────────────────
//	  if E1 then E2 else E3 : T
func (t *typer) valueOfIf(s *syntax.If, f fate) *class {
	t.guard(s.Guard)
	then, otherwise := t.valueOfSequence(s.Then, s, f), t.valueOfSequence(s.Else, s, f)
	if unify(then, otherwise) {
		return then
	}
	oneIsUnit := then.settled() == syntax.Unit || otherwise.settled() == syntax.Unit
	if f == dropped && oneIsUnit && t.dropsValues() {
		return known(syntax.Unit, s)
	}
	r := t.errorf(s, codeType, "one branch of this `if` is %s and the other is %s", describe(then.settled()), describe(otherwise.settled())).
		help("an `if` has the value of the branch that runs, so both need the same type")
	if oneIsUnit && t.dropsValues() {
		r.help("under --assign-result value an assignment is an int; follow the `if` with `; skip` to drop its value")
	}
	if f == dropped {
		return known(syntax.Unit, s) // one error is enough
	}
	return then
}
