package refute

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify/explain"
)

// Explain runs a finding again to explain it. If ctx is done, details may be missing.
func Explain(ctx context.Context, p *syntax.Program, f *Finding) *explain.Explanation {
	m := interp.New(p)
	e := &explain.Explanation{
		Fault: Describe(ctx, p, f.Failure), Choices: f.Choices,
		Loops: histories(ctx, m, f), Replay: Replay(p, f.Case, isLong(ctx, m, f)),
	}
	if f.Procedure != nil {
		e.Procedure = f.Procedure.Name
	}
	for _, v := range cmp.Or(f.Procedure, p.Main).Inputs {
		e.Input = append(e.Input, explain.Binding{Text: v.Name, Value: f.Input[v.Name]})
	}
	return e
}

// isLong reports whether the default step limit might cut the replay short. A replay tests
// the proof aids, which the finding's own run may have skipped.
func isLong(ctx context.Context, m *interp.Machine, f *Finding) bool {
	o := f.options(f.Case)
	o.SkipAids, o.MaxSteps = false, min(max(o.MaxSteps, interp.DefaultMaxSteps/100), interp.DefaultMaxSteps/20)
	result, err := m.Run(ctx, o)
	return err != nil || result.Ending == interp.OutOfSteps
}

// Replay returns the arguments of hoare that run a case, with no step limit if it is long.
func Replay(p *syntax.Program, c Case, long bool) []string {
	file := p.File
	if len(file) > 1 && file[0] == '-' {
		file = "./" + file
	}
	args := append([]string{"run", file}, languageFlags(p)...)
	if c.Procedure != nil && c.Procedure != p.Main {
		args = append(args, "--procedure", c.Procedure.Name)
	}
	if long {
		args = append(args, "--max-steps", "0")
	}
	compact := func(v interp.Value) string { return strings.ReplaceAll(v.String(), " ", "") }
	if len(c.Choices) > 0 {
		choices := make([]string, len(c.Choices))
		for i, v := range c.Choices {
			choices[i] = compact(v)
		}
		args = append(args, "--choices", strings.Join(choices, ","))
	}
	for _, v := range cmp.Or(c.Procedure, p.Main).Inputs {
		if value, ok := c.Input[v.Name]; ok {
			args = append(args, v.Name+"="+compact(value))
		}
	}
	return args
}

// languageFlags returns the flags without which p would be read or run differently.
func languageFlags(p *syntax.Program) (flags []string) {
	l := p.Language
	set := func(needed bool, flag ...string) {
		if needed {
			flags = append(flags, flag...)
		}
	}
	detect := l
	detect.Dialect = ""
	detected, err := parse.Source(p.File, []byte(p.Text), detect)
	set(err != nil || detected.Language.Dialect != l.Dialect, "--dialect", string(l.Dialect))
	set(l.Uninit != "" && l.Uninit != syntax.UninitReject, "--uninit", string(l.Uninit))
	set(l.Order == syntax.RightToLeft, "--order", string(l.Order))
	set(l.AssignResult == syntax.AssignValue, "--assign-result", string(l.AssignResult))
	set(l.FixedStore, "--fixed-store")
	set(l.Bits != 0, "--bits", strconv.Itoa(l.Bits))
	set(l.Bits != 0 && l.Overflow == syntax.OverflowWrap, "--overflow", string(l.Overflow))
	return flags
}

