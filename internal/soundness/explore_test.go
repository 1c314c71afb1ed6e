package soundness

import (
	"context"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	runSteps     = 4000
	longRunSteps = 5_000_000
	maxCutOff    = 4  // runs that reach runSteps, after which a program is left
	maxChoices   = 4  // the later choices of a run take their first value
	maxSequences = 40 // of choices, for one input
)

// A witness is a run that meets its precondition and makes a claim false.
type witness struct {
	refute.Case
	site    syntax.Site // the first false claim
	certain bool        // every annotation of the run had a value, so those before site were true
}

// witnessOf reports whether a run is a witness.
func witnessOf(c refute.Case, r *interp.Result) (witness, bool) {
	first := r.Failure
	if len(r.FalseAids) > 0 {
		first = r.FalseAids[0]
	}
	if first == nil || first.Doubtful {
		return witness{}, false
	}
	return witness{c, first.Site, len(r.Unevaluated) == 0}, true
}

func (w witness) describe(p *syntax.Program) string {
	return fmt.Sprintf("%s makes %s false", strings.Join(refute.Replay(p, w.Case, false), " "), describe(w.site))
}

func describe(site syntax.Site) string {
	at := site.At.Extent().Start
	return fmt.Sprintf("the %s at %d:%d", site.Claim, at.Line, at.Column)
}

// Evidence is what running a program has shown.
type evidence struct {
	runs      int
	witnesses []witness // one for each site
	stories   []story
	refuted   bool          // a run broke the specification
	cutOff    []refute.Case // runs that did not end in time
	gaps      bool          // a run was left out, or could not be judged
}

func (e *evidence) record(c refute.Case, r *interp.Result) {
	e.runs++
	c.Choices = r.Choices
	e.refuted = e.refuted || r.Refutes()
	e.gaps = e.gaps || len(r.Unevaluated) > 0 || !slices.Contains(settled, r.Ending)
	if r.Ending == interp.OutOfSteps || r.Ending == interp.OverLimit {
		e.cutOff = append(e.cutOff, c)
	}
	atEnd := r.Ending == interp.Finished || r.Failure != nil && r.Failure.Claim == syntax.ClaimPostcondition && len(r.Failure.Stack) == 0
	if atEnd && c.Procedure == nil && len(r.FalseAids)+len(r.Unevaluated) == 0 {
		e.stories = append(e.stories, story{c, r.Store})
	}
	if w, ok := witnessOf(c, r); ok {
		switch i := slices.IndexFunc(e.witnesses, func(known witness) bool { return known.site == w.site }); {
		case i < 0:
			e.witnesses = append(e.witnesses, w)
		case !e.witnesses[i].certain:
			e.witnesses[i] = w
		}
	}
}

var settled = []interp.Ending{interp.Finished, interp.Failed, interp.Excluded, interp.Abandoned}

// An explorer runs a program on every input and every choice of a small domain.
type explorer struct {
	evidence
	program *syntax.Program
	machine *interp.Machine
}

// explore runs the main program on the stores of g, and each procedure on its own.
func explore(ctx context.Context, p *syntax.Program, g generate.Program) (*evidence, error) {
	x := &explorer{program: p, machine: interp.New(p)}
	for _, proc := range p.Procedures {
		if proc.Lemma {
			continue
		}
		var arguments generate.Program
		for _, v := range proc.Inputs {
			arguments.Inputs = append(arguments.Inputs, generate.Input{Name: v.Name, Values: domains[v.Type]})
		}
		if err := x.stores(ctx, proc, arguments); err != nil {
			return nil, err
		}
	}
	return &x.evidence, x.stores(ctx, nil, g)
}

// domains holds the values of a choice or an argument.
var domains = map[syntax.Type][]string{
	syntax.Bool:  {"false", "true"},
	syntax.Int:   {"0", "1", "-1", "3"},
	syntax.Array: {"[]", "[1]", "[2,-1]"},
	syntax.Map:   {"{_:0}", "{1:2,_:-1}"},
}

func literal(text string) interp.Value {
	v, err := interp.ParseValue(text, "")
	if err != nil {
		panic(err)
	}
	return v
}

func (x *explorer) stores(ctx context.Context, proc *syntax.Procedure, g generate.Program) error {
	for store := range g.Stores() {
		c := refute.Case{Procedure: proc, Input: interp.Store{}}
		for _, argument := range store {
			name, text, _ := strings.Cut(argument, "=")
			c.Input[name] = literal(text)
		}
		if err := x.choices(ctx, c); err != nil || len(x.cutOff) >= maxCutOff {
			return err
		}
	}
	return nil
}

// choices walks the tree of choices breadth first. A path gives the place of each choice
// in its domain, and stands for the run that takes the first value from there on.
func (x *explorer) choices(ctx context.Context, c refute.Case) error {
	paths := [][]int{nil}
	for n := 0; n < len(paths) && len(x.cutOff) < maxCutOff; n++ {
		path, made := paths[n], 0
		choose := func(_ syntax.Node, v *syntax.Var) interp.Value {
			domain := domains[syntax.Bool]
			if v != nil {
				domain = domains[v.Type]
			}
			if made++; made <= len(path) {
				return literal(domain[path[made-1]])
			}
			x.gaps = true
			for other := 1; other < len(domain) && made <= maxChoices && len(paths) < maxSequences; other++ {
				paths = append(paths, slices.Concat(path, make([]int, made-1-len(path)), []int{other}))
			}
			return literal(domain[0])
		}
		r, err := x.machine.Run(ctx, interp.Options{Procedure: c.Procedure, Input: c.Input, Choose: choose, MaxSteps: runSteps})
		if err != nil {
			return err
		}
		x.record(c, r)
	}
	return nil
}

var largeLiteral = regexp.MustCompile(`\d{3}`)

// endless reports whether a run goes on far longer than its small numbers can account for.
func endless(ctx context.Context, p *syntax.Program, c refute.Case) (bool, error) {
	large := largeLiteral.MatchString(p.Text)
	r, err := interp.New(p).Run(ctx, interp.Options{
		Procedure: c.Procedure, Input: c.Input, Choices: c.Choices, MaxSteps: longRunSteps,
		AtLoopHead: func(h *interp.LoopHead) {
			if h.Iteration > 0 || h.Depth > 10 {
				return
			}
			for _, v := range h.State() {
				large = large || v.Type() == syntax.Int && v.BigInt().CmpAbs(big.NewInt(100)) > 0
			}
		},
	})
	return err == nil && !large && (r.Ending == interp.OutOfSteps || r.Ending == interp.OverLimit), err
}
