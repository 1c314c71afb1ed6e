package playground

import (
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify/explain"
)

// What the routes have in common. Here and in each route's file, fields may be added, but
// none is removed or given another type.
type (
	// A program is a source text, and the flags under which to read it.
	program struct {
		Source  string  `json:"source"`
		Options options `json:"options,omitzero"`
	}

	// options are named after the flags of hoare verify. The checker judges their values.
	options struct {
		Total        bool                `json:"total,omitempty"`
		Strict       bool                `json:"strict,omitempty"`
		NoInfer      bool                `json:"no-infer,omitempty"`
		Dialect      syntax.Dialect      `json:"dialect,omitempty"`
		Uninit       syntax.Uninit       `json:"uninit,omitempty"`
		Order        syntax.Order        `json:"order,omitempty"`
		AssignResult syntax.AssignResult `json:"assign-result,omitempty"`
		FixedStore   bool                `json:"fixed-store,omitempty"`
		Bits         int                 `json:"bits,omitempty"`
		Overflow     syntax.Overflow     `json:"overflow,omitempty"`
	}

	// A span counts lines and code points from 1, and stops just before its end.
	span struct {
		Line      int `json:"line"`
		Column    int `json:"column"`
		EndLine   int `json:"endLine"`
		EndColumn int `json:"endColumn"`
	}

	// A binding is a variable or an expression, and its value as a literal.
	binding struct {
		Name  string `json:"name"`
		Value string `json:"value"`
	}
)

func (o options) language() syntax.Language {
	return syntax.Language{
		Dialect: o.Dialect, Uninit: o.Uninit, Order: o.Order, AssignResult: o.AssignResult,
		FixedStore: o.FixedStore, Bits: o.Bits, Overflow: o.Overflow,
	}
}

func spanOf(s syntax.Span) span { return span{s.Start.Line, s.Start.Column, s.End.Line, s.End.Column} }

// each returns f of each item.
func each[From, To any](items []From, f func(From) To) []To {
	results := make([]To, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

// exact is for an input, which must be fit to run again.
func exact(b explain.Binding) binding { return binding{b.Text, b.Value.String()} }

func brief(b explain.Binding) binding { return binding{b.Text, briefValue(b.Value)} }

// briefValue leaves out the middle of a literal that nobody would read.
func briefValue(v interp.Value) string {
	const head, tail = 300, 40
	text := v.String()
	if len(text) <= head+2*tail {
		return text
	}
	return text[:head] + "…" + text[len(text)-tail:]
}
