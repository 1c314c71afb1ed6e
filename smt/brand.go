package smt

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	// maxMemoryMB is how much memory Z3 may use before it gives up on a query.
	maxMemoryMB = 2048
	// exitDelay is how long to wait for the children of a dead solver to close its output.
	exitDelay = 200 * time.Millisecond
)

// A Tuning steers how a solver searches. It affects which queries are answered, never
// what the answers are. The zero Tuning is the most predictable.
type Tuning struct {
	// ModelBased instantiates quantifiers from candidate models as well as by matching.
	// Without it, a satisfiable query with quantifiers is Unknown.
	ModelBased bool
	Arithmetic Arithmetic
	Seed       int
}

// Arithmetic selects a solver's engine for integer arithmetic.
type Arithmetic int

// The engines.
const (
	Incremental Arithmetic = iota // products by linear lemmas alone; keeps to its budget
	Classic                       // Z3's older simplex, with Gröbner bases
	Algebraic                     // with a decision procedure for real polynomials, which can overrun its budget
)

// A brand is a family of solvers with the same options.
type brand int

const (
	z3 brand = iota
	cvc5
)

// brandOf tells cvc5 by its file's name, and takes anything else for Z3.
func brandOf(command string) brand {
	if strings.Contains(strings.ToLower(filepath.Base(command)), "cvc5") {
		return cvc5
	}
	return z3
}

func (b brand) arguments() []string {
	if b == cvc5 {
		return []string{"--lang=smt2", "--incremental", "--produce-models", "--quiet"}
	}
	return []string{"-in", fmt.Sprintf("-memory:%d", maxMemoryMB)}
}

// options sets every option that any tuning sets, since Z3 keeps them across (reset).
func (b brand) options(t Tuning) string {
	if b == cvc5 {
		return fmt.Sprintf("(set-option :incremental true)(set-option :produce-models true)"+
			"(set-option :full-saturate-quant %t)(set-option :nl-ext-tplanes %t)(set-option :seed %d)(set-logic ALL)\n",
			t.ModelBased, t.Arithmetic != Incremental, t.Seed)
	}
	engine := 6
	if t.Arithmetic == Classic {
		engine = 2
	}
	return fmt.Sprintf("(set-option :smt.mbqi %t)(set-option :smt.arith.solver %d)"+
		"(set-option :smt.arith.nl.nra %t)(set-option :smt.random_seed %d)\n",
		t.ModelBased, engine, t.Arithmetic == Algebraic, t.Seed)
}

const checkSat = "(check-sat)"

// check asks for an answer within a budget. Z3's limit is lifted again afterwards,
// because it would also cancel a later push.
func (b brand) check(budget Budget) string {
	if b == cvc5 {
		const z3UnitsPerUnit = 8 // about equal in time
		return fmt.Sprintf("(set-option :reproducible-resource-limit %d)%s", budget/z3UnitsPerUnit+1, checkSat)
	}
	return fmt.Sprintf("(set-option :rlimit %d)%s(set-option :rlimit 0)", max(budget, 1), checkSat)
}

// environment returns the solver's environment. Z3 spends most of its first 20 ms
// faulting in pages for two large tables; huge pages halve that where glibc offers them.
func environment() []string {
	if os.Getenv("GLIBC_TUNABLES") != "" {
		return os.Environ()
	}
	return append(os.Environ(), "GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=33554432:"+
		"glibc.malloc.mmap_threshold=33554432:glibc.malloc.trim_threshold=268435456")
}
