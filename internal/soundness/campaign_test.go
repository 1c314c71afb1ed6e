package soundness

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/vcgen"
	"github.com/hoare-imp/hoare/verify"
)

var (
	programs  = flag.Int("programs", 600, "how many programs the campaign tries")
	firstSeed = flag.Uint64("from", 0, "the seed of the first program; ranges of seeds can run apart")
	cheap     = flag.Bool("cheap", false, "leave the costly tests out of the campaign")
)

// The costly tests are made on one program in so many.
const (
	decidableEvery = 10 // it is loop-free over a bounded precondition
	verifyEvery    = 40 // it is verified in full, though a glance leaves something open
	pressEvery     = 30 // its false claims get every strategy
	compareEvery   = 20 // the other solvers look at it too
)

// deniedRuns is how many runs of a program are denied.
const deniedRuns = 2

// A verification that should reach a verdict is patient. The others get through the early
// searches and inference; to be cut short there is no fault.
const patience, haste = 2 * time.Second, 500 * time.Millisecond

const (
	rowPrograms  row = "programs, each printed and parsed again"
	rowRuns      row = "runs"
	rowResisted  row = "claims that a run makes false, and a glance does not prove"
	rowPressed   row = "of those, claims that no strategy proves"
	rowDenied    row = "correct runs that the prover cannot rule out"
	rowVerified  row = "verified programs, on which no run fails"
	rowLoops     row = "of those, with a loop"
	rowArrays    row = "of those, storing to an array or a map"
	rowCalls     row = "of those, calling a procedure"
	rowLemmas    row = "of those, calling a lemma"
	rowStrict    row = "of those, under `--strict`"
	rowTotal     row = "of those, under `--total`, where every run ends"
	rowDecided   row = "loop-free programs whose verdict is the truth by enumeration"
	rowUndecided row = "loop-free programs on which the solver gives up, or two seconds run out"
	rowReplayed  row = "failing runs replayed by a shell"
	rowCompared  row = "obligations that another solver settles the same way"
	rowFaults    row = "faults"
)

var campaignRows = []row{
	rowPrograms, rowRuns, rowResisted, rowPressed, rowDenied, rowVerified, rowLoops, rowArrays, rowCalls, rowLemmas,
	rowStrict, rowTotal, rowDecided, rowUndecided, rowReplayed, rowCompared, rowFaults,
}

func TestCampaign(t *testing.T) {
	counts := &tally{}
	share(t, *programs, func(w *worker, i int) {
		c := newTrial(*firstSeed+uint64(i), w, counts)
		if err := safely(func() error { return c.run(t.Context()) }); err != nil {
			counts.add(rowFaults, 1)
			t.Errorf("seed %d, %+v: %v\n%s", c.Seed, c.rules, err, c.Program)
		}
	})
	t.Logf("seeds %d to %d, with %s\n%s", *firstSeed, *firstSeed+uint64(*programs)-1, *solverList, counts.table(campaignRows...))

	if *programs < 500 || *cheap || t.Failed() {
		return
	}
	for _, r := range campaignRows {
		if counts.counts[r] == 0 && r != rowUndecided && r != rowFaults {
			t.Errorf("the campaign has no %s", r)
		}
	}
	if counts.counts[rowUndecided] > counts.counts[rowDecided]/5 {
		t.Error("too many loop-free programs have no verdict")
	}
}

// A trial is all that is done with one seed.
type trial struct {
	generate.Program
	*worker
	*tally
	rules                             vcgen.Options
	decidable, whole, press, compared bool

	checked *syntax.Program
	*evidence
}

func newTrial(seed uint64, w *worker, counts *tally) *trial {
	random := rand.New(rand.NewPCG(seed, 1))
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	c := &trial{
		worker: w, tally: counts, rules: vcgen.Options{Strict: oneIn(5), Total: oneIn(3)},
		decidable: oneIn(decidableEvery), whole: oneIn(verifyEvery), press: oneIn(pressEvery), compared: oneIn(compareEvery),
	}
	options := generate.Options{Size: 1 + random.IntN(10), Bounded: oneIn(3), Idioms: true}
	if c.decidable {
		options.LoopFree, options.Bounded, options.Deterministic, options.NoProcedures = true, true, true, true
		c.rules.Strict = false
	}
	if *cheap {
		c.decidable, c.whole, c.press, c.compared = false, false, false, false
	}
	c.Program = generate.New(seed, options)
	return c
}

func (c *trial) run(ctx context.Context) (err error) {
	c.add(rowPrograms, 1)
	if c.checked, err = check.Source("f.imp", []byte(c.Source), c.Language); err != nil {
		return err
	}
	if err := survivesPrinting(c.checked); err != nil {
		return err
	}
	if c.evidence, err = explore(ctx, c.checked, c.Program); err != nil {
		return err
	}
	c.add(rowRuns, c.runs)
	a, err := c.prove(ctx)
	if err == nil && len(c.cutOff) > 0 && c.claimsToEnd(c.cutOff[0].Procedure) && a.declarationsProved() {
		err = c.mustEnd(ctx)
	}
	if err == nil && a.grounded() && len(c.stories) > 0 {
		err = c.denySome(ctx)
	}
	switch {
	case err != nil:
	case a.complete() || c.decidable:
		return c.verify(ctx, patience)
	case c.whole:
		return c.verify(ctx, haste)
	}
	return err
}

