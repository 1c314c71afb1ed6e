package syntax

// A Program is one source file.
type Program struct {
	File     string // the name under which it is reported
	Text     string // the source, decoded to UTF-8 with "\n" line ends
	Language Language
	Notation Notation // how the file spells its operators

	Functions  []*Function  // in source order
	Procedures []*Procedure // procedures and lemmas, in source order

	// Main is the Hoare triple itself, as a procedure with no name: Requires holds the
	// precondition and Ensures the postcondition. Neither is part of its Body.
	Main *Procedure

	Comments []Span // in source order

	Result   Type         // checked: the type of an l1 program's value; Unit in other dialects
	Warnings []Diagnostic // in source order
}

// A Function is a mathematical definition. Its body never fails, and sees only its
// parameters.
type Function struct {
	Span
	Name      string
	NameSpan  Span
	Params    []Param
	Decreases []Expr
	Body      Expr

	Result Type // checked
	// Group, checked, holds the functions that are mutually recursive with this one,
	// itself included, in source order. It is empty if the function is not recursive.
	Group []*Function
}

// A Procedure is a procedure, a lemma or the main program.
type Procedure struct {
	Span
	Name      string // empty for the main program
	NameSpan  Span
	Lemma     bool
	Params    []Param
	Results   []Param
	Requires  []Expr
	Ensures   []Expr
	Decreases []Expr
	Body      []Stmt
	Bodyless  bool // a lemma with no "do … od"

	// Vars, checked, holds every variable but the quantified ones, in order of first mention.
	Vars []*Var
	// Inputs, checked, are the parameters in order or, for the main program, the globals
	// whose initial value can be observed, sorted by name. Storing an element observes
	// the rest of the array or map.
	Inputs []*Var
	// Outputs, checked, are the results in order or, for the main program, the variables
	// visible at the end of the file, sorted by name.
	Outputs []*Var
	// Group, checked, is as for a [Function].
	Group []*Procedure
}

// A Param is a parameter or a result in a declaration.
type Param struct {
	Name     *Name
	Declared Type // as written; empty if it is left to inference
}

// A Type is the type of a variable or an expression.
type Type string

// The types.
const (
	Int   Type = "int"
	Bool  Type = "bool"
	Array Type = "array" // integers at the indices 0 … len-1
	Map   Type = "map"   // a total function from integers to integers
	Unit  Type = "unit"  // the type of skip in l1; no variable has it
)

// A Var is a variable. Its identity is its address: two variables may share a name.
type Var struct {
	Name string
	Type Type
	Kind VarKind
	Decl Span // the declaration, or else the first mention
}

// A VarKind says how a variable comes into being.
type VarKind int

// The kinds of variable.
const (
	Global    VarKind = iota // undeclared, in the main program; or declared by k and an input
	Zeroed                   // declared by k and not an input: it is 0 from the start
	Local                    // declared by "var", and subject to [Language.Uninit]
	Own                      // undeclared, in a procedure; always assigned before it is read
	Parameter                // read-only
	Result                   // always assigned before it is read or returned
	Bound                    // bound by a quantifier; always an int
)
