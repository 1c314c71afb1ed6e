package vcgen

import (
	"context"
	"fmt"

	"github.com/hoare-imp/hoare/syntax"
)

// maxTermBytes bounds the terms that one pass over a program makes. A program of ten
// thousand statements takes a few megabytes, but some short ones take far more: each
// branch of a long elif chain merges the variables of all that follow it.
const maxTermBytes = 256 << 20

// A pass is the limits on the walks that are under way.
type pass struct {
	done     <-chan struct{}
	maxBytes int64
}

// abandon is the panic that ends a pass, from any depth.
type abandon struct{}

// limited makes a pass. The error is that of ctx, or a [*syntax.InputError] if the terms
// grow too large.
func (w *world) limited(ctx context.Context, walk func()) (err error) {
	w.pass = &pass{done: ctx.Done(), maxBytes: w.Bytes() + maxTermBytes}
	defer func() {
		w.pass = nil
		switch r := recover(); {
		case r != nil && r != abandon{}:
			panic(r)
		case r == nil || ctx.Err() != nil:
			err = ctx.Err()
		default:
			err = w.tooLarge()
		}
	}()
	walk()
	return nil
}

// poll abandons the pass, if there is one and it has reached a limit.
func (w *world) poll() {
	if w.pass == nil {
		return
	}
	select {
	case <-w.pass.done:
		panic(abandon{})
	default:
		if w.Bytes() > w.pass.maxBytes {
			panic(abandon{})
		}
	}
}

func (w *world) tooLarge() error {
	p, start := w.program, syntax.Pos{Line: 1, Column: 1}
	return &syntax.InputError{File: p.File, Text: p.Text, Dialect: p.Language.Dialect, Diagnostics: []syntax.Diagnostic{{
		Span: syntax.Span{Start: start, End: start}, Severity: syntax.Error, Code: "limit",
		Message: fmt.Sprintf("the obligations of this program take more than the limit of %d MiB", maxTermBytes>>20),
		Help:    "prove its parts in separate files",
	}}}
}
