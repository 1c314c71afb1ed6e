package refute

import (
	"context"
	"hash/fnv"
	"slices"
	"sort"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

type target struct {
	Tally
	sampler *Sampler
	seen    map[uint64]bool // inputs whose runs made no choice
	repeats int
	work    int64
	spent   [levels]int64
	waiting [levels][]job
}

// A job is a run that can be repeated with more steps.
type job struct {
	input    interp.Store
	seed     uint64 // of its choices
	digest   uint64 // of the input
	size     int    // of the input; the smallest waiting job goes first
	level    int
	skipAids bool
	extra    bool // it only looks for false aids, and is not counted
}

// Search goes on for about so much more work, or until it has [Searcher.Found] a
// counterexample or has nothing left to try. The error is that of ctx.
func (s *Searcher) Search(ctx context.Context, work int64) error {
	for s.credit += work; s.credit > 0 && !s.Found(); {
		var next *target
		for _, t := range s.targets {
			if (t.repeats < maxRepeats || s.due(t) > 0) && (next == nil || t.work < next.work) {
				next = t
			}
		}
		if err := ctx.Err(); err != nil || next == nil {
			return err
		}
		before := next.work
		if err := s.advance(ctx, next); err != nil {
			return err
		}
		s.credit -= next.work - before + int64(len(s.targets))
	}
	return nil
}

func (s *Searcher) steps(level int) int64 { return s.base << (2 * level) }

// due returns the level whose turn it is. No level of repeats gets more than a third of
// the work of first runs, while there are any.
func (s *Searcher) due(t *target) int {
	for level := 1; level < levels; level++ {
		if len(t.waiting[level]) > 0 && (t.repeats >= maxRepeats || 3*(t.spent[level]+s.steps(level)) <= t.spent[0]) {
			return level
		}
	}
	return 0
}

// advance makes one run of a target.
func (s *Searcher) advance(ctx context.Context, t *target) error {
	if level := s.due(t); level > 0 {
		j := t.waiting[level][0]
		t.waiting[level] = t.waiting[level][1:]
		return s.perform(ctx, t, j)
	}
	before := t.sampler.work
	j := job{input: t.sampler.Input(ctx), seed: t.sampler.random.Uint64()}
	t.spend(0, runOverhead+t.sampler.work-before)
	j.digest, j.size = digest(t.Procedure, j.input), sizeOfInput(j.input)
	if t.seen[j.digest] {
		if t.repeats++; len(j.input) == 0 {
			t.repeats = maxRepeats
		}
		return nil
	}
	if t.repeats = 0; t.swamped(j) && j.seed%8 != 0 {
		return nil
	}
	return s.perform(ctx, t, j)
}

func (t *target) spend(level int, work int64) {
	t.work += work
	t.spent[level] += work
}

func (s *Searcher) perform(ctx context.Context, t *target, j job) error {
	for {
		result, err := s.run(ctx, interp.Options{
			Procedure: t.Procedure, Input: j.input, Choose: t.sampler.chooser(j.seed),
			MaxSteps: s.steps(j.level), SkipAids: j.skipAids,
		})
		if err != nil {
			return err
		}
		t.spend(j.level, result.Steps+16*int64(len(result.Choices))+8*int64(len(result.Store)))
		if len(result.Choices) == 0 {
			t.seen[j.digest] = true
		}
		aidsCutOff := s.hasAids && !j.skipAids && !s.Found() && (wantsSteps(result) || lackedWork(result, true))
		if aidsCutOff {
			t.postpone(job{input: j.input, seed: j.seed, size: j.size, digest: j.digest, level: j.level, extra: true})
		}
		if !aidsCutOff || j.extra || !wantsSteps(result) {
			t.record(j, result)
			return nil
		}
		j.skipAids = true // costly invariants must not hide the end of the run
	}
}

// swamped reports that most runs are cut off, and that j is larger than the many that wait.
func (t *target) swamped(j job) bool {
	waiting := t.waiting[1]
	return 2*t.CutOff > t.Runs() && len(waiting) >= maxWaiting/2 && j.size > waiting[len(waiting)-1].size
}

// postpone queues a job at its next level.
func (t *target) postpone(j job) {
	if j.level++; j.level == levels {
		return
	}
	waiting := t.waiting[j.level]
	i := sort.Search(len(waiting), func(i int) bool { return waiting[i].size > j.size })
	t.waiting[j.level] = slices.Insert(waiting, i, j)[:min(len(waiting)+1, maxWaiting)]
}

// sizeOfInput guesses how long a run takes, from its integers and its lengths.
func sizeOfInput(input interp.Store) (size int) {
	for _, v := range input {
		n, _ := integerOf(v).Abs().Min(integer.Of(1 << 30)).Int64()
		size += int(n) + 8*v.Len()
	}
	return size
}

// record counts a run, and queues it again if more steps might help.
func (t *target) record(j job, result *interp.Result) {
	if !j.extra {
		if j.level > 0 {
			t.CutOff--
		}
		*t.counter(result)++
	}
	for _, u := range result.Unevaluated {
		known := slices.ContainsFunc(t.Unevaluated, func(v interp.Unevaluated) bool { return v.At == u.At })
		if !known && u.Reason != interp.ReasonWork {
			t.Unevaluated = append(t.Unevaluated, u)
		}
	}
	if !j.extra && wantsSteps(result) {
		t.postpone(j)
	}
}

func wantsSteps(result *interp.Result) bool {
	return result.Ending == interp.OutOfSteps || result.Ending != interp.Excluded && !result.Refutes() && lackedWork(result, false)
}

func lackedWork(result *interp.Result, aid bool) bool {
	return slices.ContainsFunc(result.Unevaluated, func(u interp.Unevaluated) bool {
		return u.Reason == interp.ReasonWork && u.Aid == aid
	})
}

func (s *Stats) counter(result *interp.Result) *int {
	switch {
	case result.Refutes():
		return &s.Failed
	case result.Ending == interp.Excluded:
		return &s.Excluded
	case wantsSteps(result), result.Ending == interp.OverLimit:
		return &s.CutOff
	case result.Ending == interp.Abandoned && !result.Doubtful:
		return &s.Abandoned
	case result.Ending != interp.Finished, slices.ContainsFunc(result.Unevaluated, func(u interp.Unevaluated) bool { return !u.Aid }):
		return &s.Unjudged
	}
	return &s.Passed
}

func digest(procedure *syntax.Procedure, input interp.Store) uint64 {
	h := fnv.New64a()
	for _, v := range procedure.Inputs {
		h.Write(append([]byte(input[v.Name].String()), ' '))
	}
	return h.Sum64()
}
