package rules

import (
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/syntax"
)

type checker struct {
	Logic
	open    []Implication
	logical map[*syntax.Var]bool // those that some loop has taken
	err     error
}

// Check validates d as a derivation of {requires} body {ensures}, and returns the
// implications that it rests on. The precondition may also say that x = old(x).
func Check(l Logic, d *Derivation) ([]Implication, error) {
	c := &checker{Logic: l, logical: map[*syntax.Var]bool{}}
	if c.proves(d, l.Procedure.Body); c.err == nil {
		requires := assertion.Conjuncts(l.Procedure.Requires...)
		for _, p := range assertion.Conjuncts(d.Pre) {
			given := slices.ContainsFunc(requires, func(r syntax.Expr) bool { return assertion.Equal(r, p) })
			c.need(d, given || isInitialValue(p), "it assumes more than the precondition")
		}
		c.same(d, d.Post, l.Procedure.Ensures...)
	}
	if c.err != nil {
		return nil, c.err
	}
	return c.open, nil
}

func isInitialValue(p syntax.Expr) bool {
	b, ok := p.(*syntax.Binary)
	return ok && b.Op == syntax.Eq && assertion.Equal(b.Y, &syntax.Old{X: b.X})
}

func (c *checker) need(d *Derivation, ok bool, reason string) bool {
	if !ok && c.err == nil {
		c.err = &Error{At: d, Reason: reason}
	}
	return c.err == nil
}

// same requires that p is the conjunction of the parts.
func (c *checker) same(d *Derivation, p syntax.Expr, parts ...syntax.Expr) {
	c.need(d, assertion.Equal(p, assertion.And(parts...)), "an assertion is not the one that the rule gives")
}

func (c *checker) implies(d *Derivation, p, q syntax.Expr) {
	if !assertion.IsTrue(q) && !assertion.Equal(p, q) {
		c.open = append(c.open, Implication{d, p, q})
	}
}

// proves checks d, and that it is about body. Steps are annotations, not commands.
func (c *checker) proves(d *Derivation, body []syntax.Stmt) {
	commands := slices.DeleteFunc(slices.Clone(body), func(s syntax.Stmt) bool {
		_, step := s.(*syntax.Step)
		return step
	})
	c.need(d, slices.Equal(c.check(d), commands), "it is about another program")
}

// check validates d, and returns the commands that it is about.
func (c *checker) check(d *Derivation) []syntax.Stmt {
	for _, part := range append([]*Derivation{d}, d.Premises...) {
		if !c.need(d, part != nil && part.Pre != nil && part.Post != nil, "a triple is incomplete") {
			return nil
		}
	}
	switch d.Rule {
	case Sequence:
		return c.sequence(d)
	case Consequence:
		return c.consequence(d)
	case Auxiliary:
		c.auxiliary(d)
		return nil
	}
	switch s := d.Stmt.(type) {
	case *syntax.If:
		c.conditional(d, s)
	case *syntax.While:
		c.loop(d, s)
	default:
		c.axiom(d)
	}
	return []syntax.Stmt{d.Stmt}
}

func (c *checker) is(d *Derivation, rule Rule, premises int) bool {
	return c.need(d, d.Rule == rule, "it is not the rule for this statement") &&
		c.need(d, len(d.Premises) == premises, "it has the wrong number of premises")
}

// sequence takes any number of parts.
//
//	{P} S₁ {R}    {R} S₂ {Q}
//	────────────────────────
//	    {P} S₁; S₂ {Q}
func (c *checker) sequence(d *Derivation) (commands []syntax.Stmt) {
	between := d.Pre
	for _, part := range d.Premises {
		c.same(d, part.Pre, between)
		commands, between = append(commands, c.check(part)...), part.Post
	}
	c.same(d, d.Post, between)
	return commands
}

