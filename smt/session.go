package smt

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
)

// An Answer says whether the assertions can all hold.
type Answer string

// The answers.
const (
	Sat     Answer = "sat"
	Unsat   Answer = "unsat"
	Unknown Answer = "unknown"
)

// A Budget limits a query by the solver's own count of its work, so that the answer does
// not depend on the speed of the machine. A million is a fraction of a second.
type Budget int

// patience is how long a solver may take before it is held to be ignoring the budget, as
// Z3 does in some of its procedures.
func (b Budget) patience() time.Duration {
	return 1500*time.Millisecond + time.Duration(b)*2*time.Microsecond
}

// A Session is the use of one solver process by one goroutine. What is written to its
// Script is sent with the next request.
type Session struct {
	*Script
	pool         *Pool
	process      *process
	sent         bytes.Buffer // all commands but the requests, if they may have to be sent again
	queued       int
	queuedBudget Budget
	restarts     int
	pending      bytes.Buffer
	opts         SessionOptions
	asked        bool  // something has been sent
	sentScopes   int   // how many scopes the solver has open
	spent        bool  // the solver was killed for overrunning a budget
	err          error // what spoiled the session
}

func newSession(pool *Pool, p *process, opts SessionOptions) *Session {
	s := &Session{pool: pool, process: p, opts: opts}
	s.Script = NewScript(&s.pending)
	if !p.suits(opts) {
		s.command("(reset)" + p.brand.options(opts.Tuning))
	}
	if !opts.Fresh {
		s.Push()
	}
	return s
}

// Check tells whether the assertions can all hold. A solver that overruns the budget or
// its memory is killed, and this and all later answers of the session are Unknown. The
// error is a [*SolverError] or that of ctx, and spoils the session.
func (s *Session) Check(ctx context.Context, budget Budget) (Answer, error) {
	replies, err := s.ask(ctx, s.process.brand.check(budget), 1, budget)
	if replies == nil {
		return Unknown, err
	}
	return s.answer(ctx, replies[0])
}

func (s *Session) answer(ctx context.Context, r reply) (Answer, error) {
	switch answer := Answer(r.atom); answer {
	case Sat, Unsat, Unknown:
		return answer, nil
	}
	return Unknown, s.spoil(ctx, fmt.Errorf("it gave the unexpected answer %s", excerpt(r.String())))
}

// MaxQueued is how many checks may wait for [Session.Answers].
const MaxQueued = 128

// Queue is [Session.Check] without the wait, which costs more than an easy query does. The
// next request must be [Session.Answers].
func (s *Session) Queue(budget Budget) {
	s.command(s.process.brand.check(budget))
	s.queued, s.queuedBudget = s.queued+1, s.queuedBudget+budget
}

// Answers returns the answers to the queued checks, in order. With an error, all are Unknown.
func (s *Session) Answers(ctx context.Context) ([]Answer, error) {
	unknown := slices.Repeat([]Answer{Unknown}, s.queued)
	replies, err := s.ask(ctx, "", s.queued, s.queuedBudget)
	s.queued, s.queuedBudget = 0, 0
	answers := slices.Clone(unknown)
	for i, r := range replies {
		if answers[i], err = s.answer(ctx, r); err != nil {
			return unknown, err
		}
	}
	return answers, err
}

// Values returns the values of ground terms in the model, after the answer [Sat]: an
// integer as it is, and a boolean as 1 or 0. A value is nil if the solver did not work it
// out. Every constant and function in the terms must have been in an assertion or in
// [Script.Declare].
func (s *Session) Values(ctx context.Context, terms ...*Term) ([]*big.Int, error) {
	values := make([]*big.Int, len(terms))
	if len(terms) == 0 {
		return values, nil
	}
	var request strings.Builder
	request.WriteString("(get-value (")
	for _, t := range terms {
		s.closed(&request, t)
		request.WriteByte(' ')
	}
	replies, err := s.ask(ctx, request.String()+"))", 1, Budget(len(terms))*100)
	if replies == nil {
		return values, err
	}
	if len(replies[0].list) != len(terms) {
		return values, s.spoil(ctx, errMalformed)
	}
	for i, pair := range replies[0].list {
		if len(pair.list) != 2 {
			return values, s.spoil(ctx, errMalformed)
		}
		values[i] = pair.list[1].value()
	}
	return values, nil
}

func (r reply) value() *big.Int {
	switch n, ok := r.integer(); {
	case ok:
		return n
	case r.atom == "true":
		return big.NewInt(1)
	case r.atom == "false":
		return new(big.Int)
	}
	return nil
}

// ask sends what is pending and a request, which have n replies. It returns no reply and no
// error if the session is spent.
func (s *Session) ask(ctx context.Context, request string, n int, budget Budget) ([]reply, error) {
	defer s.pending.Reset()
	if s.spent || s.err != nil {
		return nil, s.err
	}
	reading := time.Duration(s.pending.Len()) * 2 * time.Microsecond
	patient, cancel := context.WithTimeout(ctx, budget.patience()+reading)
	defer cancel()
	s.asked, s.sentScopes = true, len(s.scopes)
	fragile := s.process.pace.slow
	replies, err := s.process.ask(patient, s.pending.String()+request, n)
	if fragile {
		s.sent.WriteString(strings.ReplaceAll(s.pending.String(), checkSat, ""))
	}
	_, misread := errors.AsType[misreading](err)
	switch {
	case err == nil:
		return replies, nil
	case misread && fragile && s.restarts < maxRestarts:
		return s.restart(ctx, request, budget)
	case ctx.Err() == nil && (patient.Err() != nil || errors.Is(err, errGaveUp)):
		s.spent = true
		return nil, nil
	}
	return nil, s.spoil(ctx, err)
}

// maxRestarts bounds the new processes of one session.
const maxRestarts = 3

// restart repeats the session on a new process, for the solvers that garble a request now and
// then in spite of their [pace]. Nothing that the old process said after its error is used.
func (s *Session) restart(ctx context.Context, request string, budget Budget) ([]reply, error) {
	s.restarts++
	if !strings.Contains(request, checkSat) { // the model, or the queue, is gone
		s.spent = true
		return nil, nil
	}
	p, err := s.pool.spawn()
	if err == nil {
		s.pool.forget(s.process)
		s.process = p
		err = p.examine(ctx)
	}
	if err != nil {
		return nil, s.spoil(ctx, err)
	}
	s.pending.Reset()
	s.command("(reset)" + p.brand.options(s.opts.Tuning) + s.sent.String())
	s.sent.Reset()
	return s.ask(ctx, request, 1, budget)
}

func (s *Session) spoil(ctx context.Context, err error) error {
	s.process.stop()
	s.err = s.pool.blame(ctx, err)
	return s.err
}

// Spent reports whether the solver was killed for overrunning a budget, so that only a
// new session can answer more.
func (s *Session) Spent() bool { return s.spent }

// Close gives the process back to the pool.
func (s *Session) Close() {
	if p := s.process; s.asked {
		p.tuning, p.blank = s.opts.Tuning, !s.opts.Fresh
		if p.blank {
			_, _ = p.in.WriteString("(pop " + strconv.Itoa(s.sentScopes) + ")") // buffered until the next request
		}
	}
	s.pool.release(s.process)
}
