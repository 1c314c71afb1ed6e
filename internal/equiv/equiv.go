// Package equiv decides whether two programs are equivalent: from every store they end in
// the same store, or neither ends normally.
//
// Write A ≼ B for "whenever A ends normally, B can end normally in the same store". The
// programs are equivalent if A ≼ B and B ≼ A. In each half one program leads and the other
// follows. The two have separate variables, so their code can be interleaved at will: that
// the leader does not fail is assumed, and that the follower does not is proved. A loop of
// the follower ends because it runs in step with one of the leader, or by a measure.
//
//   - pair.go says what a store is for the two together, and what is compared at the end.
//   - lower.go and operand.go reduce a program to a few kinds of statement.
//   - simulate.go and loop.go are the rules for ≼, and search for a derivation.
//   - candidate.go guesses the invariants that couple two loops.
//   - query.go has vcgen and the solver check the premises; obvious.go spares them the easiest.
//   - witness.go runs both programs on stores, which search.go finds.
//
// [Equivalent] rests on the solver and the rules, and [Different] on the interpreter. That
// a run does not end is never concluded from a step limit: it repeats a state, or the
// solver proves it.
package equiv

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// Options say what to compare.
type Options struct {
	// Only, unless it is empty, names the variables to compare. [ValueName] stands for the
	// value of an l1 program.
	Only []string
	// Deadline bounds the work, unless it is zero. To run out of time is no error.
	Deadline time.Time
}

// ValueName is what the value of an l1 program is called beside its variables.
const ValueName = "result"

// A Verdict is the answer for two programs.
type Verdict string

// The verdicts.
const (
	Equivalent Verdict = "equivalent"
	Different  Verdict = "not equivalent"
	Unknown    Verdict = "not shown to be equivalent"
)

// A Result is a verdict with its grounds.
type Result struct {
	Verdict  Verdict
	Programs [2]*syntax.Program
	Only     []string
	// Given holds the conjuncts of the precondition that both programs state, as the first
	// has them. No other stores were compared.
	Given []syntax.Expr

	// Witness, for Different, is the store that tells the programs apart. For Unknown it may
	// be a store from which only one of them was seen to end.
	Witness *Witness
	// For Unknown: where the proof stopped, and from how many stores the runs agreed.
	Doubt    *Doubt
	Agreed   int
	TimedOut bool
}

// A Doubt is a step of the proof that failed.
type Doubt struct {
	Message string
	Places  []Place
}

// A Place is a piece of one of the programs.
type Place struct {
	Program *syntax.Program
	Span    syntax.Span
}

// An UnknownNameError says that neither program ends with a variable of [Options.Only].
type UnknownNameError struct {
	Name  string
	Known []string
}

func (e *UnknownNameError) Error() string {
	return "neither program ends with a variable `" + e.Name + "`"
}

// Check compares two programs that were checked separately, with the same choices of
// language. The error is an [*UnknownNameError], an [*smt.SolverError] or that of ctx.
func Check(ctx context.Context, pool *smt.Pool, a, b *syntax.Program, opts Options) (*Result, error) {
	p, err := newPair(a, b, opts.Only)
	if err != nil {
		return nil, err
	}
	limited := ctx
	if !opts.Deadline.IsZero() {
		var cancel context.CancelFunc
		limited, cancel = context.WithDeadline(ctx, opts.Deadline)
		defer cancel()
	}
	j := &job{pair: p, pool: pool, tester: newTester(p), halves: [2]*half{p.half(0), p.half(1)}}
	err = j.run(limited)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	timedOut := errors.Is(err, context.DeadlineExceeded)
	if err != nil && !timedOut {
		return nil, err
	}

	r := &Result{Programs: [2]*syntax.Program{a, b}, Only: opts.Only, Given: p.sides[0].bare.Main.Requires}
	switch {
	case j.found != nil:
		r.Verdict, r.Witness = Different, j.found
	case j.proved():
		r.Verdict = Equivalent
	default:
		r.Verdict, r.Agreed, r.TimedOut = Unknown, j.agreed, timedOut
		if len(j.suspects) > 0 {
			r.Witness = j.suspects[0]
		}
		if open := j.open(); open[0].doubt != nil {
			r.Doubt = open[0].doubt
		}
	}
	return r, nil
}

// A job is one comparison. Whenever it is cut short, its fields say how far it got.
type job struct {
	*pair
	*tester
	pool   *smt.Pool
	halves [2]*half
}

// A phase looks for a proof or for a witness.
type phase func(context.Context) error

func (j *job) run(ctx context.Context) error {
	session, err := j.pool.Open(ctx, smt.SessionOptions{}) // a missing solver should not go unnoticed
	if err != nil {
		return err
	}
	session.Close()
	if v := j.clash(); v != nil {
		message := fmt.Sprintf("no store suits both: the input `%s` has the type %s in the first and %s in the second", v.Name, j.store[v.Name].Type, v.Type)
		j.halves[0].doubt = &Doubt{Message: message, Places: []Place{j.sides[1].at(v.Decl)}}
		return nil
	}
	// Cheapest first, whichever way it leads.
	for _, next := range []phase{
		j.sample(200, shortRun),
		j.prove(level{peels: 1, ratio: 1, queries: 1000, effort: prove.Glance, hasty: true}),
		j.examine,
		j.unroll(1, 2, 4),
		j.pursue,
		j.prove(level{peels: 1, ratio: 2, queries: 1000, effort: prove.Glance}),
		j.prove(level{peels: 2, ratio: 1, queries: 1000, effort: prove.Glance}),
		j.prove(level{peels: 0, ratio: 4, queries: 1000, effort: prove.Quick, inventive: true}),
		j.prove(level{peels: 4, ratio: 1, queries: 2000, effort: prove.Glance}),
		j.prove(level{peels: 1, ratio: 4, queries: 1000, effort: prove.Quick, inventive: true}),
		j.sample(5000, 10*shortRun),
		j.unroll(8, 16, 32),
		j.pursue,
		j.prove(level{peels: 1, ratio: 1, queries: 500, effort: prove.Thorough}),
	} {
		if j.found != nil || j.proved() {
			break
		}
		err := next(ctx)
		if _, tooLarge := errors.AsType[*syntax.InputError](err); tooLarge { // for vcgen; runs may still tell
			j.open()[0].doubt = &Doubt{Message: "the programs together are too large to reason about"}
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (j *job) proved() bool { return len(j.open()) == 0 }

func (j *job) open() (halves []*half) {
	for _, h := range j.halves {
		if !h.proved {
			halves = append(halves, h)
		}
	}
	return halves
}

func (j *job) prove(l level) phase {
	return func(ctx context.Context) error {
		for _, h := range j.open() {
			s := &simulation{half: h, level: l, pool: j.pool}
			_, ok := s.relate(ctx, h.start, task{lead: h.lead.main, follow: h.follow.main, finally: h.compare})
			if h.doubt == nil {
				h.doubt, h.clues = s.doubt, s.failures
			}
			if s.err != nil {
				return s.err
			}
			h.proved = ok
		}
		return nil
	}
}