// consequence is the one rule that needs the solver, apart from the safety of guards.
//
//	P ⇒ P'    {P'} S {Q'}    Q' ⇒ Q
//	───────────────────────────────
//	           {P} S {Q}
func (c *checker) consequence(d *Derivation) []syntax.Stmt {
	if !c.is(d, Consequence, 1) {
		return nil
	}
	c.implies(d, d.Pre, d.Premises[0].Pre)
	commands := c.check(d.Premises[0])
	c.implies(d, d.Premises[0].Post, d.Post)
	return commands
}

// auxiliary saves a value in a variable g that the program does not have, so that no run
// can tell whether it happens.
//
//	{Q[g := x]} g := x {Q}
func (c *checker) auxiliary(d *Derivation) {
	s, ok := d.Stmt.(*syntax.Assign)
	if !c.is(d, Auxiliary, 0) || !c.need(d, ok && len(s.Targets) == 1 && len(s.Values) == 1, "it is not one assignment") {
		return
	}
	g, _ := s.Targets[0].(*syntax.Name)
	x, _ := s.Values[0].(*syntax.Name)
	if c.need(d, g != nil && x != nil && c.inProgram(x.Var) && g.Var.Type == x.Var.Type, "it does not copy a variable") {
		c.need(d, !c.inProgram(g.Var) && g.Var.Kind != syntax.Bound, "its variable is not auxiliary")
		c.same(d, d.Pre, assertion.Substitution{g.Var: x}.In(d.Post))
	}
}

func (c *checker) inProgram(v *syntax.Var) bool { return slices.Contains(c.Procedure.Vars, v) }

// conditional has two forms. The first also asks that P ⇒ safe(b).
//
//	{P ∧ b} S₁ {Q}    {P ∧ ¬b} S₂ {Q}                 {P₁} S₁ {Q}    {P₂} S₂ {Q}
//	─────────────────────────────────    ─────────────────────────────────────────────────────────
//	 {P} if b then S₁ else S₂ fi {Q}     {safe(b) ∧ (b ⇒ P₁) ∧ (¬b ⇒ P₂)} if b then S₁ else S₂ fi {Q}
func (c *checker) conditional(d *Derivation, s *syntax.If) {
	rule := If
	if d.Rule == IfBackward {
		rule = IfBackward
	}
	if !c.is(d, rule, 2) {
		return
	}
	then, otherwise := d.Premises[0], d.Premises[1]
	b, notB := c.Guard(s.Guard)
	if safe := c.Safe(s.Guard).Formula(); rule == IfBackward {
		c.same(d, d.Pre, safe, assertion.Implies(b, then.Pre), assertion.Implies(notB, otherwise.Pre))
	} else {
		c.implies(d, d.Pre, safe)
		c.same(d, then.Pre, d.Pre, b)
		c.same(d, otherwise.Pre, d.Pre, notB)
	}
	c.same(d, then.Post, d.Post)
	c.same(d, otherwise.Post, d.Post)
	c.proves(then, s.Then)
	c.proves(otherwise, s.Else)
}

// loop has a second form for a guard that runs commands G before its test b. The parts
// about the measure m are there only if the loop has one; M is new, and stands for the
// value of m when the head was last reached.
//
//	I ⇒ safe(b)    {I ∧ b ∧ m = M} S {I ∧ m ≺ M}    {I ∧ m = M} G {J}    J ⇒ safe(b)    {J ∧ b} S {I ∧ m ≺ M}
//	────────────────────────────────────────────    ─────────────────────────────────────────────────────────
//	        {I} while b do S od {I ∧ ¬b}                        {I} while (G; b) do S od {J ∧ ¬b}
func (c *checker) loop(d *Derivation, s *syntax.While) {
	commands, test := SplitGuard(s)
	if !c.is(d, While, 1+min(len(commands), 1)) ||
		!c.need(d, len(d.Logical) == len(s.Decreases), "each part of the measure needs a logical variable") {
		return
	}
	c.need(d, len(s.Decreases) > 0 || !c.mustTerminate(), "the loop needs a measure")
	for _, v := range d.Logical {
		fresh := v.Kind == syntax.Bound && v.Type == syntax.Int && !c.logical[v] && !assertion.Reads(v, d.Pre)
		c.logical[v] = c.need(d, fresh, "its logical variable is not new")
	}
	remembered, down := Measure(s, d.Logical)
	b, notB := c.Guard(test)
	tested, body := d.Pre, d.Premises[len(d.Premises)-1]
	if len(commands) > 0 {
		guard := d.Premises[0]
		c.same(d, guard.Pre, d.Pre, remembered)
		c.proves(guard, commands)
		tested, remembered = guard.Post, assertion.Truth(true)
	}
	c.implies(d, tested, c.Safe(test).Formula())
	c.same(d, body.Pre, tested, b, remembered)
	c.same(d, body.Post, d.Pre, down.Formula())
	c.same(d, d.Post, tested, notB)
	c.proves(body, s.Body)
}