// Describe explains a failure from its state alone.
func Describe(ctx context.Context, p *syntax.Program, f *interp.Failure) explain.Fault {
	d := explain.Fault{Site: f.Site, Span: f.At.Extent(), Message: headline(f), State: Variables(f.State)}
	for _, call := range f.Stack {
		d.Calls = append(d.Calls, explain.Call{Name: call.Name, Line: call.Start.Line})
	}
	x := newExplainer(p, f.State, f.Old)
	switch f.Claim {
	case syntax.ClaimDivision:
		e := f.At.(*syntax.Binary)
		x.operands(ctx, []syntax.Expr{e.Y, e.X}, f.Operands[1], f.Operands[0])
	case syntax.ClaimIndex:
		e := f.At.(*syntax.Index)
		x.operands(ctx, []syntax.Expr{e.Index, e.X}, f.Operands[1], f.Operands[0])
		d.Label = fmt.Sprintf("the index is %s, and the length is %d", f.Operands[1].Brief(40), f.Operands[0].Len())
	case syntax.ClaimOverflow:
		x.operands(ctx, []syntax.Expr{f.At.(syntax.Expr)}, f.Operands...)
		least, greatest := p.Language.Range()
		d.Label = fmt.Sprintf("%d bits hold %s to %s", p.Language.Bits, least, greatest)
	case syntax.ClaimUninitialised:
		d.Related = []syntax.Related{{Span: f.At.(*syntax.Name).Var.Decl, Message: "declared here"}}
	case syntax.ClaimCallPrecondition:
		d.Related = []syntax.Related{{Span: f.Part.Extent(), Message: "this is false"}}
		x = newExplainer(p, f.Arguments, f.Arguments)
		x.explain(ctx, f.Part)
	case syntax.ClaimDecreases:
		describeMeasure(&d, f)
	default:
		x.explain(ctx, f.At.(syntax.Expr))
	}
	d.Reasons = x.Reasons
	return d
}

func headline(f *interp.Failure) string {
	switch f.Claim {
	case syntax.ClaimPostcondition:
		if f.Procedure.Name != "" {
			return "the postcondition of " + f.Procedure.Name + " is false"
		}
		return "the postcondition is false"
	case syntax.ClaimAssert:
		return "the assertion is false"
	case syntax.ClaimStep:
		return "this step of the proof is false"
	case syntax.ClaimInvariantEntry:
		return "the invariant is false on entry to the loop"
	case syntax.ClaimInvariantPreserved:
		return fmt.Sprintf("the invariant is false after iteration %d", f.Iteration)
	case syntax.ClaimDivision:
		return "division by zero"
	case syntax.ClaimIndex:
		return "the index is out of range"
	case syntax.ClaimOverflow:
		return "the value overflows"
	case syntax.ClaimUninitialised:
		return f.At.(*syntax.Name).Var.Name + " is read before it is assigned"
	case syntax.ClaimCallPrecondition:
		return "the call does not meet the precondition of " + f.At.(*syntax.Invoke).Name
	}
	return string(f.Claim) + " fails"
}

func describeMeasure(d *explain.Fault, f *interp.Failure) {
	before, after := f.Operands[:len(f.Operands)/2], f.Operands[len(f.Operands)/2:]
	d.Message = "the measure does not decrease"
	for i := range before {
		if order := integerOf(after[i]).Cmp(integerOf(before[i])); order != 0 {
			if order < 0 {
				d.Message = "the measure is negative"
			}
			break
		}
	}
	d.Label = fmt.Sprintf("it goes from %s to %s", tuple(before), tuple(after))
	if loop, ok := f.At.(*syntax.While); ok {
		d.Message += fmt.Sprintf(" in iteration %d", f.Iteration)
		d.Span = syntax.Span{Start: loop.Decreases[0].Extent().Start, End: loop.Decreases[len(loop.Decreases)-1].Extent().End}
	} else {
		d.Message += " at this call"
	}
}

func tuple(values []interp.Value) string {
	if len(values) == 1 {
		return values[0].Brief(40)
	}
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.Brief(40)
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

// operands shows expressions of a statement with the values that the run recorded. It looks
// inside one only if the state still gives it that value, which after an effect or a wrap
// it may not.
func (x *explainer) operands(ctx context.Context, exprs []syntax.Expr, values ...interp.Value) {
	for i, v := range values {
		x.add(bare(x.notation.Code, exprs[i]), v)
	}
	for i, e := range exprs {
		if x.notation.Code(e) == x.notation.Expr(e) && isPure(e) && (i >= len(values) || x.value(ctx, e).Equal(values[i])) {
			x.inside(ctx, e)
		}
	}
}

func isPure(e syntax.Expr) bool {
	pure := true
	syntax.Inspect(e, func(n syntax.Node) bool {
		_, effect := n.(*syntax.Effect)
		pure = pure && !effect
		return pure
	})
	return pure
}
