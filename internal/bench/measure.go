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

// A task is a command whose output must match success.
type task struct {
	success string
	command []string
	env     []string // beside the inherited variables
}

const maxRuns = 41

// measure times a command. A quick one is run more often.
func measure(success string, command ...string) timing {
	const enough = 3 * time.Second
	if _, err := exec.LookPath(command[0]); err != nil {
		return timing{problem: absent}
	}
	t := task{success: success, command: command}
	first := t.once()
	if first.problem != "" || first.wall > enough {
		return first
	}
	return inTurn(min(max(int(enough/first.wall), 3), maxRuns), t)[0]
}

// inTurn returns the median time of each task over some rounds. Within a round they take turns,
// so that a machine whose speed drifts favours none of them.
func inTurn(rounds int, tasks ...task) []timing {
	runs, medians := make([][]timing, len(tasks)), make([]timing, len(tasks))
	for range rounds {
		for i, t := range tasks {
			runs[i] = append(runs[i], t.once())
		}
	}
	for i, own := range runs {
		slices.SortFunc(own, func(a, b timing) int { return int(a.wall - b.wall) })
		if medians[i] = own[rounds/2]; own[0].problem != "" { // one with a problem has no time, and comes first
			medians[i] = own[0]
		}
	}
	return medians
}

func (t task) once() timing {
	ctx, cancel := context.WithTimeout(context.Background(), *limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, t.command[0], t.command[1:]...)
	cmd.Env = append(os.Environ(), t.env...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) } // its solver too
	start := time.Now()
	output, _ := cmd.CombinedOutput() // a refutation is status 1, so the output is what tells
	wall := time.Since(start)
	switch {
	case ctx.Err() != nil:
		return timing{problem: overrun}
	case cmd.ProcessState == nil || !regexp.MustCompile(t.success).Match(output):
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
