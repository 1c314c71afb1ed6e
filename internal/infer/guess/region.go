package guess

import (
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/algebra"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// A region is the states on one side of a split, as the strongest linear facts about them.
type region struct {
	guard   []atom
	varies  bool // the loop may change whether the guard holds
	hull    algebra.Hull
	extents []extent // one for each form; nil if there is no state
	entries int      // how many visits of the loop have got here
}

// cost is what the guard adds to a fact. One that the loop cannot change takes a fact for each of
// its sides, where one about the counter often does for both.
func (r *region) cost() int {
	if len(r.guard) > 0 && !r.varies {
		return costCase*len(r.guard) + 2
	}
	return costCase * len(r.guard)
}

// An extent is the values that a form has had.
type extent struct {
	up, down limit // down is that of the negated form
	first    integer.Int
	stride   integer.Int // divides the difference of any two
}

// A limit is the greatest value so far. It is a likely bound if runs have it as they enter
// the region, since the form then only falls. Otherwise the bound is the next threshold.
type limit struct {
	value  integer.Int
	starts int // how many visits had it on entering
	raises int // by states from the solver
}

// maxRaises is how often the solver may push a limit before it is left to the thresholds.
const maxRaises = 3

func (p *Pool) observe(guard []atom) *region {
	r := &region{guard: guard, varies: slices.ContainsFunc(guard, func(a atom) bool { return p.sumVaries(a.sum) })}
	visit := 0
	for i, row := range p.rows {
		if !holdAll(guard, row) {
			continue
		}
		entering := p.states[i].visit != visit
		if visit = p.states[i].visit; entering {
			r.entries++
		}
		r.hull.Add(row[:p.basic])
		r.extend(p.observed(i), nil, func(l *limit, raised bool) {
			if raised {
				l.starts = 0
			}
			if entering {
				l.starts++
			}
		})
	}
	return r
}

// observed returns the values of the forms in a state of the runs.
func (p *Pool) observed(state int) []integer.Int {
	for len(p.values) <= state {
		p.values = append(p.values, p.formValues(p.rows[len(p.values)], p.level))
	}
	return p.values[state]
}

func (p *Pool) widen(r *region, row Row, values []integer.Int, entry bool) {
	r.hull.Add(row.Values[:p.basic])
	first := r.extents == nil
	r.extend(values, func(form int) bool { return row.Rough && p.isDeep(p.forms[form].sum) }, func(l *limit, raised bool) {
		if !raised {
			return
		}
		l.starts = 0
		if l.raises++; first || l.raises <= maxRaises && (entry || p.level == Wide) {
			l.starts = enoughStarts
		}
	})
}

// extend takes in the values of the forms, and calls reached for each limit that one reaches.
func (r *region) extend(values []integer.Int, skip func(form int) bool, reached func(l *limit, raised bool)) {
	first := r.extents == nil
	if first {
		r.extents = make([]extent, len(values))
	}
	raise := func(l *limit, value integer.Int) {
		if order := value.Cmp(l.value); first || order >= 0 {
			l.value = value
			reached(l, first || order > 0)
		}
	}
	for i, value := range values {
		e := &r.extents[i]
		if first {
			e.first = value
		} else if skip != nil && skip(i) {
			continue
		}
		raise(&e.up, value)
		raise(&e.down, value.Neg())
		if !e.stride.Equal(one) {
			e.stride = algebra.GCD(e.stride, value.Sub(e.first))
		}
	}
}

// cuts offers each fact of a region that is false of a row. Values are those of the forms.
//
// A fact about what the loop leaves alone is of no use: all that is known of that survives.
func (p *Pool) cuts(r *region, row, values []integer.Int, offer func(a atom, cost int)) {
	if r.extents == nil {
		if r.varies || len(r.guard) == 0 {
			offer(atom{}, costOne)
		}
		return
	}
	for _, e := range r.hull.Equations {
		if a := equationAtom(e); (r.varies || p.sumVaries(a.sum)) && !e.Excess(row).IsZero() {
			offer(a, p.equationCost(a))
		}
	}
	for i, value := range values {
		f, e := &p.forms[i], &r.extents[i]
		if !r.varies && !f.varies {
			continue
		}
		if f.cost == costWritten && e.stride.IsZero() && !value.Equal(e.first) {
			offer(atom{sum: f.sum, op: syntax.Eq, k: e.first}, costWritten)
		}
		r.bounds(f, e, value, offer)
		if e.stride.Cmp(one) > 0 && f.sum[len(f.sum)-1].column < p.basic {
			p.congruences(f, e, value, offer)
		}
	}
}

// bounds offers a bound on a form that excludes a value.
func (r *region) bounds(f *form, e *extent, value integer.Int, offer func(atom, int)) {
	if k, cost, ok := r.bound(f, e.up, value, 1); ok {
		offer(atom{sum: f.sum, op: syntax.Le, k: k}, cost+f.surcharge)
	}
	if k, cost, ok := r.bound(f, e.down, value.Neg(), -1); ok {
		offer(atom{sum: f.sum, op: syntax.Ge, k: k.Neg()}, cost+f.surcharge)
	}
}

func (t *table) equationCost(a atom) int {
	return costEquation + min(len(a.sum)/2, 2) + t.oddness(a) + t.remoteness(a.sum)
}

// enoughStarts is how many visits must start at a limit for it to be more than chance.
const enoughStarts = 3

// bound returns a bound on sign · form that excludes a value.
func (r *region) bound(f *form, l limit, value integer.Int, sign int64) (k integer.Int, cost int, ok bool) {
	if value.Cmp(l.value) <= 0 {
		return k, 0, false
	}
	at, exact := slices.BinarySearchFunc(f.thresholds, l.value.Mul(integer.Of(sign)), integer.Int.Cmp)
	if sign < 0 && !exact {
		at--
	}
	started := l.starts >= max(1, min(enoughStarts, r.entries))
	small := l.value.Abs().Cmp(one) <= 0
	switch {
	case exact && (small || f.cost == costWritten):
		return l.value, f.cost, true
	case exact:
		return l.value, f.cost + 2, true
	case started && len(f.sum) == 1:
		return l.value, f.cost + 3, true
	case at >= 0 && at < len(f.thresholds):
		if k = f.thresholds[at].Mul(integer.Of(sign)); k.Cmp(value) < 0 && f.cost == costWritten {
			return k, f.cost + costOne, true
		} else if k.Cmp(value) < 0 {
			return k, f.cost + costLoose, true
		}
	}
	return l.value, f.cost + costLoose, started
}

// congruences offers the congruence of a form, and those that it implies for the program's moduli.
func (p *Pool) congruences(f *form, e *extent, value integer.Int, offer func(atom, int)) {
	try := func(modulus integer.Int, cost int) {
		_, want := e.first.DivMod(modulus)
		if _, got := value.DivMod(modulus); !got.Equal(want) {
			offer(atom{sum: f.sum, op: syntax.Eq, k: want, modulus: modulus}, cost)
		}
	}
	for _, m := range p.moduli {
		if _, rest := e.stride.DivMod(m); rest.IsZero() {
			try(m, max(f.cost, costOne))
		}
	}
	if p.explained(e.stride) {
		try(e.stride, max(f.cost, costOne)+costOne)
	} else {
		try(e.stride, f.cost+costOdd)
	}
}

// explained reports whether n is small, or about a constant of the program.
func (t *table) explained(n integer.Int) bool {
	_, found := slices.BinarySearchFunc(t.thresholds, n, integer.Int.Cmp)
	return found || n.BitLen() <= 3
}

// oddness is the cost of an equation's coefficients. A few points fit one with large ones.
func (t *table) oddness(a atom) int {
	if slices.ContainsFunc(a.sum, func(s addend) bool { return !t.explained(s.coefficient) }) {
		return costLoose
	}
	return 0
}

// remoteness is the cost of speaking of initial values.
func (t *table) remoteness(s sum) int {
	if slices.ContainsFunc(s, func(a addend) bool { return isOld(t.columns[a.column].expr) }) {
		return 2
	}
	return 0
}

func isOld(e syntax.Expr) bool {
	_, ok := e.(*syntax.Old)
	return ok
}
