package equiv

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// A level bounds the search for a derivation.
type level struct {
	peels     int // iterations that may be peeled off to bring two loops into step
	ratio     int // iterations of one loop that may match one of the other
	queries   int
	effort    prove.Effort
	hasty     bool // give up, and do not go back, if the programs are not shown to end alike
	inventive bool // guess more invariants than equalities
}

// unrollsPerPeel says how much more peeling is allowed of a loop that has no counterpart.
const unrollsPerPeel = 16

// A simulation is one search for a derivation of the judgement
//
//	K ⊢ A ≼ B ⇝ P
//
// which reads: after the code K, whenever A ends normally, B can too, and the state that they
// reach together is one in which P can end. K and P are code only for want of a better way
// to write a relation; P stands in K for what follows.
type simulation struct {
	*half
	level
	pool *smt.Pool

	hypotheses [][2]*syntax.Procedure // the pairs whose bodies are being related
	setbacks   int
	doubt      *Doubt
	failures   []*query // the first few
	err        error
}

// A task is what is left of both programs.
type task struct {
	lead, follow []syntax.Stmt
	finally      []syntax.Stmt // must not fail once both have ended
	peeled       int           // since loops last ran in step
}

// rest returns t without the first statements of its programs.
func (t task) rest(lead, follow int) task {
	t.lead, t.follow = t.lead[lead:], t.follow[follow:]
	return t
}

// A role picks the leader's or the follower's code from a task.
type role func(*task) *[]syntax.Stmt

func leader(t *task) *[]syntax.Stmt   { return &t.lead }
func follower(t *task) *[]syntax.Stmt { return &t.follow }

// with returns t with the first statement of one program replaced.
func (t task) with(r role, replacement ...syntax.Stmt) task {
	*r(&t) = slices.Concat(replacement, (*r(&t))[1:])
	return t
}

// head returns the first statement of body if it is an S, and otherwise nil.
func head[S syntax.Stmt](body []syntax.Stmt) (s S) {
	if len(body) > 0 {
		s, _ = body[0].(S)
	}
	return s
}

// straight returns how many statements precede the first that has a loop or a call.
func straight(body []syntax.Stmt) int {
	if i := slices.IndexFunc(body, func(s syntax.Stmt) bool { return repeats(s) }); i >= 0 {
		return i
	}
	return len(body)
}

func isStraight(body []syntax.Stmt) bool { return straight(body) == len(body) }

func (s *simulation) stopped() bool { return s.err != nil || s.queries < 0 }

// relate looks for a derivation, and returns its P. Straight code needs no search:
//
//	K; S ⊢ A ≼ B ⇝ P         S cannot fail after K    K; S ⊢ A ≼ B ⇝ P
//	───────────────────      ─────────────────────────────────────────
//	K ⊢ S; A ≼ B ⇝ S; P                 K ⊢ A ≼ S; B ⇝ S; P
func (s *simulation) relate(ctx context.Context, known []syntax.Stmt, t task) ([]syntax.Stmt, bool) {
	if n := straight(t.lead); n > 0 {
		return s.then(ctx, known, t.lead[:n], t.rest(n, 0))
	}
	if n := straight(t.follow); n > 0 && s.safe(ctx, known, t.follow[:n]...) {
		return s.then(ctx, known, t.follow[:n], t.rest(0, n))
	}
	a, b := head[*syntax.If](t.lead), head[*syntax.If](t.follow)
	switch {
	case s.stopped():
		return nil, false
	case len(t.lead)+len(t.follow) == 0:
		ok := len(t.finally) == 0 || s.safe(ctx, known, t.finally...)
		if !ok && s.hasty {
			s.queries = -1
		}
		return nil, ok
	case a != nil:
		if p, ok := s.join(ctx, known, a, b, t); ok {
			return p, true
		}
		return s.split(ctx, known, t, leader)
	case b != nil && straight(t.follow) == 0 && s.safe(ctx, known, evaluate(b.Guard)):
		return s.split(ctx, known, t, follower)
	}
	if p, ok := s.calls(ctx, known, t); ok {
		return p, true
	}
	return s.loops(ctx, known, t)
}

// then goes on with a task after some code is done with.
func (s *simulation) then(ctx context.Context, known, done []syntax.Stmt, t task) ([]syntax.Stmt, bool) {
	p, ok := s.relate(ctx, slices.Concat(known, done), t)
	return slices.Concat(done, p), ok
}

// branches relates a task where a guard is true, and another where it is false.
func (s *simulation) branches(ctx context.Context, known []syntax.Stmt, guard syntax.Expr, yes, no task) ([]syntax.Stmt, bool) {
	arm := func(taken bool, t task) ([]syntax.Stmt, bool) {
		inside := append(slices.Clip(known), expect(guard, taken))
		// A branch that is never taken needs no derivation. That is worth asking before a search.
		if isStraight(t.lead) != isStraight(t.follow) && s.evident(ctx, inside, impossible()) {
			return nil, true
		}
		return s.relate(ctx, inside, t)
	}
	p := &syntax.If{Guard: guard}
	var ok bool
	if p.Else, ok = arm(false, no); ok { // first, since that of a peeled loop is short
		p.Then, ok = arm(true, yes)
	}
	return code(p), ok
}

