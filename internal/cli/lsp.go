package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hoare-imp/hoare/internal/lsp"
)

type lspCmd struct {
	Proof    proofFlags    `embed:""`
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
		Options: c.Proof.options(c.Language, c.Solver),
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
