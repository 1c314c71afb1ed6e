// Package lsp is hoare's language server: a front end on package verify.
//
// One loop takes the client's messages in order, and never waits for work. An edit makes a
// new snapshot of its document, which is immutable, and cancels the work on the last one;
// that kills any solver busy with it. The new snapshot is checked at once, and verified
// when typing pauses (diagnose.go). A request is answered in a goroutine of its own, from
// the snapshot that was current when it arrived.
//
// Nothing that was learnt of one snapshot is shown for another, since a stale "verified"
// is a false one. Only the Verifier remembers, by what was proved rather than by where.
package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"github.com/hoare-imp/hoare/verify"
)

// Config says how a server verifies.
type Config struct {
	Solver  verify.Config
	Options verify.Options     // until the client's settings say otherwise
	Version string             // of the program
	Explain func(error) string // puts a failure of the solver into words, with advice
}

// ErrNoShutdown says that the client sent "exit" without "shutdown".
var ErrNoShutdown = errors.New("the editor did not shut the server down before it told it to exit")

// A phase is a stage of a server's life.
type phase int

const (
	starting phase = iota
	serving
	shutDown
)

type server struct {
	Config
	out      *outbox
	verifier *verify.Verifier
	queries  map[string]query

	work       sync.WaitGroup // the goroutines that diagnose and answer
	pending    sync.Map       // from the jsonrpc2.ID of a request to its context.CancelFunc
	solverTold sync.Once

	// The rest belongs to the loop.
	phase          phase
	documents      map[string]*document // by URI
	initial        verify.Options       // with the initialisation options applied
	options        verify.Options       // and then the latest settings
	versionedEdits bool
	encoding       encoding
}

// Serve speaks the Language Server Protocol until the client says "exit", in ends, or ctx
// is done. It leaves no solver running.
func Serve(ctx context.Context, in io.Reader, out io.Writer, config Config) error {
	return newServer(config).serve(ctx, in, out)
}

func newServer(config Config) *server {
	config.Solver.Remember = true
	return &server{
		Config: config, verifier: verify.New(config.Solver), documents: map[string]*document{},
		queries: map[string]query{
			protocol.MethodTextDocumentHover:              answering((*snapshot).hover),
			protocol.MethodTextDocumentDefinition:         answering((*snapshot).definition),
			protocol.MethodTextDocumentFormatting:         answering((*snapshot).formatting),
			protocol.MethodTextDocumentSemanticTokensFull: answering((*snapshot).semanticTokens),
			protocol.MethodTextDocumentCodeAction:         answering((*snapshot).codeActions),
		},
	}
}

func (s *server) serve(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s.out = &outbox{w: out}
	defer s.out.drain(ctx)
	defer s.stop()
	frames := readFrames(ctx, in)
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case body, open := <-frames:
			if !open {
				return nil
			}
			if exit := s.receive(ctx, body); exit && s.phase != shutDown {
				return ErrNoShutdown
			} else if exit {
				return nil
			}
		}
	}
}

// stop ends all verification, and waits for the answers that are under way.
func (s *server) stop() {
	for _, d := range s.documents {
		d.cancel()
	}
	s.work.Wait()
	s.verifier.Close()
}

// receive handles one message, and reports whether it was "exit".
func (s *server) receive(ctx context.Context, body []byte) (exit bool) {
	message, err := jsonrpc2.DecodeMessage(body)
	switch m := message.(type) {
	case nil:
		s.out.reply(jsonrpc2.ID{}, nil, err)
	case *jsonrpc2.Call:
		if err := s.guard(func() error { return s.call(ctx, m) }); err != nil {
			s.out.reply(m.ID(), nil, err)
		}
	case *jsonrpc2.Notification:
		if m.Method() == protocol.MethodExit {
			return true
		}
		if err := s.guard(func() error { return s.notification(ctx, m) }); err != nil {
			s.log(m.Method() + ": " + err.Error())
		}
	}
	return false
}

