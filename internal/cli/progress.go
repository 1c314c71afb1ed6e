package cli

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/mattn/go-runewidth"

	"github.com/hoare-imp/hoare/internal/report"
)

const (
	progressDelay = time.Second // before the line first appears, and between its updates
	eraseLine     = "\r\x1b[K"
)

// A screen lets a progress line share the terminal with a command's output: any write
// first erases the line, and the next tick draws it again.
type screen struct {
	out   io.Writer // standard error
	width int       // of out; 0 if it is no terminal

	mu      sync.Mutex
	drawn   bool
	paused  bool  // the user may be typing
	midLine bool  // the last write did not end its line, so there is no room
	err     error // of the first write that failed
}

// A stream is standard output or standard error.
type stream struct {
	screen *screen
	out    io.Writer
}

func (w stream) Write(p []byte) (int, error) {
	s := w.screen
	s.mu.Lock()
	defer s.mu.Unlock()
	s.erase()
	n, err := w.out.Write(p)
	if n > 0 {
		s.midLine = p[n-1] != '\n'
	}
	if s.err == nil {
		s.err = err
	}
	return n, err
}

func (s *screen) failure() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

func (s *screen) pause(paused bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.erase()
	s.paused = paused
}

func (s *screen) erase() {
	if s.drawn {
		fmt.Fprint(s.out, eraseLine)
		s.drawn = false
	}
}

// draw replaces the progress line. An empty text only erases it.
func (s *screen) draw(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.erase()
	if text != "" && !s.midLine && !s.paused {
		fmt.Fprint(s.out, runewidth.Truncate(report.Printable(text), s.width-1, "..."))
		s.drawn = true
	}
}

// progress shows what doing returns, with the time so far, once the work has taken a
// second and if standard error is a terminal. It calls doing from another goroutine,
// until stop is called.
func (e *env) progress(doing func() string) (stop func()) {
	s := e.screen
	if s.width == 0 {
		return func() {}
	}
	start, ticker, done := time.Now(), time.NewTicker(progressDelay), make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for {
			select {
			case <-ticker.C:
				s.draw(fmt.Sprintf("[%s] %s", time.Since(start).Round(time.Second), doing()))
			case <-done:
				ticker.Stop()
				s.draw("")
				return
			}
		}
	})
	return sync.OnceFunc(func() {
		close(done)
		drawing.Wait()
	})
}
