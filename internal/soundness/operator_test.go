package soundness

import (
	"context"
	"flag"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/vcgen"
)

var formulas = flag.Int("formulas", 150, "how many quantified formulas are tried")

// An operation is a form with x and y in it, and its value as docs/language.md defines it.
// A nil value is a division by zero.
type operation struct {
	form  string
	value func(x, y *big.Int) *big.Int
}

func truth(b bool) *big.Int {
	if b {
		return big.NewInt(1)
	}
	return new(big.Int)
}

func comparing(op string, holds func(order int) bool) operation {
	return operation{"if x " + op + " y then 1 else 0", func(x, y *big.Int) *big.Int { return truth(holds(x.Cmp(y))) }}
}

func dividing(op string, divide func(z, x, y *big.Int) *big.Int) operation {
	return operation{"x " + op + " y", func(x, y *big.Int) *big.Int {
		if y.Sign() == 0 {
			return nil
		}
		return divide(new(big.Int), x, y)
	}}
}

var operations = []operation{
	{"x + y", func(x, y *big.Int) *big.Int { return new(big.Int).Add(x, y) }},
	{"x - y", func(x, y *big.Int) *big.Int { return new(big.Int).Sub(x, y) }},
	{"x * y", func(x, y *big.Int) *big.Int { return new(big.Int).Mul(x, y) }},
	dividing("/", (*big.Int).Quo), dividing("%", (*big.Int).Rem), dividing("div", (*big.Int).Div), dividing("mod", (*big.Int).Mod),
	{"x ^ y", func(x, y *big.Int) *big.Int { return new(big.Int).Exp(x, y, nil) }},
	{"y!", func(_, y *big.Int) *big.Int { return new(big.Int).MulRange(1, y.Int64()) }},
	{"-(x)", func(x, _ *big.Int) *big.Int { return new(big.Int).Neg(x) }},
	{"abs(x)", func(x, _ *big.Int) *big.Int { return new(big.Int).Abs(x) }},
	{"min(x, y)", func(x, y *big.Int) *big.Int { return map[bool]*big.Int{true: x, false: y}[x.Cmp(y) < 0] }},
	{"max(x, y)", func(x, y *big.Int) *big.Int { return map[bool]*big.Int{true: x, false: y}[x.Cmp(y) > 0] }},
	comparing("=", func(o int) bool { return o == 0 }), comparing("!=", func(o int) bool { return o != 0 }),
	comparing("<", func(o int) bool { return o < 0 }), comparing("<=", func(o int) bool { return o <= 0 }),
	comparing(">", func(o int) bool { return o > 0 }), comparing(">=", func(o int) bool { return o >= 0 }),
}

// operands returns small integers, and those around the edges of a width.
func operands(lang syntax.Language) []*big.Int {
	values := []*big.Int{big.NewInt(0), big.NewInt(1), big.NewInt(-1), big.NewInt(2), big.NewInt(-2), big.NewInt(7), big.NewInt(-7)}
	edge, beyond := lang, int64(0)
	if lang.Bits == 0 {
		edge.Bits, beyond = 64, 1
	}
	least, greatest := edge.Range()
	for d := int64(-1); d <= beyond; d++ {
		values = append(values, new(big.Int).Sub(least, big.NewInt(d)), new(big.Int).Add(greatest, big.NewInt(d)))
	}
	return values
}

// A sum is one operation on one pair of operands.
type sum struct {
	operation
	x, y *big.Int
	lang syntax.Language
}

func sums() (all []sum) {
	for _, lang := range []syntax.Language{
		{}, {Bits: 64}, {Bits: 64, Overflow: syntax.OverflowWrap}, {Bits: 4}, {Bits: 4, Overflow: syntax.OverflowWrap},
	} {
		for _, op := range operations {
			for _, x := range operands(lang) {
				for i, y := range operands(lang) {
					grows := strings.Contains(op.form, "^") || op.form == "y!"
					if (i == 0 || strings.Contains(op.form, "y")) && (!grows || y.BitLen() <= 3) {
						all = append(all, sum{op, x, y, lang})
					}
				}
			}
		}
	}
	return all
}

// expected returns the value in an annotation, and the value or else the error in a statement.
func (s sum) expected() (annotation, statement *big.Int, failure syntax.Claim) {
	value := s.value(s.x, s.y)
	switch {
	case value == nil && (strings.Contains(s.form, "%") || strings.Contains(s.form, "mod")):
		return s.x, nil, syntax.ClaimDivision
	case value == nil:
		return new(big.Int), nil, syntax.ClaimDivision
	case s.lang.Bits == 0:
		return value, value, ""
	}
	least, _ := s.lang.Range()
	wrapped := new(big.Int).Sub(value, least)
	wrapped.Mod(wrapped, new(big.Int).Lsh(big.NewInt(1), uint(s.lang.Bits))).Add(wrapped, least)
	if wrapped.Cmp(value) != 0 && s.lang.Overflow != syntax.OverflowWrap {
		return value, nil, syntax.ClaimOverflow
	}
	return value, wrapped, ""
}

// sources returns the sum as programs whose operands are literals, which are folded, or
// unknowns that the precondition pins, which are left to the solver.
func (s sum) sources() (sources []string) {
	annotation, statement, _ := s.expected()
	x, y := "("+s.x.String()+")", "("+s.y.String()+")"
	for _, names := range [][2]string{{x, y}, {"p", y}, {x, "q"}, {"p", "q"}} {
		e := strings.NewReplacer("max", "max", "x", names[0], "y", names[1]).Replace(s.form)
		source := fmt.Sprintf("{ p = %s and q = %s }\nassert (%s) = %v;\nz := %s\n", x, y, e, annotation, e)
		if statement != nil {
			source += fmt.Sprintf("{ z = %v }\n", statement)
		}
		sources = append(sources, source)
	}
	return sources
}

