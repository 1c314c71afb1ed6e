package soundness

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/verify"
	"github.com/hoare-imp/hoare/verify/explain"
)

var replayLine = regexp.MustCompile(`(?m)^  replay: +(.*)$`)

// shownRun returns the counterexample of a result, or else the run of its first false aid, or nil.
func shownRun(r *verify.Result) *explain.Explanation {
	for _, o := range r.Obligations {
		if o.Run != nil && r.Counterexample == nil {
			return o.Run
		}
	}
	return r.Counterexample
}

// replay gives a shell the line that the report prints for a run. The command must fail
// with the same message at the same place.
func (w *worker) replay(ctx context.Context, r *verify.Result, e *explain.Explanation) error {
	if err := errors.Join(install(), os.WriteFile(filepath.Join(w.dir, r.File), []byte(r.Text), 0o600)); err != nil {
		return err
	}
	line := replayLine.FindStringSubmatch(report.Style{}.Evidence(e))[1]
	shell := exec.CommandContext(ctx, "sh", "-c", "exec "+line)
	shell.Dir = w.dir
	output, err := shell.CombinedOutput()
	exit, _ := errors.AsType[*exec.ExitError](err)
	headline := regexp.MustCompile(regexp.QuoteMeta(report.Position(r.File, e.Span.Start)) + ": .*" +
		regexp.QuoteMeta(e.Message))
	if exit == nil || exit.ExitCode() != 1 || !headline.Match(output) {
		return fmt.Errorf("%s should fail with %q at %s, but ends with %w and prints\n%s", line, e.Message, describe(e.Site), err, output)
	}
	return nil
}
