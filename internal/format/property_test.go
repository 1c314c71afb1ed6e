package format_test

import (
	"flag"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

var seeds = flag.Uint64("seeds", 300, "how many programs each property is tried on")

func TestGeneratedProgramsSurvivePrinting(t *testing.T) {
	for seed := range *seeds {
		g := generate.New(seed, generate.Options{})
		roundTrip(t, mustParse(t, g.Source, g.Language.Dialect), g.Language.Dialect)
	}
}

func TestCommentsSurviveAnywhere(t *testing.T) {
	spaces, comments := regexp.MustCompile(`[ \n]`), []string{" /* a */ ", " // b\n", "\n\n# c\n\n", "\n(* d\n e *) "}
	tried := uint64(0)
	for seed := range *seeds {
		g, random := generate.New(seed, generate.Options{}), rand.New(rand.NewPCG(seed, 1))
		src := spaces.ReplaceAllStringFunc(g.Source, func(space string) string {
			if random.IntN(20) > 0 {
				return space
			}
			return comments[random.IntN(len(comments))] + space
		})
		if p, err := parse.Source("f.imp", []byte(src), g.Language); err == nil {
			roundTrip(t, p, g.Language.Dialect)
			tried++
		}
	}
	if tried < *seeds/2 {
		t.Errorf("only %d programs still parsed", tried)
	}
}

// sameTree is format.Same but for the dialect, and for parentheses around a whole body,
// which it takes out of both programs.
func sameTree(a, b *syntax.Program) bool {
	for _, d := range slices.Concat(a.Procedures, b.Procedures, []*syntax.Procedure{a.Main, b.Main}) {
		syntax.Inspect(d, func(n syntax.Node) bool {
			switch n := n.(type) {
			case *syntax.Procedure:
				n.Body = unwrap(n.Body)
			case *syntax.While:
				n.Body = unwrap(n.Body)
			case *syntax.If:
				n.Then, n.Else = unwrap(n.Then), unwrap(n.Else)
			}
			return true
		})
	}
	c := *b
	c.Notation = a.Notation
	return format.Same(a, &c)
}

func unwrap(body []syntax.Stmt) []syntax.Stmt {
	if len(body) == 1 {
		if block, ok := body[0].(*syntax.Block); ok {
			return unwrap(block.Body)
		}
	}
	return body
}

func TestDetectionNeverMisreads(t *testing.T) {
	asked := uint64(0)
	for seed := range *seeds {
		g := generate.New(seed, generate.Options{Size: 1 + int(seed%6)})
		meant := mustParse(t, g.Source, g.Language.Dialect)
		text := format.Program(meant)
		detected, err := parse.Source("f.imp", []byte(text), syntax.Language{})
		if err != nil {
			t.Log(err, "\n", text)
			asked++
		} else if !sameTree(meant, detected) {
			t.Errorf("seed %d: %s is read as %s\n%s", seed, g.Language.Dialect, detected.Language.Dialect, text)
		}
	}
	if asked > *seeds/50 {
		t.Errorf("%d programs were refused", asked)
	}
}

func TestAForgottenCloserNeverChangesTheMeaning(t *testing.T) {
	closer := regexp.MustCompile(`\n *(od|fi)\b`)
	for seed := range *seeds {
		g := generate.New(seed, generate.Options{Dialect: syntax.Imp, Size: 1 + int(seed%6)})
		meant := mustParse(t, g.Source, syntax.Imp)
		text := format.Program(meant)
		slips := []string{closer.ReplaceAllString(text, "")}
		for _, at := range closer.FindAllStringIndex(text, -1) {
			slips = append(slips, text[:at[0]]+text[at[1]:])
		}
		for _, slip := range slips {
			if p, err := parse.Source("f.imp", []byte(slip), syntax.Language{}); err == nil && !sameTree(meant, p) {
				t.Errorf("seed %d: another reading of\n%s", seed, slip)
			}
		}
	}
}
