package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/verify"
)

// A document is the current snapshot of an open file, and the work on it.
type document struct {
	*snapshot
	cancel context.CancelFunc
}

// A snapshot is one version of a file under one set of options. What is derived from it
// is computed when first needed.
type snapshot struct {
	uri            uri.URI
	version        int32
	text           string // as the editor has it
	options        verify.Options
	versionedEdits bool // the client can refuse an edit that is meant for another version

	layout  func() *layout
	checked func() (*syntax.Program, error)
	result  atomic.Pointer[verify.Result] // nil until it has been verified
	settled chan struct{}                 // closed when it has been, or never will be
}

// file returns the name under which a replay can find the document.
func (snap *snapshot) file() string {
	if parsed, err := uri.Parse(string(snap.uri)); err == nil && parsed.IsFile() {
		return parsed.FsPath()
	}
	return "FILE"
}

// known returns the checked program, or nil, and its verdict if there is one yet. The
// result's nodes are those of the program.
func (snap *snapshot) known() (*syntax.Program, *verify.Result) {
	if r := snap.result.Load(); r != nil && r.Program != nil {
		return r.Program, r
	}
	program, _ := snap.checked()
	return program, nil
}

// update makes a text the current snapshot of a document, and verifies it after a pause.
func (s *server) update(ctx context.Context, name string, version int32, text string, pause time.Duration) {
	snap := &snapshot{
		uri: uri.URI(name), version: version, text: text, options: s.options, versionedEdits: s.versionedEdits,
		settled: make(chan struct{}),
	}
	snap.layout = sync.OnceValue(func() *layout { return s.encoding.layoutOf(text) })
	snap.checked = sync.OnceValues(func() (*syntax.Program, error) {
		return check.Source(snap.file(), []byte(text), snap.options.Language)
	})
	var previous <-chan struct{}
	if d := s.documents[name]; d != nil {
		d.cancel()
		previous = d.settled
	}
	ctx, cancel := context.WithCancel(ctx)
	s.documents[name] = &document{snap, cancel}
	s.work.Go(func() {
		defer close(snap.settled)
		if previous != nil { // the checker cannot be interrupted, so a burst takes turns, and most turns are skipped
			<-previous
		}
		if ctx.Err() == nil {
			s.diagnose(ctx, snap, pause)
		}
	})
}

// forget ends the work on a document, and leaves the given diagnostics on it.
func (s *server) forget(name string, last ...protocol.Diagnostic) {
	if d := s.documents[name]; d != nil {
		d.cancel()
		delete(s.documents, name)
		s.out.notify(context.Background(), protocol.MethodTextDocumentPublishDiagnostics,
			&protocol.PublishDiagnosticsParams{URI: d.uri, Diagnostics: last})
	}
}

// Text is decoded by encoding/json, which takes half a surrogate pair for one U+FFFD. The
// protocol's decoder would refuse the whole edit.
type syncParams struct {
	TextDocument struct {
		URI, Text string
		Version   int32
	}
	ContentChanges []struct {
		Range *protocol.Range // nil for the whole text
		Text  *string
	}
}

// decodeSync takes a byte that is not UTF-8 for "?", which is one unit in either encoding.
func decodeSync(raw []byte) (params syncParams, err error) {
	for rest := raw; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if r == utf8.RuneError && size == 1 {
			rest[0] = '?'
		}
		rest = rest[size:]
	}
	err = json.Unmarshal(raw, &params)
	return params, err
}

func (s *server) didOpen(ctx context.Context, raw []byte) error {
	params, err := decodeSync(raw)
	if err != nil {
		return err
	}
	d := params.TextDocument
	if d.URI == "" {
		return errors.New("it names no document")
	}
	s.update(ctx, d.URI, d.Version, d.Text, 0)
	return nil
}

func (s *server) didChange(ctx context.Context, raw []byte) error {
	params, err := decodeSync(raw)
	name := params.TextDocument.URI
	d := s.documents[name]
	if d == nil {
		return fmt.Errorf("the document %q is not open", name)
	}
	text := d.text
	for _, change := range params.ContentChanges {
		switch {
		case change.Text == nil:
			err = errors.New("a change has no text")
		case change.Range == nil:
			text = *change.Text
		default:
			text = s.encoding.splice(text, *change.Range, *change.Text)
		}
	}
	if err != nil { // any later verdict would be about a text that the user does not see
		s.forget(name, newDiagnostic(protocol.Range{}, protocol.DiagnosticSeverityWarning, codeUnchecked,
			"not verified: an edit could not be read; close the file and open it again"))
		return err
	}
	s.update(ctx, name, params.TextDocument.Version, text, typingPause)
	return nil
}

func (s *server) didClose(raw []byte) error {
	name, err := documentOf(raw)
	s.forget(name)
	return err
}
