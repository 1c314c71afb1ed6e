package cli

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// flagsFirst moves a command's flags before its other arguments, since kong ends a list
// of files or values at the first flag. Arguments that it cannot make sense of are
// returned as they are, for kong to complain about.
func flagsFirst(app *kong.Application, args []string) []string {
	i := slices.IndexFunc(app.Children, func(n *kong.Node) bool { return n.Name == args[0] })
	if i < 0 {
		return args
	}
	takesValue := map[string]bool{}
	for _, flag := range slices.Concat(app.Children[i].AllFlags(false)...) {
		takesValue["--"+flag.Name] = !flag.IsBool() && !flag.IsCounter()
		takesValue["-"+string(flag.Short)] = takesValue["--"+flag.Name]
	}

	front, back := []string{args[0]}, []string{}
	for rest := args[1:]; len(rest) > 0; {
		name, _, hasValue := strings.Cut(rest[0], "=")
		needsValue, known := takesValue[name]
		switch {
		case rest[0] == "--":
			return slices.Concat(front, rest[:1], back, rest[1:])
		case rest[0] == stdinName || !strings.HasPrefix(rest[0], "-"):
			back, rest = append(back, rest[0]), rest[1:]
		case known && (hasValue || !needsValue):
			front, rest = append(front, rest[0]), rest[1:]
		case known && len(rest) > 1:
			front, rest = append(front, rest[:2]...), rest[2:]
		default:
			return args
		}
	}
	return append(front, back...)
}

// verbatim takes a string as it is given. Kong would pass it through JSON, which spoils the
// name of a file that is not UTF-8.
func verbatim(ctx *kong.DecodeContext, target reflect.Value) error {
	token, err := ctx.Scan.PopValue("string")
	if err == nil {
		target.SetString(fmt.Sprint(token.Value))
	}
	return err
}
