package smt

import (
	"fmt"
	"io"
	"strconv"
	"strings"
)

// A Script writes SMT-LIB commands. It declares each symbol before its first use, and
// gives a name to each large term that is used twice, so that the text is linear in the
// size of the terms' graph.
type Script struct {
	w       io.Writer
	terms   map[*Term]string // declared constants and named terms
	funcs   map[*Func]string
	written map[*Term]bool // large terms that are in the text without a name
	taken   map[string]int // how many symbols have had each stem
	scopes  [][]func()     // what each Pop must forget
}

// NewScript returns a script that writes to w. Write errors are for w to remember, as a
// [bufio.Writer] does.
func NewScript(w io.Writer) *Script {
	return &Script{
		w: w, terms: map[*Term]string{}, funcs: map[*Func]string{},
		written: map[*Term]bool{}, taken: map[string]int{},
	}
}

// Push opens a scope.
func (s *Script) Push() {
	s.scopes = append(s.scopes, nil)
	s.command("(push 1)")
}

// Pop takes back everything since the matching Push.
func (s *Script) Pop() {
	last := len(s.scopes) - 1
	for _, forget := range s.scopes[last] {
		forget()
	}
	s.scopes = s.scopes[:last]
	s.command("(pop 1)")
}

// Assert states that each of the ground formulas holds.
func (s *Script) Assert(formulas ...*Term) {
	want(Bool, formulas...)
	for _, p := range formulas {
		if p.op != OpTrue {
			s.command("(assert " + s.text(p) + ")")
		}
	}
}

// Define gives the solver the bodies of functions that have not been used yet. They may
// call each other. The caller must know that they terminate: if not, anything follows.
func (s *Script) Define(funcs ...*Func) {
	if len(funcs) == 0 {
		return
	}
	for _, f := range funcs {
		s.nameFunc(f)
	}
	var heads, bodies strings.Builder
	for _, f := range funcs {
		s.Declare(f.Body)
		fmt.Fprintf(&heads, "(%s %s %s)", s.funcs[f], s.binders(f.Params), f.Result)
		bodies.WriteString("\n  ")
		s.closed(&bodies, f.Body)
	}
	s.command("(define-funs-rec (" + heads.String() + ") (" + bodies.String() + "))")
}

func (s *Script) command(text string) {
	_, _ = io.WriteString(s.w, text+"\n") // see NewScript
}

func (s *Script) onPop(forget func()) {
	if last := len(s.scopes) - 1; last >= 0 {
		s.scopes[last] = append(s.scopes[last], forget)
	}
}

// text declares and names what t needs, and returns t.
func (s *Script) text(t *Term) string {
	s.prepare(t)
	var text strings.Builder
	s.closed(&text, t)
	return text.String()
}

// prepare declares the symbols of t and defines the ground terms that it repeats.
func (s *Script) prepare(root *Term) {
	uses := map[*Term]int{}
	var order []*Term // arguments first
	var count func(*Term)
	count = func(t *Term) {
		if uses[t]++; uses[t] > 1 || s.terms[t] != "" {
			return
		}
		for _, arg := range t.args {
			count(arg)
		}
		order = append(order, t)
	}
	count(root)
	for _, t := range order {
		s.declareSymbol(t)
		if t.size < minNamedSize || !t.Ground() {
			continue
		}
		if uses[t] == 1 && !s.written[t] {
			s.written[t] = true
			s.onPop(func() { delete(s.written, t) })
			continue
		}
		var body strings.Builder
		s.closed(&body, t)
		s.command("(define-fun " + s.nameTerm(t, "t") + " () " + string(t.sort) + " " + body.String() + ")")
	}
}

// Declare declares the constants and functions in terms, so that a model has values for
// them even if no assertion mentions them.
func (s *Script) Declare(terms ...*Term) {
	Walk(func(t *Term) bool {
		s.declareSymbol(t)
		return true
	}, terms...)
}

func (s *Script) declareSymbol(t *Term) {
	switch {
	case t.op == OpConst && s.terms[t] == "":
		s.command("(declare-const " + s.nameTerm(t, t.name) + " " + string(t.sort) + ")")
	case t.op == OpApply && s.funcs[t.fn] == "":
		sorts := make([]string, len(t.fn.Params))
		for i, param := range t.fn.Params {
			sorts[i] = string(param.sort)
		}
		s.command(fmt.Sprintf("(declare-fun %s (%s) %s)", s.nameFunc(t.fn), strings.Join(sorts, " "), t.sort))
	case t.trigger != nil:
		s.Declare(t.trigger)
	}
}

func (s *Script) nameTerm(t *Term, name string) string {
	s.terms[t] = s.symbol(name)
	s.onPop(func() { delete(s.terms, t) })
	return s.terms[t]
}

func (s *Script) nameFunc(f *Func) string {
	s.funcs[f] = s.symbol(f.Name)
	s.onPop(func() { delete(s.funcs, f) })
	return s.funcs[f]
}

// symbol returns a new symbol: the ASCII letters and digits that name starts with, a dot
// and a serial number. No word of SMT-LIB has that form.
func (s *Script) symbol(name string) string {
	stem := name
	if end := strings.IndexFunc(name, func(r rune) bool {
		return r != '_' && (r < '0' || r > '9') && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z')
	}); end >= 0 {
		stem = name[:end]
	}
	if stem == "" || stem[0] <= '9' {
		stem = "v" + stem
	}
	s.taken[stem]++
	return stem + "." + strconv.Itoa(s.taken[stem]-1)
}
