package smt

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"
)

// errGaveUp says that a sound query was too much for the solver: it reached the limit on
// its memory, or a case that it does not implement.
var errGaveUp = errors.New("it gave up")

// givingUp matches the errors by which solvers say so.
var givingUp = regexp.MustCompile("memory|does not yet support|not supported")

// A misreading says that the solver could not make sense of what it was sent.
type misreading struct{ error }

// A process is a running solver.
type process struct {
	brand   brand
	in      *bufio.Writer
	replies chan reply // closed when the output ends or cannot be read
	garbled error      // why it could not be read; set before replies is closed
	stderr  head
	kill    func()
	exited  chan struct{}
	status  error // set before exited is closed

	pace     pace
	requests int
	tuning   Tuning
	blank    bool // tuning is in force, and nothing is declared or asserted
}

func start(command string) (*process, error) {
	p := &process{brand: brandOf(command), replies: make(chan reply, maxReplies), exited: make(chan struct{})}
	p.pace.last = time.Now()
	cmd := exec.Command(command, p.brand.arguments()...)
	cmd.Env, cmd.Stderr, cmd.WaitDelay = environment(), &p.stderr, exitDelay
	isolate(cmd)
	stdin, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	// Unlike StdoutPipe, this pipe is not closed by Wait, so last words can still be read.
	stdout, childOut, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer childOut.Close()
	cmd.Stdout = childOut

	// Signalling once, and no later than the exit, means that the id is never another process's.
	killGroup := sync.OnceFunc(func() { terminate(cmd.Process) })
	started := make(chan error)
	go func() {
		runtime.LockOSThread() // on Linux the child is killed when the thread that started it ends
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		started <- err
		if err == nil {
			p.status = cmd.Wait()
			killGroup()
			close(p.exited)
		}
	}()
	if err := <-started; err != nil {
		stdout.Close()
		return nil, err
	}
	p.in = bufio.NewWriterSize(stdin, 64<<10)
	p.kill = sync.OnceFunc(func() {
		killGroup()
		stdin.Close()
		stdout.Close()
	})
	go p.listen(bufio.NewReader(stdout))
	return p, nil
}

// maxReplies is more replies than any one request has.
const maxReplies = MaxQueued + 8

// listen reads replies as they come, so that the solver never waits for us while we wait
// for it. A solver that says more than it was asked is killed.
func (p *process) listen(out *bufio.Reader) {
	defer close(p.replies)
	for {
		r, err := readReply(out)
		if errors.Is(err, errMalformed) {
			p.garbled = err
			p.kill()
		}
		if err != nil {
			return
		}
		select {
		case p.replies <- r:
		default:
			p.kill()
			return
		}
	}
}

// ask sends commands that have n replies in all, and returns those. After an error the
// process is dead. The error is that of ctx if ctx ended first.
func (p *process) ask(ctx context.Context, commands string, n int) ([]reply, error) {
	stop := context.AfterFunc(ctx, p.kill)
	asked := p.pace.wait()
	replies, err := p.exchange(commands, n)
	p.pace.answered(asked)
	if !stop() {
		err = ctx.Err()
	}
	if err != nil {
		p.stop()
	}
	return replies, err
}

func (p *process) exchange(commands string, n int) ([]reply, error) {
	p.requests++
	marker := "ready-" + strconv.Itoa(p.requests)
	_, _ = io.WriteString(p.in, commands+"\n(echo \""+marker+"\")\n")
	_ = p.in.Flush() // if the solver is gone, its output tells more than this error
	var replies []reply
	for r := range p.replies {
		complaint := len(r.list) > 1 && r.list[0].atom == "error"
		switch {
		case complaint && givingUp.MatchString(r.String()):
			return nil, errGaveUp
		case complaint:
			return nil, misreading{fmt.Errorf("it rejected a query: %s", excerpt(r.String()))}
		case r.atom == "unsupported":
			return nil, misreading{errors.New("it did not know a command")}
		case (r.atom == marker) != (len(replies) == n):
			return nil, fmt.Errorf("it gave the unexpected answer %s", excerpt(r.String()))
		case r.atom == marker:
			return replies, nil
		}
		replies = append(replies, r)
	}
	return nil, p.causeOfDeath()
}

func (p *process) causeOfDeath() error {
	p.stop()
	said := strings.TrimSpace(string(p.stderr))
	switch {
	case p.garbled != nil:
		return p.garbled
	case strings.Contains(said, "out of memory"):
		return errGaveUp
	case said != "":
		return fmt.Errorf("it stopped, saying %s", excerpt(said))
	case p.status != nil:
		return fmt.Errorf("it stopped (%w)", p.status)
	}
	return errors.New("it stopped without an answer")
}

// stop kills the process and waits until it is gone.
func (p *process) stop() {
	p.kill()
	<-p.exited
}

func (p *process) alive() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

// excerpt quotes the start of something that the solver said, safely for a terminal.
func excerpt(text string) string { return fmt.Sprintf("%.200q", text) }

// A head keeps the start of what is written to it.
type head []byte

func (h *head) Write(text []byte) (int, error) {
	const keep = 1024
	*h = append(*h, text[:min(len(text), keep-len(*h))]...)
	return len(text), nil
}
