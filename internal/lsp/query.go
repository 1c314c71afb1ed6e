package lsp

import (
	"context"
	"encoding/json"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

// A query answers a request about one document.
type query func(ctx context.Context, snap *snapshot, params []byte) (result any, err error)

// answering makes a query of a method that takes its parameters decoded.
func answering[Params, Result any](answer func(*snapshot, context.Context, *Params) Result) query {
	return func(ctx context.Context, snap *snapshot, raw []byte) (any, error) {
		var params Params
		if err := protocol.Unmarshal(raw, &params); err != nil {
			return nil, invalidParams(err)
		}
		return answer(snap, ctx, &params), nil
	}
}

func invalidParams(err error) error { return jsonrpc2.NewError(jsonrpc2.InvalidParams, err.Error()) }

// ask starts on a query. Of a document that is not open there is nothing to say.
func (s *server) ask(ctx context.Context, c *jsonrpc2.Call) error {
	uri, err := documentOf(c.Params())
	if err != nil {
		return invalidParams(err)
	}
	d := s.documents[uri]
	if d == nil {
		s.out.reply(c.ID(), nil, nil)
		return nil
	}
	ctx, cancel := context.WithCancel(ctx)
	s.pending.Store(c.ID(), cancel)
	s.work.Go(func() {
		defer cancel()
		var result any
		err := s.guard(func() (err error) {
			result, err = s.queries[c.Method()](ctx, d.snapshot, c.Params())
			return err
		})
		if ctx.Err() != nil {
			err = jsonrpc2.NewError(jsonrpc2.Code(protocol.LSPErrorCodesRequestCancelled), "the request was cancelled")
		}
		s.pending.Delete(c.ID())
		s.out.reply(c.ID(), result, err)
	})
	return nil
}

func (s *server) cancelRequest(raw []byte) error {
	var params protocol.CancelParams
	if err := protocol.Unmarshal(raw, &params); err != nil {
		return err
	}
	var id jsonrpc2.ID
	switch token := params.ID.(type) {
	case protocol.Integer:
		id = jsonrpc2.NewNumberID(int64(token))
	case protocol.String:
		id = jsonrpc2.NewStringID(string(token))
	}
	if cancel, ok := s.pending.Load(id); ok {
		cancel.(context.CancelFunc)()
	}
	return nil
}

// documentOf returns the URI that a message is about, as the client spells it.
func documentOf(raw []byte) (string, error) {
	var params struct{ TextDocument struct{ URI string } }
	err := json.Unmarshal(raw, &params)
	return params.TextDocument.URI, err
}
