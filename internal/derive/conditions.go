package derive

import (
	"context"
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/internal/derive/rules"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// Options are those of the verifier. Inferred invariants come in through Extra.
type Options = vcgen.Options

// A Condition is the implication "Frame ∧ Known ∧ Given ⇒ Formula".
//
// The nodes of its Site have the places of those in the source, but may be copies.
type Condition struct {
	syntax.Site
	Within string // the procedure, lemma or function; empty in the main program

	From    syntax.Node   // what gives Known: a procedure, a step, a call, a havoc, a var, a loop or its guard
	Known   syntax.Expr   // what is written at From, and the guards passed right after it
	Frame   []syntax.Expr // facts from before From that still hold, as far as they bear on the rest
	Given   []syntax.Expr // the guards and assumptions further on the way, substituted back
	Formula syntax.Expr   // the claim, substituted back; nil if no measure could be chosen

	Through []*syntax.Assign // the assignments that were substituted into Formula
	Earlier []Earlier        // the names in it that the program does not have

	// Measures are the candidates, of which one must do, if the claim is about a measure
	// that was not written or is a lemma to be proved by induction.
	Measures  [][]syntax.Expr
	Induction bool

	cut    *cut
	before []syntax.Expr // the claims that come first on the same way
}

// An Earlier is a name for the value that a variable or a measure had after a statement or, if that is
// a loop, when its head was last reached.
type Earlier struct {
	Name string
	Of   syntax.Expr
	At   syntax.Stmt
}

// Hypotheses returns the conjuncts on the left of the implication.
func (c Condition) Hypotheses() []syntax.Expr {
	return assertion.Conjuncts(slices.Concat(c.Frame, []syntax.Expr{c.Known}, c.Given)...)
}

// Hypothesis returns the left of the implication.
func (c Condition) Hypothesis() syntax.Expr { return assertion.And(c.Hypotheses()...) }

// flatten splits "from ⇒ claims" into a condition for each claim.
func flatten(from Condition, claims assertion.Claims) (conditions []Condition) {
	for _, claim := range claims {
		c := from
		if len(claim.Then) > 0 {
			c.Given, c.before = append(slices.Clip(c.Given), claim.Formula), slices.Clip(c.before)
			conditions = append(conditions, flatten(c, claim.Then)...)
			continue
		}
		c.Site, c.Formula, c.Through, c.before = claim.Site, claim.Formula, claim.Through(), slices.Clip(c.before)
		conditions, from.before = append(conditions, c), append(from.before, claim.Formula)
	}
	return conditions
}

func (p *premise) conditions(claims assertion.Claims) []Condition {
	return flatten(Condition{Within: p.Procedure.Name, From: p.at, Known: p.formula, cut: p.cut}, claims)
}

// withFrame fills in what else is known.
func (c Condition) withFrame() Condition {
	if c.cut == nil {
		return c
	}
	said := map[string]bool{}
	for _, p := range c.Hypotheses() {
		said[key(p)] = true
	}
	c.Frame = slices.DeleteFunc(c.cut.relevant(append(c.Hypotheses(), c.Formula)...), func(p syntax.Expr) bool { return said[key(p)] })
	measures := assertion.Substitution{}
	c.Frame = slices.DeleteFunc(c.Frame, definesMeasure(measures))
	c.Known = assertion.And(slices.DeleteFunc(assertion.Conjuncts(c.Known), definesMeasure(measures))...)
	c.Frame, c.Known = assertion.Map(c.Frame, measures.In), measures.In(c.Known)
	c.Formula, c.before = measures.In(c.Formula), assertion.Map(c.before, measures.In)
	for _, m := range assertion.Free(append(c.Hypotheses(), c.Formula)...) {
		if s := c.cut.symbols[m.Var]; s != nil {
			c.Earlier = append(c.Earlier, Earlier{s.Name, assertion.Name(s.of), s.at})
		} else if loop := c.cut.loops[m.Var]; loop != nil {
			c.Earlier = append(c.Earlier, Earlier{m.Var.Name, loop.Decreases[slices.Index(c.cut.logical[loop], m.Var)], loop})
		}
	}
	return c
}

// definesMeasure returns a test for the equations between a logical variable and a term over
// the program's variables, which also notes them. A condition reads better with the term.
func definesMeasure(measures assertion.Substitution) func(syntax.Expr) bool {
	isLogical := func(m assertion.Mention) bool { return m.Var.Kind == syntax.Bound }
	return func(p syntax.Expr) bool {
		x, y := sides(p)
		for _, pair := range [][2]syntax.Expr{{x, y}, {y, x}} {
			name, ok := pair[0].(*syntax.Name)
			if ok && name.Var.Kind == syntax.Bound && measures[name.Var] == nil && !slices.ContainsFunc(assertion.Free(pair[1]), isLogical) {
				measures[name.Var] = pair[1]
				return true
			}
		}
		return false
	}
}

// Conditions returns the verification conditions of a checked program, in the order of its
// text. It needs no solver. If they are too large to read, the error is a [*syntax.InputError].
func Conditions(ctx context.Context, program *syntax.Program, opts Options) ([]Condition, error) {
	guesses, err := guessedObligations(ctx, program, opts)
	if err != nil {
		return nil, err
	}
	guesses, opts = adoptOnlyGuesses(guesses, opts)
	low := lower(program, opts)
	var all []Condition
	for _, f := range program.Functions {
		all = append(all, termination(f)...)
	}
	for _, u := range low.units {
		conditions, err := low.conditions(ctx, u, opts.Strict)
		if err != nil {
			return nil, err
		}
		if conditions, err = low.withFrames(ctx, conditions); err != nil {
			return nil, err
		}
		all = append(all, conditions...)
	}
	for _, o := range guesses {
		all = append(all, conditionOf(program, o))
	}
	return inDeclarationOrder(program, all), nil
}

// withFrames fills in the frames. Each condition repeats its hypotheses, so they count
// against the limit once more.
func (low *lowered) withFrames(ctx context.Context, conditions []Condition) ([]Condition, error) {
	size := 0
	for i, c := range conditions {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		conditions[i] = c.withFrame()
		if size += assertion.Size(conditions[i].Hypothesis(), maxDerivation); size > maxDerivation {
			message := fmt.Sprintf("the conditions up to here would have more than %d symbols together", maxDerivation)
			return nil, tooLarge(low.Program, c.At, message, "each repeats all that is known; --strict keeps only what the last assertion says")
		}
	}
	return conditions, nil
}

func inDeclarationOrder(program *syntax.Program, conditions []Condition) []Condition {
	place := map[string]int{"": len(program.Text)}
	for _, f := range program.Functions {
		place[f.Name] = f.Start.Offset
	}
	for _, p := range program.Procedures {
		place[p.Name] = p.Start.Offset
	}
	slices.SortStableFunc(conditions, func(a, b Condition) int { return place[a.Within] - place[b.Within] })
	return conditions
}

// conditions derives u with no frames. The claims that no annotation of the source could
// carry across a cut keep the usual rules, even if the others are strict.
func (low *lowered) conditions(ctx context.Context, u *unit, strict bool) ([]Condition, error) {
	usual, err := low.collect(ctx, explore(ctx, u, false))
	if err != nil || !strict {
		return usual, err
	}
	conditions, err := low.collect(ctx, explore(ctx, u, true))
	for i, c := range conditions {
		if c.Claim == syntax.ClaimDecreases || c.Claim == syntax.ClaimUninitialised {
			conditions[i] = usual[i]
		}
	}
	return conditions, err
}

func (low *lowered) collect(ctx context.Context, k *knowledge) ([]Condition, error) {
	var groups [][]Condition
	b := &builder{knowledge: k, ctx: ctx, program: low.Program, oblige: func(p *premise, claims assertion.Claims) error {
		groups = append(groups, p.conditions(claims))
		return nil
	}}
	if _, err := b.derive(); err != nil {
		return nil, err
	}
	return inOrder(groups), nil
}

// inOrder joins the groups of conditions that a backward pass has met.
func inOrder(groups [][]Condition) []Condition {
	slices.Reverse(groups)
	return slices.Concat(groups...)
}

// termination asks that each recursive call in f's body makes a written measure go down.
func termination(f *syntax.Function) []Condition {
	down := func(e syntax.Expr) assertion.Claims {
		call, ok := e.(*syntax.Call)
		if !ok || !slices.Contains(f.Group, call.Function) || len(f.Decreases) == 0 || len(call.Function.Decreases) == 0 {
			return nil
		}
		after := assertion.Map(call.Function.Decreases, rules.Actuals(call.Function.Params, call.Args).In)
		return assertion.One(syntax.ClaimDecreases, call, rules.Descends(f.Decreases, after))
	}
	claims := assertion.Guarded(f.Body, func(e syntax.Expr) syntax.Expr { return e }, down)
	return flatten(Condition{Within: f.Name, From: f, Known: assertion.Truth(true)}, claims)
}

// Explain returns the conditions that the strict rules give for a site of the verifier's:
// one for each way that leads to it from a written assertion. Each tells what is known, the
// assignments in between, and what the assignment rule makes of the claim.
//
// It returns none for a site that backward substitution does not reach, such as a guessed
// measure, or if the derivation is too large.
func Explain(ctx context.Context, program *syntax.Program, site syntax.Site) (found []Condition) {
	low := lower(program, Options{})
	for _, u := range low.units {
		if span := site.At.Extent(); u.Procedure.Name != "" && (span.Start.Offset < u.Procedure.Start.Offset || span.End.Offset > u.Procedure.End.Offset) {
			continue
		}
		conditions, _ := low.conditions(ctx, u, true) // an explanation is an extra: its lack is no error
		for _, c := range conditions {
			if c.Claim == site.Claim && c.At.Extent() == site.At.Extent() && (site.Part == nil || c.Part.Extent() == site.Part.Extent()) {
				found = append(found, c.withFrame())
			}
		}
		break
	}
	return found
}

// Rule names the rule that gives Formula.
func (c Condition) Rule() rules.Rule {
	if len(c.Through) > 0 {
		return rules.Assign
	}
	return rules.Consequence
}
