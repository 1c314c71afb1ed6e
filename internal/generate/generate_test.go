package generate_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

func checked(t *testing.T, p generate.Program) *syntax.Program {
	t.Helper()
	program, err := check.Source("generated.imp", []byte(p.Source), p.Language)
	if err != nil {
		t.Fatalf("%v\n%s", err, p)
	}
	return program
}

// features names the kinds of node, the operators and the built-ins in a program.
func features(p *syntax.Program, found map[string]bool) {
	visit := func(n syntax.Node) bool {
		found[reflect.TypeOf(n).Elem().Name()] = true
		switch n := n.(type) {
		case *syntax.Binary:
			found[string(n.Op)] = true
		case *syntax.Unary:
			found[string(n.Op)] = true
		case *syntax.Quantifier:
			found[string(n.Op)] = true
		case *syntax.Call:
			found[string(n.Builtin)] = true
		}
		return true
	}
	syntax.Inspect(p.Main, visit)
	for _, procedure := range p.Procedures {
		syntax.Inspect(procedure, visit)
	}
}

func TestProgramsAreWellFormedAndCoverTheLanguage(t *testing.T) {
	found := map[string]bool{}
	for seed := range uint64(2000) {
		p := generate.New(seed, generate.Options{Size: int(seed % 20), Idioms: seed%3 == 0})
		program := checked(t, p)
		features(program, found)
		for _, v := range program.Main.Inputs {
			if !slices.ContainsFunc(p.Inputs, func(input generate.Input) bool { return input.Name == v.Name }) {
				t.Fatalf("the input %s is not listed\n%s", v.Name, p)
			}
		}
	}
	for _, feature := range []string{
		"Skip", "Assign", "Invoke", "Declare", "If", "While", "Assert", "Assume", "Step", "Havoc", "Block", "Eval",
		"Truth", "Conditional", "Index", "Update", "ArrayLit", "Old", "Star", "Effect",
		"forall", "exists", "<==>", "==>", "or", "and", "not", "=", "!=", "<", "<=", ">", ">=",
		"+", "-", "*", "/", "%", "div", "mod", "neg", "^", "!", "abs", "min", "max", "len", "perm", "count",
	} {
		if !found[feature] {
			t.Errorf("no program has %s", feature)
		}
	}
}

func TestOptionsNarrow(t *testing.T) {
	options := generate.Options{LoopFree: true, NoProcedures: true, NoSteps: true, Deterministic: true, OK: true, Bounded: true}
	found := map[string]bool{}
	for seed := range uint64(500) {
		p := generate.New(seed, options)
		found[string(p.Language.Uninit)] = true
		p.Language.Uninit = "" // an ok program passes the static check
		features(checked(t, p), found)
	}
	for _, feature := range []string{"While", "Invoke", "Step", "Havoc", "Star", string(syntax.UninitJunk)} {
		if found[feature] {
			t.Errorf("some program has %s", feature)
		}
	}
}

func TestASeedGivesOneProgram(t *testing.T) {
	for seed := range uint64(100) {
		if p, q := generate.New(seed, generate.Options{}), generate.New(seed, generate.Options{}); !reflect.DeepEqual(p, q) {
			t.Fatalf("%s\ndiffers from\n%s", p, q)
		}
	}
}

func TestStores(t *testing.T) {
	p := generate.Program{Inputs: []generate.Input{{"x", []string{"0", "1"}}, {"a", []string{"[]", "[2]"}}}}
	if got, want := fmt.Sprint(slices.Collect(p.Stores())), "[[x=0 a=[]] [x=1 a=[]] [x=0 a=[2]] [x=1 a=[2]]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
