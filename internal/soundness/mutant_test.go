package soundness

import (
	"context"
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/proofs"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/vcgen"
	"github.com/hoare-imp/hoare/verify"
)

var mutantsOneIn = flag.Int("mutants", 150, "try one mutant in so many")

const (
	// The long search has another seed than verify's own, and five times the work.
	searchSeed, longSearch = 1969, 5 * refute.Thorough
	shortSearch            = refute.Thorough / 30
	// refutedPercent is how many of the mutants that fail must be refuted.
	refutedPercent = 95
)

const (
	rowMutants  row = "mutants that are well-formed"
	rowFailing  row = "mutants on which a long search finds a failing input"
	rowRefuted  row = "of those, `refuted`"
	rowMissed   row = "of those, `unproved`"
	rowFalseAid row = "other mutants in which a run makes a proof aid false, and which are not proved"
	rowSurvived row = "mutants that are proved, and on which the search finds nothing"
	rowNeither  row = "mutants that are neither proved nor seen to fail"
)

func TestMutantsOfTheProofs(t *testing.T) {
	names, err := fs.Glob(proofs.Files, "*/*.imp")
	must(t, err)
	var all []mutant
	for _, name := range names {
		src, err := fs.ReadFile(proofs.Files, name)
		must(t, err)
		if !strings.HasPrefix(name, "wrong/") {
			all = append(all, mutantsOf(mustCheck(t, name, string(src)))...)
		}
	}
	counts := tryMutants(t, all, func(w *worker, m mutant, p *syntax.Program, counts *tally) error {
		work := int64(longSearch)
		if m.inProof {
			work = shortSearch
		}
		a, search, witnesses, err := w.challenge(t.Context(), p, work, prove.Quick)
		switch {
		case err != nil:
			return err
		case search.Found():
			return w.refute(t, m, counts)
		case witnesses > 0:
			counts.add(rowFalseAid, 1)
			return nil
		}
		if err := a.Prove(t.Context(), prove.Quick, a.obligations); err != nil {
			return err
		}
		counts.add(map[bool]row{true: rowSurvived, false: rowNeither}[a.complete()], 1)
		return nil
	})
	t.Log(counts.table(rowMutants, rowFailing, rowRefuted, rowMissed, rowFalseAid, rowSurvived, rowNeither))
	if refuted, failing := counts.counts[rowRefuted], counts.counts[rowFailing]; failing == 0 || 100*refuted < refutedPercent*failing {
		t.Errorf("%d of %d are refuted, fewer than %d%%", refuted, failing, refutedPercent)
	}
}

const rowFalseLaws row = "claims in them that a run makes false, and that no strategy proves"

// helpers lets a law apply ^ to a literal exponent without having it multiplied out.
const helpers = "function raise(b, e) = b ^ e\n"

// The prover adds theorems to its queries. One that lacked a side condition would prove a
// near miss of a law, or rule out one of the law's instances.
func TestMutantsOfLaws(t *testing.T) {
	laws, err := os.ReadFile("testdata/laws.txt")
	must(t, err)
	var all []mutant
	random := rand.New(rand.NewPCG(*firstSeed, 3))
	for law := range strings.Lines(string(laws)) {
		if law = strings.TrimSpace(law); law == "" || law[0] == '#' {
			continue
		}
		p := mustCheck(t, law, helpers+"skip { "+law+" }")
		p.Functions = nil
		for _, m := range mutantsOf(p) {
			all = append(all, mutant{name: law, text: helpers + m.text})
		}
		conclusion := law[strings.LastIndex("==>"+law, "==>"):]
		for range deniedInstances {
			all = append(all, mutant{name: law, text: helpers + denyInstance(p.Main.Inputs, conclusion, random)})
		}
	}
	counts := tryMutants(t, all, func(w *worker, _ mutant, p *syntax.Program, counts *tally) error {
		_, _, witnesses, err := w.challenge(t.Context(), p, shortSearch/3, prove.Thorough)
		counts.add(rowFalseLaws, witnesses)
		return err
	})
	t.Log(counts.table(rowMutants, rowFalseLaws))
	if counts.counts[rowFalseLaws] < counts.counts[rowMutants]/3 {
		t.Error("too few mutants are false")
	}
}

