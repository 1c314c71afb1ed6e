package smallstep

import (
	"cmp"
	"strings"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// A ruleName is a rule's name in imp and winskel. Other dialects translate it.
type ruleName string

const (
	ruleSeqSkip ruleName = "Seq-Skip"
	ruleIfTrue  ruleName = "If-True"
	ruleIfFalse ruleName = "If-False"
	ruleWhile   ruleName = "While"
	ruleDeclare ruleName = "Declare"
	ruleEnter   ruleName = "Call"
	ruleReturn  ruleName = "Return"
)

var (
	primitiveNames = [forms]ruleName{
		literal: "Wrap", variable: "Var", star: "Choose", application: "Apply", element: "Index", array: "Array",
		assignment: "Assign", scope: "Scope-End", havoc: "Havoc", assertion: "Assert", assumption: "Assume", lemma: "Lemma",
	}
	congruenceNames = [forms]ruleName{
		operation: "Left", connective: "Left", application: "Argument", element: "Index-Step", array: "Array-Step",
		assignment: "Assign-Step", sequence: "Seq-Step", conditional: "If-Step", scope: "Scope-Step",
		invocation: "Argument", activation: "Call-Step",
	}
	operatorNames = map[syntax.Op]ruleName{
		syntax.Iff: "Iff", syntax.Implies: "Implies", syntax.Or: "Or", syntax.And: "And", syntax.Not: "Not",
		syntax.Eq: "Eq", syntax.Ne: "Ne", syntax.Lt: "Lt", syntax.Le: "Le", syntax.Gt: "Gt", syntax.Ge: "Ge",
		syntax.Add: "Add", syntax.Sub: "Sub", syntax.Mul: "Mul", syntax.Quo: "Quo", syntax.Rem: "Rem",
		syntax.Div: "Div", syntax.Mod: "Mod", syntax.Neg: "Neg", syntax.Pow: "Pow", syntax.Factorial: "Factorial",
	}

	l1Names = map[ruleName]string{
		"Left": "op1", "Right": "op2", "Var": "deref", "Assign": "assign1", "Assign-Step": "assign2",
		ruleSeqSkip: "seq1", "Seq-Step": "seq2", ruleIfTrue: "if1", ruleIfFalse: "if2", "If-Step": "if3",
		"Add": "op+", "Sub": "op-", "Mul": "op×", "Quo": "op/", "Rem": "op%", "Pow": "op^",
		"Eq": "op=", "Ne": "op≠", "Lt": "op<", "Le": "op≤", "Gt": "op>", "Ge": "op≥",
	}
	kNames = map[ruleName]string{
		"Var": "lookup", "Assign": "assignment", ruleDeclare: "declaration", "Add": "addition", "Sub": "subtraction",
		"Mul": "multiplication", "Quo": "division", "Rem": "remainder", "Not": "negation",
		"Eq": "equal", "Ne": "unequal", "Lt": "less", "Le": "less-or-equal", "Gt": "greater", "Ge": "greater-or-equal",
	}
	// tinyImpNames are for big steps, of which TinyImp has named rules.
	tinyImpNames = map[ruleName]string{
		"Assign": "Assignment", "Seq": "Sequencing", ruleDeclare: "Declaration",
		"If-T": "Conditional-T", "If-F": "Conditional-F", "While-T": "Loop-T", "While-F": "Loop-F",
	}
)

// A namer names rules as the tradition of a dialect does.
type namer struct {
	syntax.Language
	big bool
}

func (n namer) of(name ruleName) string {
	lower := strings.ToLower(string(name))
	switch {
	case n.Dialect == syntax.K:
		return cmp.Or(kNames[name], lower)
	case n.Dialect == syntax.Imp && n.big:
		return cmp.Or(tinyImpNames[name], string(name))
	case n.Dialect != syntax.L1:
		return string(name)
	case n.big && name == "Assign":
		return lower
	case n.AssignResult == syntax.AssignValue && (name == "Assign" || name == ruleSeqSkip):
		return l1Names[name] + "'"
	}
	return cmp.Or(l1Names[name], lower)
}

func (n namer) primitive(t *term) string {
	if t.form == operation {
		return n.of(operatorNames[t.op()])
	}
	return n.of(primitiveNames[t.form])
}

func (n namer) connective(op syntax.Op, left interp.Value) string {
	if left.IsTrue() {
		return n.of(operatorNames[op] + "-True")
	}
	return n.of(operatorNames[op] + "-False")
}

// congruence names the rule by which part i of t steps. K has no such rules: strictness
// attributes bring the next task to the front of the computation.
func (n namer) congruence(t *term, i int) string {
	switch {
	case n.Dialect == syntax.K:
		return ""
	case t.form != operation:
		return n.of(congruenceNames[t.form])
	case len(t.parts) == 1:
		return n.of("Operand")
	case n.Order == syntax.RightToLeft:
		return [...]string{"op2'", "op1'"}[i]
	}
	return n.of([...]ruleName{"Left", "Right"}[i])
}

// constant names the big-step axiom for a value.
func (n namer) constant(v interp.Value) string {
	switch v.Type() {
	case syntax.Unit:
		return n.of("Skip")
	case syntax.Int:
		return n.of("Num")
	case syntax.Bool:
		return n.of("Bool")
	}
	return n.of("Array")
}
