package derive

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/internal/derive/rules"
	"github.com/hoare-imp/hoare/syntax"
)

// everyRule is correct, and its proof takes every rule.
const everyRule = `
lemma small(n) requires n < 5 ensures n < 6
procedure half(n) returns (h) requires n >= 0 ensures 2 * h <= n decreases n
do if n < 2 then h := 0 else h := half(n - 2); h := h + 1 fi od
{ n >= 0 and len(a) > n }
var t;
havoc w; assume w > 0; v := w * 2; w := 0;
i := 0;
while i < n invariant 0 <= i <= n and v > w decreases n - i do
  t := a[i] / v;
  if t > 0 then a[i] := t else skip fi;
  i, w := i + 1, w
od;
y := half(i);
small(3);
assert v != 1 or v > w
{ 2 * y <= old(n) }`

const effectsInGuard = `
{ n >= 0 }
i := 0;
while (i := !i + 1; 10 / !i >= 0 and !i <= !n) invariant 0 <= i <= n decreases n - i do skip;
100 / !i
{ i = n + 1 }`

var allRules = []rules.Rule{
	rules.Skip, rules.Assign, rules.Auxiliary, rules.Sequence, rules.If, rules.IfBackward, rules.While, rules.Consequence,
	rules.Assert, rules.Assume, rules.Eval, rules.Havoc, rules.Var, rules.Call, rules.Lemma,
}

func nodesOf(d *rules.Derivation) []*rules.Derivation {
	all := []*rules.Derivation{d}
	for _, premise := range d.Premises {
		all = append(all, nodesOf(premise)...)
	}
	return all
}

// corruptions returns ways to spoil one node, each of which changes it.
func corruptions(d *rules.Derivation, others []*rules.Derivation) map[string]func() {
	extra := assertion.Binary(assertion.Int(1), syntax.Lt, assertion.Int(0))
	ways := map[string]func(){
		"a stronger precondition":  func() { d.Pre = assertion.And(d.Pre, extra) },
		"a stronger postcondition": func() { d.Post = assertion.And(d.Post, extra) },
		"no precondition":          func() { d.Pre = nil },
		"no postcondition":         func() { d.Post = nil },
		"one more premise":         func() { d.Premises = append(slices.Clip(d.Premises), others[len(others)-1]) },
		"a missing premise":        func() { d.Premises = append(slices.Clip(d.Premises), nil) },
		"an unknown rule":          func() { d.Rule = "magic" },
	}
	for i, p := range assertion.Conjuncts(d.Pre) {
		ways["a precondition without "+key(p)] = func() { d.Pre = assertion.And(slices.Delete(assertion.Conjuncts(d.Pre), i, i+1)...) }
	}
	if !assertion.Equal(d.Pre, d.Post) {
		ways["the triple turned round"] = func() { d.Pre, d.Post = d.Post, d.Pre }
	}
	for _, rule := range allRules {
		if rule != d.Rule {
			ways["the rule "+string(rule)] = func() { d.Rule = rule }
		}
	}
	for _, other := range others {
		if d.Stmt != nil && other.Stmt != nil && other.Stmt != d.Stmt {
			ways["the statement "+syntax.Notation{}.Stmts(other.Stmt)] = func() { d.Stmt = other.Stmt }
		}
	}
	if d.Stmt != nil {
		ways["no statement"] = func() { d.Stmt = nil }
	}
	if len(d.Premises) > 0 {
		ways["one premise less"] = func() { d.Premises = d.Premises[1:] }
	}
	if len(d.Premises) > 1 {
		ways["premises out of order"] = func() { d.Premises = append(slices.Clone(d.Premises[1:]), d.Premises[0]) }
	}
	if len(d.Logical) > 0 {
		ways["no logical variable"] = func() { d.Logical = nil }
		ways["another logical variable"] = func() { d.Logical = []*syntax.Var{new(*d.Logical[0])} }
	}
	return ways
}

