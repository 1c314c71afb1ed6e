package refute

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify/explain"
)

const (
	maxLoops = 2
	maxRows  = 300 // beyond which a history is thinned out
	edgeRows = 10  // at each end, which never are
)

// A visit is one execution of a loop. Heads are numbered through the whole run.
type visit struct {
	loop        *syntax.While
	first, last int64 // heads
	iterations  int64
	states      []interp.State
	rows        []explain.Row
}

// histories runs a finding twice: to choose the loops and count their iterations, and then
// to copy just the rows that are wanted.
func histories(ctx context.Context, m *interp.Machine, f *Finding) []explain.History {
	o := f.options(f.Case)
	var head int64
	watch := func(at func(*interp.LoopHead)) bool {
		head = 0
		o.AtLoopHead = func(h *interp.LoopHead) {
			if h.Call == f.Failure.Call {
				head++
				at(h)
			}
		}
		result, err := m.Run(ctx, o)
		return err == nil && result.Failure != nil && result.Failure.Site == f.Failure.Site && result.Failure.Call == f.Failure.Call
	}

	latest := map[*syntax.While]*visit{}
	if !watch(func(h *interp.LoopHead) {
		if h.Iteration == 0 {
			latest[h.Loop] = &visit{loop: h.Loop, first: head}
		}
		v := latest[h.Loop]
		v.last, v.iterations = head, h.Iteration
	}) || len(latest) == 0 {
		return nil
	}

	visits := relevant(slices.Collect(maps.Values(latest)), f.Failure)
	o.MaxSteps = 4*o.MaxSteps + TrySteps // to keep a row makes the next store copy its array
	if !watch(func(h *interp.LoopHead) {
		for _, v := range visits {
			if h.Loop == v.loop && head >= v.first && v.wants(h.Iteration) {
				v.states, v.rows = append(v.states, h.State()), append(v.rows, explain.Row{Iteration: h.Iteration})
			}
		}
	}) {
		return nil
	}
	var all []explain.History
	for _, v := range visits {
		if h := v.history(); len(h.Columns) > 0 {
			all = append(all, h)
		}
	}
	return all
}

func (v *visit) wants(iteration int64) bool {
	return iteration < edgeRows || v.iterations-iteration < edgeRows || iteration%(v.iterations/maxRows+1) == 0
}

func encloses(outer, inner syntax.Node) bool {
	a, b := outer.Extent(), inner.Extent()
	return a.Start.Offset <= b.Start.Offset && b.End.Offset <= a.End.Offset
}

// relevant picks the loops around the failure, then those that write what it reads, then
// the latest. It leaves out an inner loop of an iteration that is over.
func relevant(visits []*visit, f *interp.Failure) []*visit {
	slices.SortFunc(visits, func(a, b *visit) int { return cmp.Compare(b.last, a.last) })
	reads := variablesOf(f.At)
	var around, writing, others, later []*visit
	for _, v := range visits[:min(len(visits), 200)] {
		switch {
		case slices.ContainsFunc(later, func(outer *visit) bool { return encloses(outer.loop, v.loop) }):
		case encloses(v.loop, f.At):
			around = append(around, v)
		case slices.ContainsFunc(syntax.Writes(v.loop), func(w syntax.Write) bool { return slices.Contains(reads, w.Var) }):
			writing = append(writing, v)
		default:
			others = append(others, v)
		}
		later = append(later, v)
	}
	chosen := slices.Concat(around, writing)
	if len(chosen) == 0 {
		chosen = others[:1]
	}
	chosen = chosen[:min(len(chosen), maxLoops)]
	slices.SortFunc(chosen, func(a, b *visit) int { return cmp.Compare(a.first, b.first) })
	return chosen
}

func (v *visit) history() explain.History {
	written := map[*syntax.Var]bool{}
	for _, w := range syntax.Writes(v.loop) {
		written[w.Var] = true
	}
	h := explain.History{Line: v.loop.Start.Line, Rows: v.rows}
	if len(v.states) == 0 {
		return h
	}
	vars := slices.Collect(maps.Keys(v.states[len(v.states)-1]))
	for i, label := range labels(vars) {
		if !written[vars[i]] {
			continue
		}
		h.Columns = append(h.Columns, label)
		for j, state := range v.states {
			h.Rows[j].Values = append(h.Rows[j].Values, state[vars[i]])
		}
	}
	return h
}
