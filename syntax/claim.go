package syntax

// A Claim is a kind of thing that a program promises. The verifier proves claims and
// the interpreter tests them.
type Claim string

// The claims. The comments say what a [Site] of each is At.
const (
	ClaimPostcondition      Claim = "postcondition"       // a conjunct of the postcondition or of an ensures
	ClaimAssert             Claim = "assert"              // a conjunct
	ClaimStep               Claim = "step"                // a conjunct
	ClaimInvariantEntry     Claim = "invariant-entry"     // a conjunct
	ClaimInvariantPreserved Claim = "invariant-preserved" // a conjunct
	ClaimDecreases          Claim = "decreases"           // the *While, *Invoke or *Call; for a guessed measure of a recursion, the declaration
	ClaimDivision           Claim = "division"            // the *Binary
	ClaimIndex              Claim = "index"               // the *Index
	ClaimOverflow           Claim = "overflow"            // the expression whose value may not fit
	ClaimUninitialised      Claim = "uninitialised"       // the *Name
	ClaimCallPrecondition   Claim = "call-precondition"   // the *Invoke
)

// IsProofAid reports whether the claim belongs to the proof rather than to the
// specification. A run that breaks such a claim refutes nothing.
func (c Claim) IsProofAid() bool {
	return c == ClaimStep || c == ClaimInvariantEntry || c == ClaimInvariantPreserved || c == ClaimDecreases
}

// A Site is one claim at one place. Sites are comparable: a run that fails and the
// obligation that it contradicts have equal sites.
type Site struct {
	Claim Claim
	At    Node
	Part  Expr // for a call's precondition, the conjunct of the callee's requires
}
