package builtin

import (
	"context"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/waiting"
)

// FewerSetups returns a sequence with the same objective as a valid one, and as little setup time as it finds
// in some moves, of which a core tries about ten million a second. At equal setups, it puts work that is
// at hand before a wait for a release date. It returns early if ctx ends.
func FewerSetups(ctx context.Context, in *problem.Instance, sequence []int, moves int64) []int {
	return waiting.FewerSetups(in, sequence, moves, func() bool { return ctx.Err() == nil })
}
