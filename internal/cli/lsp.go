package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hoare-imp/hoare/internal/lsp"
	"github.com/hoare-imp/hoare/verify"
)

type lspCmd struct {
	Total    bool          `help:"Also prove that every loop and recursive procedure terminates."`
	Strict   bool          `help:"Use the textbook rules only: after a loop head or a { step }, nothing else is known."`
	NoInfer  bool          `help:"Do not look for invariants: a loop with none has the invariant true."`
	Stdio    bool          `hidden:"" help:"Speak on standard input and output, as without it. Some editors always pass it."`
	Solver   solverFlags   `embed:""`
	Language languageFlags `embed:""`
}

func (*lspCmd) Help() string {
	return `An editor starts this command, and speaks the Language Server Protocol to it on standard input and output. The flags are defaults, which the editor's settings override.

The folder editors/ has the set-up for Neovim, Helix and VS Code.`
}

func (c *lspCmd) run(ctx context.Context, e *env) status {
	if e.width > 0 {
		fmt.Fprintln(e.stderr, "hoare: waiting for an editor to speak on standard input; see `hoare lsp --help`, or press Ctrl-C")
	}
	err := lsp.Serve(ctx, e.stdin, e.stdout, lsp.Config{
		Solver: c.Solver.config(), Version: buildVersion(),
		Options: verify.Options{
			Language: c.Language.language(), Strict: c.Strict, Total: c.Total, NoInfer: c.NoInfer, Timeout: c.Solver.Timeout,
		},
		Explain: func(err error) string {
			message, advice := wording(err)
			return strings.TrimSpace(message + "\n" + advice)
		},
	})
	if errors.Is(err, lsp.ErrNoShutdown) {
		return statusFailed // as the protocol asks
	}
	return e.fail(err)
}
