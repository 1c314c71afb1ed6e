// Hoare proves Hoare triples about IMP programs, or shows an input that breaks them.
// Run "hoare --help" for its commands.
package main

import (
	"os"

	"github.com/hoare-imp/hoare/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
