package cli

import (
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// fitHeap makes the garbage collector spend time rather than memory as the heap nears what
// "ulimit -v" allows. Go's runtime does not look at that limit, and reserves much of it.
func fitHeap() {
	var space unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &space) == nil && space.Cur != unix.RLIM_INFINITY {
		// Of 4 GiB, the heap can have 2.6, and needs room to overshoot. A lower GOMEMLIMIT stands.
		debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(space.Cur/8*3)))
	}
}
