// Package smt builds terms over integers, booleans and integer arrays, and asks a
// solver about them. It knows nothing of IMP.
//
// Terms come from a [Builder], which keeps one copy of each distinct term and simplifies
// as it builds. Equal terms are therefore the same pointer, and a formula is a graph
// whose size does not depend on how often a part is used. Nothing about a term, the order
// of a sum's addends included, depends on the order in which terms were built.
//
// The solver, Z3 or cvc5, is a child process that reads SMT-LIB 2. A [Pool] keeps some
// running and lends each as a [Session]. Three rules keep a faulty solver from causing a
// false answer: a new process must first get a known query right; every reply must end in
// the marker that was sent after its request; and any (error …) spoils the session,
// since a solver goes on without the assertion that it rejected. (One build of Z3 garbles
// requests; its sessions start again from nothing on a new process.)
package smt
