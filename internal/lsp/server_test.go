package lsp

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"
)

// The protocol's error codes.
const (
	parseError     = -32700
	invalidRequest = -32600
	noSuchMethod   = -32601
	badParams      = -32602
	internalError  = -32603
	notInitialised = -32002
	cancelled      = -32800
)

func TestLifeCycle(t *testing.T) {
	c := connect(t, testServer(""))
	c.refused(notInitialised, "textDocument/hover", about(object{}))
	c.initialize(nil)
	c.refused(invalidRequest, "initialize", object{})
	c.refused(noSuchMethod, "textDocument/rename", about(object{}))
	c.request("shutdown", nil, new(any))
	c.refused(invalidRequest, "textDocument/hover", about(object{}))
	c.notify("exit", nil)
	if err := c.wait(); err != nil {
		t.Error(err)
	}

	c = start(t)
	c.notify("exit", nil)
	if err := c.wait(); !errors.Is(err, ErrNoShutdown) {
		t.Errorf("exit without shutdown gave %v", err)
	}
}

func TestMalformedMessagesDoNotEndTheServer(t *testing.T) {
	c := start(t)
	for body, code := range map[string]int{"": parseError, "{": parseError, "\xff": parseError, "[1]": invalidRequest, `{"method":"m","id":1}`: invalidRequest} {
		from := len(c.seen)
		c.frame(body)
		if m := c.await(from, func(m message) bool { return m.Error != nil }); m.ID != nil || m.Error.Code != code {
			t.Errorf("%q: got %+v, want %d", body, m.Error, code)
		}
	}
	c.write("nonsense\r\n\r\nContent-Length: many\r\n\r\n{}")
	c.write("Content-Length: 99999999999999999999\r\n\r\n{}")
	c.write("content-length: 2\r\nContent-Type: text/plain\r\n\r\n{} and more than was promised")
	c.frame(`{"jsonrpc":"2.0","id":4711,"result":null}`)
	for _, method := range []string{"textDocument/didOpen", "textDocument/didChange", "textDocument/didClose", "workspace/didChangeConfiguration", "$/cancelRequest", "unheard/of"} {
		for _, params := range []any{nil, object{}, []int{1}, object{"textDocument": 1, "settings": 1, "id": true}} {
			c.notify(method, params)
		}
	}
	c.open(factorial).expect("verified")
	c.refused(badParams, "textDocument/hover", about(object{"position": "here"}))
	c.refused(badParams, "textDocument/hover", []int{1})
}

func TestNothingIsSaidOfUnknownPlaces(t *testing.T) {
	c := start(t).open(factorial)
	far := position{1 << 30, 1 << 30}
	for _, method := range []string{"hover", "definition", "codeAction", "formatting", "semanticTokens/full"} {
		var result any
		c.request("textDocument/"+method, object{"textDocument": object{"uri": "file:///other.imp"}}, &result)
		if result != nil {
			t.Errorf("%s of an unknown document: %v", method, result)
		}
	}
	for _, method := range []string{"hover", "definition"} {
		var result any
		if c.request("textDocument/"+method, about(object{"position": far}), &result); result != nil {
			t.Errorf("%s beyond the end: %v", method, result)
		}
	}
}

func TestAnUnreadableEditEndsTheVerdicts(t *testing.T) {
	c := start(t).open(factorial)
	c.expect("verified")
	c.change(object{"range": span{End: position{-1, 0}}, "text": "x"})
	c.replace("m := 1", "m :=  1")
	c.sync()
	all := c.sent("textDocument/publishDiagnostics")
	contains(t, string(all[len(all)-1]), "not verified", "open it again")
	c.open(factorial).expect("verified")
}

func TestHalfACharacterKeepsItsPlace(t *testing.T) {
	c := start(t)
	c.version, c.text = 1, "/* ? */ assert false"
	c.frame(`{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":{"uri":"` + testURI + `","version":1,"text":"/* \ud83d */ assert false"}}}`)
	c.marks(c.expect("refuted")[0].Range, "false")
}

func TestURIsComeBackAsTheyWereSpelt(t *testing.T) {
	c := start(t)
	for _, uri := range []string{"file:///C:/a+b@c/%c3%a9.imp", "untitled:Untitled-1", "no uri at all"} {
		c.notify("textDocument/didOpen", object{"textDocument": object{"uri": uri, "version": 1, "text": "x :="}})
		if p := c.published(len(c.seen), func(publication) bool { return true }); p.URI != uri {
			t.Errorf("got %q, want %q", p.URI, uri)
		}
	}
}

func TestAPanicSpoilsOneRequestOnly(t *testing.T) {
	s := testServer("")
	s.queries["test/panic"] = func(context.Context, *snapshot, []byte) (any, error) { panic("on purpose") }
	c := connect(t, s).initialize(nil).open(factorial)
	c.refused(internalError, "test/panic", about(object{}))
	c.expect("verified")
}

func TestASlowRequestHoldsUpNothingAndCanBeCancelled(t *testing.T) {
	s := testServer("")
	s.queries["test/slow"] = func(ctx context.Context, _ *snapshot, _ []byte) (any, error) {
		<-ctx.Done()
		return nil, nil
	}
	c := connect(t, s).initialize(nil).open(factorial)
	id := c.ask("test/slow", about(object{}))
	c.replace("m := 1", "m := 1 * 1").expect("verified")
	c.notify("$/cancelRequest", object{"id": id})
	if m := c.answer(id); m.Error == nil || m.Error.Code != cancelled {
		t.Errorf("got %+v", m)
	}
}

func TestAMissingSolverIsToldOnce(t *testing.T) {
	c := connect(t, testServer(filepath.Join(t.TempDir(), "z3"))).initialize(nil).open(factorial)
	c.expect("not-verified")
	c.replace("m := 1", "m := 2").expect("not-verified")
	c.replace("m := 2", "m := ;").expect("syntax")
	if told := c.sent("window/showMessage"); len(told) != 1 || !strings.Contains(string(told[0]), "z3") {
		t.Errorf("got %s", told)
	}
}
