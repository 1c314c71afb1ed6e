// Package interp is the big-step semantics of IMP. It runs a checked program, tests its
// annotations on the way, and knows nothing of solvers. The verdict "refuted" rests on
// this package alone.
//
// # Statements
//
// A [Machine] compiles each procedure once, to closures over numbered cells. Integers
// are exact, and cost no allocation while they fit in 64 bits. Arrays and maps are
// copied on the first store after they have been shared, and not otherwise.
//
// # Annotations
//
// An annotation is true, false or unknown, and the connectives are Kleene's: "false and
// unknown" is false. It is unknown if it depends on an element out of range, on an
// unassigned variable, on a quantifier that cannot be decided, or on too much work. So a
// known value holds however the unspecified parts are filled in, and an unknown one
// refutes nothing.
//
// A quantifier is a search for an instance that decides it. Interval arithmetic on the
// body discards the ranges that cannot hold one, and what is left is evaluated point by
// point. If an infinite range is left, only an instance that is found settles the matter.
//
// # Limits
//
// Work is counted in steps, so that a run ends in the same way on every computer. A step
// is about one statement or test; annotations, copying, and arithmetic on large numbers
// count too. There are also limits on the size of an integer (4,194,304 bits), on the
// length of an array or map (4,194,304 too), on recursion (about 100,000 calls of a small
// procedure) and on memory (512 MB). To reach a limit is never a [Failure].
package interp
