package cli

import (
	"context"
	"fmt"
	"iter"
	"sync"
	"sync/atomic"
)

// An outcome is what came of the work on one file.
type outcome[T any] struct {
	value T
	err   error
}

// inOrder works on several files at once, and yields each path with its outcome in the
// order of the files, showing progress as "verb path". Neither a bad file nor a panic stops
// the others; Ctrl-C does.
func inOrder[T any](ctx context.Context, e *env, verb string, files []file, jobs int,
	work func(context.Context, string) (T, error),
) iter.Seq2[string, outcome[T]] {
	one := func(ctx context.Context, f file) (o outcome[T]) {
		defer func() {
			if r := recover(); r != nil {
				o.err = fault(f.path+": ", r)
			}
		}()
		if o.err = f.err; o.err == nil {
			o.value, o.err = work(ctx, f.path)
		}
		return o
	}
	return func(yield func(string, outcome[T]) bool) {
		var awaited, next atomic.Int64
		defer e.progress(func() string {
			i := awaited.Load()
			if len(files) == 1 {
				return verb + " " + files[i].path
			}
			return fmt.Sprintf("%s %s (%d of %d)", verb, files[i].path, i+1, len(files))
		})()

		var workers sync.WaitGroup
		defer workers.Wait()
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		outcomes := make([]chan outcome[T], len(files))
		for i := range outcomes {
			outcomes[i] = make(chan outcome[T], 1)
		}
		for range min(jobs, len(files)) {
			workers.Go(func() {
				for i := next.Add(1) - 1; i < int64(len(files)) && ctx.Err() == nil; i = next.Add(1) - 1 {
					outcomes[i] <- one(ctx, files[i])
				}
			})
		}
		for i, f := range files {
			awaited.Store(int64(i))
			select {
			case o := <-outcomes[i]:
				if ctx.Err() != nil || !yield(f.path, o) {
					return
				}
			case <-ctx.Done():
				return
			}
		}
	}
}
