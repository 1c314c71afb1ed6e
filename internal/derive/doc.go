// Package derive builds the textbook Hoare derivation of a program, for people to read.
//
// It works on one procedure at a time, in four passes.
//
// Lowering (lower.go and the files it calls) writes out what is left implicit: a var that
// starts at zero, the order of l1's effects, whether a var has been assigned yet.
//
// Loops, steps, calls and havoc cut the program: no assertion is pushed back through them.
// The verifier keeps what it knows across a cut, but the textbook rules keep only what is
// written there. So a forward pass (knowledge.go) executes the program symbolically, and at
// each cut turns all that it knows into assertions about the present state (recall.go).
// Together they are the strongest postcondition. A value that has been overwritten is named
// by old(x) or by an auxiliary variable, which takes the place of an existential quantifier.
//
// The backward pass (build.go) applies the rules from each cut to the one before it, where
// the rule of consequence leaves conditions. When one needs some of the recalled facts, the
// solver finds a set from which none can be dropped (frame.go). That set joins the frame of
// the cut, and so becomes a condition on the code before it, until nothing grows.
//
// None of that is trusted. At the end package rules checks the derivation against the
// lowered program, and the solver proves the implications that the checker lists.
package derive