func TestEveryCorruptionOfANodeIsRejected(t *testing.T) {
	pool, used := newPool(t), map[rules.Rule]bool{}
	for _, source := range []string{everyRule, effectsInGuard, savesAValue} {
		proof := mustProve(t, pool, load(t, source, syntax.Language{}), Options{})
		for _, p := range proof.parts {
			nodes := nodesOf(p.derivation)
			for _, d := range nodes {
				used[d.Rule] = true
				intact, ways := *d, corruptions(d, nodes)
				for _, name := range slices.Sorted(maps.Keys(ways)) {
					ways[name]()
					if d == p.derivation && d.Rule == rules.Consequence { // it may change the implications only
						_, err := newSolver(pool, proof.program, p.unit).check(t.Context(), p.Logic, d)
						if err == nil && !assertion.Equal(d.Pre, intact.Pre) && len(assertion.Conjuncts(d.Pre)) < len(assertion.Conjuncts(intact.Pre)) {
							*d = intact // a sound proof of more than was asked
							continue
						}
						if err == nil {
							t.Errorf("%s at the root is accepted", name)
						}
					} else if _, err := rules.Check(p.Logic, p.derivation); err == nil {
						t.Errorf("%s in rule %s is accepted", name, intact.Rule)
					}
					*d = intact
				}
			}
		}
	}
	for _, rule := range allRules {
		if !used[rule] {
			t.Errorf("rule %s was not tried", rule)
		}
	}
}

// A forger builds derivations by hand, which fit together but break one side condition.
type forger struct {
	rules.Logic
	body []syntax.Stmt
	p, q syntax.Expr // the precondition and the postcondition
}

func axiom(rule rules.Rule, pre syntax.Expr, s syntax.Stmt, post syntax.Expr) *rules.Derivation {
	return &rules.Derivation{Rule: rule, Pre: pre, Stmt: s, Post: post}
}

func inSequence(parts ...*rules.Derivation) *rules.Derivation {
	return &rules.Derivation{Rule: rules.Sequence, Pre: parts[0].Pre, Post: parts[len(parts)-1].Post, Premises: parts}
}

// loop derives the first statement, a loop whose body is skip, with the given invariant.
func (f forger) loop(invariant syntax.Expr, logical ...*syntax.Var) *rules.Derivation {
	s := f.body[0].(*syntax.While)
	yes, no := f.Guard(s.Guard)
	remembered, down := rules.Measure(s, logical)
	again := assertion.And(invariant, down.Formula())
	d := axiom(rules.While, invariant, s, assertion.And(invariant, no))
	d.Logical = logical
	d.Premises = []*rules.Derivation{consequence(assertion.And(invariant, yes, remembered), axiom(rules.Skip, again, s.Body[0], again), again)}
	return consequence(f.p, d, f.q)
}

// thenSkip derives "g := value; skip" with g passed off as auxiliary.
func (f forger) thenSkip(g *syntax.Var, value syntax.Expr) *rules.Derivation {
	pre := assertion.Substitution{g: value}.In(f.q)
	aux := axiom(rules.Auxiliary, pre, assignment(f.body[0], g, value), f.q)
	return consequence(f.p, inSequence(aux, axiom(rules.Skip, f.q, f.body[0], f.q)), f.q)
}

