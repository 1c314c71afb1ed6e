// Package worker runs work on other goroutines, and hands a panic there to the goroutine
// that waits for it. A front end can then report one file's fault and go on; left where it
// happened, the panic would end the process.
package worker

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"golang.org/x/sync/errgroup"
)

// A Panic is what a waiting goroutine panics with.
type Panic struct {
	Cause string
	Stack []byte // where it first happened
}

func (p *Panic) Error() string { return p.Cause }

// catch returns the error of work, which is a [*Panic] if it panics.
func catch(work func() error) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Panic:
			err = r
		default:
			err = &Panic{Cause: fmt.Sprint(r), Stack: debug.Stack()}
		}
	}()
	return work()
}

func rethrow(err error) error {
	if p, ok := errors.AsType[*Panic](err); ok {
		panic(p)
	}
	return err
}

// A Group is an [errgroup.Group] whose Wait panics if its first failure was a panic.
type Group struct{ *errgroup.Group }

// WithContext is as [errgroup.WithContext].
func WithContext(ctx context.Context) (Group, context.Context) {
	group, ctx := errgroup.WithContext(ctx)
	return Group{group}, ctx
}

// Go starts work.
func (g Group) Go(work func() error) { g.Group.Go(func() error { return catch(work) }) }

// Wait waits for all the work, and returns its first error.
func (g Group) Wait() error { return rethrow(g.Group.Wait()) }

// Overtime is how long work has after its deadline to say how far it got.
const Overtime = 600 * time.Millisecond

// Await returns the outcome of work that should end by a deadline. Some phases, such as
// parsing, do not look at the clock. So if ctx ends first, or [Overtime] has passed too, it
// returns a context's error and leaves the work to end by itself.
func Await[T any](ctx context.Context, deadline time.Time, work func() (T, error)) (T, error) {
	ctx, cancel := context.WithDeadline(ctx, deadline.Add(Overtime))
	defer cancel()
	var value, none T
	done := make(chan error, 1)
	go func() {
		done <- catch(func() (err error) {
			value, err = work()
			return err
		})
	}()
	select {
	case err := <-done:
		return value, rethrow(err)
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
