// Package cli is hoare's command line.
//
// Each command is a struct of flags in a file of its own, with a line in [commands] and
// a run method that returns its exit [status]. A command reaches the outside only
// through its [env], and holds no logic that another front end could want.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"
)

// commands returns the commands, in the order in which help lists them.
func commands() []listing {
	return []listing{
		{"verify", &verifyCmd{}, "Prove the triple, or show why not."},
		{"run", &runCmd{}, "Run a program on an input, and print the final store."},
		{"test", &testCmd{}, "Look for a failing input by running alone; needs no solver."},
		{"proof", &proofCmd{}, "Print the checked Hoare proof, as a decorated program or a tree."},
		{"vc", &vcCmd{}, "Print the verification conditions; needs no solver."},
		{"trace", &traceCmd{}, "Show a run as small-step transitions, or as a big-step derivation."},
		{"infer", &inferCmd{}, "Print the file with the invariants that make it verify."},
		{"equiv", &equivCmd{}, "Prove two programs equivalent, or show a store on which they differ."},
		{"check", &checkCmd{}, "Check syntax, types, scopes and initialisation, and nothing more."},
		{"fmt", &fmtCmd{}, "Lay programs out in the canonical way."},
		{"serve", &serveCmd{}, "Start the playground: a web page that verifies as you type."},
		{"lsp", &lspCmd{}, "Serve an editor: verdicts as you type."},
		{"completion", &completionCmd{}, "Print the line that sets up completion in a shell."},
	}
}

// A listing gives a command its name.
type listing struct {
	name    string
	command command
	summary string
}

// A command points to a struct of flags, tagged for kong. Its context is cancelled by Ctrl-C.
type command interface {
	run(ctx context.Context, e *env) status
}

// globalFlags may stand before or after the name of a command.
type globalFlags struct {
	Version kong.VersionFlag `help:"Print the version."`
}

const description = `Prove a Hoare triple about an IMP program, or see an input that breaks it.

A file holds { precondition } program { postcondition }. Its dialect (imp, winskel, k or l1) is detected. The file name - is standard input.

Exit status: 0 success; 1 refuted, unproved, or a run that failed; 2 bad input or usage; 3 the solver is missing or broken, or an internal fault.`

// version is set by the linker in a release.
var version string

// timeToStop is how long a command has to wind up after Ctrl-C.
const timeToStop = 2 * time.Second

// Main runs the command that args name, and returns the exit status.
func Main(args []string) int {
	fitHeap()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	defer context.AfterFunc(ctx, func() {
		stop() // a second Ctrl-C ends the process at once
		time.AfterFunc(timeToStop, func() { os.Exit(int(statusInterrupted)) })
	})()
	return int(execute(ctx, systemEnv(), commands(), args))
}

// execute runs the command that args select.
func execute(ctx context.Context, e *env, listings []listing, args []string) (s status) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case status: // kong has printed the help, the version or completions
			s = r
		default:
			s = e.crashed(r)
		}
	}()
	// Reading the flags of every command would take kong a tenth of the time of a small proof.
	if i := slices.IndexFunc(listings, func(l listing) bool { return len(args) > 0 && l.name == args[0] }); i >= 0 {
		listings = listings[i : i+1]
	}
	parser := e.parser(listings)
	answerCompletion(parser)
	if len(args) == 0 {
		parser.Exit = func(int) { panic(statusBadInput) }
		parser.Stdout, args = e.stderr, []string{"--help"}
	} else if args[0] == "help" {
		args = append(args[1:len(args):len(args)], "--help")
	}
	parsed, err := parser.Parse(flagsFirst(parser.Model, args))
	if err != nil {
		return e.misused(err)
	}

	s = parsed.Selected().Target.Addr().Interface().(command).run(ctx, e)
	if ctx.Err() != nil && s != statusOK {
		return statusInterrupted
	}
	if err := e.screen.failure(); err != nil {
		return max(s, e.fail(fmt.Errorf("the output is incomplete: %w", err)))
	}
	return s
}

func (e *env) parser(listings []listing) *kong.Kong {
	options := []kong.Option{
		kong.Name("hoare"),
		kong.Description(description),
		kong.Vars{"version": "hoare " + buildVersion()},
		kong.Writers(e.stdout, e.stderr),
		kong.Exit(func(code int) { panic(status(code)) }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}),
		kong.KindMapper(reflect.String, kong.MapperFunc(verbatim)),
		kong.WithHyphenPrefixedParameters(true), // --choices -3,1
		kong.ExplicitGroups([]kong.Group{{Key: "solver", Title: "Solver flags:"}, {Key: "language", Title: "Language flags:"}}),
	}
	for _, l := range listings {
		options = append(options, kong.DynamicCommand(l.name, l.summary, "", l.command))
	}
	return kong.Must(&globalFlags{}, options...)
}

// misused reports arguments that do not parse.
func (e *env) misused(err error) status {
	name := "hoare"
	if parseErr, ok := errors.AsType[*kong.ParseError](err); ok && parseErr.Context.Selected() != nil {
		name += " " + parseErr.Context.Selected().Name
	}
	message := err.Error()
	if flag, rest, _ := strings.Cut(message, ": "); strings.Contains(rest, `"EOL"`) { // kong's word for the end
		message = flag + " needs a value"
	}
	return e.fail(usagef("%s\nrun `%s --help` for usage", message, name))
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
