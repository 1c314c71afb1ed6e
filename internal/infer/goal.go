package infer

import (
	"cmp"
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/infer/guess"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// A search is the inference for one procedure.
type search struct {
	*oracle
	procedure *syntax.Procedure
	runs      *guess.Runs
	loops     []*loop
	holesIn   map[*vcgen.Facts][]*loop

	goals    []goal   // still to be proved
	met      []*claim // the goals that are proved
	stranded bool     // some open obligation has no loop before it that could help
	stages   int      // how many have been gone through
}

// A loop is a hole, and what fills it so far.
type loop struct {
	*vcgen.Hole
	amendable bool
	guesses   *guess.Loop
	measure   []syntax.Expr

	pool     *guess.Pool
	assumed  []*guess.Fact
	rejected map[*guess.Fact]bool // in this stage
	claims   map[*guess.Fact][2]*claim
}

// A claim is a formula to be proved from facts with holes.
type claim struct {
	given   *vcgen.Facts
	formula *smt.Term

	// For the claim that a fact holds on entry or after the body:
	loop  *loop
	fact  *guess.Fact
	point *vcgen.Point

	proved bool
	from   []assumption // what the proof was given
	effort prove.Effort // what the proof took, if a small query was not enough
}

// An assumption is a fact in the hole of a loop.
type assumption struct {
	*loop
	fact *guess.Fact
}

// A goal is an obligation of the program, or else that a loop has some measure.
type goal struct {
	*claim
	unmeasured *loop
}

func newSearch(ctx context.Context, task Task, proc *syntax.Procedure, open []*vcgen.Obligation) (*search, error) {
	sketch, err := task.Conditions.Sketch(ctx, proc, task.omissions(proc))
	if err != nil {
		return nil, err
	}
	s := &search{oracle: newOracle(task), procedure: proc, holesIn: map[*vcgen.Facts][]*loop{}}
	for _, hole := range sketch.Holes {
		s.loops = append(s.loops, &loop{Hole: hole, amendable: task.amendable(hole.Loop), claims: map[*guess.Fact][2]*claim{}})
	}
	isOpen := map[syntax.Site]bool{}
	for _, o := range open {
		isOpen[o.Site] = true
	}
	for _, o := range sketch.Obligations {
		// What was proved with the help of a conjunct must be proved again without it.
		if o.Guessed || !isOpen[o.Site] && len(task.Without) == 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(s.before(o.Given)) == 0 && isOpen[o.Site] {
			s.stranded = true
		} else {
			s.goals = append(s.goals, goal{claim: &claim{given: o.Given, formula: o.Goals[0].Formula}})
		}
	}
	// The easy goals go first, since what they need is of use to the others.
	slices.SortStableFunc(s.goals, func(g, h goal) int { return cmp.Compare(depth(g.formula), depth(h.formula)) })
	for _, l := range s.loops {
		if wantsMeasure(l.Loop, open) {
			s.goals = append(s.goals, goal{unmeasured: l})
		}
	}
	return s, nil
}

// before returns the amendable loops whose holes are among the facts.
func (s *search) before(given *vcgen.Facts) []*loop {
	loops, known := s.holesIn[given]
	if !known {
		inside := map[*smt.Term]bool{}
		smt.Walk(func(t *smt.Term) bool {
			inside[t] = true
			return t.Sort() == smt.Bool
		}, given.Since(nil)...)
		loops = slices.DeleteFunc(slices.Clone(s.loops), func(l *loop) bool { return !l.amendable || !inside[l.Formula] })
		s.holesIn[given] = loops
	}
	return loops
}

// run goes through the stages up to an effort, and reports whether any goal was proved.
func (s *search) run(ctx context.Context, effort prove.Effort) (progress bool, err error) {
	s.err = nil
	defer s.close()
	before := len(s.goals)
	for ; s.stages < len(stages) && stages[s.stages].effort <= effort && len(s.goals) > 0 && s.err == nil; s.stages++ {
		if s.prepare(ctx, stages[s.stages]) {
			s.goals = slices.DeleteFunc(s.goals, func(g goal) bool { return s.reach(ctx, g) })
		}
		s.fail(ctx.Err())
	}
	if progress = len(s.goals) < before; progress {
		s.minimise(ctx)
		s.polish(ctx)
	}
	return progress, s.err
}

// prepare gives each loop the pool of a stage, and reports whether that is worth a search.
func (s *search) prepare(ctx context.Context, st stage) bool {
	s.work, s.effort = st.work, max(st.effort, prove.Quick)
	if s.runs == nil {
		s.runs = guess.Observe(ctx, s.Program, s.procedure)
		s.varyInputs(ctx)
	}
	for i, l := range s.loops {
		if l.guesses != nil || ctx.Err() != nil {
			continue
		}
		var outer *guess.Loop
		for _, earlier := range s.loops[:i] {
			if l.Loop.End.Offset <= earlier.Loop.End.Offset && l.Loop.Start.Offset > earlier.Loop.Start.Offset {
				outer = earlier.guesses
			}
		}
		l.guesses = s.runs.Loop(ctx, l.Loop, outer)
	}
	var solutions [][]syntax.Expr
	if st.spacer {
		if solutions = s.solveHorn(ctx); solutions == nil {
			return false
		}
	}
	for i, l := range s.loops {
		if !l.amendable || ctx.Err() != nil {
			continue
		}
		l.pool, l.rejected = l.guesses.Pool(ctx, st.level), map[*guess.Fact]bool{}
		if st.spacer {
			l.pool.Add(l.guesses.Suggest(ctx, solutions[i])...)
		}
	}
	return ctx.Err() == nil
}

// reach tries to prove a goal.
func (s *search) reach(ctx context.Context, g goal) bool {
	l := g.unmeasured
	if l == nil {
		return s.establish(ctx, g.claim)
	}
	for _, measure := range l.guesses.Measures(ctx) {
		if s.establish(ctx, &claim{given: l.Back.Given, formula: l.Descends(measure)}) {
			l.measure = measure
			return true
		}
	}
	return false
}

// claimsOf returns the claims that a fact holds on entry, and after the body.
func (s *search) claimsOf(l *loop, f *guess.Fact) [2]*claim {
	if _, known := l.claims[f]; !known {
		at := func(p *vcgen.Point) *claim {
			t, lemmas := p.Term(f.Expr)
			return &claim{given: p.Given, formula: s.Implies(s.And(lemmas...), t), loop: l, fact: f, point: p}
		}
		l.claims[f] = [2]*claim{at(l.Entry), at(l.Back)}
	}
	return l.claims[f]
}

// stands reports whether c has a proof from what is still assumed.
func (c *claim) stands() bool {
	return c.proved && !slices.ContainsFunc(c.from, func(a assumption) bool { return !slices.Contains(a.assumed, a.fact) })
}

// filled returns the facts of a claim with what is now assumed in the holes, and what that is.
func (s *search) filled(given *vcgen.Facts) (facts *vcgen.Facts, from []assumption) {
	filling := map[*smt.Term][]*smt.Term{}
	for _, l := range s.loops {
		filling[l.Formula] = nil
	}
	for _, l := range s.before(given) {
		for _, f := range l.assumed {
			r := s.read(l.Head, f.Expr)
			filling[l.Formula] = append(append(filling[l.Formula], r.lemmas...), r.term)
			from = append(from, assumption{l, f})
		}
	}
	return given.Fill(s.Builder, filling), from
}

// snapshot returns a function that goes back to what is assumed now.
func (s *search) snapshot() (restore func()) {
	assumed := make([][]*guess.Fact, len(s.loops))
	for i, l := range s.loops {
		assumed[i] = slices.Clone(l.assumed)
	}
	return func() {
		for i, l := range s.loops {
			l.assumed = assumed[i]
		}
	}
}

func sortedByCost(facts []*guess.Fact) []*guess.Fact {
	return slices.SortedStableFunc(slices.Values(facts), func(f, g *guess.Fact) int {
		return cmp.Or(cmp.Compare(f.Cost, g.Cost), cmp.Compare(formula.Key(f.Expr), formula.Key(g.Expr)))
	})
}
