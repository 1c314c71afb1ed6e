package interp

import (
	"encoding/binary"

	"github.com/hoare-imp/hoare/syntax"
)

// A function is compiled when it is first called. Its parameters are its first cells.
type function struct {
	machine      *Machine
	source       *syntax.Function
	id           int
	body         code
	cost         int64
	size, weight int
}

func (m *Machine) function(source *syntax.Function) *function {
	f := m.functions[source]
	if f == nil {
		f = &function{machine: m, source: source, id: len(m.functions)}
		m.functions[source] = f
	}
	return f
}

func (f *function) compile() {
	c := f.machine.compiler()
	for _, p := range f.source.Params {
		c.slot(place{v: p.Name.Var})
	}
	f.body, f.cost = c.annotation(f.source.Body)
	f.size, f.weight = c.size, c.weight()
}

// frame returns a fresh frame for a call of f.
func (f *function) frame(r *run) []Value {
	if f.body == nil {
		f.compile()
	}
	return r.push(f.size)
}

// call returns the code of a call in an annotation.
func (f *function) call(args []code) code {
	recursive := len(f.source.Group) > 0
	return func(r *run) Value {
		cells := f.frame(r)
		var why Reason
		for i, arg := range args {
			if cells[i] = arg(r); !cells[i].Known() {
				why = r.why
			}
		}
		var v Value
		if why == "" || !recursive {
			v = f.apply(r, cells)
		}
		if r.top -= len(cells); why != "" && !v.Known() {
			return r.unknown(why)
		}
		return v
	}
}

// apply evaluates the body in a frame that holds the arguments.
func (f *function) apply(r *run, cells []Value) Value {
	if len(f.source.Group) == 0 {
		return f.unfold(r, cells)
	}
	key := r.memo.key(f.id, cells[:len(f.source.Params)])
	if !r.afford(8 + int64(len(key)/4)) {
		return Value{}
	}
	if v, ok := r.memo.values[string(key)]; ok {
		return v
	}
	kept, era := string(key), r.memo.era
	v := f.unfold(r, cells)
	if v.Known() && era == r.memo.era {
		r.memo.record(kept, v.freeze())
	}
	return v
}

func (f *function) unfold(r *run, cells []Value) Value {
	if r.depth+f.weight > maxDepth {
		return r.giveUp(ReasonDepth)
	}
	if !r.afford(f.cost) {
		return Value{}
	}
	caller := r.cells
	r.cells, r.depth = cells, r.depth+f.weight
	v := f.body(r)
	r.cells, r.depth = caller, r.depth-f.weight
	return v
}

// A memo remembers calls of recursive functions, so that fib(40) takes 40 unfoldings. An
// array or a map counts as the same argument until an element of it is stored.
type memo struct {
	values map[string]Value
	tables map[*table]int
	words  int // roughly, what the memo keeps alive
	era    int // a key means nothing after the next reset
	buffer []byte
}

const maxMemoWords = 1 << 22

func (m *memo) reset() { m.values, m.tables, m.words, m.era = nil, nil, 0, m.era+1 }

// key returns bytes that are valid until the next call.
func (m *memo) key(function int, args []Value) []byte {
	if m.words > maxMemoWords {
		m.reset()
	}
	key := binary.AppendUvarint(m.buffer[:0], uint64(function))
	for _, v := range args {
		switch n, small := v.n.Int64(); {
		case v.t != nil:
			key = binary.AppendVarint(binary.AppendUvarint(key, uint64(m.identify(v.t))), v.t.version)
		case small:
			key = binary.AppendVarint(append(key, 's'), n)
		default:
			key = append(v.n.Big().Append(append(key, 'b'), 16), ' ')
		}
	}
	m.buffer = key
	return key
}

func (m *memo) identify(t *table) int {
	id, ok := m.tables[t]
	if !ok {
		if m.tables == nil {
			m.tables = map[*table]int{}
		}
		id = len(m.tables)
		m.tables[t] = id
		m.words += 16 + min(2*t.size(), maxMemoWords/4)
	}
	return id
}

func (m *memo) record(key string, v Value) {
	if m.values == nil {
		m.values = map[string]Value{}
	}
	m.values[key] = v
	m.words += 8 + len(key)/8 + 4*int(bulk(v))
}
