package guess

import (
	"cmp"
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/algebra"
	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	maxColumns     = 32
	maxConstants   = 24
	maxComparisons = 48
	maxTripled     = 6 // with more quantities than this, sums of three are not bounded
)

var zero, one = integer.Of(0), integer.Of(1)

// A table is the states of a loop as rows of integers, and the sums worth bounding.
type table struct {
	*Loop
	columns     []column
	basic       int // the first so many columns are the loop's quantities
	rows        [][]integer.Int
	comparisons []atom // those in the program's text
	constants   []integer.Int
	moduli      []integer.Int
	thresholds  []integer.Int // sorted
	forms       []form        // those of lower levels first
}

// A column is a quantity, or a part of the program that is no sum: x % 2, r * r, a[i].
type column struct {
	expr   syntax.Expr
	key    string
	flag   syntax.Expr // if it is the indicator of this boolean
	varies bool
	deep   bool // beyond linear arithmetic
}

// A sum is Σ coefficient · column, in the order of the columns.
type sum []addend

type addend struct {
	column      int
	coefficient integer.Int
}

func (s sum) at(row []integer.Int) (total integer.Int) {
	for _, a := range s {
		total = total.Add(a.coefficient.Mul(row[a.column]))
	}
	return total
}

func (s sum) equal(t sum) bool {
	return slices.EqualFunc(s, t, func(a, b addend) bool { return a.column == b.column && a.coefficient.Equal(b.coefficient) })
}

// An atom is "sum op k", or "sum mod modulus op k". The one with no sum is false.
type atom struct {
	sum        sum
	op         syntax.Op // Le, Ge, Eq or Ne
	k, modulus integer.Int
}

func (a atom) holds(row []integer.Int) bool {
	value := a.sum.at(row)
	if !a.modulus.IsZero() {
		_, value = value.DivMod(a.modulus)
	}
	return len(a.sum) > 0 && integer.Holds(a.op, value, a.k)
}

func (a atom) equal(b atom) bool {
	return a.op == b.op && a.k.Equal(b.k) && a.modulus.Equal(b.modulus) && a.sum.equal(b.sum)
}

func holdAll(atoms []atom, row []integer.Int) bool {
	return !slices.ContainsFunc(atoms, func(a atom) bool { return !a.holds(row) })
}

// A form is a sum whose bounds and congruence are followed.
type form struct {
	sum
	cost       int
	surcharge  int // on its bounds
	level      Level
	varies     bool
	thresholds []integer.Int // sorted
}

func (l *Loop) tabulate(ctx context.Context) *table {
	t := &table{Loop: l, rows: make([][]integer.Int, len(l.states))}
	for _, e := range l.quantities() {
		t.column(ctx, e)
	}
	t.basic = len(t.columns)
	for _, v := range l.vars {
		if v.Type != syntax.Bool {
			continue
		}
		if at := t.column(ctx, formula.Indicator(formula.Name(v))); at >= 0 {
			t.columns[at].flag = formula.Name(v)
		}
	}
	t.readText(ctx)
	t.listForms()
	return t
}

// column returns the number of e's column, or -1 if it cannot have one.
func (t *table) column(ctx context.Context, e syntax.Expr) int {
	if !t.nameable(e) || formula.Any(e, isApplication) {
		return -1
	}
	e = formula.Copy(e)
	c := column{expr: e, key: formula.Key(e), varies: t.varies(e), deep: formula.Any(e, isDeep)}
	if at := slices.IndexFunc(t.columns, func(d column) bool { return d.key == c.key }); at >= 0 || len(t.columns) == maxColumns {
		return at
	}
	values := t.values(ctx, e, t.states)
	if values == nil {
		return -1
	}
	for i, value := range values {
		t.rows[i] = append(t.rows[i], value)
	}
	t.columns = append(t.columns, c)
	return len(t.columns) - 1
}

func isLiteral(e syntax.Expr) bool {
	rest, _ := formula.Offset(e)
	return rest == nil
}

