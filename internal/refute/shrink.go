package refute

import (
	"cmp"
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// A shrinker makes a finding simpler, one edit at a time, while it fails at the same site.
type shrinker struct {
	*Searcher
	repairer repairer
	inputs   []*syntax.Var
	best     *Finding
	values   []interp.Value // of best: the inputs, then the choices
	size     size
	work     int64 // left
}

func (s *Searcher) shrink(ctx context.Context, f *Finding) *Finding {
	if f == nil || f.shrunk {
		return f
	}
	procedure := cmp.Or(f.Procedure, s.program.Main)
	k := &shrinker{
		Searcher: s, repairer: newRepairer(s.program, s.machine, procedure, 0), inputs: procedure.Inputs,
		work: min(8_000_000+60*f.steps, 2*TrySteps),
	}
	k.adopt(f)
	k.try(ctx, k.values, -1) // an aid's run may have gone on, and made choices that it does not need
	for before := (*Finding)(nil); before != k.best && k.alive(ctx); {
		before = k.best
		k.dropChoices(ctx)
		k.dropElements(ctx)
		k.lowerTogether(ctx)
		k.lowerEach(ctx)
		if before == k.best {
			k.lowerPairs(ctx)
		}
	}
	k.best.shrunk = ctx.Err() == nil
	return k.best
}

func (k *shrinker) alive(ctx context.Context) bool { return k.work > 0 && ctx.Err() == nil }

func (k *shrinker) flatten(c Case) []interp.Value {
	var values []interp.Value
	for _, v := range k.inputs {
		values = append(values, c.Input[v.Name])
	}
	return append(values, c.Choices...)
}

func (k *shrinker) adopt(f *Finding) {
	k.best, k.values = f, k.flatten(f.Case)
	k.size = sizeOfValues(k.values)
}

// A size orders cases: fewer integers first, then a smaller sum, then from left to right.
type size struct {
	ranks []integer.Int
	sum   integer.Int
}

func sizeOfValues(values []interp.Value) (s size) {
	for _, v := range values {
		for _, n := range integersOf(v) {
			rank := n.Abs().Add(n.Abs()) // 0, 1, -1, 2, -2 and so on
			if n.Sign() > 0 {
				rank = rank.Sub(integer.Of(1))
			}
			s.ranks, s.sum = append(s.ranks, rank), s.sum.Add(rank)
		}
	}
	return s
}

func (s size) less(t size) bool {
	return cmp.Or(len(s.ranks)-len(t.ranks), s.sum.Cmp(t.sum), slices.CompareFunc(s.ranks, t.ranks, integer.Int.Cmp)) < 0
}

// integersOf takes a value apart. A map gives its default, then its keys and values.
func integersOf(v interp.Value) []integer.Int {
	var parts []integer.Int
	switch v.Type() {
	case syntax.Array:
		for _, e := range v.Elements() {
			parts = append(parts, integerOf(e))
		}
	case syntax.Map:
		otherwise, entries := v.Entries()
		parts = append(parts, integerOf(otherwise))
		for _, e := range entries {
			parts = append(parts, integerOf(e.Key), integerOf(e.Value))
		}
	default:
		parts = append(parts, integerOf(v))
	}
	return parts
}

// assemble is the inverse of integersOf.
func assemble(t syntax.Type, parts []integer.Int) interp.Value {
	values := make([]interp.Value, len(parts))
	for i, n := range parts {
		values[i] = valueOf(n)
	}
	switch t {
	case syntax.Bool:
		return interp.Bool(!parts[0].IsZero())
	case syntax.Array:
		return interp.Array(values...)
	case syntax.Map:
		var entries []interp.Entry
		for pair := range slices.Chunk(values[1:], 2) {
			entries = append(entries, interp.Entry{Key: pair[0], Value: pair[1]})
		}
		return interp.Map(values[0], entries...)
	}
	return values[0]
}

// try runs a candidate, and keeps it if it is simpler and fails alike. If it misses the
// precondition and edited is the position of an input, the other inputs are repaired.
func (k *shrinker) try(ctx context.Context, values []interp.Value, edited int) bool {
	if !k.alive(ctx) {
		return false
	}
	c := Case{Procedure: k.best.Procedure, Input: interp.Store{}, Choices: values[len(k.inputs):]}
	state := interp.State{}
	for i, v := range k.inputs {
		state[v] = values[i]
	}
	if edited >= 0 && edited < len(k.inputs) {
		k.repairer.work = 0
		k.repairer.repair(ctx, state, k.repairer.binding, k.inputs[edited])
		k.work -= k.repairer.work
	}
	for _, v := range k.inputs {
		c.Input[v.Name] = state[v]
	}
	o := k.best.options(c)
	o.MaxSteps = min(o.MaxSteps, 4*k.best.steps+100_000)
	k.work -= runOverhead + 10*int64(len(k.size.ranks))
	result, err := k.machine.Run(ctx, o)
	if err != nil { // after an edit, a choice may no longer suit its place
		return false
	}
	k.work -= result.Steps
	if f := result.Failure; f == nil || f.Doubtful || f.Site != k.best.Failure.Site {
		return false
	}
	found := k.finding(o, result, result.Failure)
	if !sizeOfValues(k.flatten(found.Case)).less(k.size) {
		return false
	}
	k.adopt(found)
	return true
}

func (k *shrinker) dropChoices(ctx context.Context) {
	for n := len(k.best.Choices); n > 0; n = nextChunk(n) {
		for from := len(k.inputs); from+n <= len(k.values) && k.alive(ctx); {
			if !k.try(ctx, slices.Delete(slices.Clone(k.values), from, from+n), -1) {
				from += chunkStride(n)
			}
		}
	}
}

// nextChunk halves a length, but skips none of the short ones: an iteration may make any
// small number of choices.
func nextChunk(n int) int {
	if n > 4 {
		return max(n/2, 4)
	}
	return n - 1
}

func chunkStride(n int) int {
	if n > 4 {
		return n
	}
	return 1
}

func (k *shrinker) dropElements(ctx context.Context) {
	length := func(i int) int {
		if i >= len(k.values) {
			return 0
		}
		_, entries := k.values[i].Entries()
		return k.values[i].Len() + len(entries)
	}
	for i := 0; i < len(k.values); i++ {
		for n := length(i); n > 0; n = nextChunk(n) {
			for from := 0; from+n <= length(i) && k.alive(ctx); {
				if !k.drop(ctx, i, from, n) {
					from += chunkStride(n)
				}
			}
		}
	}
}

// drop removes n elements from one value: alone, or from its fellows of the same length
// too, and with or without moving down the integers that may be indices beyond them.
func (k *shrinker) drop(ctx context.Context, i, from, n int) bool {
	for _, how := range [...]struct{ fellows, indices bool }{{false, false}, {false, true}, {true, false}, {true, true}} {
		values, edits := slices.Clone(k.values), 0
		for j, v := range values {
			index, isSmall := v.Int64()
			switch {
			case j == i, how.fellows && v.Type() == syntax.Array && v.Len() == k.values[i].Len() && v.Len() > 0:
				values[j] = without(v, from, n, how.indices)
			case how.indices && isSmall && j < len(k.inputs) && index >= int64(from+n):
				values[j] = interp.Int(index - int64(n))
			default:
				continue
			}
			edits++
		}
		if (edits > 1 || !how.fellows) && k.try(ctx, values, i) {
			return true
		}
	}
	return false
}

func without(v interp.Value, from, n int, closeUp bool) interp.Value {
	if v.Type() == syntax.Array {
		return interp.Array(slices.Delete(v.Elements(), from, from+n)...)
	}
	otherwise, entries := v.Entries()
	entries = slices.Delete(entries, from, from+n)
	for i := from; closeUp && i < len(entries); i++ {
		entries[i].Key = valueOf(integerOf(entries[i].Key).Sub(integer.Of(int64(n))))
	}
	return interp.Map(otherwise, entries...)
}

// An atom is one integer of a case.
type atom struct {
	value, part int
	n           integer.Int
}

func (k *shrinker) atoms() (atoms []atom) {
	for i, v := range k.values {
		for j, n := range integersOf(v) {
			if !n.IsZero() {
				atoms = append(atoms, atom{i, j, n})
			}
		}
	}
	k.work -= 4 * int64(len(k.size.ranks))
	return atoms
}

// edit tries base with the given atoms changed.
func (k *shrinker) edit(ctx context.Context, base []interp.Value, atoms []atom, change func(integer.Int) integer.Int) bool {
	values := slices.Clone(base)
	for len(atoms) > 0 {
		i, parts := atoms[0].value, integersOf(base[atoms[0].value])
		for ; len(atoms) > 0 && atoms[0].value == i; atoms = atoms[1:] {
			parts[atoms[0].part] = change(atoms[0].n)
		}
		if values[i] = assemble(base[i].Type(), parts); len(atoms) == 0 {
			return k.try(ctx, values, i)
		}
	}
	return false
}

// scanned is how many of the simplest integers are tried in order before bisecting, since
// failure need not be monotone.
const scanned = 48

// lower gives atoms that are equal the simplest value that still fails.
func (k *shrinker) lower(ctx context.Context, atoms []atom) {
	base, n := k.values, atoms[0].n
	set := func(to integer.Int) bool {
		return k.edit(ctx, base, atoms, func(integer.Int) integer.Int { return to })
	}
	for rank := int64(0); rank < scanned && k.alive(ctx); rank++ {
		if simpler := zigzag(rank); simpler.Equal(n) || set(simpler) {
			return
		}
	}
	if n.Sign() < 0 && set(n.Neg()) {
		return
	}
	k.approach(ctx, base, atoms)
}

// approach moves atoms toward zero by one distance, as far as bisection finds.
func (k *shrinker) approach(ctx context.Context, base []interp.Value, atoms []atom) {
	works, fails := integer.Int{}, atoms[0].n.Abs()
	for _, a := range atoms {
		fails = fails.Min(a.n.Abs())
	}
	move := func(d integer.Int) bool {
		return k.edit(ctx, base, atoms, func(n integer.Int) integer.Int { return n.Sub(d.Mul(integer.Of(int64(n.Sign())))) })
	}
	if move(fails) {
		return
	}
	for k.alive(ctx) {
		middle, _ := works.Add(fails).QuoRem(integer.Of(2))
		switch {
		case middle.Equal(works):
			return
		case move(middle):
			works = middle
		default:
			fails = middle
		}
	}
}

func (k *shrinker) lowerEach(ctx context.Context) {
	for atoms, i := k.atoms(), 0; i < len(atoms) && k.alive(ctx); i++ {
		before, count := k.best, len(atoms)
		if k.lower(ctx, atoms[i:i+1]); before != k.best {
			atoms = k.atoms()
			i = max(i-max(count-len(atoms), 0), -1)
		}
	}
}

// lowerTogether halves all integers at once, and lowers those that are equal together.
func (k *shrinker) lowerTogether(ctx context.Context) {
	halve := func(n integer.Int) integer.Int {
		half, _ := n.QuoRem(integer.Of(2))
		return half
	}
	for halved := true; halved; {
		halved = k.edit(ctx, k.values, k.atoms(), halve)
	}
	done := map[string]bool{}
	for _, a := range k.atoms() {
		if done[a.n.String()] || !k.alive(ctx) {
			continue
		}
		done[a.n.String()] = true
		if equal := slices.DeleteFunc(k.atoms(), func(b atom) bool { return !b.n.Equal(a.n) }); len(equal) > 1 {
			k.lower(ctx, equal)
		}
	}
}

// lowerPairs keeps the distance between integers, as x = y + 1 needs: all, then each two.
func (k *shrinker) lowerPairs(ctx context.Context) {
	atoms, before := k.atoms(), k.best
	if len(atoms) > 2 {
		k.approach(ctx, k.values, atoms)
	}
	for i := range min(len(atoms), 12) {
		for _, b := range atoms[i+1 : min(len(atoms), 12)] {
			if before != k.best {
				return
			}
			k.approach(ctx, k.values, []atom{atoms[i], b})
		}
	}
}
