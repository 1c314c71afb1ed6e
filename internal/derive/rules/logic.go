package rules

import (
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/syntax"
)

// A Logic is the setting of the rules for one procedure. Its methods spell out the
// abbreviations in the rules, such as safe(e).
//
// The procedure has no blocks, and no effects inside expressions, except that a loop's
// guard may be commands followed by a test.
type Logic struct {
	Procedure *syntax.Procedure
	Language  syntax.Language
	Total     bool
	// Wrap, if overflow wraps, is the function that [WrapFunction] defines.
	Wrap *syntax.Function
	// Assigned tells, for each var that may be read too early, when it has a value.
	Assigned map[*syntax.Var]syntax.Expr
}

// Bounded reports whether integers are machine integers. In a lemma they never are.
func (l Logic) Bounded() bool { return l.Language.Bits > 0 && !l.Procedure.Lemma }

// WrapFunction defines the function that brings an integer into the range of lang.
func WrapFunction(name string, lang syntax.Language) *syntax.Function {
	least, _ := lang.Range()
	x := assertion.Name(&syntax.Var{Name: "x", Type: syntax.Int, Kind: syntax.Parameter})
	half, whole := &syntax.Number{Value: new(big.Int).Neg(least)}, &syntax.Number{Value: new(big.Int).Mul(least, big.NewInt(-2))}
	wrapped := assertion.Binary(assertion.Binary(assertion.Binary(x, syntax.Add, half), syntax.Mod, whole), syntax.Sub, half)
	return &syntax.Function{
		Name: name, Params: []syntax.Param{{Name: x}}, Result: syntax.Int,
		Body: &syntax.Conditional{Cond: fits(lang, x), Then: x, Else: wrapped},
	}
}

func fits(lang syntax.Language, x syntax.Expr) syntax.Expr {
	least, greatest := lang.Range()
	return assertion.Within(&syntax.Number{Value: least}, x, syntax.Le, &syntax.Number{Value: greatest})
}

// mayOverflow reports whether e can leave the range although its operands are in it.
func (l Logic) mayOverflow(e syntax.Expr) bool {
	if !l.Bounded() || syntax.TypeOf(e) != syntax.Int {
		return false
	}
	switch e := e.(type) {
	case *syntax.Number:
		least, greatest := l.Language.Range()
		return e.Value.Cmp(least) < 0 || e.Value.Cmp(greatest) > 0
	case *syntax.Unary:
		return true
	case *syntax.Binary:
		return e.Op != syntax.Rem && e.Op != syntax.Mod
	case *syntax.Call:
		return e.Function != nil || e.Builtin == syntax.Abs
	}
	return false
}

// Value returns what a statement computes for e: e itself, unless overflow wraps.
func (l Logic) Value(e syntax.Expr) syntax.Expr {
	if l.Wrap == nil {
		return e
	}
	return assertion.Rewrite(e, func(e syntax.Expr) syntax.Expr {
		if !l.mayOverflow(e) {
			return e
		}
		return &syntax.Call{Name: l.Wrap.Name, Function: l.Wrap, Args: []syntax.Expr{e}}
	})
}

// Safe returns safe(e): that a statement evaluates the expressions with no run-time error.
func (l Logic) Safe(es ...syntax.Expr) (claims assertion.Claims) {
	for _, e := range es {
		claims = append(claims, assertion.Guarded(e, l.Value, l.safeStep)...)
	}
	return distinct(claims)
}

// safeStep says that the outermost operation of e does not fail.
func (l Logic) safeStep(e syntax.Expr) (claims assertion.Claims) {
	switch e := e.(type) {
	case *syntax.Name:
		if assigned := l.Assigned[e.Var]; assigned != nil {
			claims = assertion.One(syntax.ClaimUninitialised, e, assigned)
		}
	case *syntax.Index:
		claims = inRange(e, l.Value(e.X), l.Value(e.Index))
	case *syntax.Binary:
		if !e.Op.IsDivision() {
			break
		}
		divisor := l.Value(e.Y)
		if n, ok := divisor.(*syntax.Number); !ok || n.Value.Sign() == 0 {
			claims = assertion.One(syntax.ClaimDivision, e, assertion.Binary(divisor, syntax.Ne, assertion.Int(0)))
		}
	}
	if l.Wrap == nil && l.mayOverflow(e) {
		claims = append(claims, assertion.One(syntax.ClaimOverflow, e, fits(l.Language, e))...)
	}
	return claims
}

func inRange(at syntax.Node, a, i syntax.Expr) assertion.Claims {
	if syntax.TypeOf(a) != syntax.Array {
		return nil
	}
	return assertion.One(syntax.ClaimIndex, at, assertion.Within(assertion.Int(0), i, syntax.Lt, assertion.Len(a)))
}

