// Package soundness looks for false verdicts. It holds only tests.
//
// The prover and the interpreter share nothing but the checked tree, so each is an oracle
// for the other. The tests run a program on every small input, and hold the prover to one
// rule: the first claim that a run makes false must not be proved. A claim is proved on the
// assumption that those before it hold, and in that run they did. So even a wrong program
// tests the prover, and a verified one must have no such run at all. A correct run is put to
// use too, by adding the false claim that it cannot happen (deny_test.go).
//
// The programs come from package generate (campaign_test.go), from a table of operators
// and operands (operator_test.go), and from small changes to the programs in proofs/
// (mutant_test.go). To show that the campaign can fail, plant_test.go runs it on verifiers
// with known bugs. The limits are tried on the command itself (limit_test.go).
//
// docs/soundness.md has the figures, and the commands for the long runs.
package soundness
