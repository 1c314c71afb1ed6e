package cli

import (
	"runtime/debug"
	"syscall"
)

// fitHeap makes the garbage collector spend time rather than memory as the heap nears what
// "ulimit -v" allows. Go's runtime does not look at that limit, and reserves much of it.
func fitHeap() {
	var space syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &space) == nil && space.Cur < 1<<40 {
		debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(space.Cur/8*3)))
	}
}
