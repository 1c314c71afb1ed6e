package playground

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/internal/smallstep"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

// The request and the reply of POST /api/trace.
type (
	traceRequest struct {
		program
		Procedure string            `json:"procedure,omitempty"`
		Input     map[string]string `json:"input,omitempty"`
		Choices   []string          `json:"choices,omitempty"`
	}

	traceReply struct {
		Procedures []string  `json:"procedures,omitempty"` // those that can be run on their own
		Input      []binding `json:"input,omitempty"`      // as given, or as made up
		Steps      []step    `json:"steps,omitempty"`      // the first is the initial configuration
		Ending     ending    `json:"ending"`
	}

	step struct {
		Program    string    `json:"program"`
		Store      string    `json:"store"`
		Where      []binding `json:"where,omitempty"`
		Rules      []string  `json:"rules,omitempty"`
		Span       span      `json:"span,omitzero"`
		Structural bool      `json:"structural,omitempty"`
	}

	ending struct {
		Status smallstep.Status `json:"status"`
		Reason string           `json:"reason,omitempty"`
		Span   span             `json:"span,omitzero"`
	}
)

// badInput is the status of a run that cannot start, or that is given an unfit choice.
const badInput smallstep.Status = "bad-input"

const (
	maxSteps     = 5000
	maxTraceText = 4 << 20 // bytes, in all configurations together
)

func (s *Server) trace(ctx context.Context, request *traceRequest) (*traceReply, error) {
	ctx, cancel := context.WithTimeout(ctx, s.config.Timeout)
	defer cancel()
	p, err := check.Source(fileName, []byte(request.Source), request.Options.language())
	if err != nil {
		return nil, err
	}
	reply, o := &traceReply{}, interp.Options{MaxSteps: maxSteps}
	for _, procedure := range p.Procedures {
		if procedure.Lemma {
			continue
		}
		reply.Procedures = append(reply.Procedures, procedure.Name)
		if procedure.Name == request.Procedure {
			o.Procedure = procedure
		}
	}
	if o.Procedure == nil && request.Procedure != "" {
		return nil, &refusal{http.StatusUnprocessableEntity, "the program has no procedure " + request.Procedure}
	}

	o.Input, reply.Input, err = completeInput(p, cmp.Or(o.Procedure, p.Main), request.Input)
	if err == nil {
		o.Choices, err = parseChoices(request.Choices)
	}
	if err == nil {
		err = reply.record(ctx, p, o)
	}
	if bad, ok := errors.AsType[*interp.InputError](err); ok {
		reply.Ending, err = ending{Status: badInput, Reason: bad.Message}, nil
	}
	return reply, err
}

// completeInput reads the values that are given for a procedure's inputs, and makes up the
// others. It lists them all even if one is bad, which is an [*interp.InputError].
func completeInput(p *syntax.Program, procedure *syntax.Procedure, given map[string]string) (store interp.Store, list []binding, err error) {
	store = interp.Store{}
	for _, v := range procedure.Inputs {
		if text := given[v.Name]; text != "" {
			if value, bad := interp.ParseValue(text, v.Type); bad == nil {
				store[v.Name] = value
			} else if err == nil {
				err = &interp.InputError{Message: fmt.Sprintf("input %s: %v", v.Name, bad)}
			}
		}
	}
	store = refute.Example(p, procedure, store)
	for _, v := range procedure.Inputs {
		list = append(list, binding{v.Name, cmp.Or(given[v.Name], store[v.Name].String())})
	}
	return store, list, err
}

func parseChoices(texts []string) (choices []interp.Value, err error) {
	for i, text := range texts {
		choice, err := interp.ParseValue(text, "")
		if err != nil {
			return nil, &interp.InputError{Message: fmt.Sprintf("choice %d: %v", i+1, err)}
		}
		choices = append(choices, choice)
	}
	return choices, nil
}

// record runs p, and fills in the steps and the ending.
func (reply *traceReply) record(ctx context.Context, p *syntax.Program, o interp.Options) error {
	m, err := smallstep.New(ctx, p, o)
	if err != nil {
		return err
	}
	reply.Steps = []step{stepOf(smallstep.Transition{Configuration: m.Start()})}
	size := 0
	for t, err := range m.Transitions(ctx) {
		if err != nil {
			return err
		}
		if size += len(t.Program) + len(t.Store) + 16*len(t.Rules); size > maxTraceText {
			reply.Ending = ending{Status: smallstep.Stopped, Reason: "the trace is too large to show any further"}
			return nil
		}
		reply.Steps = append(reply.Steps, stepOf(t))
	}
	end := m.Ending()
	reply.Ending = ending{Status: end.Status, Reason: end.Reason}
	if end.Site.At != nil {
		reply.Ending.Span = spanOf(end.Site.At.Extent())
	}
	return nil
}

func stepOf(t smallstep.Transition) step {
	return step{
		Program: t.Program, Store: t.Store, Rules: t.Rules, Span: spanOf(t.At), Structural: t.Structural,
		Where: each(t.Where, func(d smallstep.Definition) binding { return binding{d.Name, d.Text} }),
	}
}
