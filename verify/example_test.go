package verify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hoare-imp/hoare/verify"
)

func ExampleSource() {
	const program = `
		{ n >= 0 }
		i := 0; m := 1;
		while i < n invariant m = i! and 0 <= i <= n do
		  i := i + 1; m := m * i
		od
		{ m = n! }`
	result, err := verify.Source(context.Background(), "factorial.imp", []byte(program), verify.Options{Total: true})
	if err != nil {
		log.Fatal(err) // the solver is missing or broken
	}
	fmt.Println(result.Verdict)
	// Output: verified
}

func ExampleVerifier() {
	verifier := verify.New(verify.Config{})
	defer verifier.Close()
	for _, program := range []string{
		"if x < 0 then y := -x else y := x fi { y >= 0 }",
		"if x < 0 then y := -x else y := x fi { y > 0 }",
		"y := true + 1",
	} {
		result, err := verifier.Source(context.Background(), "abs.imp", []byte(program), verify.Options{})
		switch {
		case err != nil:
			fmt.Println(err)
		case result.Verdict == verify.Refuted:
			input := result.Counterexample.Input[0]
			fmt.Println(result.Verdict, "by", input.Text, "=", input.Value)
		case result.Verdict == verify.Error:
			fmt.Println(result.Verdict, "in column", result.Diagnostics[0].Start.Column)
		default:
			fmt.Println(result.Verdict)
		}
	}
	// Output:
	// verified
	// refuted by x = 0
	// error in column 6
}
