package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/hoare-imp/hoare/verify"
)

// patience bounds a wait that should end long before.
const patience = time.Minute

const testURI = "file:///notes/f.imp"

// The client has types and arithmetic of its own, so that it shares no mistake with the server.
type (
	object   = map[string]any
	position struct {
		Line      int `json:"line"`
		Character int `json:"character"`
	}
	span struct {
		Start position `json:"start"`
		End   position `json:"end"`
	}
	location struct {
		URI   string
		Range span
	}
	textEdit struct {
		Range   span
		NewText string
	}
	diagnostic struct {
		Range              span
		Severity           int
		Code, Message      string
		RelatedInformation []struct {
			Location location
			Message  string
		}
	}
	publication struct {
		URI         string
		Version     int
		Diagnostics []diagnostic
	}
	message struct {
		ID             *int
		Method         string
		Params, Result json.RawMessage
		Error          *struct {
			Code    int
			Message string
		}
	}
)

// A client speaks to a server over pipes, and edits one document.
type client struct {
	t       *testing.T
	in      *io.PipeWriter
	out     *io.PipeReader
	inbox   <-chan []byte
	wait    func() error // for the server to end
	seen    []message
	lastID  int
	version int
	text    string
}

func testServer(solver string) *server {
	return newServer(Config{Solver: verify.Config{Solver: solver}, Options: verify.Options{Timeout: patience}, Explain: error.Error})
}

func connect(t *testing.T, s *server) *client {
	inR, inW := io.Pipe()
	outR, outW := io.Pipe()
	done := make(chan error, 1)
	go func() {
		done <- s.serve(context.WithoutCancel(t.Context()), inR, outW)
		outW.Close()
	}()
	c := &client{t: t, in: inW, out: outR, inbox: readFrames(t.Context(), outR), wait: sync.OnceValue(func() error { return <-done })}
	t.Cleanup(func() {
		inW.Close()
		outR.Close()
		_ = c.wait()
	})
	return c
}

// start returns an initialised client of a server with Z3.
func start(t *testing.T) *client { return connect(t, testServer("")).initialize(nil) }

func (c *client) initialize(options any) *client {
	c.t.Helper()
	c.request("initialize", object{
		"initializationOptions": options,
		"capabilities":          object{"workspace": object{"workspaceEdit": object{"documentChanges": true}}},
	}, new(object))
	c.notify("initialized", object{})
	return c
}

func (c *client) write(raw string) {
	c.t.Helper()
	if _, err := io.WriteString(c.in, raw); err != nil {
		c.t.Fatal(err)
	}
}

func (c *client) frame(body string) {
	c.write(fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body))
}

func (c *client) send(m object) {
	c.t.Helper()
	m["jsonrpc"] = "2.0"
	body, err := json.Marshal(m)
	if err != nil {
		c.t.Fatal(err)
	}
	c.frame(string(body))
}

func (c *client) notify(method string, params any) {
	c.send(object{"method": method, "params": params})
}

func (c *client) decode(raw []byte, into any) {
	c.t.Helper()
	if err := json.Unmarshal(raw, into); err != nil {
		c.t.Fatalf("%v in %q", err, raw)
	}
}

// await returns the first message from the given one on that is wanted, reading more as needed.
func (c *client) await(from int, wanted func(message) bool) message {
	c.t.Helper()
	for i, timeout := from, time.After(patience); ; i++ {
		if i == len(c.seen) {
			select {
			case body, open := <-c.inbox:
				if !open {
					c.t.Fatal("the server has ended")
				}
				c.seen = append(c.seen, message{})
				c.decode(body, &c.seen[i])
			case <-timeout:
				c.t.Fatalf("the message never came; these did: %s", c.sent("textDocument/publishDiagnostics"))
			}
		}
		if wanted(c.seen[i]) {
			return c.seen[i]
		}
	}
}

// sent returns the parameters of the notifications of a method that have been read so far.
func (c *client) sent(method string) (params []json.RawMessage) {
	for _, m := range c.seen {
		if m.Method == method {
			params = append(params, m.Params)
		}
	}
	return params
}

func (c *client) ask(method string, params any) (id int) {
	c.lastID++
	c.send(object{"id": c.lastID, "method": method, "params": params})
	return c.lastID
}

func (c *client) answer(id int) message {
	c.t.Helper()
	return c.await(0, func(m message) bool { return m.ID != nil && *m.ID == id })
}

func (c *client) request(method string, params, result any) {
	c.t.Helper()
	m := c.answer(c.ask(method, params))
	if m.Error != nil {
		c.t.Fatalf("%s: %s", method, m.Error.Message)
	}
	c.decode(m.Result, result)
}

