// Package rules defines derivations in Hoare logic, and checks them.
//
// [Check] compares texts and calls no solver. It does not trust whoever built the
// derivation: if it succeeds, and the implications that it returns are valid, then the
// procedure meets its contract, provided that those it calls meet theirs.
package rules

import "github.com/hoare-imp/hoare/syntax"

// A Rule is a rule of inference. Each is stated above the code that checks it.
type Rule string

// The rules.
const (
	Skip        Rule = "skip"
	Assign      Rule = "assign"
	Auxiliary   Rule = "aux" // an assignment that only the proof needs
	Sequence    Rule = "seq"
	If          Rule = "if"
	IfBackward  Rule = "if-wp"
	While       Rule = "while"
	Consequence Rule = "conseq"
	Assert      Rule = "assert"
	Assume      Rule = "assume"
	Eval        Rule = "eval"
	Havoc       Rule = "havoc"
	Var         Rule = "var"
	Call        Rule = "call"
	Lemma       Rule = "lemma" // any call that has no results
)

// A Derivation proves the triple {Pre} S {Post}.
type Derivation struct {
	Rule      Rule
	Pre, Post syntax.Expr
	// Stmt is S, or nil for a sequence or a consequence, whose S is that of the premises.
	Stmt     syntax.Stmt
	Premises []*Derivation
	// Logical, for a loop, stands for the components of its measure at the head.
	Logical []*syntax.Var
}

// An Implication is a premise that is left to the solver.
type Implication struct {
	Of         *Derivation
	Hypothesis syntax.Expr
	Conclusion syntax.Expr
}

// An Error says why a derivation is not one.
type Error struct {
	At     *Derivation
	Reason string
}

func (e *Error) Error() string { return "rule " + string(e.At.Rule) + " is misapplied: " + e.Reason }
