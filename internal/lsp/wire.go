package lsp

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

// readFrames yields the body of each message until in ends. A read cannot be interrupted,
// so its goroutine may outlive ctx.
//
// The framing of package jsonrpc2 is lost for good after one bad header. This one skips to
// the next Content-Length, even if that stands at the end of a body.
func readFrames(ctx context.Context, in io.Reader) <-chan []byte {
	frames := make(chan []byte)
	contentLength := regexp.MustCompile(`(?i)content-length:\s*(\d{1,9})\s*$`)
	go func() {
		defer close(frames)
		r, length := bufio.NewReader(in), -1
		for {
			line, err := r.ReadBytes('\n')
			if err != nil {
				return
			}
			if match := contentLength.FindSubmatch(line); match != nil {
				length, _ = strconv.Atoi(string(match[1]))
			}
			if length < 0 || len(bytes.TrimSpace(line)) > 0 {
				continue
			}
			var body bytes.Buffer // it grows with what comes, not with what was promised
			if _, err := io.CopyN(&body, r, int64(length)); err != nil {
				return
			}
			select {
			case frames <- body.Bytes():
				length = -1
			case <-ctx.Done():
				return
			}
		}
	}()
	return frames
}

// An outbox writes messages in order, and never makes their sender wait. Otherwise a client
// that writes a burst before it reads, and the server, would each wait for the other.
type outbox struct {
	w       io.Writer
	mu      sync.Mutex
	queue   []byte
	written chan struct{} // closed when the queue is next empty; nil if it is now
}

func (o *outbox) reply(id jsonrpc2.ID, result any, failure error) {
	var encoded []byte
	if failure == nil {
		encoded, failure = protocol.Marshal(result)
	}
	o.send(context.Background(), jsonrpc2.AppendResponse(nil, id, encoded, failure))
}

// notify sends a notification unless ctx is done. So it cannot follow a message that is
// sent after ctx was cancelled.
func (o *outbox) notify(ctx context.Context, method string, params any) {
	encoded, err := protocol.Marshal(params)
	if err != nil {
		panic(err) // the protocol's types can all be encoded
	}
	o.send(ctx, jsonrpc2.AppendNotification(nil, method, encoded))
}

func (o *outbox) send(ctx context.Context, body []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if ctx.Err() != nil {
		return
	}
	o.queue = fmt.Appendf(o.queue, "Content-Length: %d\r\n\r\n%s", len(body), body)
	if o.written == nil {
		o.written = make(chan struct{})
		go o.write()
	}
}

func (o *outbox) write() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.queue) > 0 {
		batch := o.queue
		o.queue = nil
		o.mu.Unlock()
		_, _ = o.w.Write(batch) // a client that is gone has closed our input too
		o.mu.Lock()
	}
	close(o.written)
	o.written = nil
}

// drain waits until all that has been sent is written, or ctx is done.
func (o *outbox) drain(ctx context.Context) {
	o.mu.Lock()
	written := o.written
	o.mu.Unlock()
	if written != nil {
		select {
		case <-written:
		case <-ctx.Done():
		}
	}
}