func TestForgedProofsOfWrongProgramsAreRejected(t *testing.T) {
	const p = "procedure p(n) returns (r) ensures r = n + 1 do r := n + 1 od\n"
	unchanged := func(rule rules.Rule) func(forger) *rules.Derivation {
		return func(f forger) *rules.Derivation { return consequence(f.p, axiom(rule, f.q, f.body[0], f.q), f.q) }
	}
	call := func(f forger) *rules.Derivation {
		needs, gives := f.Contract(f.body[0].(*syntax.Invoke))
		return consequence(f.p, axiom(rules.Call, assertion.And(needs.Formula(), f.p), f.body[0], assertion.And(f.p, gives)), f.q)
	}
	logical := &syntax.Var{Name: "M", Type: syntax.Int, Kind: syntax.Bound}
	for _, c := range []struct {
		name, source, reason string
		forge                func(forger) *rules.Derivation
	}{
		{"no substitution", "{x = 0} x := 1 {x = 0}", "an assertion is not the one that the rule gives", unchanged(rules.Assign)},
		{"no check of a divisor", "{true} y := 1 / x {true}", "an assertion is not the one that the rule gives", unchanged(rules.Assign)},
		{"an assert taken for granted", "{true} assert x > 0 {true}", "an assertion is not the one that the rule gives", unchanged(rules.Assert)},
		{"a fact across havoc", "{x = 0} havoc x {x = 0}", "it keeps a fact about a variable that changes", unchanged(rules.Havoc)},
		{"a fact across a call", p + "{x = 0} x := p(1) {false}", "it keeps a fact about a variable that changes", call},
		{"a result in an argument", p + "{true} x := p(x) {false}", "it keeps a fact about a variable that changes", call},
		{"a false implication", "{x > 0} skip {x > 1}", "x > 1 does not follow", unchanged(rules.Skip)},
		{"x for old(x) later on", "{true} skip {x = old(x) + 1}", "x = old(x) + 1 does not follow", unchanged(rules.Skip)},
		{"a statement left out", "{x = 0} skip; x := 1 {x = 0}", "it is about another program", unchanged(rules.Skip)},
		{"another triple", "{x > 0} skip {x > 1}", "it assumes more than the precondition", func(f forger) *rules.Derivation {
			return axiom(rules.Skip, f.q, f.body[0], f.q)
		}},
		{"a weaker postcondition", "{x > 0} skip {x > 1}", "an assertion is not the one that the rule gives", func(f forger) *rules.Derivation {
			return axiom(rules.Skip, f.p, f.body[0], f.p)
		}},
		{"the program's variable as auxiliary", "{y = 1} skip {x = 1}", "its variable is not auxiliary", func(f forger) *rules.Derivation {
			return f.thenSkip(f.Procedure.Vars[1], assertion.Name(f.Procedure.Vars[0]))
		}},
		{"a logical variable as auxiliary", "{y = 1} skip {true}", "its variable is not auxiliary", func(f forger) *rules.Derivation {
			return f.thenSkip(logical, assertion.Name(f.Procedure.Vars[0]))
		}},
		{"an auxiliary out of range", "{true} skip {true}", "it does not copy a variable", func(f forger) *rules.Derivation {
			return f.thenSkip(&syntax.Var{Name: "g", Type: syntax.Int}, assertion.Int(1<<40))
		}},
		{"an unsafe guard", "{true} while 1 / x > 0 do skip od {true}", "x != 0 does not follow", func(f forger) *rules.Derivation {
			return f.loop(f.p)
		}},
		{"a measure ignored", "{true} while x > 0 decreases x do skip od {true}", "each part of the measure needs a logical variable",
			func(f forger) *rules.Derivation { return f.loop(f.p) }},
		{"the program's variable as logical", "{y < 0} while x > 0 decreases x do skip od {true}", "its logical variable is not new",
			func(f forger) *rules.Derivation { return f.loop(f.p, f.Procedure.Vars[0]) }},
		{"a logical variable in the invariant", "{true} while x > 0 decreases x do skip od {true}", "its logical variable is not new",
			func(f forger) *rules.Derivation {
				return f.loop(assertion.Binary(assertion.Name(logical), syntax.Lt, assertion.Int(0)), logical)
			}},
	} {
		t.Run(c.name, func(t *testing.T) {
			program := load(t, c.source, syntax.Language{})
			low, main := lower(program, Options{}), program.Main
			u := &unit{Logic: rules.Logic{Procedure: main, Language: program.Language}}
			d := c.forge(forger{u.Logic, main.Body, assertion.And(main.Requires...), assertion.And(main.Ensures...)})
			_, err := newSolver(newPool(t), low, u).check(t.Context(), u.Logic, d)
			if rejection, ok := errors.AsType[*rules.Error](err); !ok || rejection.Reason != c.reason {
				t.Errorf("got %v, want %q", err, c.reason)
			}
		})
	}
}

func TestAPartialProofIsNotATotalOne(t *testing.T) {
	for _, source := range []string{
		"while true do skip od",
		"procedure p(n) returns (r) ensures false do r := p(n) od",
	} {
		p := mustProve(t, newPool(t), load(t, source, syntax.Language{}), Options{}).parts[0]
		total := p.Logic
		total.Total = true
		if _, err := rules.Check(total, p.derivation); err == nil {
			t.Errorf("%s is taken to terminate", source)
		}
	}
}
