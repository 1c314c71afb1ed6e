package report

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// FinalStore writes the "name = value" lines of a run that reached its end. It stops early
// if ctx is done.
func FinalStore(ctx context.Context, w io.Writer, result *interp.Result) error {
	buffered := bufio.NewWriter(interruptible{ctx, w})
	line := func(name string, v interp.Value) error {
		_, _ = buffered.WriteString(Printable(name) + " = ") // the error sticks
		if err := v.Print(buffered); err != nil {
			return err
		}
		return buffered.WriteByte('\n')
	}
	if result.Value.Known() {
		if err := line("result", result.Value); err != nil {
			return err
		}
	}
	for _, name := range result.Store.Names() {
		if err := line(name, result.Store[name]); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.w.Write(p)
}

// RunRemarks returns what there is to say of a run beside its final store: the annotations
// that were false or unknown, and why it ended early.
func (s Style) RunRemarks(ctx context.Context, p *syntax.Program, result *interp.Result) string {
	var remarks []string
	for _, u := range result.Unevaluated {
		remarks = append(remarks, s.unevaluated(p, u))
	}
	for _, aid := range result.FalseAids {
		remarks = append(remarks, s.Fault(p, Bad, "error", refute.Describe(ctx, p, aid)))
	}
	switch result.Ending {
	case interp.Finished:
	case interp.Failed:
		text := s.Fault(p, Bad, "error", refute.Describe(ctx, p, result.Failure))
		if result.Failure.Doubtful {
			text += s.Help("this run may not count, since the precondition or an assumption could not be evaluated")
		}
		remarks = append(remarks, text)
	case interp.Excluded, interp.Abandoned:
		tone, verdict := Bad, "error"
		if result.Ending == interp.Abandoned {
			tone, verdict = Note, "note"
		}
		why := refute.Why(ctx, p, result.At.(syntax.Expr), result.State, result.Old)
		remarks = append(remarks, s.remark(p, result.At.Extent(), tone, verdict, result.Reason, "")+s.Reasons(why))
	default:
		remarks = append(remarks, s.earlyEnd(p, result))
	}
	return strings.Join(remarks, "\n")
}

func (s Style) unevaluated(p *syntax.Program, u interp.Unevaluated) string {
	return s.remark(p, u.At.Extent(), Caution, "warning", "this could not be evaluated, because "+string(u.Reason), "")
}

func (s Style) earlyEnd(p *syntax.Program, result *interp.Result) string {
	verdict, help, span := "error", "", result.At.Extent()
	switch at := result.At.(type) {
	case *syntax.While:
		span.End = at.Guard.Extent().End
	case *syntax.Procedure:
		span = at.NameSpan
	}
	switch result.Ending {
	case interp.Stuck:
		verdict = "stuck"
		help = "give it a value, as in " + ShellLine([]string{result.At.(*syntax.Name).Var.Name + "=0"})
	case interp.OutOfSteps:
		help = "if it is only slow, --max-steps 0 lifts the limit"
	}
	return s.remark(p, span, Bad, verdict, result.Reason, "") + s.Bindings("state", refute.Variables(result.State)) + s.Help(help)
}

// NoFailure returns the report of a search that did not refute the specification: how many
// runs it made, and how many of them count. It may have found false proof aids.
func (s Style) NoFailure(p *syntax.Program, tallies []refute.Tally, falseAids int) string {
	if len(tallies) > 1 && len(p.Main.Body)+len(p.Main.Ensures) == 0 {
		tallies = tallies[1:]
	}
	var b strings.Builder
	tone, verdict, help := Good, "no failing input found", ""
	for _, t := range tallies {
		counts := runCounts(t.Stats)
		if len(tallies) > 1 || t.Procedure != p.Main {
			counts[0] = cmp.Or(t.Procedure.Name, "the main program") + ": " + counts[0]
		}
		if t.Passed == 0 {
			tone, verdict = Caution, "no failing input found, but not everything was tested"
			help = "no run of " + cmp.Or(t.Procedure.Name, "the program") + " was judged to its end; `hoare verify` covers every input"
		}
		b.WriteString(s.Field("runs", counts...))
	}
	if falseAids > 0 {
		tone, verdict = Caution, Count(falseAids, "false annotation")+", but no input found that breaks the specification"
	}
	text := fmt.Sprintf("%s %s\n%s%s", s.Paint(Strong, Printable(p.File)+":"), s.Paint(tone, verdict), b.String(), s.Help(help))
	seen := map[syntax.Node]bool{}
	for _, t := range tallies {
		for _, u := range t.Unevaluated {
			// That a large input reaches a limit is no news, and has been counted.
			if limit := u.Reason == interp.ReasonSize || u.Reason == interp.ReasonDepth; !seen[u.At] && (!limit || t.Passed == 0) {
				seen[u.At] = true
				text += s.remark(p, u.At.Extent(), Caution, "warning", "on some runs this could not be evaluated, because "+string(u.Reason), "")
			}
		}
	}
	return text
}

func runCounts(s refute.Stats) []string {
	counts := []string{fmt.Sprintf("%d of %d passed", s.Passed, s.Runs())}
	add := func(n int, what string) {
		if n > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", n, what))
		}
	}
	add(s.Excluded, "did not meet the precondition")
	add(s.Abandoned, "broke an assumption")
	add(s.CutOff, "reached a limit")
	add(s.Unjudged, "could not be judged")
	return counts
}

// A TestTally counts the files of one call of hoare test.
type TestTally struct {
	Files, Passed, Refuted, FalseAids int
}

// TestSummary returns the line that ends a test of several files.
func (s Style) TestSummary(t TestTally) string {
	var parts []string
	add := func(n int, tone Tone, what string) {
		if n > 0 {
			parts = append(parts, s.Paint(tone, fmt.Sprintf("%d %s", n, what)))
		}
	}
	add(t.Passed, Good, "with no failing input")
	add(t.Refuted, Bad, "refuted")
	add(t.FalseAids, Caution, "with a false annotation")
	add(t.Files-t.Passed-t.Refuted-t.FalseAids, Bad, "with errors")
	return fmt.Sprintf("\n%s: %s\n", Count(t.Files, "file"), strings.Join(parts, ", "))
}
