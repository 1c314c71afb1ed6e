package verify

import (
	"context"

	"github.com/hoare-imp/hoare/internal/symbolic"
	"github.com/hoare-imp/hoare/interp"
)

// replayLong gives one run all the steps that the interpreter allows: that on the input of the
// first state that the solver found. A loop with a large literal bound fails no sooner.
func (j *job) replayLong(ctx context.Context) error {
	for _, o := range j.open() {
		if b := j.breakages[o]; b != nil && runnable(o) && !o.Claim.IsProofAid() {
			j.try(ctx, symbolic.Run{Procedure: o.Procedure, Input: b.Old}, interp.DefaultMaxSteps)
			break
		}
	}
	return ctx.Err()
}
