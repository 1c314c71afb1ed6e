package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/hoare-imp/hoare/internal/grade"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
)

type verifyCmd struct {
	Paths    []string      `arg:"" name:"file|dir" predictor:"program" help:"Programs, directories to search for *.imp, or - for standard input."`
	Proof    proofFlags    `embed:""`
	JSON     bool          `name:"json" help:"Print one JSON object for each file, one on each line."`
	SARIF    bool          `name:"sarif" help:"Print one SARIF 2.1.0 log for all files."`
	Watch    bool          `help:"Keep running, and verify each file again when it changes."`
	Spec     *string       `placeholder:"TEMPLATE" predictor:"program" help:"Grade: reject a file that does not keep this program's specification."`
	SameCode bool          `help:"With --spec: only annotations may differ from the template."`
	Partial  bool          `help:"With --spec: code that is not the template's need not terminate."`
	Solver   solverFlags   `embed:""`
	Language languageFlags `embed:""`
}

func (*verifyCmd) Help() string {
	return `The verdict is verified (the solver proved every obligation), refuted (the interpreter ran an input that breaks the specification) or unproved (neither, with the reason).

Examples:

  hoare verify factorial.imp
  hoare verify --total proofs/
  hoare verify --watch sum.imp
  hoare verify --spec exercise.imp --json --timeout 10s submissions/`
}

// AfterApply is called by kong.
func (c *verifyCmd) AfterApply() error {
	switch {
	case c.JSON && c.SARIF:
		return errors.New("--json and --sarif cannot be used together")
	case c.Watch && c.SARIF:
		return errors.New("--watch never ends, so it cannot write a SARIF log; use --json")
	case c.Watch && slices.Contains(c.inputs(), stdinName):
		return errors.New("--watch needs files, not standard input")
	case c.Spec == nil && (c.SameCode || c.Partial):
		return errors.New("--same-code and --partial need --spec TEMPLATE")
	case c.Spec != nil && *c.Spec == "": // as from an unset shell variable, which must not turn grading off
		return errors.New("--spec needs the name of a file")
	case c.Partial && c.Proof.Total:
		return errors.New("--partial and --total cannot be used together")
	case orZero(c.Spec) == stdinName && slices.Contains(c.Paths, stdinName):
		return errors.New("standard input can be read only once")
	}
	return nil
}

// inputs returns the paths, and that of the template.
func (c *verifyCmd) inputs() []string {
	if c.Spec == nil {
		return c.Paths
	}
	return append(slices.Clone(c.Paths), *c.Spec)
}

func (c *verifyCmd) options() verify.Options { return c.Proof.options(c.Language, c.Solver) }

func (c *verifyCmd) run(ctx context.Context, e *env) status {
	v := &verification{verifyCmd: c, env: e, verifier: verify.New(c.Solver.config())}
	defer v.verifier.Close()
	if c.Watch {
		return v.watch(ctx)
	}
	return v.round(ctx)
}

// A verification is one call of hoare verify. Under --watch it has many rounds.
type verification struct {
	*verifyCmd
	*env
	verifier *verify.Verifier
	exercise *grade.Exercise // nil without --spec

	told map[string]*verdict // under --watch, the latest that was printed for each file
	news bool                // something has been printed
}

// A verdict is the result for some contents of a file.
type verdict struct {
	*verify.Result
	src []byte
}

// round verifies the files, but for those whose verdict has been told and still stands.
func (v *verification) round(ctx context.Context) status {
	if err := v.loadTemplate(ctx); err != nil {
		v.news = v.news || ctx.Err() == nil
		return v.fail(err)
	}
	files, told := expand(ctx, v.Paths), maps.Clone(v.told)
	work := func(ctx context.Context, path string) (*verdict, error) { return v.verify(ctx, path, told[path]) }

	worst, solverBlamed := statusOK, false
	var results []*verify.Result
	for path, done := range inOrder(ctx, v.env, "verifying", files, v.Solver.jobs(), work) {
		if done.err != nil {
			_, ofSolver := errors.AsType[*smt.SolverError](done.err)
			if !ofSolver || !solverBlamed { // once is enough for a thousand files
				v.fail(done.err)
			}
			worst, solverBlamed = max(worst, statusOf(done.err)), solverBlamed || ofSolver
			done.value = &verdict{Result: v.unchecked(path, done.err)}
		}
		if done.value != told[path] {
			v.tell(done)
		}
		worst, results = max(worst, statusOfVerdict(done.value.Verdict)), append(results, done.value.Result)
		if v.Watch {
			v.told[path] = done.value
		}
	}
	if ctx.Err() != nil {
		return statusInterrupted
	}
	v.forgetAllBut(files)
	switch {
	case v.SARIF:
		_ = report.WriteSARIF(v.stdout, results, buildVersion(), worst < statusFault) // the screen remembers a failed write
	case len(files) > 1 && !v.JSON && v.news:
		fmt.Fprint(v.stdout, v.style.VerifySummary(results))
	}
	return worst
}

// loadTemplate reads the template. If it has changed, no verdict stands.
func (v *verification) loadTemplate(ctx context.Context) error {
	if v.Spec == nil {
		return nil
	}
	template, err := v.load(ctx, *v.Spec, v.Language.language())
	if err != nil && ctx.Err() == nil || err == nil && v.exercise != nil && template.Text != v.exercise.Template.Text {
		clear(v.told)
	}
	if err == nil {
		v.exercise = &grade.Exercise{Template: template, SameCode: v.SameCode, Partial: v.Partial}
	}
	return err
}

// verify returns the verdict on a file, which is the earlier one if the file is the same.
func (v *verification) verify(ctx context.Context, path string, earlier *verdict) (*verdict, error) {
	src, err := v.read(ctx, path)
	if err != nil {
		return nil, err
	}
	if earlier != nil && earlier.src != nil && bytes.Equal(src, earlier.src) {
		return earlier, nil
	}
	var result *verify.Result
	if v.exercise != nil {
		result, err = v.exercise.Verify(ctx, v.verifier, path, src, v.options())
	} else {
		result, err = v.verifier.Source(ctx, path, src, v.options())
	}
	return &verdict{result, src}, err
}

func (v *verification) tell(done outcome[*verdict]) {
	r := done.value.Result
	switch v.news = true; {
	case v.JSON:
		_ = report.WriteJSON(v.stdout, r) // the screen remembers a failed write
	case !v.SARIF && done.err == nil:
		fmt.Fprint(v.stderr, v.errStyle.Diagnostics(r.File, r.Text, r.Diagnostics...))
		fmt.Fprint(v.stdout, v.style.Verdict(r))
	}
}

// unchecked returns the result that stands for a file that could not be read or worked on.
func (c *verifyCmd) unchecked(path string, err error) *verify.Result {
	d := syntax.Diagnostic{Severity: syntax.Error, Code: "internal"}
	d.Message, d.Help = wording(err)
	if _, ofSolver := errors.AsType[*smt.SolverError](err); ofSolver {
		d.Code = "solver"
	} else if statusOf(err) == statusBadInput {
		d.Code = "unreadable"
	}
	return &verify.Result{File: path, Total: c.Proof.Total, Verdict: verify.Error, Diagnostics: []syntax.Diagnostic{d}}
}

func statusOfVerdict(v verify.Verdict) status {
	switch v {
	case verify.Verified:
		return statusOK
	case verify.Error:
		return statusBadInput
	}
	return statusFailed
}