// distinct drops each claim that repeats one shortly before it, as those of a swap do.
func distinct(claims assertion.Claims) (kept assertion.Claims) {
	const lookBack = 16
	for _, c := range claims {
		repeats := func(k assertion.Claim) bool { return len(k.Then) == 0 && assertion.Equal(k.Formula, c.Formula) }
		if len(c.Then) > 0 || !slices.ContainsFunc(kept[max(0, len(kept)-lookBack):], repeats) {
			kept = append(kept, c)
		}
	}
	return kept
}

// Assignment returns what an assignment needs to be safe, and what it substitutes. The
// store "a[i] := e" is the assignment of a[i := e] to a.
func (l Logic) Assignment(s *syntax.Assign) (assertion.Claims, assertion.Substitution) {
	var read []syntax.Expr
	var stores assertion.Claims
	sub := assertion.Substitution{}
	for i, target := range s.Targets {
		name, index := syntax.Target(target)
		value := l.Value(s.Values[i])
		if index != nil {
			a, ok := sub[name.Var]
			if read = append(read, index); !ok {
				a, read = name, append(read, name)
			}
			stores = append(stores, inRange(target, a, l.Value(index))...)
			value = &syntax.Update{X: a, Index: l.Value(index), Value: value}
		}
		sub[name.Var] = value
	}
	return distinct(append(l.Safe(append(read, s.Values...)...), stores...)), sub
}

// Guard returns what is known in each branch of a guard. A free choice tells nothing.
func (l Logic) Guard(guard syntax.Expr) (yes, no syntax.Expr) {
	if _, free := guard.(*syntax.Star); free {
		return assertion.Truth(true), assertion.Truth(true)
	}
	yes = syntax.Condition(l.Value(guard))
	return yes, assertion.Not(yes)
}

// SplitGuard returns the commands that a loop runs before each test, and the test.
func SplitGuard(s *syntax.While) (commands []syntax.Stmt, test syntax.Expr) {
	if effect, ok := s.Guard.(*syntax.Effect); ok {
		last := len(effect.Body) - 1
		return effect.Body[:last], effect.Body[last].(*syntax.Eval).X
	}
	return nil, s.Guard
}

// Contract returns what a call needs and what it gives, in the caller's terms. Between
// procedures of one recursive group that have measures, it needs the measure to go down.
func (l Logic) Contract(s *syntax.Invoke) (needs assertion.Claims, gives syntax.Expr) {
	callee, args := s.Procedure, s.Args
	if !callee.Lemma { // whose arguments are annotations
		needs, args = l.Safe(args...), assertion.Map(args, l.Value)
	}
	actual := Actuals(callee.Params, args)
	for i, result := range callee.Results {
		actual[result.Name.Var] = s.Results[i]
	}
	for _, p := range assertion.Conjuncts(callee.Requires...) {
		site := syntax.Site{Claim: syntax.ClaimCallPrecondition, At: s, Part: p}
		needs = append(needs, assertion.Claim{Site: site, Formula: actual.In(p)})
	}
	if l.measured(s) {
		down := Descends(l.Procedure.Decreases, assertion.Map(callee.Decreases, actual.In))
		needs = append(needs, assertion.One(syntax.ClaimDecreases, s, down)...)
	}
	return needs, actual.In(assertion.And(callee.Ensures...))
}

// Actuals returns the substitution of arguments for parameters.
func Actuals(params []syntax.Param, args []syntax.Expr) assertion.Substitution {
	actual := assertion.Substitution{}
	for i, param := range params {
		actual[param.Name.Var] = args[i]
	}
	return actual
}

func (l Logic) recursive(s *syntax.Invoke) bool {
	return slices.Contains(l.Procedure.Group, s.Procedure)
}

func (l Logic) measured(s *syntax.Invoke) bool {
	return l.recursive(s) && len(l.Procedure.Decreases) > 0 && len(s.Procedure.Decreases) > 0
}

func (l Logic) mustTerminate() bool { return l.Total || l.Procedure.Lemma }

// Descends returns after ≺ before, in the lexicographic order in which the component that
// gets smaller is not negative beforehand. Only the components that both have count.
func Descends(before, after []syntax.Expr) syntax.Expr {
	smaller := assertion.And(
		assertion.Binary(before[0], syntax.Ge, assertion.Int(0)), assertion.Binary(after[0], syntax.Lt, before[0]))
	if len(before) == 1 || len(after) == 1 {
		return smaller
	}
	same := assertion.Binary(after[0], syntax.Eq, before[0])
	return assertion.Binary(smaller, syntax.Or, assertion.And(same, Descends(before[1:], after[1:])))
}

// Measure returns, for a loop and the logical variables M that stand for its measure m at
// the head, "m = M" and "m ≺ M".
func Measure(s *syntax.While, logical []*syntax.Var) (remembered syntax.Expr, down assertion.Claims) {
	if len(logical) == 0 {
		return assertion.Truth(true), nil
	}
	var names, equations []syntax.Expr
	for i, v := range logical {
		names = append(names, assertion.Name(v))
		equations = append(equations, assertion.Binary(s.Decreases[i], syntax.Eq, names[i]))
	}
	return assertion.And(equations...), assertion.One(syntax.ClaimDecreases, s, Descends(names, s.Decreases))
}
