package vcgen

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// Options choose the rules.
type Options struct {
	// Strict allows the textbook rules only: after a loop head or a step, nothing is known
	// but what it says. Claims that no annotation could carry across one, which are those
	// about a measure and about whether a var is assigned, keep the usual rules.
	Strict bool
	// Total asks for the termination of every loop and recursive procedure. Where no
	// measure is written, some are guessed.
	Total bool
	// Extra adds to the clauses of loops. They are proved like written ones.
	Extra map[*syntax.While]Clauses
}

// Clauses annotate a loop.
type Clauses struct {
	Invariants []syntax.Expr
	Decreases  []syntax.Expr // used if the loop has none
	Without    []syntax.Expr // conjuncts of the written invariant to leave out
}

// Conditions are what must be proved of a program.
type Conditions struct {
	Terms *smt.Builder
	// Definitions holds the program's functions, callees first.
	Definitions []Definition
	// Obligations holds those of the procedures and then of the main program.
	Obligations []*Obligation
	Assumptions []Assumption

	world *world
}

// A Definition is a group of mutually recursive functions. A proof may use their bodies
// only once all of Termination is proved, and that without them.
type Definition struct {
	Funcs       []*smt.Func
	Termination []*Obligation
}

// An Obligation is a claim that must follow from what is known where it stands.
type Obligation struct {
	syntax.Site
	Procedure *syntax.Procedure // where it stands, or nil in a function
	Given     *Facts

	// Goals are alternatives: the obligation is met if Given implies any one of them. There
	// are several, or none, only where Guessed is set.
	Goals   []Goal
	Guessed bool // the goals try out measures, for termination or for induction

	State State // the variables where the claim stands
	Old   State // and at the start of the procedure
	Cuts  *Cut  // what was forgotten on the way there, latest first
}

// A Goal is a formula to prove.
type Goal struct {
	Formula *smt.Term
	Measure []syntax.Expr // the measure that it rests on, if any
}

// A Cut is a place where the rules forget values and keep only what an annotation says.
type Cut struct {
	At        syntax.Stmt // a *While, an *Invoke or, under Strict, a *Step
	Taken     *smt.Term   // whether the branches on the way lead through it
	State     State       // just after it; for a loop, at the head
	Forgotten []*syntax.Var
	Earlier   *Cut
}

// An Assumption is a place after which, if its facts contradict each other, everything is
// proved for a bad reason.
type Assumption struct {
	// At is a *Procedure for its precondition, a *While for its invariant, an *Assume, or
	// the first expression of a postcondition.
	At            syntax.Node
	Procedure     *syntax.Procedure
	Formula       *smt.Term // what is assumed there
	Before, After *Facts
}

// Generate returns the conditions of a checked program. The error is that of ctx, or a
// [*syntax.InputError] if they would take hundreds of megabytes.
func Generate(ctx context.Context, program *syntax.Program, opts Options) (*Conditions, error) {
	w := newWorld(program)
	c := &Conditions{Terms: w.Builder, world: w}
	if err := w.limited(ctx, func() { c.generate(program, opts) }); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Conditions) generate(program *syntax.Program, opts Options) {
	w := c.world
	for _, f := range program.Functions {
		w.function(f)
	}
	c.Definitions = w.definitions
	recursions := map[*syntax.Procedure]*recursion{}
	for _, proc := range append(slices.Clone(program.Procedures), program.Main) {
		claims := &walker{world: w, opts: opts, proc: proc}
		claims.procedure()
		c.Assumptions = append(c.Assumptions, claims.assumptions...)

		// Some claims need a walk under other rules: see Strict and withholdGroup.
		measures := claims
		if withhold := proc.Lemma && len(proc.Group) > 0; opts.Strict || withhold {
			measures = &walker{world: w, opts: opts, proc: proc, withholdGroup: withhold}
			measures.opts.Strict = false
			measures.procedure()
		}
		c.Obligations = append(c.Obligations, pick(claims, measures)...)

		if len(proc.Group) > 0 {
			if recursions[proc.Group[0]] == nil {
				recursions[proc.Group[0]] = w.procedureRecursion(proc.Group, opts.Total)
			}
			r := recursions[proc.Group[0]]
			r.calls = append(r.calls, measures.calls...)
			if proc == proc.Group[len(proc.Group)-1] {
				c.Obligations = append(c.Obligations, r.obligations()...)
			}
		}
	}
}

// pick takes each obligation from the walk whose rules apply to it.
func pick(claims, measures *walker) []*Obligation {
	if claims == measures {
		return claims.obligations
	}
	unstatable := func(o *Obligation) bool {
		return o.Claim == syntax.ClaimDecreases || o.Claim == syntax.ClaimUninitialised
	}
	return slices.Concat(
		slices.DeleteFunc(claims.obligations, unstatable),
		slices.DeleteFunc(measures.obligations, func(o *Obligation) bool { return !unstatable(o) }))
}
