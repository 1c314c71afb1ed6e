package playground

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"
)

const (
	turnsPerJob = 2 // so that a hard program does not hold up the easy ones behind it
	maxWaiting  = 64
	maxWait     = 10 * time.Second
)

var errBusy = &refusal{http.StatusTooManyRequests, "the server is busy with other programs; try again in a moment"}

// A queue gives turns to a few requests at a time, and lets a few more wait for a while.
type queue struct {
	turns      chan struct{} // a token for each request at work
	waiting    atomic.Int64
	maxWaiting int64
	maxWait    time.Duration
}

func newQueue(turns int, maxWaiting int64, maxWait time.Duration) *queue {
	return &queue{turns: make(chan struct{}, turns), maxWaiting: maxWaiting, maxWait: maxWait}
}

// enter waits for a turn, which the caller must leave. The error is [errBusy] or that of ctx.
func (q *queue) enter(ctx context.Context) error {
	select {
	case q.turns <- struct{}{}:
		return nil
	default:
	}
	defer q.waiting.Add(-1)
	if q.waiting.Add(1) > q.maxWaiting {
		return errBusy
	}
	select {
	case q.turns <- struct{}{}:
		return nil
	case <-time.After(q.maxWait):
		return errBusy
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (q *queue) leave() { <-q.turns }

// close takes every turn as it comes free, for good.
func (q *queue) close() {
	for range cap(q.turns) {
		q.turns <- struct{}{}
	}
}