const deniedInstances = 20

// denyInstance returns a program that is wrong on the one input that it allows.
func denyInstance(inputs []*syntax.Var, claim string, random *rand.Rand) string {
	var pins []string
	for _, v := range inputs {
		value := interp.Int(random.Int64N(7) - 2)
		if v.Type == syntax.Array {
			value = literal([]string{"[]", "[1]", "[0,1]", "[1,0]", "[1,1,2]", "[2,1,1]"}[random.IntN(6)])
		}
		pins = append(pins, pin(v.Name, value))
	}
	return fmt.Sprintf("{ %s } if * then assert (%s) = true else assert (%[2]s) = false fi", strings.Join(pins, " and "), claim)
}

func mustCheck(t *testing.T, name, source string) *syntax.Program {
	t.Helper()
	p, err := check.Source(name, []byte(source), syntax.Language{})
	must(t, err)
	return p
}

func tryMutants(t *testing.T, all []mutant, try func(*worker, mutant, *syntax.Program, *tally) error) *tally {
	counts := &tally{}
	share(t, len(all) / *mutantsOneIn, func(w *worker, i int) {
		m := all[(i**mutantsOneIn+int(*firstSeed))%len(all)]
		p, err := check.Source("mutant.imp", []byte(m.text), syntax.Language{Dialect: m.dialect})
		if err != nil {
			return // a var has lost its assignment, say
		}
		counts.add(rowMutants, 1)
		if err := safely(func() error { return try(w, m, p, counts) }); err != nil {
			t.Errorf("%s:%d: %v\n%s", m.name, m.line, err, m.text)
		}
	})
	return counts
}

// challenge searches for runs that make claims false, and then tries to prove those claims.
func (w *worker) challenge(ctx context.Context, p *syntax.Program, work int64, effort prove.Effort) (*attempt, *refute.Searcher, int, error) {
	search := refute.New(p, searchSeed)
	if err := search.Search(ctx, work); err != nil {
		return nil, nil, 0, err
	}
	findings := []*refute.Finding{search.Counterexample(ctx)}
	for _, site := range search.FalseAids() {
		findings = append(findings, search.FalseAid(ctx, site))
	}
	var seen evidence
	for _, f := range findings {
		if f == nil {
			continue
		}
		r, err := interp.New(p).Run(ctx, interp.Options{Procedure: f.Procedure, Input: f.Input, Choices: f.Choices, Until: f.Failure.Site, MaxSteps: work})
		if err != nil {
			return nil, nil, 0, err
		}
		seen.record(f.Case, r)
	}
	a, err := w.solvers[0].glance(ctx, p, vcgen.Options{})
	if err == nil {
		_, err = a.resist(ctx, effort, seen.witnesses)
	}
	return a, search, len(seen.witnesses), err
}

// refute verifies a mutant that is known to fail, as a user would.
func (w *worker) refute(t *testing.T, m mutant, counts *tally) error {
	r, err := w.verifier.Source(t.Context(), "mutant.imp", []byte(m.text), verify.Options{Language: syntax.Language{Dialect: m.dialect}})
	if err != nil {
		return err
	}
	counts.add(rowFailing, 1)
	switch r.Verdict {
	case verify.Refuted:
		counts.add(rowRefuted, 1)
		return w.replay(t.Context(), r, r.Counterexample)
	case verify.Unproved:
		counts.add(rowMissed, 1)
		t.Logf("%s:%d: unproved\n%s", m.name, m.line, m.text)
		return nil
	}
	return fmt.Errorf("a run fails, yet it is %s", r.Verdict)
}
