package syntax

// A Stmt is a statement. A sequence of statements is a slice.
type Stmt interface {
	Node
	stmt()
}

type (
	// A Skip does nothing.
	Skip struct {
		Span
	}

	// An Assign is "Targets := Values". It evaluates the targets' indices, then the
	// values, and then stores from left to right, checking each index as it does.
	Assign struct {
		Span
		Targets []Expr // each a *Name, or an *Index of a *Name
		Values  []Expr // as many as Targets
	}

	// An Invoke calls a procedure or a lemma: "Results := Name(Args)".
	Invoke struct {
		Span
		Results   []*Name
		Name      string
		NameSpan  Span
		Args      []Expr
		Procedure *Procedure // checked
	}

	// A Declare is "var Names ·", whose scope is the rest of the enclosing sequence.
	// In k it is "int Names;", which declares no [Local] and so does nothing when run.
	Declare struct {
		Span
		Names []*Name
	}

	// An If is "if Guard then Then else Else fi".
	If struct {
		Span
		Guard      Expr
		Then, Else []Stmt
		ElseSpan   Span // the keyword "else" or "elif"; zero if there is none
		Elif       bool // written as the "elif" of the If whose Else holds it alone
	}

	// A While is a loop with its clauses as written.
	While struct {
		Span
		Guard      Expr
		Invariants []Expr
		Decreases  []Expr // lexicographic
		Body       []Stmt
		DoSpan     Span // the keyword "do"; in k, the body's "{"

		// Decoration, checked, is the step that ends the body and serves as the invariant,
		// in a loop with no Invariants. It is then checked as an invariant, not as a step.
		Decoration *Step
		// Visible, checked, holds the variables that an invariant of this loop can name
		// without changing the program's inputs or making it ill-formed, sorted by name.
		Visible []*Var
	}

	// An Assert is "assert Cond", a part of the specification.
	Assert struct {
		Span
		Cond Expr
	}

	// An Assume is "assume Cond": runs in which Cond is false do not count.
	Assume struct {
		Span
		Cond Expr
	}

	// A Step is "{ Cond }" inside a program: a step of the proof.
	Step struct {
		Span
		Cond Expr
	}

	// A Havoc gives each variable a freely chosen value.
	Havoc struct {
		Span
		Names []*Name
	}

	// A Block is "( Body )", or "{ Body }" in k.
	Block struct {
		Span
		Body []Stmt
	}

	// An Eval is an l1 expression in the place of a command. Its value may become that
	// of an enclosing [Effect] or of the program.
	Eval struct {
		Span
		X Expr
	}
)

func (*Skip) stmt()    {}
func (*Assign) stmt()  {}
func (*Invoke) stmt()  {}
func (*Declare) stmt() {}
func (*If) stmt()      {}
func (*While) stmt()   {}
func (*Assert) stmt()  {}
func (*Assume) stmt()  {}
func (*Step) stmt()    {}
func (*Havoc) stmt()   {}
func (*Block) stmt()   {}
func (*Eval) stmt()    {}

// Invariant returns the clauses of a checked loop's invariant, whether they are written
// as clauses or as a decoration. It is empty if the loop has none.
func (w *While) Invariant() []Expr {
	if w.Decoration != nil {
		return []Expr{w.Decoration.Cond}
	}
	return w.Invariants
}
