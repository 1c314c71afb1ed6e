package cli

import (
	"context"
	"fmt"
	"os"

	"github.com/alecthomas/kong"
	"github.com/posener/complete"
	"github.com/willabides/kongplete"
)

type completionCmd struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCmd) Help() string {
	return `Add one of these to your shell's start-up file:

  eval "$(hoare completion bash)"
  eval "$(hoare completion zsh)"
  hoare completion fish | source`
}

// completionScripts make each shell ask hoare itself, with the line so far in COMP_LINE.
var completionScripts = map[string]string{
	"bash": "complete -o filenames -C hoare hoare",
	"zsh":  "autoload -U +X bashcompinit && bashcompinit\ncomplete -C hoare hoare",
	"fish": `complete -f -c hoare -a '(env COMP_LINE=(commandline -cp) hoare)'`,
}

func (c *completionCmd) run(_ context.Context, e *env) status {
	fmt.Fprintln(e.stdout, completionScripts[c.Shell])
	return statusOK
}

// answerCompletion prints the completions and exits, if a shell is asking for them. An
// argument with the tag `predictor:"program"` completes to *.imp files and directories.
func answerCompletion(parser *kong.Kong) {
	if os.Getenv("COMP_LINE") != "" {
		kongplete.Complete(parser, kongplete.WithPredictor("program", complete.PredictFiles("*.imp")))
	}
}