// axiom checks the rules with no premises.
//
//	{Q} skip {Q}               {safe(e) ∧ Q[x := e]} x := e {Q}    {safe(e) ∧ Q} e {Q}
//	{R ∧ Q} assert R {Q}       {R ⇒ Q} assume R {Q}
//	{P} havoc x {P}            {P} var x {P}                       where P does not read x
func (c *checker) axiom(d *Derivation) {
	switch s := d.Stmt.(type) {
	case *syntax.Skip:
		c.is(d, Skip, 0)
		c.same(d, d.Pre, d.Post)
	case *syntax.Assign:
		c.is(d, Assign, 0)
		safe, sub := c.Assignment(s)
		c.same(d, d.Pre, safe.Formula(), sub.In(d.Post))
	case *syntax.Eval:
		c.is(d, Eval, 0)
		c.same(d, d.Pre, c.Safe(s.X).Formula(), d.Post)
	case *syntax.Assert:
		c.is(d, Assert, 0)
		c.same(d, d.Pre, s.Cond, d.Post)
	case *syntax.Assume:
		c.is(d, Assume, 0)
		c.same(d, d.Pre, assertion.Implies(s.Cond, d.Post))
	case *syntax.Havoc:
		c.is(d, Havoc, 0)
		c.same(d, d.Pre, d.Post)
		c.unread(d, s.Names, d.Pre)
	case *syntax.Declare:
		c.is(d, Var, 0)
		c.same(d, d.Pre, d.Post)
		c.unread(d, s.Names, d.Pre)
	case *syntax.Invoke:
		c.call(d, s)
	default:
		c.need(d, false, "it has no command")
	}
}

// call uses the contract of p, with e and x put for its parameters and results. The
// variables x differ, and neither F nor e reads them.
//
//	{Pre ∧ F} x := p(e) {F ∧ Post}        {Pre ∧ (Post ⇒ Q)} p(e) {Q}
func (c *checker) call(d *Derivation, s *syntax.Invoke) {
	c.need(d, c.measured(s) || !c.recursive(s) || !c.mustTerminate(), "the recursion needs a measure")
	needs, gives := c.Contract(s)
	if len(s.Results) == 0 {
		c.is(d, Lemma, 0)
		c.same(d, d.Pre, needs.Formula(), assertion.Implies(gives, d.Post))
		return
	}
	c.is(d, Call, 0)
	pre, after := assertion.Conjuncts(d.Pre), len(assertion.Conjuncts(needs.Formula()))
	frame := assertion.And(pre[min(after, len(pre)):]...)
	c.same(d, d.Pre, needs.Formula(), frame)
	c.same(d, d.Post, frame, gives)
	c.unread(d, s.Results, append([]syntax.Expr{frame}, s.Args...)...)
	for i, v := range assertion.Vars(s.Results) {
		c.need(d, !slices.Contains(assertion.Vars(s.Results[:i]), v), "two results go to one variable")
	}
}

func (c *checker) unread(d *Derivation, written []*syntax.Name, kept ...syntax.Expr) {
	for _, name := range written {
		c.need(d, !assertion.Reads(name.Var, kept...), "it keeps a fact about a variable that changes")
	}
}
