package symbolic

import (
	"context"
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

const (
	// maxLength is the length of the longest array that is read from a model.
	maxLength = 1 << 16
	// A map is read at every index that the query uses, at the keys 0 … mapWindow for the
	// sake of quantifiers, and at one far key for its value everywhere else.
	mapWindow, maxMapKeys = 8, 512
	farKey                = 1_000_003
)

// A model reads values from a solver that has answered sat.
type model struct {
	*Finder
	session  *smt.Session
	formulas []*smt.Term
	aliases  map[*smt.Term]*smt.Term // constants that stand for terms with quantifiers
	exact    bool                    // it is a model of the query itself, not of a likeness
	err      error                   // the first failure to read; later reads give nothing
}

func termsOf(values []vcgen.Value) []*smt.Term {
	var terms []*smt.Term
	for _, v := range values {
		terms = append(terms, v.Term)
		if v.Length != nil {
			terms = append(terms, v.Length)
		}
	}
	return terms
}

func (m *model) alias(t *smt.Term) *smt.Term {
	if alias := m.aliases[t]; alias != nil {
		return alias
	}
	return t
}

// numbers returns the values of terms, with 0 for any that the solver does not tell.
func (m *model) numbers(ctx context.Context, terms ...*smt.Term) []*big.Int {
	values := make([]*big.Int, len(terms))
	if m.err == nil {
		values, m.err = m.session.Values(ctx, terms...)
	}
	for i, n := range values {
		if n == nil {
			values[i] = new(big.Int)
		}
	}
	return values
}

func (m *model) number(ctx context.Context, t *smt.Term) *big.Int {
	return m.numbers(ctx, m.alias(t))[0]
}

func (m *model) holds(ctx context.Context, p *smt.Term) bool { return m.number(ctx, p).Sign() != 0 }

// value returns v, or the zero Value if it is too large.
func (m *model) value(ctx context.Context, v vcgen.Value) interp.Value {
	switch {
	case v.Term.Sort() == smt.Bool:
		return interp.Bool(m.holds(ctx, v.Term))
	case v.Term.Sort() == smt.Int:
		return interp.BigInt(m.number(ctx, v.Term))
	case v.Length == nil:
		keys := m.keys(ctx)
		elements := m.elements(ctx, v, append(keys, big.NewInt(farKey)))
		entries := make([]interp.Entry, len(keys))
		for i, key := range keys {
			entries[i] = interp.Entry{Key: m.fitted(key), Value: elements[i]}
		}
		return interp.Map(elements[len(keys)], entries...)
	}
	length := m.number(ctx, v.Length)
	if length.Sign() < 0 || length.Cmp(big.NewInt(maxLength)) > 0 {
		return interp.Value{}
	}
	return interp.Array(m.elements(ctx, v, upTo(length.Int64()))...)
}

func upTo(n int64) []*big.Int {
	numbers := make([]*big.Int, n)
	for i := range numbers {
		numbers[i] = big.NewInt(int64(i))
	}
	return numbers
}

func (m *model) elements(ctx context.Context, v vcgen.Value, indices []*big.Int) []interp.Value {
	terms := make([]*smt.Term, len(indices))
	for i, index := range indices {
		terms[i] = m.Select(m.alias(v.Term), m.Number(index))
	}
	elements := make([]interp.Value, len(indices))
	for i, n := range m.numbers(ctx, terms...) {
		elements[i] = m.fitted(n)
	}
	return elements
}

// fitted wraps n into the range of the program's integers. The elements that a run does not
// read are left unconstrained in the query.
func (m *model) fitted(n *big.Int) interp.Value {
	lang := m.program.Language
	lang.Overflow = syntax.OverflowWrap
	v, _ := interp.Fit(lang, interp.BigInt(n)) // wrapping cannot fail
	return v
}

func (m *model) keys(ctx context.Context) []*big.Int {
	var indices []*smt.Term
	smt.Walk(func(t *smt.Term) bool {
		if op := t.Op(); (op == smt.OpSelect || op == smt.OpStore) && len(indices) < maxMapKeys {
			if i := t.Args()[1]; i.Ground() && !i.Contains(smt.OpForall) && !slices.Contains(indices, i) {
				indices = append(indices, i)
			}
		}
		return true
	}, m.formulas...)
	return append(upTo(mapWindow+1), m.numbers(ctx, indices...)...)
}

// state reads the variables that have a value in s.
func (m *model) state(ctx context.Context, s vcgen.State, vars []*syntax.Var) interp.State {
	state := interp.State{}
	for _, v := range vars {
		if symbolic, ok := s.Lookup(v); ok {
			if value := m.value(ctx, symbolic); value.Known() {
				state[v] = value
			}
		}
	}
	return state
}

// valuesIn returns what the variables are in s.
func valuesIn(s vcgen.State, vars []*syntax.Var) []vcgen.Value {
	var values []vcgen.Value
	for _, v := range vars {
		if value, ok := s.Lookup(v); ok {
			values = append(values, value)
		}
	}
	return values
}
