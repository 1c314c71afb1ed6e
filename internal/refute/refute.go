// Package refute looks for a failing input by running the program. It needs no solver.
//
// A [Searcher] takes turns among the main program and its procedures. For each it draws
// inputs from a [Sampler], which alternates small inputs in order with random and
// boundary ones, and repairs them toward the precondition. Every run gets few steps at
// first, so that divergence is cheap; a share of the work goes to repeating runs that
// were cut off, with four times the steps each time. Work is counted, not timed, so the
// same seed finds the same input on every computer, however the search is split into calls.
//
// What is found is shrunk while it still fails at the same site, and [Explain] turns it
// into plain data for the front ends. Nothing here is trusted: a finding is a run of
// package interp.
package refute

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// Amounts of work. The unit is the interpreter's step.
const (
	Burst    = 100_000    // about a millisecond
	Thorough = 30_000_000 // a few tenths of a second
	TrySteps = 100_000_000

	runOverhead = 300 // to draw an input and start a run
	maxWaiting  = 64  // runs that wait at each level to be repeated
	levels      = 9
	maxRepeats  = 400 // inputs in a row that were run before, after which a target is left
)

// A Case is all that a run depends on.
type Case struct {
	Procedure *syntax.Procedure // nil for the main program
	Input     interp.Store
	Choices   []interp.Value
}

// A Finding is a run that meets its precondition and assumptions, and makes a claim false.
type Finding struct {
	Case
	Failure *interp.Failure

	steps, maxSteps int64
	shrunk          bool
}

// Stats count the runs of [Searcher.Search]. No run is counted twice, and an input is
// not run again unless its run makes choices.
type Stats struct {
	Passed    int // ran to the end, and met the whole specification
	Failed    int
	CutOff    int // met the precondition, but reached a limit
	Unjudged  int // a part of the specification, or the precondition, could not be evaluated
	Abandoned int // met the precondition, but not an assume
	Excluded  int // did not meet the precondition
}

// Runs returns the number of all runs.
func (s Stats) Runs() int {
	return s.Passed + s.Failed + s.CutOff + s.Unjudged + s.Abandoned + s.Excluded
}

// A Tally is the search of the main program, or of one procedure on its own.
type Tally struct {
	Procedure *syntax.Procedure
	Stats
	Unevaluated []interp.Unevaluated // each annotation once
}

// A Searcher searches one program. It serves one goroutine at a time.
type Searcher struct {
	program *syntax.Program
	machine *interp.Machine
	targets []*target
	hasAids bool
	base    int64 // the steps of a first run
	credit  int64 // work that was granted and is not yet done; it may be negative

	failure *Finding
	aids    map[syntax.Site]*Finding
	order   []syntax.Site // of aids
}

// New returns a Searcher for p.
func New(p *syntax.Program, seed uint64) *Searcher {
	s := &Searcher{program: p, machine: interp.New(p), base: 6000, aids: map[syntax.Site]*Finding{}}
	constants := constantsOf(p)
	for _, procedure := range append([]*syntax.Procedure{p.Main}, p.Procedures...) {
		if procedure.Lemma {
			continue
		}
		s.survey(procedure)
		t := &target{Tally: Tally{Procedure: procedure}, seen: map[uint64]bool{}}
		t.sampler = newSampler(p, s.machine, procedure, constants, seed)
		s.targets = append(s.targets, t)
	}
	return s
}

func (s *Searcher) survey(procedure *syntax.Procedure) {
	s.hasAids = s.hasAids || len(procedure.Decreases) > 0
	syntax.Inspect(procedure, func(n syntax.Node) bool {
		s.base++
		switch n := n.(type) {
		case *syntax.Step:
			s.hasAids = true
		case *syntax.While:
			s.hasAids = s.hasAids || len(n.Invariants)+len(n.Decreases) > 0
		}
		return true
	})
}

// Found reports whether a run has broken the specification.
func (s *Searcher) Found() bool { return s.failure != nil }

// Counterexample returns a shrunk run that breaks the specification, or nil. If ctx is
// done, the run may be less shrunk.
func (s *Searcher) Counterexample(ctx context.Context) *Finding {
	s.failure = s.shrink(ctx, s.failure)
	return s.failure
}

