package fluid_test

import (
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
)

func always(int) bool { return true }

func TestTheOrderHoldsEveryJobWithTheWeightlessLast(t *testing.T) {
	source := random.New(1)
	for range 100 {
		in := SometimesReleased(t, source, Awkward(t, source, 1+source.IntN(40)))
		order := fluid.Solve(in, float64(source.IntN(3)), always).Order
		Check(t, in.Check(order))
		first := slices.IndexFunc(order, func(job int) bool { return in.Weights()[job] == 0 })
		if first >= 0 && slices.ContainsFunc(order[first:], func(job int) bool { return in.Weights()[job] > 0 }) {
			t.Fatalf("a weightless job comes early in %v", order)
		}
	}
}

func TestTheOrderBeatsADispatchRuleOnALargeInstance(t *testing.T) {
	in := Must(generate.Instance(generate.Params{Shape: "plain", Jobs: 1000, Tau: 0.5, R: 0.6, Seed: 3}))(t)
	got := in.Evaluate(fluid.Solve(in, 0, always).Order)
	if atcs := in.Evaluate(dispatch.ATCS(in).Sequence(in)); got >= atcs {
		t.Errorf("the fluid order costs %d, and ATCS's %d", got, atcs)
	}
}
