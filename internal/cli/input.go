package cli

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// runFlags say what to run and on what. Embed them, after the argument for the file, as a
// field with the tag `embed:""`.
type runFlags struct {
	Inputs    []string `arg:"" optional:"" sep:"none" name:"name=value" help:"The inputs: n=3, ok=true, 'a=[1,2]', 'm={0:5,_:0}'."`
	Procedure string   `placeholder:"NAME" help:"Run this procedure on its own; the inputs are its parameters."`
	Choices   string   `placeholder:"LIST" help:"Values for havoc, * (1 is true) and junk, in the order in which they are needed: 1,0,5."`
	Seed      uint64   `placeholder:"N" help:"The source of further choices (default: 0)."`
}

// load returns the program at path, and the run of it that the flags and --max-steps describe.
func (f *runFlags) load(ctx context.Context, e *env, path string, language languageFlags, maxSteps *int64) (*syntax.Program, interp.Options, error) {
	p, err := e.load(ctx, path, language.language())
	if err != nil {
		return nil, interp.Options{}, err
	}
	o, err := f.options(p)
	if maxSteps != nil {
		o.MaxSteps = cmp.Or(*maxSteps, -1)
	}
	return p, o, err
}

// options returns the run of p that the flags describe.
func (f *runFlags) options(p *syntax.Program) (o interp.Options, err error) {
	o.Seed = f.Seed
	if o.Procedure, err = procedureNamed(p, parse.Name(f.Procedure)); err != nil {
		return o, err
	}
	if o.Input, err = parseInputs(f.Inputs); err != nil {
		return o, err
	}
	for i, text := range splitLiterals(f.Choices) {
		v, err := interp.ParseValue(text, "")
		if err != nil {
			return o, usagef("--choices: choice %d: %w", i+1, err)
		}
		o.Choices = append(o.Choices, v)
	}
	return o, nil
}

func procedureNamed(p *syntax.Program, name string) (*syntax.Procedure, error) {
	if name == "" {
		return nil, nil
	}
	var names []string
	for _, procedure := range p.Procedures {
		if procedure.Name == name {
			return procedure, nil
		}
		if !procedure.Lemma {
			names = append(names, procedure.Name)
		}
	}
	return nil, usagef("%s has no procedure %s\nits procedures: %s", p.File, name, cmp.Or(strings.Join(names, ", "), "none"))
}

func parseInputs(args []string) (interp.Store, error) {
	input := interp.Store{}
	for _, arg := range args {
		name, text, found := strings.Cut(arg, "=")
		if name = parse.Name(strings.TrimSpace(name)); !found || name == "" {
			return nil, usagef("%q is not an input\nwrite name=value with no spaces, as in n=3 or 'a=[1,2]'", arg)
		}
		v, err := interp.ParseValue(text, "")
		if err != nil {
			return nil, usagef("input %s: %w\nwrite name=value with no spaces, and quote an array or a map, as in 'a=[1, 2]'", name, err)
		}
		if _, twice := input[name]; twice {
			return nil, usagef("the input %s is given twice\nif the shell took a map apart, quote it: 'm={0:5,_:0}'", name)
		}
		input[name] = v
	}
	return input, nil
}

// splitLiterals splits a list at the commas that are outside brackets.
func splitLiterals(list string) (literals []string) {
	if strings.TrimSpace(list) == "" {
		return nil
	}
	depth, start := 0, 0
	for i, r := range list {
		switch {
		case r == '[' || r == '{':
			depth++
		case r == ']' || r == '}':
			depth--
		case r == ',' && depth == 0:
			literals, start = append(literals, list[start:i]), i+1
		}
	}
	return append(literals, list[start:])
}

// inputAdvice turns an [*interp.InputError] into a usage error that shows what to type
// after the given command. It returns other errors as they are.
func inputAdvice(err error, command string, p *syntax.Program, o interp.Options) error {
	bad, ok := errors.AsType[*interp.InputError](err)
	if !ok {
		return err
	}
	procedure := cmp.Or(o.Procedure, p.Main)
	if len(bad.Missing) == 0 {
		var names []string
		for _, v := range procedure.Inputs {
			names = append(names, v.Name)
		}
		if !slices.ContainsFunc(o.Input.Names(), func(name string) bool { return !slices.Contains(names, name) }) {
			return usageError{err}
		}
		return usagef("%w\nits inputs: %s", err, cmp.Or(strings.Join(names, ", "), "none"))
	}
	example := refute.Case{Procedure: o.Procedure, Input: refute.Example(p, procedure, o.Input), Choices: o.Choices}
	line := refute.Replay(p, example, false)
	line[0] = command
	return usagef("%w\nfor example: hoare %s", err, report.ShellLine(line))
}
