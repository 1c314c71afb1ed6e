package derive

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// A sequent says that its hypotheses imply its goal. The goal is neither a conjunction nor
// an implication, and no hypothesis is a conjunction.
type sequent struct {
	hypotheses []syntax.Expr
	goal       syntax.Expr
}

// sequents splits an implication. Each conjunct may lean on those before it.
func sequents(hypotheses []syntax.Expr, conclusion syntax.Expr) (all []sequent) {
	hypotheses = assertion.Conjuncts(hypotheses...)
	for _, q := range assertion.Conjuncts(conclusion) {
		if implication, ok := q.(*syntax.Binary); ok && implication.Op == syntax.Implies {
			all = append(all, sequents(append(slices.Clip(hypotheses), implication.X), implication.Y)...)
		} else {
			all = append(all, sequent{slices.Clip(hypotheses), q})
		}
		hypotheses = append(hypotheses, q)
	}
	return all
}

func (s sequent) with(more ...syntax.Expr) sequent {
	return sequent{slices.Concat(assertion.Conjuncts(more...), s.hypotheses), s.goal}
}

type answer int

const (
	unknown answer = iota
	valid
	invalid
)

// A solver decides the implications of one unit. The program's functions must be known to
// terminate. It asks one question at a time, so that the answers are the same on every run.
type solver struct {
	pool    *smt.Pool
	program syntax.Program
	keys    map[syntax.Expr]string
	proofs  map[string][][]string // for a goal, sets of hypotheses that imply it
}

func newSolver(pool *smt.Pool, low *lowered, u *unit) *solver {
	s := &solver{pool: pool, keys: map[syntax.Expr]string{}, proofs: map[string][][]string{}}
	if s.program.Functions = low.Functions; u.Bounded() {
		s.program.Language.Bits = u.Language.Bits
	}
	return s
}

func (s *solver) key(p syntax.Expr) string {
	if s.keys[p] == "" {
		s.keys[p] = key(p)
	}
	return s.keys[p]
}

// evident reports whether q's goal is among its hypotheses, or was proved from some of them.
func (s *solver) evident(q sequent) bool {
	have := map[string]bool{}
	for _, p := range q.hypotheses {
		have[s.key(p)] = true
	}
	return have[s.key(q.goal)] || slices.ContainsFunc(s.proofs[s.key(q.goal)], func(needed []string) bool {
		return !slices.ContainsFunc(needed, func(p string) bool { return !have[p] })
	})
}

func (s *solver) decide(ctx context.Context, q sequent, effort prove.Effort) (answer, error) {
	if s.evident(q) {
		return valid, ctx.Err()
	}
	program := s.program
	program.Main = triple(q)
	c, err := vcgen.Generate(ctx, &program, vcgen.Options{})
	if err != nil {
		return unknown, err
	}
	for i := range c.Definitions {
		c.Definitions[i].Termination = nil
	}
	prover := prove.New(s.pool, c)
	if _, err := prover.Admit(ctx); err != nil {
		return unknown, err
	}
	if err := prover.Prove(ctx, effort, c.Obligations); err != nil {
		return unknown, err
	}
	switch open := prover.Unproved(c.Obligations); {
	case slices.ContainsFunc(open, prover.Hopeless):
		return invalid, nil
	case len(open) > 0:
		return unknown, nil
	}
	var used []string
	for _, p := range q.hypotheses {
		used = append(used, s.key(p))
	}
	s.proofs[s.key(q.goal)] = append(s.proofs[s.key(q.goal)], used)
	return valid, nil
}

// triple returns "havoc x; assume P { Q }", which is correct just if P implies Q. The havoc
// parts x from old(x). A logical variable is no input, and so is any integer at all.
func triple(q sequent) *syntax.Procedure {
	p, havoc := &syntax.Procedure{Ensures: []syntax.Expr{q.goal}}, &syntax.Havoc{}
	for _, m := range assertion.Free(append(slices.Clip(q.hypotheses), q.goal)...) {
		if m.Var.Kind != syntax.Bound && !slices.Contains(p.Inputs, m.Var) {
			p.Inputs = append(p.Inputs, m.Var)
		}
		if m.Old {
			havoc.Names = append(havoc.Names, assertion.Name(m.Var))
		}
	}
	p.Body = []syntax.Stmt{havoc, &syntax.Assume{Cond: assertion.And(q.hypotheses...)}}
	return p
}
