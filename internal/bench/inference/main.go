// Command inference measures how many programs hoare decides unaided, and how fast.
//
//	go run ./internal/bench/inference [-hoare PATH] [-timeout 10s] [-negate | -strip] [-v] DIR|FILE...
//
// Each program is given to a process of its own, one at a time. A comment "// expect: VERDICT"
// says what is right for it, and "// flags: …" gives it flags.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

var (
	hoare   = flag.String("hoare", "bin/hoare", "the program to measure")
	timeout = flag.String("timeout", "10s", "the time for each file")
	negate  = flag.Bool("negate", false, "negate every assert and postcondition")
	strip   = flag.Bool("strip", false, "remove every invariant, and skip the files that have none or are not meant to verify")
	verbose = flag.Bool("v", false, "list every file, with what was inferred")
)

// An outcome is what became of one program.
type outcome struct {
	Verdict  string
	Inferred []struct{ Invariant, Decreases string }

	wall, cpu time.Duration
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	wrong := 0
	for _, root := range flag.Args() {
		n, err := measure(root)
		if err != nil {
			log.Fatal(err)
		}
		wrong += n
	}
	if wrong > 0 {
		log.Fatalf("%d wrong verdicts", wrong)
	}
}

// measure prints the figures for the programs under root, and returns how many verdicts were wrong.
func measure(root string) (wrong int, err error) {
	var wall, cpu []time.Duration
	verdicts := map[string]int{}
	err = filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".imp" {
			return err
		}
		src, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		text, expected := vary(path, string(src))
		if text == "" {
			return nil
		}
		o, err := verify(text, strings.Fields(header(string(src), "flags")))
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		verdicts[o.Verdict]++
		wall, cpu = append(wall, o.wall), append(cpu, o.cpu)
		decided := o.Verdict == "verified" || o.Verdict == "refuted"
		if decided && expected != "" && o.Verdict != expected {
			wrong++
			o.Verdict += ", which is WRONG"
			decided = false
		}
		if *verbose || !decided {
			fmt.Printf("%s: %s (%.2f s of CPU) %v\n", path, o.Verdict, o.cpu.Seconds(), o.Inferred)
		}
		return nil
	})
	if err == nil && len(wall) > 0 {
		fmt.Printf("%s: %d of %d decided (%d verified, %d refuted); median %.3f s, %.3f s of CPU; longest %.1f s\n",
			root, verdicts["verified"]+verdicts["refuted"], len(wall), verdicts["verified"], verdicts["refuted"],
			median(wall), median(cpu), slices.Max(wall).Seconds())
	}
	return wrong, err
}

func median(times []time.Duration) float64 {
	return slices.Sorted(slices.Values(times))[len(times)/2].Seconds()
}

func header(src, name string) string {
	if match := regexp.MustCompile(`(?m)^// ` + name + `: (.*)`).FindStringSubmatch(src); match != nil {
		return match[1]
	}
	return ""
}

// vary returns the program to verify, which is empty if it is to be skipped, and the verdict
// that it should get, if that is known.
func vary(path, src string) (text, expected string) {
	expected, _, _ = strings.Cut(header(src, "expect"), " ")
	if !*negate && !*strip {
		return src, expected
	}
	p, err := check.Source(path, []byte(src), syntax.Language{})
	if err != nil || *strip && filepath.Base(filepath.Dir(path)) == "wrong" || *strip && expected != "" && expected != "verified" {
		return "", ""
	}
	changed := false
	for _, proc := range append(p.Procedures, p.Main) {
		if *negate {
			changed, expected = negateClaims(proc) || changed, ""
		} else {
			changed = stripInvariants(proc) || changed
		}
	}
	if !changed {
		return "", ""
	}
	return format.Program(p), expected
}

func negateClaims(proc *syntax.Procedure) (changed bool) {
	for i, e := range proc.Ensures {
		proc.Ensures[i], changed = &syntax.Unary{Op: syntax.Not, X: e}, true
	}
	syntax.Inspect(proc, func(n syntax.Node) bool {
		if s, ok := n.(*syntax.Assert); ok {
			s.Cond, changed = &syntax.Unary{Op: syntax.Not, X: s.Cond}, true
		}
		return true
	})
	return changed
}

func stripInvariants(proc *syntax.Procedure) (changed bool) {
	syntax.Inspect(proc, func(n syntax.Node) bool {
		if loop, ok := n.(*syntax.While); ok && len(loop.Invariant()) > 0 {
			loop.Invariants, changed = nil, true
			for len(loop.Body) > 0 && isStep(loop.Body[len(loop.Body)-1]) { // it would be the invariant
				loop.Body = loop.Body[:len(loop.Body)-1]
			}
		}
		return true
	})
	return changed
}

func isStep(s syntax.Stmt) bool {
	_, ok := s.(*syntax.Step)
	return ok
}

func verify(text string, flags []string) (o outcome, err error) {
	cmd := exec.Command(*hoare, slices.Concat([]string{"verify", "--json", "--timeout", *timeout}, flags, []string{"-"})...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(text), os.Stderr
	start := time.Now()
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 1) {
		return o, err
	}
	o.wall, o.cpu = time.Since(start), cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()
	return o, json.Unmarshal(out, &o)
}
