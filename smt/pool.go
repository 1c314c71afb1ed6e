package smt

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
)

// A SolverError says that the solver is missing or does not work.
type SolverError struct {
	Solver string // the command
	Err    error  // exec.ErrNotFound or fs.ErrNotExist, if it is missing
}

func (e *SolverError) Error() string { return fmt.Sprintf("solver %s: %v", e.Solver, e.Err) }

// Unwrap returns the cause.
func (e *SolverError) Unwrap() error { return e.Err }

var errClosed = errors.New("its pool is closed")

// A Pool runs solver processes and reuses them. It may be used from many goroutines.
type Pool struct {
	command string
	slots   chan struct{} // one token for each session in use

	mu      sync.Mutex
	idle    []*process
	running map[*process]bool // nil once closed
}

// NewPool returns a pool of up to size processes of command, which is the name or path
// of Z3 or, if its file's name contains "cvc5", of cvc5. One process starts at once, so
// that it gets ready while the caller works; any failure is reported by [Pool.Open].
func NewPool(command string, size int) *Pool {
	pool := &Pool{command: command, slots: make(chan struct{}, max(size, 1)), running: map[*process]bool{}}
	if p, err := pool.spawn(); err == nil {
		pool.idle = append(pool.idle, p)
	}
	return pool
}

// Size returns how many sessions can be open at once.
func (pool *Pool) Size() int { return cap(pool.slots) }

// Close kills all processes, those in use too, and waits until they are gone.
func (pool *Pool) Close() {
	pool.mu.Lock()
	running := pool.running
	pool.running, pool.idle = nil, nil
	pool.mu.Unlock()
	for p := range running {
		p.kill()
	}
	for p := range running {
		p.stop()
	}
}

// SessionOptions say what kind of session is needed.
type SessionOptions struct {
	Tuning
	// Fresh resets the solver first, which takes a few milliseconds. Its answers and models
	// then depend on this session alone. Otherwise they are as true, but what an earlier
	// session left in the solver's tables can change a model, or what fits in a budget.
	Fresh bool
}

// Open waits for a free process. The caller must close the session, and must not wait
// for a second one meanwhile. The error is a [*SolverError] or that of ctx.
func (pool *Pool) Open(ctx context.Context, opts SessionOptions) (*Session, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	select {
	case pool.slots <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	p, err := pool.take(opts)
	if err == nil && p.requests == 0 {
		err = p.examine(ctx)
	}
	if err != nil {
		pool.release(p)
		return nil, pool.blame(ctx, err)
	}
	return newSession(pool, p, opts), nil
}

// take returns an idle process, if it can one that needs no reset, or else a new one.
func (pool *Pool) take(opts SessionOptions) (*process, error) {
	pool.mu.Lock()
	if len(pool.idle) == 0 {
		pool.mu.Unlock()
		return pool.spawn()
	}
	i := max(0, slices.IndexFunc(pool.idle, func(p *process) bool { return p.suits(opts) || opts.Fresh && !p.blank }))
	p := pool.idle[i]
	pool.idle = slices.Delete(pool.idle, i, i+1)
	pool.mu.Unlock()
	if !p.alive() && p.requests > 0 {
		pool.forget(p)
		return pool.take(opts)
	}
	return p, nil
}

func (p *process) suits(opts SessionOptions) bool {
	return !opts.Fresh && p.blank && p.tuning == opts.Tuning
}

func (pool *Pool) spawn() (*process, error) {
	p, err := start(pool.command)
	if err != nil {
		return nil, err
	}
	p.blank = true
	_, _ = p.in.WriteString(p.brand.options(p.tuning) + examination)
	_ = p.in.Flush() // a failure shows in examine
	pool.mu.Lock()
	defer pool.mu.Unlock()
	if pool.running == nil {
		p.stop()
		return nil, errClosed
	}
	pool.running[p] = true
	return p, nil
}

// examination has the answers sat and unsat.
const examination = "(push 1)(declare-const x Int)(assert (< 0 x))(check-sat)(assert (< x 1))(check-sat)(pop 1)\n"

func (p *process) examine(ctx context.Context) error {
	replies, err := p.ask(ctx, "", 2)
	if err == nil && (replies[0].atom != "sat" || replies[1].atom != "unsat") {
		p.stop()
		return fmt.Errorf("it answered %s to two queries whose answers are sat and unsat",
			excerpt(replies[0].String()+" "+replies[1].String()))
	}
	return err
}

// release frees a slot, and keeps p if it is fit for more work.
func (pool *Pool) release(p *process) {
	defer func() { <-pool.slots }()
	switch {
	case p == nil:
	case !p.alive():
		pool.forget(p)
	default:
		pool.mu.Lock()
		defer pool.mu.Unlock()
		if pool.running != nil {
			pool.idle = append(pool.idle, p)
		}
	}
}

func (pool *Pool) forget(p *process) {
	p.stop()
	pool.mu.Lock()
	defer pool.mu.Unlock()
	delete(pool.running, p)
}

// blame makes err the solver's fault, unless it came of ctx ending.
func (pool *Pool) blame(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return &SolverError{Solver: pool.command, Err: err}
}
