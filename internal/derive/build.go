package derive

import (
	"context"
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/internal/derive/rules"
	"github.com/hoare-imp/hoare/syntax"
)

// Backward substitution can double an assertion at each statement, so there are limits to
// the symbols in one assertion and in all those of a procedure.
const (
	maxAssertion  = 20_000
	maxDerivation = 2_000_000
)

// CodeTooLarge is the code of the error for a program whose derivation is beyond reading.
const CodeTooLarge syntax.Code = "derivation-too-large"

// claimFrame asks for a fact that is carried across a cut.
const claimFrame syntax.Claim = "frame"

// A premise is an assertion that is known at the start of a stretch of code.
type premise struct {
	*cut
	formula syntax.Expr
}

func (p *premise) and(ps ...syntax.Expr) *premise {
	return &premise{p.cut, assertion.And(append([]syntax.Expr{p.formula}, ps...)...)}
}

// A builder makes one backward pass, with the frames as they stand.
type builder struct {
	*knowledge
	ctx     context.Context
	program *syntax.Program
	// oblige is told each implication, from the end of the procedure to its start.
	oblige func(*premise, assertion.Claims) error
	needed map[*symbol]bool // the auxiliary variables that some frame names
	size   int
	err    error
}

func (b *builder) derive() (*rules.Derivation, error) {
	if err := b.ctx.Err(); err != nil { // the knowledge may be incomplete
		return nil, err
	}
	p := b.Procedure
	d, _ := b.sequence(b.after(p), p.Body, assertion.Each(syntax.ClaimPostcondition, p.Ensures...))
	return d, b.err
}

func (b *builder) require(p *premise, claims assertion.Claims) {
	if b.err == nil && len(claims) > 0 {
		b.err = b.oblige(p, claims)
	}
}

// spend counts an assertion that stands before s against the limits.
func (b *builder) spend(s syntax.Stmt, p syntax.Expr) {
	size := assertion.Size(p, maxAssertion)
	b.size += size
	message := ""
	switch {
	case b.err != nil:
		return
	case size > maxAssertion:
		message = fmt.Sprintf("the assertion before this statement would have more than %d symbols", maxAssertion)
	case b.size > maxDerivation:
		message = fmt.Sprintf("the assertions from here to the end would have more than %d symbols together", maxDerivation)
	default:
		b.err = b.ctx.Err()
		return
	}
	b.err = tooLarge(b.program, s, message,
		"substituting backward can double an assertion at each `if` or assignment\nwrite a step `{ P }` further down to start afresh there")
}

func tooLarge(program *syntax.Program, at syntax.Node, message, help string) error {
	return &syntax.InputError{File: program.File, Text: program.Text, Dialect: program.Language.Dialect, Diagnostics: []syntax.Diagnostic{{
		Span: at.Extent(), Severity: syntax.Error, Code: CodeTooLarge, Message: message,
		Help: help + "\n`hoare verify` and `hoare vc --smt` have no such limit",
	}}}
}

// at returns what is known at a cut: what is written there, and the frame.
func (b *builder) at(node syntax.Node) *premise {
	c := b.cuts[node]
	return &premise{c, assertion.And(slices.Concat(c.written, c.frame())...)}
}

// after returns what is known once a cut has been passed.
func (b *builder) after(node syntax.Node) *premise {
	switch s := node.(type) {
	case *syntax.While:
		_, test := rules.SplitGuard(s)
		_, no := b.Guard(test)
		return b.tested(s).and(no)
	case *syntax.Invoke:
		c := b.cuts[s]
		return &premise{c, assertion.And(append(c.frame(), c.written...)...)}
	}
	return b.at(node)
}

// tested returns what is known when a loop comes to its test.
func (b *builder) tested(s *syntax.While) *premise {
	if b.cuts[s.Guard] != nil {
		return b.at(s.Guard)
	}
	return b.at(s)
}

func (b *builder) frameClaims(node syntax.Node) (claims assertion.Claims) {
	for _, p := range b.cuts[node].frame() {
		claims = append(claims, assertion.One(claimFrame, node, p)...)
	}
	return claims
}

// A saving is the assignment to an auxiliary variable.
type saving struct{ *syntax.Assign }

// savings returns the assignments to the auxiliary variables that s gives rise to.
func (b *builder) savings(s syntax.Stmt) (list []syntax.Stmt) {
	for _, symbol := range b.made[s] {
		if b.needed[symbol] {
			list = append(list, saving{assignment(s, symbol.Var, assertion.Name(symbol.of))})
		}
	}
	return list
}

