package playground

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"
)

// patience is how long a test waits for what should happen at once.
const patience = 2 * time.Minute

const (
	factorial = `{ n >= 0 }
i := 0; m := 1;
while i < n invariant m = i! and 0 <= i <= n do
  i := i + 1; m := m * i
od
{ m = n! }`

	// wrongSum fails for n = 3 alone.
	wrongSum = `{ n = 3 }
i := 0; s := 0;
while i < n invariant true do
  s := s + i; i := i + 1
od
{ s = 6 }`

	// bare verifies by inference alone.
	bare = `{ 𝑛 ≥ 0 } /* 😀 */ i := 0; while i < 𝑛 do i := i + 1 od { i = 𝑛 }`

	weak = `{ n >= 0 }
i := 0;
while i < n invariant i >= 0 do i := i + 1 od
{ i = n }`
)

// A site is a Server on loopback.
type site struct {
	*Server
	t   *testing.T
	web *httptest.Server
	log lockedBuffer
}

type lockedBuffer struct {
	sync.Mutex
	text strings.Builder
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.Lock()
	defer b.Unlock()
	return b.text.Write(p)
}

func (b *lockedBuffer) String() string {
	b.Lock()
	defer b.Unlock()
	return b.text.String()
}

// newSite starts a server, once each of the adjustments has been made to it.
func newSite(t *testing.T, config Config, adjustments ...func(*Server)) *site {
	t.Helper()
	s := &site{t: t}
	config.Solver, config.Jobs = cmp.Or(config.Solver, "z3"), cmp.Or(config.Jobs, 2)
	config.Timeout, config.Log = cmp.Or(config.Timeout, time.Hour), log.New(&s.log, "", 0)
	var err error
	if s.Server, err = New(t.Context(), config); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	for _, adjust := range adjustments {
		adjust(s.Server)
	}
	s.web = httptest.NewServer(s.Server)
	t.Cleanup(s.web.Close)
	return s
}

// request returns a POST of JSON, or with no body a GET.
func (s *site) request(path, body string) *http.Request {
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	r, err := http.NewRequestWithContext(s.t.Context(), method, s.web.URL+path, strings.NewReader(body))
	if err != nil {
		panic(err)
	}
	r.Header.Set("Content-Type", "application/json")
	return r
}

// A response is what came back, or with status 0 why nothing did.
type response struct {
	status int
	header http.Header
	body   string
}

func (s *site) do(r *http.Request) response {
	reply, err := s.web.Client().Do(r)
	if err != nil {
		return response{body: err.Error()}
	}
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	if err != nil {
		return response{body: err.Error()}
	}
	return response{reply.StatusCode, reply.Header, string(body)}
}

func (r response) want(t *testing.T, status int, text string) {
	t.Helper()
	if r.status != status || !strings.Contains(r.body, text) {
		t.Errorf("got %d %.400s\nwant %d with %s", r.status, r.body, status, text)
	}
}

func encode[T any](value T) string {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err)
	}
	return strings.TrimSpace(b.String())
}

// ask sends a request that must succeed.
func ask[Reply any](s *site, path, body string) (reply Reply) {
	s.t.Helper()
	r := s.do(s.request(path, body))
	if err := json.Unmarshal([]byte(r.body), &reply); err != nil || r.status != http.StatusOK {
		s.t.Fatalf("got %d %s", r.status, r.body)
	}
	return reply
}

func source(text string) string { return encode(program{Source: text}) }

// eventually waits until a condition holds.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	deadline := time.After(patience)
	for tick := time.Tick(5 * time.Millisecond); !holds(); {
		select {
		case <-tick:
		case <-deadline:
			t.Fatalf("it never happened that %s", what)
		}
	}
}