// call replies to a request, or starts work that will, unless it returns an error.
func (s *server) call(ctx context.Context, c *jsonrpc2.Call) error {
	switch method := c.Method(); {
	case s.phase == starting && method == protocol.MethodInitialize:
		return s.initialize(c)
	case s.phase == starting:
		return jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "the first request must be initialize")
	case s.phase == shutDown:
		return jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has been shut down")
	case method == protocol.MethodInitialize:
		return jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server is initialised already")
	case method == protocol.MethodShutdown:
		s.phase = shutDown
		s.stop()
		s.out.reply(c.ID(), nil, nil)
		return nil
	case s.queries[method] != nil:
		return s.ask(ctx, c)
	}
	return jsonrpc2.Errorf(jsonrpc2.MethodNotFound, "there is no method %q", c.Method())
}

func (s *server) notification(ctx context.Context, n *jsonrpc2.Notification) error {
	if s.phase != serving {
		return nil
	}
	switch n.Method() {
	case protocol.MethodTextDocumentDidOpen:
		return s.didOpen(ctx, n.Params())
	case protocol.MethodTextDocumentDidChange:
		return s.didChange(ctx, n.Params())
	case protocol.MethodTextDocumentDidClose:
		return s.didClose(n.Params())
	case protocol.MethodWorkspaceDidChangeConfiguration:
		return s.didChangeConfiguration(ctx, n.Params())
	case protocol.MethodCancelRequest:
		return s.cancelRequest(n.Params())
	}
	return nil
}

func (s *server) initialize(c *jsonrpc2.Call) error {
	// Only what matters is decoded, so that no oddity of a client can keep the server from starting.
	var params struct {
		InitializationOptions json.RawMessage
		Capabilities          struct {
			General struct {
				PositionEncodings []protocol.PositionEncodingKind
			}
			Workspace struct {
				WorkspaceEdit struct{ DocumentChanges bool }
			}
		}
	}
	_ = json.Unmarshal(c.Params(), &params) // it fills in what it can
	s.phase, s.versionedEdits = serving, params.Capabilities.Workspace.WorkspaceEdit.DocumentChanges
	var encodingName protocol.PositionEncodingKind
	encodingName, s.encoding = chooseEncoding(params.Capabilities.General.PositionEncodings)
	s.out.reply(c.ID(), &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: "hoare", Version: protocol.NewOptional(s.Version)},
		Capabilities: protocol.ServerCapabilities{
			PositionEncoding:           encodingName,
			TextDocumentSync:           &protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental)},
			HoverProvider:              protocol.Boolean(true),
			DefinitionProvider:         protocol.Boolean(true),
			DocumentFormattingProvider: protocol.Boolean(true),
			CodeActionProvider:         &protocol.CodeActionOptions{CodeActionKinds: []protocol.CodeActionKind{protocol.CodeActionKindQuickFix}},
			SemanticTokensProvider:     &protocol.SemanticTokensOptions{Legend: legend(), Full: protocol.Boolean(true)},
		},
	}, nil)
	s.initial = s.configured(s.Options, params.InitializationOptions)
	s.options = s.initial
	return nil
}

// guard runs work, and turns a panic into an error.
func (s *server) guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = jsonrpc2.Errorf(jsonrpc2.InternalError, "internal fault: %v (this is a bug in hoare, not in your program)", cause)
			s.log(fmt.Sprintf("%v\n%s", err, debug.Stack()))
		}
	}()
	return work()
}

// log writes to the client's log, where the user is not disturbed by it.
func (s *server) log(message string) {
	s.out.notify(context.Background(), protocol.MethodWindowLogMessage, &protocol.LogMessageParams{Type: protocol.MessageTypeWarning, Message: message})
}

// tell shows the user a message, on the one line that editors have for it.
func (s *server) tell(kind protocol.MessageType, message string) {
	message = strings.ReplaceAll(message, "\n", "; ")
	s.out.notify(context.Background(), protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{Type: kind, Message: "hoare: " + message})
}