// FalseAids returns the proof aids that some run has made false, in source order.
func (s *Searcher) FalseAids() []syntax.Site {
	return slices.SortedStableFunc(slices.Values(s.order), func(a, b syntax.Site) int {
		return a.At.Extent().Start.Offset - b.At.Extent().Start.Offset
	})
}

// FalseAid returns a shrunk run that makes a proof aid false, or nil.
func (s *Searcher) FalseAid(ctx context.Context, site syntax.Site) *Finding {
	if f := s.aids[site]; f != nil {
		s.aids[site] = s.shrink(ctx, f)
	}
	return s.aids[site]
}

// Tallies returns the counts so far: the main program's, then each procedure's.
func (s *Searcher) Tallies() []Tally {
	tallies := make([]Tally, len(s.targets))
	for i, t := range s.targets {
		tallies[i] = t.Tally
	}
	return tallies
}

// Try runs a candidate from elsewhere, and remembers what it makes false. Inputs and
// choices that it lacks are zero, and names that are not inputs are ignored. A maxSteps of
// 0 means [TrySteps]. The error is that of ctx, or an [*interp.InputError] for a candidate
// whose values do not suit the program.
func (s *Searcher) Try(ctx context.Context, c Case, maxSteps int64) (*interp.Result, error) {
	if maxSteps <= 0 {
		maxSteps = TrySteps
	}
	procedure := c.Procedure
	if procedure == nil {
		procedure = s.program.Main
	}
	input := interp.Store{}
	for _, v := range procedure.Inputs {
		if input[v.Name] = c.Input[v.Name]; !input[v.Name].Known() {
			input[v.Name] = interp.Zero(v.Type)
		} else if converted, err := input[v.Name].As(v.Type); err == nil {
			input[v.Name] = converted
		}
	}
	o := interp.Options{Procedure: procedure, Input: input, Choices: c.Choices, Choose: chooseZero, MaxSteps: maxSteps}
	if !s.hasAids {
		return s.run(ctx, o)
	}
	// Costly invariants must not keep a long run from reaching its failure.
	o.MaxSteps = max(maxSteps/8, 1)
	result, err := s.run(ctx, o)
	if err != nil || !wantsSteps(result) {
		return result, err
	}
	o.MaxSteps, o.SkipAids = maxSteps, true
	longer, err := s.run(ctx, o)
	if err == nil {
		longer.FalseAids = result.FalseAids
	}
	return longer, err
}

func chooseZero(_ syntax.Node, v *syntax.Var) interp.Value {
	if v == nil {
		return interp.Bool(false)
	}
	return interp.Zero(v.Type)
}

// run runs the program, and remembers what that makes false.
func (s *Searcher) run(ctx context.Context, o interp.Options) (*interp.Result, error) {
	result, err := s.machine.Run(ctx, o)
	if err != nil || len(result.Choices) >= interp.MaxChoices {
		return result, err
	}
	if result.Refutes() && s.failure == nil {
		s.failure = s.finding(o, result, result.Failure)
	}
	for _, aid := range result.FalseAids {
		if !aid.Doubtful && s.aids[aid.Site] == nil {
			s.aids[aid.Site], s.order = s.finding(o, result, aid), append(s.order, aid.Site)
		}
	}
	return result, nil
}

func (s *Searcher) finding(o interp.Options, result *interp.Result, f *interp.Failure) *Finding {
	c := Case{Procedure: o.Procedure, Input: o.Input, Choices: result.Choices}
	if c.Procedure == s.program.Main {
		c.Procedure = nil
	}
	return &Finding{Case: c, Failure: f, steps: result.Steps, maxSteps: o.MaxSteps}
}

// options returns those under which a finding's run ends at its failure.
func (f *Finding) options(c Case) interp.Options {
	return interp.Options{
		Procedure: c.Procedure, Input: c.Input, Choices: c.Choices, Choose: chooseZero,
		MaxSteps: f.maxSteps, Until: f.Failure.Site, SkipAids: !f.Failure.Claim.IsProofAid(),
	}
}
