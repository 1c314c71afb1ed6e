// Package generate writes random well-typed annotated programs, for property tests.
//
// A random assertion is nearly always false, and a random loop seldom ends, so the
// generator executes its program symbolically while writing it. For each variable it
// keeps, when it can, an expression for the current value in terms of the inputs, and
// most loops count to a small bound. Assertions, invariants and contracts are made from
// that knowledge. Two in five programs are careful: they claim only what the
// generator believes, and guard their divisions and indices. The others slip now and then.
//
// What the generator believes is no oracle: it ignores overflow, for one. It writes text
// rather than trees, so that whatever uses it also exercises the parser.
package generate

import (
	"cmp"
	"fmt"
	"iter"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// Options say what to generate. The zero value allows the whole language, in every dialect
// and under every flag.
type Options struct {
	Dialect       syntax.Dialect
	DefaultFlags  bool // every design choice but the dialect has its default
	LoopFree      bool // no loops and no recursive procedures
	NoProcedures  bool // no procedures and no lemmas
	NoSteps       bool // no { P } between statements
	Deterministic bool // no havoc, no * and no junk
	OK            bool // no var is read that might be unassigned
	Bounded       bool // the precondition admits just the stores of [Program.Stores]
	Idioms        bool // also textbook loops and lemmas, and recursion that may not end
	Size          int  // about how many statements; 0 means 8
}

// A Program is a source file with what it takes to run it.
type Program struct {
	Seed     uint64
	Source   string
	Language syntax.Language
	Inputs   []Input
}

// An Input is a variable that a run must be given.
type Input struct {
	Name   string
	Values []string // literals; any choice of one for each input meets the precondition
}

// New returns the program for a seed. The same seed and options give the same program.
func New(seed uint64, options Options) Program {
	g := &generator{Options: options, random: rand.New(rand.NewPCG(seed, 0))}
	g.Size = cmp.Or(g.Size, 8)
	g.careful = g.chance(40)
	g.chooseLanguage()
	source, inputs := g.file()
	return Program{Seed: seed, Source: source, Language: g.language, Inputs: inputs}
}

// Stores yields every combination of the inputs' values, as arguments such as "x=3".
// There are at most a few hundred.
func (p Program) Stores() iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for n := range p.combinations() {
			if !yield(p.combination(n)) {
				return
			}
		}
	}
}

// Store returns one of [Program.Stores], at random.
func (p Program) Store(seed uint64) []string {
	return p.combination(rand.New(rand.NewPCG(p.Seed, seed)).IntN(p.combinations()))
}

func (p Program) combinations() int {
	n := 1
	for _, input := range p.Inputs {
		n *= len(input.Values)
	}
	return n
}

func (p Program) combination(n int) []string {
	store := make([]string, len(p.Inputs))
	for i, input := range p.Inputs {
		store[i] = input.Name + "=" + input.Values[n%len(input.Values)]
		n /= len(input.Values)
	}
	return store
}

// Flags returns the command-line flags that select the program's Language.
func (p Program) Flags() []string {
	var flags []string
	add := func(flag, value string) {
		if value != "" && value != "0" {
			flags = append(flags, flag, value)
		}
	}
	add("--dialect", string(p.Language.Dialect))
	add("--uninit", string(p.Language.Uninit))
	add("--order", string(p.Language.Order))
	add("--assign-result", string(p.Language.AssignResult))
	add("--bits", strconv.Itoa(p.Language.Bits))
	add("--overflow", string(p.Language.Overflow))
	if p.Language.FixedStore {
		flags = append(flags, "--fixed-store")
	}
	return flags
}

// String returns the source under a comment with its seed and flags, for a failing test to print.
func (p Program) String() string {
	return fmt.Sprintf("// seed %d: %s\n%s", p.Seed, strings.Join(p.Flags(), " "), p.Source)
}

type generator struct {
	Options
	random   *rand.Rand
	language syntax.Language
	spelling map[syntax.Op]string
	careful  bool

	unbounded bool // a quantifier may range over infinitely many integers

	functions  []function
	procedures []procedure
	theorem    string // what the lemma of that name claims of $n, if there is one

	scope    scope
	place    place
	nesting  int // of statements
	loops    int // around the current statement
	products int // of two unbounded operands, so far; each may double the size of a number
}

func (g *generator) chance(percent int) bool { return g.random.IntN(100) < percent }

// slips reports whether to make a mistake here.
func (g *generator) slips() bool { return !g.careful && g.chance(35) }

func (g *generator) between(least, most int) int { return least + g.random.IntN(most-least+1) }

func pick[T any](g *generator, among ...T) T { return among[g.random.IntN(len(among))] }

// An option is one way to go on, if it is possible.
type option[T any] struct {
	weight   int
	possible bool
	make     func() T
}

// choose takes one of the possible options, in proportion to their weights.
func choose[T any](g *generator, options []option[T]) T {
	var chosen func() T
	total := 0
	for _, o := range options {
		if o.possible {
			if total += o.weight; g.random.IntN(total) < o.weight {
				chosen = o.make
			}
		}
	}
	return chosen()
}

func (g *generator) is(d syntax.Dialect) bool { return g.language.Dialect == d }

// rich reports whether the dialect has more than integer variables and the classic commands.
func (g *generator) rich() bool { return g.is(syntax.Imp) || g.is(syntax.Winskel) }

func (g *generator) chooseLanguage() {
	l := &g.language
	l.Dialect = cmp.Or(g.Dialect, pick(g, syntax.Imp, syntax.Imp, syntax.Imp, syntax.Winskel, syntax.K, syntax.L1))
	g.spelling = pick(g, nil, nil, symbolic, unicode)
	if g.is(syntax.K) {
		g.spelling = cLike
	}
	if g.DefaultFlags {
		return
	}
	if !g.is(syntax.K) {
		l.Uninit = pick(g, "", "", syntax.UninitCrash, syntax.UninitZero, syntax.UninitJunk)
		if l.Uninit == syntax.UninitJunk && g.Deterministic {
			l.Uninit = syntax.UninitZero
		}
	}
	if g.is(syntax.L1) {
		l.Order = pick(g, syntax.LeftToRight, syntax.RightToLeft)
		l.AssignResult = pick(g, syntax.AssignSkip, syntax.AssignValue)
		l.FixedStore = g.chance(25)
	}
	if g.chance(25) {
		l.Bits = pick(g, 4, 4, 8, 32, 64)
		l.Overflow = pick(g, syntax.OverflowError, syntax.OverflowWrap)
	}
}
