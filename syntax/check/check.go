// Package check turns source text into a checked [syntax.Program].
//
// After parsing, these phases run in order, each in a file of its own. Each reports all
// that it finds, and copes with what the earlier ones have refused.
//
//   - language.go: the design choices must suit the dialect, and get their defaults.
//   - scope.go, resolve.go, calls.go: every name finds its variable and every call its
//     callee, and each construct must stand where it is allowed.
//   - recursion.go: the strongly connected components of the call graph are the groups.
//   - unify.go, types.go, effects.go: types are inferred by unification over the whole
//     file, so a function has one type, which its callers help to settle.
//   - flow.go: one forward pass finds the variables that are surely assigned at each
//     place. Reading any other is an error or, for a global, makes it an input.
//   - slips.go: warnings about what is legal but probably not meant.
//
// A verdict rests on all of these but the last.
package check

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

// Source decodes, parses and checks src, which is reported under the name file. If src
// is not a program, or lang does not suit it, the error is a [*syntax.InputError].
//
// The defaults are filled in only for the choices that apply, so the Language of the
// result can be passed to Source again.
func Source(file string, src []byte, lang syntax.Language) (*syntax.Program, error) {
	program, err := parse.Source(file, src, lang)
	if err != nil {
		return nil, err
	}
	c := &checker{program: program, mentions: map[*syntax.Var]*mentions{}, seen: map[finding]bool{}}
	c.run()

	diagnostics := slices.Concat(program.Warnings, c.diagnostics)
	slices.SortStableFunc(diagnostics, func(a, b syntax.Diagnostic) int {
		return cmp.Compare(a.Start.Offset, b.Start.Offset)
	})
	if c.failed {
		return nil, &syntax.InputError{File: file, Text: program.Text, Dialect: program.Language.Dialect, Diagnostics: diagnostics}
	}
	program.Warnings = diagnostics
	return program, nil
}

// A checker holds what the phases hand on to one another.
type checker struct {
	program     *syntax.Program
	diagnostics []syntax.Diagnostic
	seen        map[finding]bool
	failed      bool

	mentions map[*syntax.Var]*mentions // how each variable is used
	executed []syntax.Expr             // the calls and array literals that statements evaluate
}

func (c *checker) run() {
	if c.settleLanguage(); c.failed {
		return
	}
	c.resolve()
	c.findGroups()
	c.inferTypes()
	c.checkWidths()
	for _, p := range c.procedures() {
		c.followFlow(p)
	}
	if !c.failed {
		c.findSlips()
	}
}

// procedures returns the procedures and lemmas, and last the main program.
func (c *checker) procedures() []*syntax.Procedure {
	return append(slices.Clip(c.program.Procedures), c.program.Main)
}

// The codes of the diagnostics. docs/language.md lists them.
const (
	codeOption           syntax.Code = "option"
	codeDuplicate        syntax.Code = "duplicate"
	codeUndeclared       syntax.Code = "undeclared"
	codeUnknownCallee    syntax.Code = "unknown-callee"
	codeArity            syntax.Code = "arity"
	codeMisplaced        syntax.Code = "misplaced"
	codeOld              syntax.Code = "old"
	codeReadOnly         syntax.Code = "read-only"
	codeLemma            syntax.Code = "lemma"
	codeCircularMeasure  syntax.Code = "circular-measure"
	codeType             syntax.Code = "type"
	codeWidth            syntax.Code = "width"
	codeUninitialised    syntax.Code = "uninitialised"
	codeStrayName        syntax.Code = "stray-name"
	codeMisspeltName     syntax.Code = "misspelt-name"
	codeNotAnInvariant   syntax.Code = "not-an-invariant"
	codeAssumeInLemma    syntax.Code = "assume-in-lemma"
	codeQuantifierBounds syntax.Code = "quantifier-bounds"
)

// maxDiagnostics bounds the errors of one file, and likewise its warnings.
const maxDiagnostics = 50

// A finding identifies a diagnostic, so that a node that is visited twice is reported once.
type finding struct {
	span syntax.Span
	code syntax.Code
}

// A remark is a diagnostic that can still be added to.
type remark struct{ *syntax.Diagnostic }

func (c *checker) errorf(at syntax.Node, code syntax.Code, format string, args ...any) remark {
	if !c.failed {
		c.failed, c.diagnostics = true, nil // warnings must not crowd out the errors
	}
	return c.add(syntax.Error, at, code, fmt.Sprintf(format, args...))
}

func (c *checker) warnf(at syntax.Node, code syntax.Code, format string, args ...any) remark {
	if c.failed {
		return remark{new(syntax.Diagnostic)}
	}
	return c.add(syntax.Warning, at, code, fmt.Sprintf(format, args...))
}

func (c *checker) add(severity syntax.Severity, at syntax.Node, code syntax.Code, message string) remark {
	key := finding{at.Extent(), code}
	if c.seen[key] || c.full() {
		return remark{new(syntax.Diagnostic)}
	}
	c.seen[key] = true
	c.diagnostics = append(c.diagnostics, syntax.Diagnostic{Span: key.span, Severity: severity, Code: code, Message: message})
	return remark{&c.diagnostics[len(c.diagnostics)-1]}
}

// full reports whether further diagnostics would be dropped.
func (c *checker) full() bool { return len(c.diagnostics) >= maxDiagnostics }

// help adds a line that says what to do.
func (r remark) help(format string, args ...any) remark {
	if r.Help != "" {
		r.Help += "\n"
	}
	r.Help += fmt.Sprintf(format, args...)
	return r
}

// suggest asks whether name was meant, unless it is empty.
func (r remark) suggest(name string) remark {
	if name == "" {
		return r
	}
	return r.help("did you mean `%s`?", name)
}

// see adds a related place.
func (r remark) see(at syntax.Node, format string, args ...any) remark {
	r.Related = append(r.Related, syntax.Related{Span: at.Extent(), Message: fmt.Sprintf(format, args...)})
	return r
}

// plural returns "1 noun" or "n nouns".
func plural(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
