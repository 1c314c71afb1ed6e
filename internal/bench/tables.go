//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const verified = `: verified`

func (b *bench) dafny(name string) timing {
	return measure(`[1-9]\d* verified, 0 errors\s*$`, "dafny", "/compile:0", b.path(name+".dfy"))
}

func (b *bench) peers() {
	why3Config := "--config=" + b.path("why3.conf")
	_ = exec.Command("why3", why3Config, "config", "detect").Run() // if this fails, so do its rows
	names := []string{"factorial"}
	for _, f := range families {
		names = append(names, f.named(f.small), f.named(10*f.small))
	}
	heading("work", "hoare", "Boogie", "Why3", "Dafny", "fastest peer / hoare")
	for _, name := range names {
		ours := measure(verified, *hoare, "verify", b.path(name+".imp"))
		theirs := []timing{
			measure(`1 verified, 0 errors\s*$`, "boogie", b.path(name+".bpl")),
			measure(`is: Valid`, "why3", why3Config, "prove", "-P", "z3", "-t", fmt.Sprint(int(limit.Seconds())), b.path(name+".mlw")),
			b.dafny(name),
		}
		fastest := timing{problem: absent}
		for _, t := range theirs {
			if t.problem == "" && (fastest.problem != "" || t.wall < fastest.wall) {
				fastest = t
			}
		}
		row(name, ours.String(), theirs[0].String(), theirs[1].String(), theirs[2].String(), fastest.over(ours))
	}
}

func (b *bench) targets() {
	heading("work", "time", "beside", "time", "ratio")
	compare := func(work string, t timing, beside string, u timing) {
		row(work, t.String(), beside, u.String(), t.over(u))
	}

	queries, tunables := b.record("factorial.imp")
	small := inTurn(5*maxRuns,
		task{success: verified, command: []string{*hoare, "verify", b.path("factorial.imp")}},
		task{success: `unsat`, command: []string{"z3", queries}},
		task{success: `unsat`, command: []string{"z3", queries}, env: []string{tunables}},
		task{success: `: refuted`, command: []string{*hoare, "verify", b.path("wrong.imp")}},
	)
	factorial := small[0]
	compare("factorial", factorial, "bare Z3 on the same queries", small[1])
	compare("factorial", factorial, "the same, with hoare's allocator settings", small[2])
	compare("wrong factorial", small[3], "factorial", factorial)

	folders, err := filepath.Glob(filepath.Join(*proofs, "*", "*.imp"))
	b.fail(err)
	right := slices.DeleteFunc(folders, func(path string) bool { return filepath.Base(filepath.Dir(path)) == "wrong" })
	library := measure(fmt.Sprintf(`: %d verified`, len(right)), append([]string{*hoare, "verify", "--total"}, right...)...)
	compare(fmt.Sprintf("the %d programs of proofs/", len(right)), library, "Dafny on factorial", b.dafny("factorial"))

	const steps = `s = \d+`
	compare("CPython on collatz", measure(steps, "python3", b.path("collatz.py")), "`hoare run`", measure(steps, *hoare, "run", b.path("collatz.imp")))

	class := measure(fmt.Sprintf(`: %d verified`, classSize), *hoare, "verify", b.path("class"))
	fmt.Printf("\n%d submissions in one call: %s, or %.2f ms a file, with %.1f cores busy.\n",
		classSize, class, class.wall.Seconds()*1000/classSize, class.cpu.Seconds()/class.wall.Seconds())
}

// record returns a file with what hoare sends its solver, and the setting that it runs it with.
func (b *bench) record(name string) (queries, tunables string) {
	queries, setting := b.path("queries.smt2"), b.path("setting")
	solver := b.write("recorder", fmt.Sprintf("#!/bin/sh\necho \"GLIBC_TUNABLES=$GLIBC_TUNABLES\" >'%s'\n"+
		"while IFS= read -r line; do printf '%%s\\n' \"$line\" >>'%s'; printf '%%s\\n' \"$line\"; done | z3 \"$@\"\n", setting, queries))
	b.fail(exec.Command(*hoare, "verify", "--jobs", "1", "--solver", solver, b.path(name)).Run())
	text, err := os.ReadFile(setting)
	b.fail(err)
	return queries, strings.TrimSpace(string(text))
}

func (b *bench) scaling() {
	heading("hoare's own process", "time", "memory", "ten times the program", "time", "memory")
	for _, f := range families {
		smallTime, smallMemory := b.ownUsage(b.path(f.named(f.small) + ".imp"))
		time, memory := b.ownUsage(b.path(f.named(10*f.small) + ".imp"))
		row(f.named(f.small), fmt.Sprintf("%.1f ms", smallTime), fmt.Sprintf("%.0f MB", smallMemory), f.named(10*f.small),
			fmt.Sprintf("%.1f ms (× %.1f)", time, time/smallTime), fmt.Sprintf("%.0f MB (× %.1f)", memory, memory/smallMemory))
	}
}
