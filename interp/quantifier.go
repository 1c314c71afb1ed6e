package interp

import (
	"slices"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// A search decides a quantifier by looking for a decisive instance: one that makes the
// body of a forall false, or that of an exists true. An instance is only ever accepted by
// evaluating the body itself; intervals serve to rule instances out.
type search struct {
	decisive bool
	own      int   // the quantifier's variables come first in a box, before those of inner ones
	slots    []int // the cell of each
	body     code
	cost     int64
	sketch   *sketch
	marks    [maxVariables][]*sketch // see sketch.landmarks
	flat     variables
}

// An outcome is what a search of some box came to. Of two parts, the greater counts.
type outcome uint8

const (
	noInstance outcome = iota
	unsure
	instance
)

const (
	enumerable  = 32  // a range narrower than this is evaluated point by point
	sweepable   = 100 // and so is a box with no more points than this
	solveWeight = 16  // toward maxDepth, for each level of a search
)

func (c *compiler) quantifier(op syntax.Op, bound []*syntax.Name, body syntax.Expr, outer *scope) code {
	if len(bound) > maxVariables {
		bound, body = bound[:maxVariables], &syntax.Quantifier{Op: op, Bound: bound[maxVariables:], Body: body}
	}
	s := &search{decisive: op == syntax.Exists, own: len(bound)}
	k := &sketcher{compiler: c, search: s}
	inner, _ := k.bind(bound, outer)
	for i, name := range bound {
		if _, ok := c.bound[name.Var]; !ok {
			c.bound[name.Var] = s.slots[i]
		}
	}
	before := c.nodes
	s.body = c.term(body, inner)
	s.cost = 2 + (c.nodes-before)/2

	c.sketching++
	s.sketch = k.draw(body, inner)
	c.sketching--
	c.nodes = before
	for i := range s.own {
		var flat bool
		if s.marks[i], flat = s.sketch.landmarks(i); flat {
			s.flat |= 1 << i
		}
	}
	weight := 8 * k.drawn // narrowing keeps boxes on the stack
	return func(r *run) Value {
		r.depth += weight
		found := s.solve(r, box{everything, everything, everything, everything, everything, everything})
		r.depth -= weight
		if r.witnessed = found == instance; found == unsure {
			return Value{}
		}
		return Bool(r.witnessed == s.decisive)
	}
}

// solve searches a box. If it finds an instance, it leaves it in the variables' cells.
func (s *search) solve(r *run, b box) outcome {
	if r.depth > maxDepth {
		r.giveUp(ReasonDepth)
	}
	if !r.afford(4) {
		return unsure
	}
	r.depth += solveWeight
	defer func() { r.depth -= solveWeight }()
	if !s.tighten(r, s.decisive, &b) {
		return noInstance
	}
	switch v := s.narrowest(&b); {
	case v < 0:
		return s.test(r, &b)
	case !b[v].finite():
		return s.unbounded(r, &b)
	case s.own > 1 && s.fewPoints(&b):
		return s.sweep(r, &b, 0)
	case b[v].span().less(end{n: integer.Of(enumerable)}):
		return s.enumerate(r, &b, v)
	default:
		return s.bisect(r, b, v)
	}
}

// tighten narrows until bounds have passed from each variable to the next, as they must
// in 0 <= p < q < n.
func (s *search) tighten(r *run, want bool, b *box) bool {
	for range s.own {
		before := *b
		if !s.narrow(r, s.sketch, want, b) {
			return false
		}
		if *b == before {
			break
		}
	}
	return true
}

// narrowest returns the variable with the fewest values but one, or -1 if all are fixed.
func (s *search) narrowest(b *box) int {
	best := -1
	for v := range s.own {
		if !b[v].single() && (best < 0 || b[v].span().less(b[best].span())) {
			best = v
		}
	}
	return best
}

// test evaluates the body at the one point of b.
func (s *search) test(r *run, b *box) outcome {
	for v := range s.own {
		r.cells[s.slots[v]] = number(b[v].lo.n)
	}
	if !r.afford(s.cost) {
		return unsure
	}
	switch value := s.body(r); {
	case !value.Known():
		return unsure
	case value.IsTrue() == s.decisive:
		return instance
	}
	return noInstance
}

// fix searches the slice of b where v is n. It changes b[v].
func (s *search) fix(r *run, b *box, v int, n integer.Int) outcome {
	b[v] = point(n)
	if s.own == 1 || s.narrowest(b) < 0 {
		return s.test(r, b)
	}
	return s.solve(r, *b)
}

func (s *search) enumerate(r *run, b *box, v int) (found outcome) {
	for n, last := b[v].lo.n, b[v].hi.n; n.Cmp(last) <= 0 && found != instance; n = n.Add(one) {
		found = max(found, s.fix(r, b, v, n))
	}
	return found
}

// fewPoints reports whether b is too small for more narrowing to pay.
func (s *search) fewPoints(b *box) bool {
	points := int64(1)
	for v := range s.own {
		if !b[v].span().less(end{n: integer.Of(sweepable)}) {
			return false
		}
		span, _ := b[v].span().n.Int64()
		points *= span + 1
	}
	return points <= sweepable
}

// sweep evaluates every point of b, whose variables before v are fixed.
func (s *search) sweep(r *run, b *box, v int) (found outcome) {
	if v == s.own {
		return s.test(r, b)
	}
	whole := b[v]
	for n := whole.lo.n; n.Cmp(whole.hi.n) <= 0 && found != instance; n = n.Add(one) {
		b[v] = point(n)
		found = max(found, s.sweep(r, b, v+1))
	}
	b[v] = whole
	return found
}

// among searches the slices of b where v is one of the points.
func (s *search) among(r *run, b box, v int, points []integer.Int) (found outcome) {
	within := b[v]
	for _, n := range points {
		if found != instance && within.has(n) {
			found = max(found, s.fix(r, &b, v, n))
		}
	}
	return found
}

func (s *search) bisect(r *run, b box, v int) outcome {
	whole := b[v]
	middle, _ := whole.lo.n.Add(whole.hi.n).DivMod(integer.Of(2))
	b[v].hi = end{n: middle}
	found := s.solve(r, b)
	if found == instance {
		return found
	}
	b[v] = interval{end{n: middle.Add(one)}, whole.hi}
	return max(found, s.solve(r, b))
}

// unbounded searches a box in which every variable is fixed or has infinitely many values.
func (s *search) unbounded(r *run, b *box) outcome {
	var open []int
	for v := range s.own {
		if !b[v].single() {
			open = append(open, v)
		}
	}
	for _, v := range open {
		if !s.flat.has(v) {
			continue
		}
		if points, complete := s.criticalPoints(r, b, v); complete {
			return s.among(r, *b, v, points)
		}
	}
	for _, v := range open {
		if s.cutTail(r, b, v, 1) == instance || s.cutTail(r, b, v, -1) == instance {
			return instance
		}
		if b[v].empty() {
			return noInstance
		}
		if b[v].finite() {
			return s.solve(r, *b)
		}
	}
	if s.among(r, *b, open[0], s.guesses(r, b, open[0], len(open))) == instance {
		return instance
	}
	r.unknown(ReasonQuantifier)
	return unsure
}

// criticalPoints returns the landmarks of v and their neighbours, in order. If v is flat
// and they are complete, every other value of v behaves as one of them does.
func (s *search) criticalPoints(r *run, b *box, v int) (points []integer.Int, complete bool) {
	complete = true
	add := func(n integer.Int) { points = append(points, n.Sub(one), n, n.Add(one)) }
	add(integer.Int{})
	for _, mark := range s.marks[v] {
		switch value := s.leaf(r, mark, b); {
		case !value.Known() || !r.afford(8+8*bulk(value)):
			complete = false
		case value.kind == intKind:
			add(value.n)
		case value.kind == arrayKind:
			for i := range value.Len() {
				add(integer.Of(int64(i)))
			}
		default:
			for key := range value.t.entries() {
				add(key)
			}
		}
	}
	slices.SortFunc(points, integer.Int.Cmp)
	return slices.CompactFunc(points, integer.Int.Equal), complete
}

// horizons are 2^4, 2^8, 2^16 and so on.
var horizons = func() []integer.Int {
	powers := []integer.Int{integer.Of(16)}
	for last := powers[0]; last.BitLen() < maxEndBits/4; powers = append(powers, last) {
		last = last.Mul(last)
	}
	return powers
}()

// cutTail tries to make b[v] finite in the direction 1 or -1, by finding a horizon beyond
// which there is no instance, as for k * k <= n. That may leave b[v] empty. If instead
// everything beyond a horizon is an instance, it reports one.
func (s *search) cutTail(r *run, b *box, v, direction int) outcome {
	if b[v].empty() || direction > 0 && b[v].hi.infinite == 0 || direction < 0 && b[v].lo.infinite == 0 {
		return unsure
	}
	for _, horizon := range horizons {
		beyond, before := interval{end{n: horizon}, plusInfinity}, interval{minusInfinity, end{n: horizon.Sub(one)}}
		if direction < 0 {
			beyond, before = beyond.negated(), before.negated()
		}
		tail := *b
		tail[v] = b[v].meet(beyond)
		if probe := tail; !s.tighten(r, s.decisive, &probe) {
			b[v] = b[v].meet(before)
			return noInstance
		}
		if probe := tail; !s.tighten(r, !s.decisive, &probe) {
			for w := range s.own {
				tail[w] = point(tail[w].nearestZero())
			}
			return s.test(r, &tail)
		}
	}
	return unsure
}

func (x interval) nearestZero() integer.Int { return lesser(greater(end{}, x.lo), x.hi).n }

// guesses returns likely instances: fewer, the more variables have to be guessed.
func (s *search) guesses(r *run, b *box, v, open int) []integer.Int {
	reach := [...]int64{1: 40, 2: 12, 3: 4, 4: 2, 5: 1, 6: 1}[open]
	centre := b[v].nearestZero()
	points := []integer.Int{centre}
	for d := range reach {
		points = append(points, centre.Add(integer.Of(d+1)), centre.Sub(integer.Of(d+1)))
	}
	if open > 2 {
		return points
	}
	likely, _ := s.criticalPoints(r, b, v)
	for _, cell := range r.cells[:min(len(r.cells), 24)] {
		if cell.kind == intKind {
			likely = append(likely, cell.n, cell.n.Add(one), cell.n.Sub(one))
		}
	}
	for _, n := range likely {
		if len(points) < 200 && !slices.ContainsFunc(points, n.Equal) {
			points = append(points, n)
		}
	}
	return points
}
