package cli

import (
	"github.com/hoare-imp/hoare/vcgen"
	"github.com/hoare-imp/hoare/verify"
)

// ruleFlags choose the rules of the logic.
type ruleFlags struct {
	Total  bool `help:"Also ask that every loop and recursive procedure terminates."`
	Strict bool `help:"Use the textbook rules only: after a loop head or a { step }, nothing else is known."`
}

func (f ruleFlags) rules() vcgen.Options { return vcgen.Options{Strict: f.Strict, Total: f.Total} }

// proofFlags are those of the commands that look for a proof.
type proofFlags struct {
	ruleFlags
	NoInfer bool `help:"Do not look for invariants: a loop with none has the invariant true."`
}

func (f proofFlags) options(language languageFlags, solver solverFlags) verify.Options {
	return verify.Options{Language: language.language(), Strict: f.Strict, Total: f.Total, NoInfer: f.NoInfer, Timeout: solver.Timeout}
}
