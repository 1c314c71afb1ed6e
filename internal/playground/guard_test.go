package playground

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/hoare-imp/hoare/smt"
)

// The names and addresses here are only the text of headers: no request leaves the process.
func TestHostAndOrigin(t *testing.T) {
	s := newSite(t, Config{Hosts: []string{"lab.example"}})
	local := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.IPv4(192, 0, 2, 7), Port: 1969})
	for _, c := range []struct {
		host, origin string
		ok           bool
	}{
		{"127.0.0.1:1969", "", true},
		{"127.0.0.1:1969", "http://127.0.0.1:1969", true},
		{"LocalHost:8000", "http://localhost:8000", true},
		{"[::1]:1969", "http://[::1]:1969", true},
		{"192.0.2.7:1969", "http://192.0.2.7:1969", true},
		{"lab.example", "https://lab.example", true},
		{"192.0.2.8:1969", "", false},
		{"other.example:1969", "http://other.example:1969", false},
		{"localhost.other.example", "", false},
		{"", "", false},
		{"127.0.0.1:1969", "http://other.example", false},
		{"127.0.0.1:1969", "http://127.0.0.1:8000", false},
		{"127.0.0.1:1969", "null", false},
	} {
		for path, body := range map[string]string{"/": "", "/api/examples": "", "/api/verify": source("skip")} {
			r, w := s.request(path, body).WithContext(local), httptest.NewRecorder()
			r.Host = c.host
			r.Header.Set("Origin", c.origin)
			s.ServeHTTP(w, r)
			if c.ok && w.Code != http.StatusOK || !c.ok && w.Code != http.StatusForbidden {
				t.Errorf("%s with Host %q and Origin %q: status %d", path, c.host, c.origin, w.Code)
			}
		}
	}
}

func TestOnlyThePageIsServed(t *testing.T) {
	s := newSite(t, Config{})
	for path, kind := range map[string]string{"/": "text/html", "/main.js": "text/javascript", "/page.css": "text/css"} {
		r := s.do(s.request(path, ""))
		if r.status != http.StatusOK || !strings.HasPrefix(r.header.Get("Content-Type"), kind) {
			t.Errorf("%s: status %d, type %s", path, r.status, r.header.Get("Content-Type"))
		}
		if got := r.header.Get("Content-Security-Policy"); !strings.HasPrefix(got, "default-src 'none'") || strings.Contains(got, "unsafe") {
			t.Errorf("%s has the policy %q", path, got)
		}
	}
	for _, path := range []string{"/guard.go", "/..%2fguard.go", "/static/", "/api/"} {
		if r := s.do(s.request(path, "")); r.status != http.StatusNotFound {
			t.Errorf("%s: status %d", path, r.status)
		}
	}
	s.do(s.request("/api/verify", "")).want(t, http.StatusMethodNotAllowed, "")
}

func TestBadRequests(t *testing.T) {
	s := newSite(t, Config{})
	for body, why := range map[string]string{
		`{"source": "skip", "solver": "cvc5"}`:              `unknown field \"solver\"`,
		`{"source": "skip", "options": {"solver": "cvc5"}}`: `unknown field \"solver\"`,
		`{"file": "factorial.imp"}`:                         `unknown field \"file\"`,
		`{"source": "skip", "options": {"bits": "8"}}`:      `\"bits\" cannot be a JSON string`,
		`{"source": "skip"} {}`:                             "something follows",
		`{"source": `:                                       "unexpected EOF",
		`null`:                                              "must be a JSON object",
		`[]`:                                                "must be a JSON object",
	} {
		for _, path := range []string{"/api/verify", "/api/trace", "/api/proof"} {
			s.do(s.request(path, body)).want(t, http.StatusBadRequest, why)
		}
	}
	form := s.request("/api/verify", source("skip"))
	form.Header.Set("Content-Type", "text/plain")
	s.do(form).want(t, http.StatusUnsupportedMediaType, "application/json")

	largest := source(strings.Repeat(" ", maxBody-len(source(""))))
	s.do(s.request("/api/verify", largest)).want(t, http.StatusOK, "verified")
	s.do(s.request("/api/verify", largest+" ")).want(t, http.StatusRequestEntityTooLarge, "256 KB")
}

func TestBusy(t *testing.T) {
	for name, q := range map[string]*queue{"the queue is full": newQueue(1, 0, time.Hour), "the wait is over": newQueue(1, 1, time.Millisecond)} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, Config{}, func(s *Server) { s.queue = q })
			if err := q.enter(t.Context()); err != nil {
				t.Fatal(err)
			}
			r := s.do(s.request("/api/verify", source(factorial)))
			q.leave()
			if r.want(t, http.StatusTooManyRequests, "busy"); r.header.Get("Retry-After") == "" {
				t.Error("it does not say when to try again")
			}
			s.do(s.request("/api/verify", source(factorial))).want(t, http.StatusOK, "verified")
		})
	}
}

func TestFaultsEndOnlyTheirRequest(t *testing.T) {
	s := newSite(t, Config{}, func(s *Server) {
		s.queue = newQueue(1, 0, 0) // so that a turn that is not given back shows
		s.routes.Handle("POST /panic", endpoint(s, func(context.Context, *program) (*verifyReply, error) { panic("out of cheese") }))
		s.routes.Handle("POST /solver", endpoint(s, func(context.Context, *program) (*verifyReply, error) {
			return nil, &smt.SolverError{Solver: "/private/z3", Err: errors.New("out of cheese")}
		}))
	})
	for path, message := range map[string]string{"/panic": "a bug in hoare", "/solver": "the solver does not work"} {
		logged := len(s.log.String())
		r := s.do(s.request(path, "{}"))
		r.want(t, http.StatusInternalServerError, message)
		if log := s.log.String()[logged:]; strings.Contains(r.body, "cheese") || !strings.Contains(log, "cheese") {
			t.Errorf("the cause belongs in the log alone; the client got %s and the log %q", r.body, log)
		}
		s.do(s.request("/api/verify", source(factorial))).want(t, http.StatusOK, "verified")
	}
}
