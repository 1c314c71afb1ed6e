//go:build unix

// Bench times hoare beside Boogie, Why3, Dafny, bare Z3 and CPython, and prints the tables
// of docs/performance.md. A program that is not installed is left out.
//
//	go run ./internal/bench -hoare bin/hoare
//
// Every figure is that of a whole process, the median of several runs after one to warm
// the caches, and counts only if the program reports success. Compare figures of one run
// with each other, not with those of another machine.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

var (
	hoare  = flag.String("hoare", "bin/hoare", "the binary to time")
	proofs = flag.String("proofs", "proofs", "the library of proofs")
	limit  = flag.Duration("limit", time.Minute, "how long one run may take")
	only   = flag.String("only", "", "the tables to print, separated by commas: peers, targets, scaling")
	inside = flag.String("inside", "", "verify this file, and print this process's own use of time and memory")
)

func main() {
	flag.Parse()
	log.SetFlags(0)
	run := printTables
	if *inside != "" {
		run = printOwnUsage
	}
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func printTables() error {
	dir, err := os.MkdirTemp("", "hoare-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	b := &bench{dir: dir}
	for name, text := range workloads() {
		b.write(name, text)
	}
	for _, table := range []struct {
		name  string
		print func()
	}{{"peers", b.peers}, {"targets", b.targets}, {"scaling", b.scaling}} {
		if b.err == nil && (*only == "" || slices.Contains(strings.Split(*only, ","), table.name)) {
			table.print()
			fmt.Println()
		}
	}
	return b.err
}

// A bench is a folder of workloads. It remembers the first thing that went wrong.
type bench struct {
	dir string
	err error
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *bench) write(name, text string) string {
	b.fail(os.MkdirAll(filepath.Dir(b.path(name)), 0o700))
	b.fail(os.WriteFile(b.path(name), []byte(text), 0o700))
	return b.path(name)
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func heading(cells ...string) {
	row(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}