// sequence derives {from} body {post}. With from nil it takes the weakest precondition
// instead, and returns that.
func (b *builder) sequence(from *premise, body []syntax.Stmt, post assertion.Claims) (*rules.Derivation, assertion.Claims) {
	var all []syntax.Stmt
	for _, s := range body {
		all = append(all, s)
		if loop, ok := s.(*syntax.While); !ok || b.cuts[loop.Guard] == nil { // else the head is not where it ends
			all = append(all, b.savings(s)...)
		}
	}
	var parts []*rules.Derivation
	end := len(all)
	for i := end - 1; i >= 0 && b.err == nil; i-- {
		if b.cuts[all[i]] != nil {
			rest, _ := b.stretch(b.after(all[i]), all[i+1:end], post)
			var d *rules.Derivation
			d, post = b.cutRule(all[i])
			b.spend(all[i], d.Pre)
			parts, end = append(parts, rest, d), i
		}
	}
	first, pre := b.stretch(from, all[:end], post)
	parts = append(parts, first)
	slices.Reverse(parts)
	return compose(parts), pre
}

// stretch is sequence for statements of which none is a cut, though a branch may hold one.
func (b *builder) stretch(from *premise, body []syntax.Stmt, post assertion.Claims) (*rules.Derivation, assertion.Claims) {
	q := post.Formula()
	parts := []*rules.Derivation{{Rule: rules.Sequence, Pre: q, Post: q}}
	for i, s := range slices.Backward(body) {
		if b.err != nil {
			break
		}
		if branch, ok := s.(*syntax.If); ok && i == 0 && from != nil {
			parts = append(parts, b.conditional(from, branch, post))
			slices.Reverse(parts)
			return compose(parts), nil
		}
		if save, ok := s.(saving); ok && !assertion.Reads(save.Targets[0].(*syntax.Name).Var, q) {
			continue
		}
		d := &rules.Derivation{Stmt: s, Post: q}
		post = b.backward(d, post)
		q = post.Formula()
		d.Pre, parts = q, append(parts, d)
		b.spend(s, q)
	}
	slices.Reverse(parts)
	d := compose(parts)
	if from != nil {
		b.require(from, post)
		d = consequence(from.formula, d, d.Post)
	}
	return d, post
}

// backward fills in the rule for d's statement, and returns its weakest precondition.
func (b *builder) backward(d *rules.Derivation, post assertion.Claims) assertion.Claims {
	switch s := d.Stmt.(type) {
	case saving:
		d.Rule, d.Stmt = rules.Auxiliary, s.Assign
		return post.Before(s.Assign, assertion.Substitution{s.Targets[0].(*syntax.Name).Var: s.Values[0]})
	case *syntax.Assign:
		d.Rule = rules.Assign
		safe, sub := b.Assignment(s)
		return slices.Concat(safe, post.Before(s, sub))
	case *syntax.Eval:
		d.Rule = rules.Eval
		return slices.Concat(b.Safe(s.X), post)
	case *syntax.Assert:
		d.Rule = rules.Assert
		return slices.Concat(assertion.Each(syntax.ClaimAssert, s.Cond), post)
	case *syntax.Assume:
		d.Rule = rules.Assume
		return post.Given(s.Cond)
	case *syntax.Invoke:
		d.Rule = rules.Lemma
		needs, gives := b.Contract(s)
		return slices.Concat(needs, post.Given(gives))
	case *syntax.If:
		yes, no := b.Guard(s.Guard)
		otherwise, ifNot := b.sequence(nil, s.Else, post)
		then, ifSo := b.sequence(nil, s.Then, post)
		d.Rule, d.Premises = rules.IfBackward, []*rules.Derivation{then, otherwise}
		return slices.Concat(b.Safe(s.Guard), ifSo.Given(yes), ifNot.Given(no))
	case *syntax.Declare: // nothing can read what it starts with, or it would be a cut
		d.Rule = rules.Var
	default:
		d.Rule = rules.Skip
	}
	return post
}