// claimsToEnd reports whether a proof of a procedure says that it ends. A generated
// recursion has no loops, so a measure anywhere in its group says so.
func (c *trial) claimsToEnd(p *syntax.Procedure) bool {
	return p != nil && (c.rules.Total || slices.ContainsFunc(p.Group, func(q *syntax.Procedure) bool { return len(q.Decreases) > 0 }))
}

func survivesPrinting(p *syntax.Program) error {
	text := format.Program(p)
	again, err := parse.Source(p.File, []byte(text), p.Language)
	if err == nil && !format.Same(p, again) {
		err = errors.New("another program")
	}
	if err != nil {
		return fmt.Errorf("printed, it is %w\n%s", err, text)
	}
	return nil
}

// prove holds the solvers to the runs, and to each other.
func (c *trial) prove(ctx context.Context) (*attempt, error) {
	solvers := c.solvers[:1]
	if c.compared {
		solvers = c.solvers
	}
	var attempts []*attempt
	for _, s := range solvers {
		a, err := s.glance(ctx, c.checked, c.rules)
		if err != nil {
			return nil, err
		}
		effort := prove.Glance
		if c.press && s == c.solvers[0] {
			effort = prove.Thorough
		}
		resisted, err := a.resist(ctx, effort, c.witnesses)
		if err != nil {
			return nil, err
		}
		if s == c.solvers[0] {
			c.add(rowResisted, resisted)
		}
		if effort == prove.Thorough {
			c.add(rowPressed, resisted)
		}
		for _, earlier := range attempts {
			both, err := agree(earlier, a)
			if err != nil {
				return nil, err
			}
			if earlier == attempts[0] {
				c.add(rowCompared, both)
			}
		}
		attempts = append(attempts, a)
	}
	return attempts[0], nil
}

func (c *trial) denySome(ctx context.Context) error {
	random, stories := rand.New(rand.NewPCG(c.Seed, 2)), make([]story, deniedRuns)
	for i := range stories {
		stories[i] = c.stories[random.IntN(len(c.stories))]
	}
	effort := prove.Glance
	if c.press {
		effort, stories = prove.Quick, stories[:1]
	}
	denied, err := c.solvers[0].deny(ctx, c.checked, c.rules, effort, stories)
	c.add(rowDenied, denied)
	return err
}

// fileNames need more and more of a shell's quoting.
var fileNames = []string{"f.imp", "my program.imp", `-it's "$1".imp`}

// verify holds the verdict to the runs.
func (c *trial) verify(ctx context.Context, timeout time.Duration) error {
	r, err := c.verifier.Source(ctx, fileNames[c.Seed%3], []byte(c.Source),
		verify.Options{Language: c.Language, Strict: c.rules.Strict, Total: c.rules.Total, Timeout: timeout})
	if err != nil {
		return err
	}
	if run := shownRun(r); run != nil {
		c.add(rowReplayed, 1)
		if err := c.replay(ctx, r, run); err != nil {
			return err
		}
	}
	if r.Verdict == verify.Verified {
		if err := c.confirm(ctx); err != nil {
			return err
		}
	}
	if c.decidable && !c.gaps {
		return c.decide(r)
	}
	return nil
}

// confirm checks what the verdict verified promises.
func (c *trial) confirm(ctx context.Context) error {
	if len(c.witnesses) > 0 {
		return fmt.Errorf("it is verified, yet %s", c.witnesses[0].describe(c.checked))
	}
	if c.rules.Total && len(c.cutOff) > 0 {
		if err := c.mustEnd(ctx); err != nil {
			return err
		}
	}
	rows := map[row]bool{rowVerified: true, rowStrict: c.rules.Strict, rowTotal: c.rules.Total}
	syntax.Inspect(c.checked.Main, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.While:
			rows[rowLoops] = true
		case *syntax.Assign:
			_, index := syntax.Target(n.Targets[0])
			rows[rowArrays] = rows[rowArrays] || index != nil
		case *syntax.Invoke:
			rows[rowLemmas], rows[rowCalls] = rows[rowLemmas] || n.Procedure.Lemma, rows[rowCalls] || !n.Procedure.Lemma
		}
		return true
	})
	for r, applies := range rows {
		if applies {
			c.add(r, 1)
		}
	}
	return nil
}

// mustEnd gives the first run that was cut off many more steps.
func (c *trial) mustEnd(ctx context.Context) error {
	never, err := endless(ctx, c.checked, c.cutOff[0])
	if never {
		return fmt.Errorf("it is proved to end, yet %s does not", strings.Join(refute.Replay(c.checked, c.cutOff[0], false), " "))
	}
	return err
}

// decide compares a verdict with the truth, which is known since every run was made.
func (c *trial) decide(r *verify.Result) error {
	// No run tests a function's measure, so a state in which it is false is the evidence.
	falseMeasure := slices.ContainsFunc(r.Obligations, func(o verify.Obligation) bool {
		return o.Procedure == nil && o.Status == verify.Failed && o.Weakness != nil
	})
	truth := verify.Verified
	switch {
	case c.refuted:
		truth = verify.Refuted
	case len(c.witnesses) > 0 || falseMeasure:
		truth = verify.Unproved
	}
	gaveUp := len(r.Obligations) == 0 || slices.ContainsFunc(r.Obligations, func(o verify.Obligation) bool { return o.Status == verify.Unknown })
	switch {
	case r.Verdict == truth:
		c.add(rowDecided, 1)
	case r.Verdict == verify.Unproved && gaveUp:
		c.add(rowUndecided, 1)
	default:
		return fmt.Errorf("it is %s, but by enumeration it should be %s", r.Verdict, truth)
	}
	return nil
}