func (c *client) refused(code int, method string, params any) {
	c.t.Helper()
	if m := c.answer(c.ask(method, params)); m.Error == nil || m.Error.Code != code {
		c.t.Errorf("%s: error %v and result %s, want the code %d", method, m.Error, m.Result, code)
	}
}

// sync returns once all that the server has sent so far is read.
func (c *client) sync() { c.answer(c.ask("test/sync", nil)) }

func about(fields object) object {
	fields["textDocument"] = object{"uri": testURI}
	return fields
}

func (c *client) open(text string) *client {
	c.version, c.text = c.version+1, text
	c.notify("textDocument/didOpen", object{"textDocument": object{"uri": testURI, "languageId": "imp", "version": c.version, "text": text}})
	return c
}

func (c *client) change(changes ...object) {
	c.version++
	c.notify("textDocument/didChange", object{"textDocument": object{"uri": testURI, "version": c.version}, "contentChanges": changes})
}

// replace edits the first occurrence of old.
func (c *client) replace(old, text string) *client {
	c.t.Helper()
	c.change(object{"range": c.find(old), "text": text})
	c.text = strings.Replace(c.text, old, text, 1)
	return c
}

func positionOf(text string, offset int) position {
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text[:offset]), "\n")
	return position{len(lines) - 1, len(utf16.Encode([]rune(lines[len(lines)-1])))}
}

// find returns the range of a piece of the document or, if it has « and », of what they enclose.
func (c *client) find(piece string) span {
	c.t.Helper()
	if !strings.Contains(piece, "«") {
		piece = "«" + piece + "»"
	}
	before, rest, _ := strings.Cut(piece, "«")
	inside, after, _ := strings.Cut(rest, "»")
	i := strings.Index(c.text, before+inside+after)
	if i < 0 {
		c.t.Fatalf("there is no %q in %q", piece, c.text)
	}
	return span{positionOf(c.text, i+len(before)), positionOf(c.text, i+len(before+inside))}
}

// offset fails for a position that is not in the document.
func (c *client) offset(at position) int {
	c.t.Helper()
	for i := range c.text + " " {
		if inLineEnd := i > 0 && strings.HasPrefix(c.text[i-1:], "\r\n"); !inLineEnd && positionOf(c.text, i) == at {
			return i
		}
	}
	c.t.Fatalf("there is no position %v in %q", at, c.text)
	return 0
}

func (c *client) under(r span) string { return c.text[c.offset(r.Start):c.offset(r.End)] }

// apply makes edits as an editor would, and tells the server.
func (c *client) apply(edits []textEdit) {
	for _, e := range slices.Backward(edits) {
		c.text = c.text[:c.offset(e.Range.Start)] + e.NewText + c.text[c.offset(e.Range.End):]
		c.change(object{"range": e.Range, "text": e.NewText})
	}
}

func (c *client) published(from int, wanted func(publication) bool) (p publication) {
	c.t.Helper()
	c.await(from, func(m message) bool {
		if m.Method != "textDocument/publishDiagnostics" {
			return false
		}
		p = publication{}
		c.decode(m.Params, &p)
		return wanted(p)
	})
	return p
}

func (c *client) isVerdict(p publication) bool {
	return p.Version == c.version && !slices.Contains(codes(p.Diagnostics), "verifying")
}

// verdict waits for the last word on the current version.
func (c *client) verdict() []diagnostic {
	c.t.Helper()
	return c.published(0, c.isVerdict).Diagnostics
}

// expect waits for the verdict, which must have just these codes.
func (c *client) expect(want ...string) []diagnostic {
	c.t.Helper()
	got := c.verdict()
	if !slices.Equal(codes(got), want) {
		c.t.Fatalf("got %+v\nwant the codes %v for\n%s", got, want, c.text)
	}
	return got
}

func codes(diagnostics []diagnostic) (codes []string) {
	for _, d := range diagnostics {
		codes = append(codes, d.Code)
	}
	return codes
}

func (c *client) marks(got span, piece string) {
	c.t.Helper()
	if want := c.find(piece); got != want {
		c.t.Errorf("the range is %v, want %v, which is %q in %q", got, want, piece, c.text)
	}
}

func contains(t *testing.T, text string, pieces ...string) {
	t.Helper()
	for _, piece := range pieces {
		if absent, negated := strings.CutPrefix(piece, "NOT "); strings.Contains(text, absent) == negated {
			t.Errorf("want %q in:\n%s", piece, text)
		}
	}
}
