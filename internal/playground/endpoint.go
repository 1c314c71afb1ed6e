package playground

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strings"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// maxBody is the size of the largest request, in bytes.
const maxBody = 256 << 10

// A refusal is a reply with no result.
type refusal struct {
	status  int
	Message string `json:"error"`
}

func (r *refusal) Error() string { return r.Message }

var errInternal = &refusal{http.StatusInternalServerError, "internal fault: this is a bug in hoare, not in your program"}

// endpoint makes a route of a function from one JSON object to another.
func endpoint[Request, Reply any](s *Server, work func(context.Context, *Request) (*Reply, error)) http.HandlerFunc {
	answer := func(w http.ResponseWriter, r *http.Request) (*Reply, error) {
		request, err := decode[Request](w, r)
		if err != nil {
			return nil, err
		}
		if err := s.queue.enter(r.Context()); err != nil {
			return nil, err
		}
		defer s.queue.leave() // before the reply is written, which the client can drag out
		return work(r.Context(), request)
	}
	return func(w http.ResponseWriter, r *http.Request) {
		if reply, err := answer(w, r); err != nil {
			refuse(w, s.refusalOf(r.Context(), err))
		} else {
			send(w, http.StatusOK, reply)
		}
	}
}

// decode reads the body to its end, since only then does net/http notice a client hang up.
func decode[Request any](w http.ResponseWriter, r *http.Request) (*Request, error) {
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		return nil, &refusal{http.StatusUnsupportedMediaType, "the request needs the header Content-Type: application/json"}
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, &refusal{http.StatusRequestEntityTooLarge, fmt.Sprintf("the program is too large: a request may have %d KB", maxBody>>10)}
	} else if err != nil {
		return nil, malformed("its body is incomplete")
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	var request *Request
	err = decoder.Decode(&request)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		field := wrong.Field[strings.LastIndexByte(wrong.Field, '.')+1:]
		return nil, malformed(fmt.Sprintf("%q cannot be a JSON %s", field, wrong.Value))
	} else if len(body) == 0 || ok || err == nil && request == nil {
		return nil, malformed("it must be a JSON object")
	} else if err != nil {
		return nil, malformed(strings.TrimPrefix(err.Error(), "json: "))
	}
	if len(bytes.TrimSpace(body[decoder.InputOffset():])) > 0 {
		return nil, malformed("something follows the JSON object")
	}
	return request, nil
}

func malformed(why string) *refusal {
	return &refusal{http.StatusBadRequest, "the request is malformed: " + why}
}

// refusalOf puts an error into words for the client. What concerns only whoever runs the
// server, such as the solver's path, goes to the log.
func (s *Server) refusalOf(ctx context.Context, err error) *refusal {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r
	}
	if bad, ok := errors.AsType[*syntax.InputError](err); ok {
		return &refusal{http.StatusUnprocessableEntity, firstError(bad.Diagnostics)}
	}
	switch {
	case ctx.Err() != nil:
		return &refusal{http.StatusServiceUnavailable, "the request was cancelled"}
	case errors.Is(err, context.DeadlineExceeded):
		return &refusal{http.StatusUnprocessableEntity, fmt.Sprintf("the time ran out after %v", s.config.Timeout)}
	}
	s.config.Log.Print(err)
	if _, ok := errors.AsType[*smt.SolverError](err); ok {
		return &refusal{http.StatusInternalServerError, "the solver does not work; the output of hoare serve says why"}
	}
	return errInternal
}

func firstError(diagnostics []syntax.Diagnostic) string {
	for _, d := range diagnostics {
		if d.Severity == syntax.Error && d.Start.Line > 0 {
			return fmt.Sprintf("line %d: %s", d.Start.Line, d.Message)
		} else if d.Severity == syntax.Error {
			return d.Message
		}
	}
	return "this is not a program"
}

func refuse(w http.ResponseWriter, r *refusal) {
	if r.status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "1")
	}
	send(w, r.status, r)
}

func send[Reply any](w http.ResponseWriter, status int, reply *Reply) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(reply) // it fails only if the client has gone
}