// conditional takes a known precondition into the branches, which keeps assertions small.
func (b *builder) conditional(from *premise, s *syntax.If, post assertion.Claims) *rules.Derivation {
	yes, no := b.Guard(s.Guard)
	otherwise, _ := b.sequence(from.and(no), s.Else, post)
	then, _ := b.sequence(from.and(yes), s.Then, post)
	b.require(from, b.Safe(s.Guard))
	return &rules.Derivation{Rule: rules.If, Pre: from.formula, Stmt: s, Post: post.Formula(), Premises: []*rules.Derivation{then, otherwise}}
}

// cutRule derives the triple for a cut, and returns what it asks of the code before it.
func (b *builder) cutRule(s syntax.Stmt) (*rules.Derivation, assertion.Claims) {
	d := &rules.Derivation{Stmt: s, Post: b.after(s).formula}
	var needs assertion.Claims
	switch s := s.(type) {
	case *syntax.While:
		b.loop(d, s)
		needs = assertion.Each(syntax.ClaimInvariantEntry, s.Invariants...)
	case *syntax.Step:
		d.Rule, d.Stmt, needs = rules.Sequence, nil, assertion.Each(syntax.ClaimStep, s.Cond)
	case *syntax.Invoke:
		d.Rule = rules.Call
		needs, _ = b.Contract(s)
	case *syntax.Havoc:
		d.Rule = rules.Havoc
	case *syntax.Declare:
		d.Rule = rules.Var
	}
	needs = slices.Concat(needs, b.frameClaims(s))
	d.Pre = needs.Formula()
	return d, needs
}

func (b *builder) loop(d *rules.Derivation, s *syntax.While) {
	d.Rule, d.Logical = rules.While, b.logical[s]
	remembered, down := rules.Measure(s, d.Logical)
	commands, test := rules.SplitGuard(s)
	yes, _ := b.Guard(test)
	again := slices.Concat(assertion.Each(syntax.ClaimInvariantPreserved, s.Invariants...), b.frameClaims(s), down)
	if len(commands) == 0 {
		body, _ := b.sequence(b.at(s).and(yes, remembered), slices.Concat(b.savings(s), s.Body), again)
		b.require(b.at(s), b.Safe(test))
		d.Premises = []*rules.Derivation{body}
		return
	}
	body, _ := b.sequence(b.tested(s).and(yes), s.Body, again)
	b.require(b.tested(s), b.Safe(test))
	guard, _ := b.sequence(b.at(s).and(remembered), slices.Concat(b.savings(s), commands), b.frameClaims(s.Guard))
	d.Premises = []*rules.Derivation{guard, body}
}

// consequence derives {pre} S {post} from d, with no more uses of the rule than it takes.
func consequence(pre syntax.Expr, d *rules.Derivation, post syntax.Expr) *rules.Derivation {
	samePre, samePost := assertion.Equal(pre, d.Pre), assertion.Equal(post, d.Post)
	if samePre && samePost {
		return d
	}
	if d.Rule == rules.Consequence {
		if inner := d.Premises[0]; (samePre || assertion.Equal(d.Pre, inner.Pre)) && (samePost || assertion.Equal(d.Post, inner.Post)) {
			d = inner
		}
	}
	return &rules.Derivation{Rule: rules.Consequence, Pre: pre, Post: post, Premises: []*rules.Derivation{d}}
}

// isEmpty reports whether d is about no command at all.
func isEmpty(d *rules.Derivation) bool {
	return d.Stmt == nil && !slices.ContainsFunc(d.Premises, func(p *rules.Derivation) bool { return !isEmpty(p) })
}

// compose puts derivations in sequence. One that is a bare implication goes to a neighbour.
func compose(parts []*rules.Derivation) *rules.Derivation {
	var joined []*rules.Derivation
	leading := slices.IndexFunc(parts, func(d *rules.Derivation) bool { return !isEmpty(d) })
	if leading < 0 {
		return parts[0] // a stretch with no statements
	}
	for _, d := range parts[leading:] {
		switch last := len(joined) - 1; {
		case isEmpty(d):
			joined[last] = consequence(joined[last].Pre, joined[last], d.Post)
		case d.Rule == rules.Sequence:
			joined = append(joined, d.Premises...)
		default:
			joined = append(joined, d)
		}
	}
	for _, d := range slices.Backward(parts[:leading]) {
		joined[0] = consequence(d.Pre, joined[0], joined[0].Post)
	}
	if len(joined) == 1 {
		return joined[0]
	}
	return &rules.Derivation{Rule: rules.Sequence, Pre: joined[0].Pre, Post: joined[len(joined)-1].Post, Premises: joined}
}