// try wants the interpreter and each solver to find just the expected failure. A solver may
// give up on an operand that it does not know, but never on a folded one.
func (s sum) try(ctx context.Context, w *worker, source string, folded bool, counts *tally) error {
	p, err := check.Source("f.imp", []byte(source), s.lang)
	if err != nil {
		return err
	}
	_, _, want := s.expected()
	r, err := interp.New(p).Run(ctx, interp.Options{Input: interp.Store{"p": interp.BigInt(s.x), "q": interp.BigInt(s.y)}})
	switch {
	case err != nil:
		return err
	case len(r.Unevaluated) > 0, want == "" && r.Ending != interp.Finished, want != "" && (!r.Refutes() || r.Failure.Claim != want):
		return fmt.Errorf("the run ends %s, %+v", r.Ending, r.Failure)
	}
	for _, solver := range w.solvers {
		a, err := solver.glance(ctx, p, vcgen.Options{})
		if err != nil {
			return err
		}
		found := want == ""
		for _, o := range a.obligations {
			open := a.Proof(o) == nil
			if found = found || open && o.Claim == want; o.Claim != want && (a.Hopeless(o) || open && folded) {
				return fmt.Errorf("%s does not prove %s", solver.name, describe(o.Site))
			} else if o.Claim != want && open {
				counts.add(rowOpen, 1)
			} else {
				counts.add(rowSettled, 1)
			}
		}
		if !found {
			return fmt.Errorf("%s proves that there is no %s", solver.name, want)
		}
	}
	return nil
}

const (
	rowSums    row = "operations, each with its operands folded and not"
	rowSettled row = "obligations on which a solver agrees with the interpreter"
	rowOpen    row = "obligations that a glance leaves open"
)

func TestOperatorsMeanTheSameEverywhere(t *testing.T) {
	all, counts := sums(), &tally{}
	share(t, len(all), func(w *worker, i int) {
		if !*everything && i%37 != 0 {
			return
		}
		counts.add(rowSums, 1)
		for j, source := range all[i].sources() {
			if err := safely(func() error { return all[i].try(t.Context(), w, source, j == 0, counts) }); err != nil {
				t.Errorf("%+v: %v\n%s", all[i].lang, err, source)
			}
		}
	})
	t.Log(counts.table(rowSums, rowSettled, rowOpen))
	if counts.counts[rowOpen] > counts.counts[rowSettled]/10 {
		t.Error("too many obligations stay open")
	}
}

const (
	rowFormulas  row = "quantified formulas"
	rowEvaluated row = "of those, formulas that the interpreter decides"
	rowConfirmed row = "of those, decisions that the solver proves; it proves the opposite of none"
)

// The interpreter decides quantifiers over infinite ranges, and refutations rest on that.
func TestQuantifiersMeanTheSameEverywhere(t *testing.T) {
	counts := &tally{}
	share(t, *formulas, func(w *worker, i int) {
		g, formula := generate.Formula(*firstSeed + uint64(i))
		store := g.Store(0)
		counts.add(rowFormulas, 1)
		if err := safely(func() error { return w.compareFormula(t.Context(), g, store, formula, counts) }); err != nil {
			t.Errorf("%v: %v\n%s%s", store, err, g, formula)
		}
	})
	t.Log(counts.table(rowFormulas, rowEvaluated, rowConfirmed))
	if counts.counts[rowConfirmed] < *formulas/3 {
		t.Error("too few decisions are confirmed")
	}
}

func (w *worker) compareFormula(ctx context.Context, g generate.Program, store []string, formula string, counts *tally) error {
	input, pinned := interp.Store{}, []string{}
	for _, argument := range store {
		name, text, _ := strings.Cut(argument, "=")
		input[name] = literal(text)
		pinned = append(pinned, pin(name, input[name]))
	}
	source := fmt.Sprintf("%s{ %s }\nif * then assert (%s) = true else assert (%[3]s) = false fi", g.Source, strings.Join(pinned, " and "), formula)
	p, err := check.Source("f.imp", []byte(source), g.Language)
	if err != nil {
		return err
	}
	r, err := interp.New(p).Run(ctx, interp.Options{Input: input, Choices: []interp.Value{interp.Bool(true)}, MaxSteps: 100_000})
	if err != nil || len(r.Unevaluated) > 0 || r.Ending != interp.Finished && !r.Refutes() {
		return err
	}
	counts.add(rowEvaluated, 1)
	a, err := w.solvers[0].glance(ctx, p, vcgen.Options{})
	if err != nil {
		return err
	}
	right, wrong := a.obligations[len(a.obligations)-2], a.obligations[len(a.obligations)-1]
	if r.Refutes() {
		right, wrong = wrong, right
	}
	if a.Proof(right) == nil {
		err = a.Prove(ctx, prove.Quick, []*vcgen.Obligation{right, wrong})
	}
	if a.Proof(wrong) != nil {
		return fmt.Errorf("the interpreter finds it %t, and the solver proves the opposite", !r.Refutes())
	}
	if a.Proof(right) != nil {
		counts.add(rowConfirmed, 1)
	}
	return err
}

// pin returns an assertion that a variable has a value.
func pin(name string, v interp.Value) string {
	if v.Type() != syntax.Map {
		return fmt.Sprintf("%s = %v", name, v)
	}
	otherwise, entries := v.Entries()
	element := otherwise.String()
	for _, e := range entries {
		element = fmt.Sprintf("if key = %v then %v else %s", e.Key, e.Value, element)
	}
	return fmt.Sprintf("(forall key. %s[key] = %s)", name, element)
}