// split takes the rest of both programs into the branches of one conditional. Its twin for
// the follower also asks that evaluating b cannot fail.
//
//	K; b ⊢ A₁; A ≼ B ⇝ P₁    K; ¬b ⊢ A₂; A ≼ B ⇝ P₂
//	──────────────────────────────────────────────────────────
//	K ⊢ if b then A₁ else A₂; A ≼ B ⇝ if b then P₁ else P₂
func (s *simulation) split(ctx context.Context, known []syntax.Stmt, t task, r role) ([]syntax.Stmt, bool) {
	c := head[*syntax.If](*r(&t))
	return s.branches(ctx, known, c.Guard, t.with(r, c.Then...), t.with(r, c.Else...))
}

// join relates two conditionals that go the same way, and so avoids doubling what follows.
//
//	a = b after K    K; a ⊢ A₁ ≼ B₁ ⇝ P₁    K; ¬a ⊢ A₂ ≼ B₂ ⇝ P₂
//	──────────────────────────────────────────────────────────────────────
//	K ⊢ if a then A₁ else A₂ ≼ if b then B₁ else B₂ ⇝ if a then P₁ else P₂
func (s *simulation) join(ctx context.Context, known []syntax.Stmt, a, b *syntax.If, t task) ([]syntax.Stmt, bool) {
	if b == nil || !s.evident(ctx, append(slices.Clip(known), evaluate(a.Guard)), agree(a.Guard, b.Guard)) {
		return nil, false
	}
	p, ok := s.branches(ctx, known, a.Guard, task{lead: a.Then, follow: b.Then}, task{lead: a.Else, follow: b.Else})
	if !ok {
		return nil, false
	}
	return s.then(ctx, known, p, t.rest(1, 1))
}

// calls relates two calls with the same arguments by relating the bodies, in which the same
// may be assumed of the recursive calls: an induction on the leader's run. A call of the
// leader alone stands for its contract, which a run that ends normally has met.
//
//	e = e′ after K    p ≼ q, x = x′ ⊢ body of p ≼ body of q, and the results are equal
//	──────────────────────────────────────────────────────────────────────────────────
//	            K ⊢ y := p(e) ≼ y′ := q(e′) ⇝ y := p(e); y′ := y
func (s *simulation) calls(ctx context.Context, known []syntax.Stmt, t task) ([]syntax.Stmt, bool) {
	a, b := head[*syntax.Invoke](t.lead), head[*syntax.Invoke](t.follow)
	if a != nil && b != nil && slices.EqualFunc(a.Procedure.Inputs, b.Procedure.Inputs, sameType) &&
		slices.EqualFunc(a.Procedure.Outputs, b.Procedure.Outputs, sameType) {
		var arguments []syntax.Stmt
		for i := range a.Args {
			arguments = append(arguments, &syntax.Assert{Cond: binary(syntax.Eq, a.Args[i], b.Args[i])})
		}
		p := code(a)
		for i := range a.Results {
			p = append(p, set(b.Results[i].Var, a.Results[i]))
		}
		if s.ask(ctx, s.effort, known, arguments, nil).proved() && s.procedures(ctx, a.Procedure, b.Procedure) {
			return s.then(ctx, known, p, t.rest(1, 1))
		}
	}
	if b != nil && s.evident(ctx, known, impossible()) { // no run gets here
		return nil, true
	}
	if b != nil && (a != nil || len(t.lead) == 0) && !s.stopped() {
		s.blame(nil, "this call is not shown to run in step with one of "+s.lead.File, s.follow.at(b))
	}
	if a == nil {
		return nil, false
	}
	return s.then(ctx, known, code(a), t.rest(1, 0))
}

func sameType(v, w *syntax.Var) bool { return v.Type == w.Type }

func (s *simulation) procedures(ctx context.Context, p, q *syntax.Procedure) bool {
	if slices.Contains(s.hypotheses, [2]*syntax.Procedure{p, q}) {
		return true
	}
	s.hypotheses = append(s.hypotheses, [2]*syntax.Procedure{p, q})
	defer func() { s.hypotheses = s.hypotheses[:len(s.hypotheses)-1] }()

	t := task{lead: s.lead.bodies[p], follow: s.follow.bodies[q]}
	var start []syntax.Stmt
	for i, v := range p.Inputs {
		start = append(start, havoc(v), set(q.Inputs[i], use(v)))
	}
	for i, v := range p.Outputs {
		e := same(v, q.Outputs[i])
		t.finally, s.subjects[e] = append(t.finally, &syntax.Assert{Cond: e}), "the result `"+v.Name+"` of "+p.Name
	}
	_, ok := s.relate(ctx, start, t)
	return ok
}
