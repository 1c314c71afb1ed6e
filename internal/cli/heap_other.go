//go:build !linux

package cli

// fitHeap has nothing to do where no limit on the address space is enforced.
func fitHeap() {}
