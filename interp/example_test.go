package interp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

func Example() {
	const source = `
{ n >= 0 }
i := 0; m := 1;
while i < n do i := i + 1; m := m * i od
{ m = n! and m > n }`
	program, err := check.Source("factorial.imp", []byte(source), syntax.Language{})
	if err != nil {
		log.Fatal(err)
	}
	machine := interp.New(program)
	for _, n := range []int64{25, 2, -1} {
		result, err := machine.Run(context.Background(), interp.Options{Input: interp.Store{"n": interp.Int(n)}})
		switch {
		case err != nil:
			log.Fatal(err)
		case result.Refutes():
			fmt.Println(n, result.Failure.Claim, "fails:", program.Notation.Expr(result.Failure.At.(syntax.Expr)))
		case result.Ending == interp.Finished:
			fmt.Println(n, "gives", result.Store["m"])
		default:
			fmt.Println(n, result.Ending)
		}
	}
	// Output:
	// 25 gives 15511210043330985984000000
	// 2 postcondition fails: m > n
	// -1 excluded
}
