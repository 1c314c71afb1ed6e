// Package syntax defines the one tree that all dialects of IMP share.
//
// A [Program] comes from [github.com/hoare-imp/hoare/syntax/check.Source], which
// parses a file and then fills in the fields marked "checked": every [Name] points
// to its [Var], every call to its callee, and every variable has a [Type]. The
// interpreter and the generator of verification conditions both work on that tree
// directly. No lowering stands between them and the source, so neither can inherit
// a mistake from the other.
//
// A checked tree is never changed, and may be read from many goroutines. Later
// releases may add kinds of node, so a type switch should have a default case.
package syntax
