package smallstep

import (
	"context"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// A Trace is a whole run as data.
type Trace struct {
	Start       Configuration
	Transitions []Transition
	Ending
}

// Record runs a program for at most options.MaxSteps steps, and keeps them all.
func Record(ctx context.Context, p *syntax.Program, options interp.Options) (*Trace, error) {
	m, err := New(ctx, p, options)
	if err != nil {
		return nil, err
	}
	trace := &Trace{Start: m.Start()}
	for t, err := range m.Transitions(ctx) {
		if err != nil {
			return nil, err
		}
		trace.Transitions = append(trace.Transitions, t)
	}
	trace.Ending = m.Ending()
	return trace, nil
}
