package interp

import (
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// A conjunct is one part of an annotation, compiled.
type conjunct struct {
	expr syntax.Expr
	code code
	cost int64
	aid  bool
}

func (c *compiler) conjuncts(exprs ...syntax.Expr) []conjunct {
	var parts []conjunct
	for _, e := range syntax.Conjuncts(exprs...) {
		code, cost := c.annotation(e)
		parts = append(parts, conjunct{expr: e, code: code, cost: cost})
	}
	return parts
}

func asAids(parts []conjunct, aid bool) []conjunct {
	for i := range parts {
		parts[i].aid = aid
	}
	return parts
}

// A note is what a run remembers of a site or, with no claim, of an annotation.
type note struct {
	broken bool
	wasted int64 // steps spent on evaluations that were unknown
}

// maxWasted is the waste after which a run stops evaluating an annotation.
const maxWasted = 1_000_000

func (r *run) note(site syntax.Site, n note) {
	if r.notes == nil {
		r.notes = map[syntax.Site]note{}
	}
	r.notes[site] = n
}

// judge evaluates a conjunct, and records it if it is unknown.
func (r *run) judge(c *conjunct) Value {
	if r.notes != nil && r.notes[syntax.Site{At: c.expr}].wasted > maxWasted {
		return Value{}
	}
	before := r.used()
	v := r.evaluate(c.code, c.cost, r.share())
	if !v.Known() {
		r.unevaluated(Unevaluated{c.expr, r.why, c.aid}, r.used()-before)
	}
	return v
}

func (r *run) unevaluated(u Unevaluated, steps int64) {
	wasted := r.notes[syntax.Site{At: u.At}].wasted
	if wasted == 0 {
		r.result.Unevaluated = append(r.result.Unevaluated, u)
	}
	if u.Reason == ReasonWork || u.Reason == ReasonDepth {
		steps += maxWasted
	}
	r.note(syntax.Site{At: u.At}, note{wasted: wasted + steps + 1})
}

func (r *run) isBroken(claim syntax.Claim, at syntax.Node) bool {
	return r.notes != nil && r.notes[syntax.Site{Claim: claim, At: at}].broken
}

// breakAid records a false proof aid. The run goes on.
func (r *run) breakAid(f *Failure) {
	r.note(f.Site, note{broken: true})
	r.result.FalseAids = append(r.result.FalseAids, f)
	if f.Site == r.options.Until {
		r.fail(f)
	}
	r.spend(int64(len(f.Stack) + 8*len(f.State)))
}

// assume ends the run if a condition is false, and casts doubt on it if one is unknown.
func (r *run) assume(conditions []conjunct, ending Ending, reason string) {
	for i := range conditions {
		switch v := r.judge(&conditions[i]); {
		case v.IsFalse():
			r.end(ending, conditions[i].expr, reason)
		case !v.Known():
			r.result.Doubtful = true
		}
	}
}

// claims are the conjuncts of an annotation that must hold.
type claims struct {
	claim syntax.Claim
	aid   bool
	parts []conjunct
}

func (c *compiler) claims(claim syntax.Claim, exprs ...syntax.Expr) claims {
	return claims{claim, claim.IsProofAid(), asAids(c.conjuncts(exprs...), claim.IsProofAid())}
}

func (c *claims) test(r *run, iteration int64) {
	if c.aid && r.options.SkipAids {
		return
	}
	for i := range c.parts {
		part := &c.parts[i]
		if r.isBroken(c.claim, part.expr) || !r.judge(part).IsFalse() {
			continue
		}
		f := r.failure(c.claim, part.expr)
		if f.Iteration = iteration; !c.aid {
			r.fail(f)
		}
		r.breakAid(f)
	}
}

// loopHead compiles what happens each time a loop is about to test its guard.
func (c *compiler) loopHead(s *syntax.While) func(r *run, iteration int64) {
	entry := c.claims(syntax.ClaimInvariantEntry, s.Invariant()...)
	preserved := entry
	preserved.claim = syntax.ClaimInvariantPreserved
	now := c.compileMeasure(s.Decreases)
	earlier := c.temporaries(len(s.Decreases))
	return func(r *run, iteration int64) {
		if hook := r.options.AtLoopHead; hook != nil {
			r.head = LoopHead{s, r.procedure.source, iteration, len(r.calls), r.call, r.result.Doubtful, r}
			hook(&r.head)
		}
		if iteration == 0 {
			entry.test(r, iteration)
		} else {
			preserved.test(r, iteration)
		}
		if now == nil || r.options.SkipAids {
			return
		}
		before, after := r.cells[earlier:earlier+len(s.Decreases)], now.take(r)
		if iteration > 0 {
			if f := r.descent(s, before, after); f != nil {
				f.Iteration = iteration
				r.breakAid(f)
			}
		}
		copy(before, after)
	}
}

// A measure is a decreases clause, with cells to hold its value.
type measure struct {
	parts []conjunct
	first int
}

func (c *compiler) compileMeasure(exprs []syntax.Expr) *measure {
	if len(exprs) == 0 {
		return nil
	}
	return &measure{asAids(c.conjuncts(exprs...), true), c.temporaries(len(exprs))}
}

func (m *measure) in(cells []Value) []Value { return cells[m.first : m.first+len(m.parts)] }

// take evaluates the measure in the current frame.
func (m *measure) take(r *run) []Value {
	values := m.in(r.cells)
	for i := range m.parts {
		values[i] = r.judge(&m.parts[i])
	}
	return values
}

// descent returns a failure if a measure surely did not get smaller, for the first time
// at this place. It gets smaller if the first component that changes does, from a value
// that is not negative.
func (r *run) descent(at syntax.Node, before, after []Value) *Failure {
	i := 0
	for ; i < min(len(before), len(after)); i++ {
		if !before[i].Known() || !after[i].Known() {
			return nil
		}
		order := after[i].n.Cmp(before[i].n)
		if order < 0 && before[i].n.Sign() >= 0 {
			return nil
		}
		if order != 0 {
			break
		}
	}
	if len(before) != len(after) && i == min(len(before), len(after)) {
		r.unevaluated(Unevaluated{at, ReasonMeasures, true}, 0)
		return nil
	}
	if r.isBroken(syntax.ClaimDecreases, at) {
		return nil
	}
	n := min(len(before), len(after))
	return r.failure(syntax.ClaimDecreases, at, slices.Concat(before[:n], after[:n])...)
}
