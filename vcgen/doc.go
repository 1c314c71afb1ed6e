// Package vcgen turns a checked program into proof obligations by the Hoare rules. It is
// pure: it runs no solver and does no I/O.
//
// The textbook applies the assignment rule backward, substituting into the postcondition,
// which doubles the formula at every conditional. This package composes the same
// substitutions forward. It walks the program with two things in hand: a substitution σ
// that maps each variable to a term over the initial values, and the [Facts] that are
// known on the path. Everything is then four operations:
//
//	assign x t    σ becomes σ[x ↦ t]
//	havoc x       σ becomes σ[x ↦ a new constant]
//	assume p      p joins the facts
//	require p     "the facts imply p" becomes an [Obligation], and p joins the facts
//
// After a conditional, the two substitutions are merged with if-then-else terms. Terms
// are shared, so the obligations together take space linear in the size of the program.
// Substitution cannot capture, because σ's terms have no free variables.
//
// If every obligation of [Generate] is valid, the program is correct. [Conditions.Unroll]
// reads the same program the other way, for finding inputs that fail.
package vcgen
