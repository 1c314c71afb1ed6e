package playground

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hoare-imp/hoare/verify"
)

// hard returns a program that keeps the solver at work for far longer than a test waits.
func hard() string {
	var b strings.Builder
	for i := range 300 {
		fmt.Fprintf(&b, "assert x%[1]d > 0 and y%[1]d > 0 ==> x%[1]d*x%[1]d*x%[1]d + y%[1]d*y%[1]d*y%[1]d != z%[1]d*z%[1]d*z%[1]d\n", i)
	}
	return b.String()
}

// solvers counts the Z3 processes that this one has started, and those of them that are
// computing, as the kernel sees them.
func solvers() (alive, busy int) {
	files, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, file := range files {
		stat, _ := os.ReadFile(file) // the process may have ended
		if f := strings.Fields(string(stat)); len(f) > 3 && f[1] == "(z3)" && f[3] == strconv.Itoa(os.Getpid()) {
			if alive++; f[2] == "R" {
				busy++
			}
		}
	}
	return alive, busy
}

func (s *site) atWork() int { return len(s.queue.turns) }

func (s *site) awaitBusy() {
	s.t.Helper()
	eventually(s.t, "a solver was busy", func() bool { _, busy := solvers(); return s.atWork() > 0 && busy > 0 })
}

func (s *site) awaitIdle() {
	s.t.Helper()
	eventually(s.t, "all work ended", func() bool { return s.atWork() == 0 && s.queue.waiting.Load() == 0 })
	eventually(s.t, "no solver was busy", func() bool { _, busy := solvers(); return busy == 0 })
	if alive, _ := solvers(); alive > s.config.Jobs {
		s.t.Errorf("%d solvers are left for %d jobs", alive, s.config.Jobs)
	}
}

func TestHangingUpFreesTheSolver(t *testing.T) {
	s := newSite(t, Config{Jobs: 1})
	for _, path := range []string{"/api/verify", "/api/proof"} {
		s.awaitIdle()
		ctx, hangUp := context.WithCancel(t.Context())
		go s.do(s.request(path, source(hard())).WithContext(ctx))
		s.awaitBusy()
		hangUp()
		s.awaitIdle()
		s.do(s.request("/api/verify", source(factorial))).want(t, http.StatusOK, "verified")
	}
	if log := s.log.String(); log != "" {
		t.Errorf("a hang-up is no fault, but the log says %s", log)
	}
}

// client asks a question whose answer only it can have, and reports whether it was answered.
func (s *site) client(i int) bool {
	n := 1000 + i
	path, text, verdict, own := "/api/verify", fmt.Sprintf("{ x = %d } y := x + x { y = %d }", n, 2*n), verify.Verified, fmt.Sprintf("y = %d", 2*n)
	switch i % 5 {
	case 1, 2:
		text, verdict, own = fmt.Sprintf("y := x + x { y != %d }", 2*n), verify.Refuted, fmt.Sprintf("x=%d", n)
	case 3:
		path, verdict = "/api/proof", ""
	case 4:
		path, verdict, own = "/api/trace", "", fmt.Sprintf("y ↦ %d", 2*n)
	}
	r := s.do(s.request(path, source(text)))
	if r.status == http.StatusTooManyRequests {
		r.want(s.t, http.StatusTooManyRequests, `{"error":"the server is busy`)
		return false
	}
	var reply verifyReply
	if r.want(s.t, http.StatusOK, own); json.Unmarshal([]byte(r.body), &reply) != nil || reply.Verdict != verdict {
		s.t.Errorf("client %d got %s, want the verdict %q", i, r.body, verdict)
	}
	return true
}

func TestFiftyClients(t *testing.T) {
	const clients = 50
	for name, waiting := range map[string]int64{"all fit in the queue": maxWaiting, "few fit": 10} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, Config{}, func(s *Server) { s.queue.maxWaiting, s.queue.maxWait = waiting, time.Hour })
			// Hard programs hold every turn until all the clients have come.
			ctx, hangUp := context.WithCancel(t.Context())
			defer hangUp()
			for range cap(s.queue.turns) {
				go s.do(s.request("/api/verify", source(hard())).WithContext(ctx))
			}
			eventually(t, "every turn was taken", func() bool { return s.atWork() == cap(s.queue.turns) })
			s.awaitBusy()

			var answered, refused atomic.Int64
			var all sync.WaitGroup
			for i := range clients {
				all.Go(func() {
					if s.client(i) {
						answered.Add(1)
					} else {
						refused.Add(1)
					}
				})
			}
			eventually(t, "every client had come", func() bool { return s.queue.waiting.Load()+refused.Load() == clients })
			hangUp()
			all.Wait()
			if want := min(waiting, clients); answered.Load() != want {
				t.Errorf("%d clients were answered, want %d", answered.Load(), want)
			}
			s.awaitIdle()
		})
	}
}

func TestStoppingLeavesNoSolver(t *testing.T) {
	t.Run("serve", func(t *testing.T) {
		s := newSite(t, Config{})
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		ctx, stop := context.WithCancel(t.Context())
		served := make(chan error)
		go func() { served <- s.Serve(ctx, listener) }()
		r := s.request("/api/verify", source(hard()))
		r.URL.Host = listener.Addr().String()
		go s.do(r)
		s.awaitBusy()
		stop()
		if err := <-served; err != nil {
			t.Error(err)
		}
		s.awaitIdle()
	})
	if alive, _ := solvers(); alive > 0 {
		t.Errorf("%d solvers outlive the server", alive)
	}
}

func TestAnEditCancelsTheStaleRequest(t *testing.T) {
	p := openPage(t, "")
	p.paste(hard())
	p.site.awaitBusy()
	p.await(`$$("#verdict strong") === "Verifying"`) // and no longer the old verdict
	p.paste(wrongSum)
	p.awaitVerdict("refuted")
	p.site.awaitIdle()
}
