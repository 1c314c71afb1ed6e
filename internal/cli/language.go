package cli

import (
	"errors"

	"github.com/hoare-imp/hoare/syntax"
)

// languageFlags are the design choices, which mean the same to every command. Embed them
// as a field with the tag `embed:""`. A flag that is not given stays nil, since giving
// one that does not suit the dialect is an error even with its default value.
type languageFlags struct {
	Dialect      *syntax.Dialect      `group:"language" enum:"imp,winskel,k,l1" placeholder:"NAME" help:"Read the file as imp, winskel, k or l1 (default: detected)."`
	Uninit       *syntax.Uninit       `group:"language" enum:"reject,crash,zero,junk" placeholder:"HOW" help:"Reading an unassigned var: reject the program (default), crash, read zero, or read junk."`
	Order        *syntax.Order        `group:"language" enum:"left,right" placeholder:"SIDE" help:"l1: evaluate operands from the left (default) or the right."`
	AssignResult *syntax.AssignResult `group:"language" enum:"skip,value" placeholder:"WHAT" help:"l1: an assignment gives skip (default) or its value."`
	FixedStore   bool                 `group:"language" help:"l1: assigning to a location outside the store is stuck."`
	Bits         *int                 `group:"language" placeholder:"N" help:"Variables are signed N-bit integers (default: unbounded)."`
	Overflow     *syntax.Overflow     `group:"language" enum:"error,wrap" placeholder:"HOW" help:"With --bits: leaving the range is an error (default), or will wrap."`
}

// AfterApply is called by kong. It refuses the one mistake that [syntax.Language] cannot
// express, and leaves the others to the checker.
func (f *languageFlags) AfterApply() error {
	if f.Bits != nil && *f.Bits == 0 {
		return errors.New("--bits cannot be 0; leave it out for unbounded integers")
	}
	return nil
}

func (f *languageFlags) language() syntax.Language {
	return syntax.Language{
		Dialect:      orZero(f.Dialect),
		Uninit:       orZero(f.Uninit),
		Order:        orZero(f.Order),
		AssignResult: orZero(f.AssignResult),
		FixedStore:   f.FixedStore,
		Bits:         orZero(f.Bits),
		Overflow:     orZero(f.Overflow),
	}
}

func orZero[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}
