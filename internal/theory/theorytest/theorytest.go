// Package theorytest evaluates terms on small random values, so that tests can check that a
// theorem is one. The built-in operations get their meaning from the interpreter.
package theorytest

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// Integers are drawn from -2 … 5. A quantifier ranges over ±window, which is the same as over
// all integers as long as it is about those values and the indices near them.
const window = 9

// A World gives a value to each constant when it is first met. Its arrays are often
// rearrangements of each other, so that theorems about permutations have something to say.
type World struct {
	random *rand.Rand
	values map[*smt.Term]interp.Value // an array is a map
	last   []int64                    // the elements of the latest array
}

// New returns the world of a seed.
func New(seed uint64) *World {
	return &World{random: rand.New(rand.NewPCG(seed, 0)), values: map[*smt.Term]interp.Value{}}
}

// Holds evaluates a ground formula.
func (w *World) Holds(p *smt.Term) bool { return w.eval(p, nil).IsTrue() }

// Number evaluates a ground integer.
func (w *World) Number(x *smt.Term) *big.Int { return w.eval(x, nil).BigInt() }

type bindings map[*smt.Term]interp.Value

func (w *World) eval(t *smt.Term, vars bindings) interp.Value {
	args := t.Args()
	arg := func(i int) interp.Value { return w.eval(args[i], vars) }
	is := func(truth bool) func(*smt.Term) bool {
		return func(p *smt.Term) bool { return w.eval(p, vars).IsTrue() == truth }
	}
	switch t.Op() {
	case smt.OpTrue, smt.OpFalse:
		return interp.Bool(t.Op() == smt.OpTrue)
	case smt.OpNumber:
		return interp.BigInt(t.Number())
	case smt.OpConst:
		if !w.values[t].Known() {
			w.values[t] = w.draw(t.Sort())
		}
		return w.values[t]
	case smt.OpVar:
		return vars[t]
	case smt.OpNot:
		return interp.Bool(arg(0).IsFalse())
	case smt.OpAnd:
		return interp.Bool(!slices.ContainsFunc(args, is(false)))
	case smt.OpOr:
		return interp.Bool(slices.ContainsFunc(args, is(true)))
	case smt.OpIte:
		if arg(0).IsTrue() {
			return arg(1)
		}
		return arg(2)
	case smt.OpForall:
		return interp.Bool(w.always(args[:len(args)-1], args[len(args)-1], vars))
	}
	values := make([]interp.Value, len(args))
	for i := range args {
		values[i] = arg(i)
	}
	return w.operate(t, values)
}

func (w *World) operate(t *smt.Term, args []interp.Value) (v interp.Value) {
	switch t.Op() {
	case smt.OpEq:
		v = interp.Bool(args[0].Equal(args[1]))
	case smt.OpLe:
		v = apply(syntax.Le, args...)
	case smt.OpSum:
		v = interp.BigInt(t.Number())
		for i, x := range args {
			v = apply(syntax.Add, v, apply(syntax.Mul, interp.BigInt(t.Coefficient(i)), x))
		}
	case smt.OpMul:
		v = interp.Int(1)
		for _, x := range args {
			v = apply(syntax.Mul, v, x)
		}
	case smt.OpDiv, smt.OpMod:
		if args[1].BigInt().Sign() == 0 {
			return interp.Int(7) // unspecified, so no theorem may depend on it
		}
		v = apply(map[smt.Op]syntax.Op{smt.OpDiv: syntax.Div, smt.OpMod: syntax.Mod}[t.Op()], args...)
	case smt.OpSelect:
		v, _ = args[0].At(args[1])
	case smt.OpStore:
		v, _ = args[0].With(args[1], args[2])
	case smt.OpFill:
		v = interp.Map(args[0])
	default:
		v = w.call(t.Func(), args)
	}
	return v
}

func apply(op syntax.Op, args ...interp.Value) interp.Value {
	v, err := interp.Apply(syntax.Language{}, op, args...)
	if err != nil {
		panic(err)
	}
	return v
}

func (w *World) always(bound []*smt.Term, body *smt.Term, outer bindings) bool {
	if len(bound) == 0 {
		return w.eval(body, outer).IsTrue()
	}
	vars := bindings{}
	maps.Copy(vars, outer)
	for n := int64(-window); n <= window; n++ {
		if vars[bound[0]] = interp.Int(n); !w.always(bound[1:], body, vars) {
			return false
		}
	}
	return true
}

func (w *World) call(f *smt.Func, args []interp.Value) interp.Value {
	switch f.Name {
	case "factorial":
		return apply(syntax.Factorial, args...)
	case "power":
		return apply(syntax.Pow, args...)
	case "count":
		return interp.ApplyBuiltin(syntax.Count, prefix(args[0], args[1]), interp.Int(0), args[2], args[3])
	case "bag":
		a, bag := prefix(args[0], args[1]), interp.Map(interp.Int(0))
		for _, v := range a.Elements() {
			bag, _ = bag.With(v, interp.ApplyBuiltin(syntax.Count, a, interp.Int(0), args[1], v))
		}
		return bag
	case "origin":
		return origin(prefix(args[0], args[2]).Elements(), prefix(args[1], args[2]).Elements(), args[3])
	}
	vars := bindings{}
	for i, param := range f.Params {
		vars[param] = args[i]
	}
	return w.eval(f.Body, vars)
}

// prefix returns the first n elements of a map as an array.
func prefix(a, n interp.Value) interp.Value {
	elements := make([]interp.Value, max(0, n.BigInt().Int64()))
	for i := range elements {
		elements[i], _ = a.At(interp.Int(int64(i)))
	}
	return interp.Array(elements...)
}

// origin pairs the k-th place where just a has a value with the k-th where just b has it.
func origin(a, b []interp.Value, index interp.Value) interp.Value {
	i := int(index.BigInt().Int64())
	if i < 0 || i >= len(a) {
		return index
	}
	var here, there []int
	for k := range a {
		switch inA, inB := a[k].Equal(a[i]), b[k].Equal(a[i]); {
		case inA && !inB:
			here = append(here, k)
		case inB && !inA:
			there = append(there, k)
		}
	}
	if k := slices.Index(here, i); 0 <= k && k < len(there) {
		return interp.Int(int64(there[k]))
	}
	return index
}

func (w *World) draw(sort smt.Sort) interp.Value {
	switch sort {
	case smt.Bool:
		return interp.Bool(w.random.IntN(2) == 0)
	case smt.Int:
		return interp.Int(w.random.Int64N(8) - 2)
	}
	if w.last == nil || w.random.IntN(4) == 0 {
		w.last = make([]int64, 2*window)
		for i := range w.last {
			w.last[i] = w.random.Int64N(3)
		}
	} else {
		part := w.last[window:][:w.random.IntN(6)]
		w.random.Shuffle(len(part), func(i, j int) { part[i], part[j] = part[j], part[i] })
	}
	entries := make([]interp.Entry, len(w.last))
	for i, x := range w.last {
		entries[i] = interp.Entry{Key: interp.Int(int64(i - window)), Value: interp.Int(x)}
	}
	return interp.Map(interp.Int(0), entries...)
}