// isProduct reports whether e multiplies or divides by something that is not a literal.
func isProduct(e syntax.Expr) bool {
	b, ok := e.(*syntax.Binary)
	return ok && (b.Op == syntax.Pow || !isLiteral(b.Y) && (b.Op.IsDivision() || b.Op == syntax.Mul && !isLiteral(b.X)))
}

func isElement(e syntax.Expr) bool {
	_, ok := e.(*syntax.Index)
	return ok
}

func isDeep(e syntax.Expr) bool {
	return isProduct(e) || isElement(e) || isApplication(e) || formula.IsQuantifier(e)
}

func (t *table) isDeep(s sum) bool {
	return slices.ContainsFunc(s, func(a addend) bool { return t.columns[a.column].deep })
}

func (t *table) sumVaries(s sum) bool {
	return slices.ContainsFunc(s, func(a addend) bool { return t.columns[a.column].varies })
}

// readText collects the comparisons, constants and moduli of the procedure, the loop's first.
func (t *table) readText(ctx context.Context) {
	constants := []integer.Int{zero, one}
	visit := func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Number:
			if k := integer.FromBig(n.Value).Abs(); len(constants) < maxConstants && !slices.ContainsFunc(constants, k.Equal) {
				constants = append(constants, k)
			}
		case *syntax.Binary:
			t.readOperator(ctx, n)
		}
		return ctx.Err() == nil
	}
	if pure(t.loop.Guard) {
		syntax.Inspect(syntax.Condition(t.loop.Guard), visit)
	}
	syntax.Inspect(t.loop, visit)
	for _, e := range t.claims {
		syntax.Inspect(e, visit)
	}
	syntax.Inspect(t.procedure, visit)
	if lang := t.program.Language; lang.Bits > 0 {
		_, greatest := lang.Range()
		constants = append(constants, integer.FromBig(greatest))
	}
	for _, k := range constants {
		t.thresholds = append(t.thresholds, k.Sub(one), k, k.Add(one), one.Sub(k), k.Neg(), k.Neg().Sub(one))
	}
	t.constants, t.thresholds = constants, sorted(t.thresholds)
}

func sorted(numbers []integer.Int) []integer.Int {
	slices.SortFunc(numbers, integer.Int.Cmp)
	return slices.CompactFunc(numbers, integer.Int.Equal)
}

func (t *table) readOperator(ctx context.Context, b *syntax.Binary) {
	if rest, m := formula.Offset(b.Y); b.Op.IsDivision() && rest == nil && m.Cmp(one) > 0 && !slices.ContainsFunc(t.moduli, m.Equal) {
		t.moduli = append(t.moduli, m)
	}
	if !b.Op.IsComparison() || syntax.TypeOf(b.X) != syntax.Int || len(t.comparisons) == maxComparisons || !t.nameable(b) {
		return
	}
	addends, k := formula.Linear(formula.Binary(b.X, syntax.Sub, b.Y))
	coefficients := make([]integer.Int, maxColumns)
	for _, a := range addends {
		at := t.column(ctx, a.Term)
		if at < 0 {
			return
		}
		coefficients[at] = coefficients[at].Add(a.Coefficient)
	}
	t.comparisons = appendAtom(t.comparisons, normalAtom(coefficients, b.Op, k.Neg()))
}

func appendAtom(atoms []atom, a atom) []atom {
	if len(a.sum) == 0 || slices.ContainsFunc(atoms, a.equal) {
		return atoms
	}
	return append(atoms, a)
}

// normalAtom returns "Σ coefficients[i]·column[i] op k" with its first coefficient positive.
func normalAtom(coefficients []integer.Int, op syntax.Op, k integer.Int) atom {
	switch op {
	case syntax.Lt:
		op, k = syntax.Le, k.Sub(one)
	case syntax.Gt:
		op, k = syntax.Ge, k.Add(one)
	}
	a := atom{op: op, k: k}
	for i, c := range coefficients {
		if !c.IsZero() {
			a.sum = append(a.sum, addend{i, c})
		}
	}
	if len(a.sum) > 0 && a.sum[0].coefficient.Sign() < 0 {
		for i := range a.sum {
			a.sum[i].coefficient = a.sum[i].coefficient.Neg()
		}
		a.op, a.k = cmp.Or(map[syntax.Op]syntax.Op{syntax.Le: syntax.Ge, syntax.Ge: syntax.Le}[op], op), k.Neg()
	}
	return a
}

