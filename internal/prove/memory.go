package prove

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"sync"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// maxRemembered bounds a Memory, which starts afresh when it is full.
const maxRemembered = 100_000

// A Memory keeps proofs from one prover to the next. It knows an obligation by a digest
// of its terms and of the definitions that a proof could use, never by its source, so no
// edit can make it recall a proof of something else. It may be shared between goroutines;
// a nil Memory keeps nothing.
type Memory struct {
	mu     sync.Mutex
	proofs map[digest]int // which goal was proved
}

type digest [sha256.Size]byte

// Recall gives p the proofs that are known, once it has admitted its definitions. The
// function that it returns records those that p has found since.
func (m *Memory) Recall(p *Prover) (record func()) {
	if m == nil {
		return func() {}
	}
	digests := p.digests()
	m.mu.Lock()
	defer m.mu.Unlock()
	for i, o := range p.conditions.Obligations {
		if goal, ok := m.proofs[digests[i]]; ok {
			p.task(o).proof = &o.Goals[goal]
		}
	}
	return func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		if m.proofs == nil || len(m.proofs) > maxRemembered {
			m.proofs = map[digest]int{}
		}
		for i, o := range p.conditions.Obligations {
			for goal := range o.Goals {
				if p.Proof(o) == &o.Goals[goal] {
					m.proofs[digests[i]] = goal
				}
			}
		}
	}
}

// digests returns, for each obligation, the digest of a script that states the admitted
// definitions and then its procedure's obligations as far as that one.
func (p *Prover) digests() []digest {
	var (
		digests []digest
		text    hash.Hash
		script  *smt.Script
		proc    *syntax.Procedure
		facts   *vcgen.Facts
	)
	for _, o := range p.conditions.Obligations {
		if o.Procedure != proc {
			text, proc, facts = sha256.New(), o.Procedure, nil
			script = smt.NewScript(text)
			script.Define(p.Funcs()...)
			for _, def := range p.conditions.Definitions {
				if p.Admitted(def.Funcs[0]) {
					script.Define(def.Funcs...)
				}
			}
		}
		shared := facts.Shared(o.Given)
		fmt.Fprintln(text, "; keeping", shared.Len(), "facts")
		for _, fact := range o.Given.Since(shared) {
			script.Assert(fact)
		}
		for i, goal := range o.Goals {
			fmt.Fprintln(text, "; goal", i)
			script.Assert(goal.Formula)
		}
		facts, digests = o.Given, append(digests, digest(text.Sum(nil)))
	}
	return digests
}
