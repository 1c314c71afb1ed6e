// Package interp is the big-step semantics of IMP. It runs a checked program, tests its
// annotations on the way, and knows nothing of solvers. The verdict "refuted" rests on
// this package alone.
package interp
