package worker_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hoare-imp/hoare/internal/worker"
)

var distant = time.Now().Add(24 * time.Hour)

func explode() error { panic("boom") }

func TestAPanicReachesWhoeverWaits(t *testing.T) {
	defer func() {
		p, _ := recover().(*worker.Panic)
		if p == nil || p.Cause != "boom" || !strings.Contains(string(p.Stack), "explode") {
			t.Errorf("got %+v", p)
		}
	}()
	_, err := worker.Await(t.Context(), distant, func() (int, error) {
		group, ctx := worker.WithContext(t.Context())
		group.Go(func() error { <-ctx.Done(); return ctx.Err() })
		group.Go(explode)
		return 0, group.Wait()
	})
	t.Errorf("it returned %v", err)
}

func TestAwait(t *testing.T) {
	if n, err := worker.Await(t.Context(), distant, func() (int, error) { return 7, nil }); n != 7 || err != nil {
		t.Errorf("got %d, %v", n, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	n, err := worker.Await(ctx, distant, func() (int, error) {
		cancel()
		<-t.Context().Done()
		return 7, nil
	})
	if n != 0 || !errors.Is(err, context.Canceled) {
		t.Errorf("work that does not end gives %d, %v", n, err)
	}
}

func TestWorkThatIgnoresItsDeadlineIsLeftBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		lateBy := func(late time.Duration) (bool, error) {
			return worker.Await(t.Context(), time.Now().Add(time.Minute), func() (bool, error) {
				time.Sleep(time.Minute + late)
				return true, nil
			})
		}
		if done, err := lateBy(worker.Overtime / 2); !done || err != nil {
			t.Errorf("work that is a little late gives %t, %v", done, err)
		}
		if done, err := lateBy(time.Second); done || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("work that is a second late gives %t, %v", done, err)
		}
		time.Sleep(time.Second)
	})
}