// listForms lists what the program compares, each column, and the sums and differences of two
// quantities; and then those of the higher levels.
func (t *table) listForms() {
	add := func(s sum, cost int, level Level, thresholds []integer.Int) {
		if at := slices.IndexFunc(t.forms, func(f form) bool { return f.equal(s) }); at < 0 {
			t.forms = append(t.forms, form{s, cost, t.remoteness(s), level, t.sumVaries(s), thresholds})
		} else if cost == costWritten {
			t.forms[at].thresholds = sorted(slices.Concat(t.forms[at].thresholds, thresholds))
		}
	}
	for _, a := range t.comparisons {
		near := slices.Clone(t.thresholds) // a guard is overshot by one step
		for _, step := range t.thresholds {
			near = append(near, a.k.Add(step))
		}
		add(a.sum, costWritten, Plain, sorted(near))
	}
	for i, f := range t.forms {
		ordered := func(a atom) bool { return a.sum.equal(f.sum) && (a.op == syntax.Le || a.op == syntax.Ge) }
		if t.isDeep(f.sum) && !slices.ContainsFunc(t.comparisons, ordered) {
			t.forms[i].surcharge += costTwo // half of an equation is hard to prove, and seldom of use
		}
	}
	for i := range t.columns {
		cost := costOne
		if len(t.comparisons) > 0 && slices.ContainsFunc(t.comparisons[0].sum, func(a addend) bool { return a.column == i }) {
			cost = costVaried
		}
		add(sum{{i, one}}, cost, Plain, t.thresholds)
	}
	for i := range t.basic {
		for j := i + 1; j < len(t.columns); j++ {
			if t.columns[j].flag == nil {
				add(sum{{i, one}, {j, one.Neg()}}, costTwo, Plain, t.thresholds)
			}
			if j < t.basic {
				add(sum{{i, one}, {j, one}}, costTwo+2, Plain, t.thresholds)
			}
		}
	}
	for _, s := range t.quotientSums() {
		add(s, costTwo, Split, t.thresholds)
	}
	if t.basic <= maxTripled {
		for _, s := range wideSums(t.basic) {
			add(s, costTwo+1+len(s), Wide, t.thresholds)
		}
	}
}

// quotientSums returns m·x - y for each modulus m of the program. Its bounds say that x is about y / m.
func (t *table) quotientSums() (sums []sum) {
	const maxModuli = 3
	for _, m := range t.moduli[:min(len(t.moduli), maxModuli)] {
		for i := range t.basic {
			for j := i + 1; j < t.basic && t.columns[i].varies; j++ {
				sums = append(sums, sum{{i, m}, {j, one.Neg()}}, sum{{i, one}, {j, m.Neg()}})
			}
		}
	}
	return sums
}

// wideSums returns the sums of two of the first n columns with a factor 2, and those of three.
func wideSums(n int) (sums []sum) {
	two := integer.Of(2)
	for i := range n {
		for j := i + 1; j < n; j++ {
			for _, sign := range []integer.Int{one.Neg(), one} {
				sums = append(sums, sum{{i, one}, {j, two.Mul(sign)}}, sum{{i, two}, {j, sign}})
				for k := j + 1; k < n; k++ {
					sums = append(sums, sum{{i, one}, {j, sign}, {k, one}}, sum{{i, one}, {j, sign}, {k, one.Neg()}})
				}
			}
		}
	}
	return sums
}

// formValues returns the value in a row of each form of a level.
func (t *table) formValues(row []integer.Int, level Level) []integer.Int {
	values := make([]integer.Int, 0, len(t.forms))
	for _, f := range t.forms {
		if f.level <= level {
			values = append(values, f.at(row))
		}
	}
	return values
}

// equationAtom returns an equation of the hull of the quantities.
func equationAtom(e algebra.Equation) atom { return normalAtom(e.Coefficients, syntax.Eq, e.Constant) }
