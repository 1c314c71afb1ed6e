//go:build unix

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/hoare-imp/hoare/verify"
)

// A timing is how long a command took, or why there is no such figure.
type timing struct {
	wall, cpu time.Duration // the processor time includes that of children
	problem   string
}

const (
	absent  = "absent"
	overrun = "over the limit"
)

func (t timing) String() string {
	switch {
	case t.problem == overrun:
		return "> " + limit.String()
	case t.problem != "":
		return t.problem
	case t.wall < time.Second:
		return fmt.Sprintf("%.1f ms", t.wall.Seconds()*1000)
	}
	return fmt.Sprintf("%.2f s", t.wall.Seconds())
}

// over returns t's time as a multiple of u's.
func (t timing) over(u timing) string {
	if t.problem != "" || u.problem != "" {
		return "-"
	}
	return fmt.Sprintf("%.2f", t.wall.Seconds()/u.wall.Seconds())
}

// measure times a command whose output must match success. A quick command is run more often.
func measure(success string, command ...string) timing {
	const maxRuns, enough = 41, 3 * time.Second
	if _, err := exec.LookPath(command[0]); err != nil {
		return timing{problem: absent}
	}
	first := once(success, command)
	if first.problem != "" || first.wall > enough {
		return first
	}
	var runs []timing
	for start := time.Now(); len(runs) < 3 || len(runs) < maxRuns && time.Since(start) < enough; {
		t := once(success, command)
		if t.problem != "" {
			return t
		}
		runs = append(runs, t)
	}
	slices.SortFunc(runs, func(a, b timing) int { return int(a.wall - b.wall) })
	return runs[len(runs)/2]
}

func once(success string, command []string) timing {
	ctx, cancel := context.WithTimeout(context.Background(), *limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) } // its solver too
	start := time.Now()
	output, _ := cmd.CombinedOutput() // a refutation is status 1, so the output is what tells
	wall := time.Since(start)
	switch {
	case ctx.Err() != nil:
		return timing{problem: overrun}
	case cmd.ProcessState == nil || !regexp.MustCompile(success).Match(output):
		return timing{problem: "fails"}
	}
	return timing{wall: wall, cpu: cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()}
}

// printOwnUsage verifies a file, and prints the processor time in microseconds and the peak
// memory in kilobytes of this process alone. No tool outside can tell them from the solver's.
func printOwnUsage() error {
	src, err := os.ReadFile(*inside)
	if err != nil {
		return err
	}
	result, err := verify.Source(context.Background(), *inside, src, verify.Options{})
	if err != nil {
		return err
	}
	if result.Verdict != verify.Verified {
		return fmt.Errorf("%s is %s", *inside, result.Verdict)
	}
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		return err
	}
	if runtime.GOOS == "darwin" {
		usage.Maxrss /= 1024
	}
	fmt.Println((usage.Utime.Nano()+usage.Stime.Nano())/1000, usage.Maxrss)
	return nil
}

// ownUsage returns the medians of what printOwnUsage prints for a file.
func (b *bench) ownUsage(path string) (milliseconds, megabytes float64) {
	const runs = 9
	times, sizes := make([]float64, runs), make([]float64, runs)
	for i := range runs {
		output, err := exec.Command(os.Args[0], "-inside", path).Output()
		b.fail(err)
		_, err = fmt.Sscan(string(output), &times[i], &sizes[i])
		b.fail(err)
	}
	slices.Sort(times)
	slices.Sort(sizes)
	return times[runs/2] / 1000, sizes[runs/2] / 1024
}
