// Package playground is the web page of hoare serve, and the server behind it.
//
// The page is the folder static, served as it is written. It posts the program to three
// routes, each of which calls a library and respells the result as JSON: verify.go,
// trace.go and proof.go. The server has no sessions. When a client hangs up, as the page
// does at each edit, the request's context ends the work.
//
// A request must first come from this page (guard.go), and then be small, well formed and
// given a turn (endpoint.go, queue.go).
package playground

import (
	"context"
	"embed"
	"errors"
	"io/fs"
	"log"
	"net"
	"net/http"
	"time"

	"github.com/hoare-imp/hoare/verify"
)

//go:embed static
var static embed.FS

// fileName is what replies call the program.
const fileName = "program.imp"

// Config says how a [Server] works. No request can change any of it.
type Config struct {
	Solver  string        // the name or path of Z3 or cvc5
	Jobs    int           // solver processes for verifying; at least 1
	Timeout time.Duration // for the work on one request
	Hosts   []string      // names that the server answers to, beside localhost and its own address
	Log     *log.Logger   // for internal faults
}

// A Server answers the playground's requests. It must be closed.
type Server struct {
	config   Config
	verifier *verify.Verifier
	queue    *queue
	routes   *http.ServeMux
}

// New returns a Server whose solver works. The error is that of [verify.Verifier.Source].
func New(ctx context.Context, config Config) (*Server, error) {
	page, err := fs.Sub(static, "static")
	if err != nil {
		return nil, err
	}
	s := &Server{
		config:   config,
		verifier: verify.New(verify.Config{Solver: config.Solver, Jobs: config.Jobs, Remember: true}),
		queue:    newQueue(turnsPerJob*config.Jobs, maxWaiting, maxWait),
		routes:   http.NewServeMux(),
	}
	if _, err := s.verifier.Source(ctx, fileName, []byte("skip"), verify.Options{}); err != nil {
		s.verifier.Close()
		return nil, err
	}
	s.routes.Handle("GET /{$}", http.FileServerFS(page))
	s.routes.Handle("GET /{file}", http.FileServerFS(page))
	s.routes.HandleFunc("GET /api/examples", s.examples)
	s.routes.Handle("POST /api/verify", endpoint(s, s.verify))
	s.routes.Handle("POST /api/trace", endpoint(s, s.trace))
	s.routes.Handle("POST /api/proof", endpoint(s, s.proof))
	return s, nil
}

// Serve answers the requests that come to listener. When ctx ends it hangs up on the
// clients, and returns nil.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	const transfer = 20 * time.Second // for a request to arrive, or a reply to leave
	server := &http.Server{
		Handler:        s,
		BaseContext:    func(net.Listener) context.Context { return ctx },
		ReadTimeout:    transfer,
		WriteTimeout:   transfer + maxWait + s.config.Timeout + transfer,
		IdleTimeout:    2 * time.Minute,
		MaxHeaderBytes: 64 << 10,
		ErrorLog:       s.config.Log,
	}
	defer server.Close()
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// Close waits for the work under way, and ends the solvers.
func (s *Server) Close() {
	s.queue.close()
	s.verifier.Close()
}
