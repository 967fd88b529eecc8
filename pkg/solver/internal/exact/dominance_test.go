package exact

import (
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

// costWith returns that of a beginning with an ending.
func costWith(p *canonical.Problem, s *state, ending []int) int64 {
	cost, time, last := s.cost, s.time, int(s.job)
	for _, job := range ending {
		time = p.After(last, time, job)
		cost += p.Cost(job, time)
		last = job
	}
	return cost
}

func TestRuleD1TradesTimeForCostOnlyIfEveryEndingAgrees(t *testing.T) {
	Trials(t, 10_000, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		p := canonical.New(SometimesReleased(t, source, Tied(t, source, 3)))
		if p.N < 3 {
			return
		}
		f := &forward{prover: &prover{problem: p}, weighted: jobset.NewWide(p.N), done: jobset.NewTable(1, p.N)}
		for job, weight := range p.Weights {
			if weight > 0 {
				f.weighted.Add(job)
			}
		}
		jobs := source.Perm(p.N)
		upTo := func(most int64) int64 { return int64(source.IntN(int(most) + 1)) }
		cheap := &state{link: link{job: int32(jobs[0])}, time: 1 + upTo(p.Horizon)}
		early := &state{link: cheap.link, time: upTo(cheap.time - 1), cost: 1 + upTo(3*cheap.time)}

		earlyWins, cheapWins := f.tradeOff(early, cheap)
		for _, ending := range [][]int{{jobs[1], jobs[2]}, {jobs[2], jobs[1]}} {
			// At equal cost, the path that ends sooner comes first.
			earlyIsFirst := costWith(p, early, ending) <= costWith(p, cheap, ending)
			if earlyWins && !earlyIsFirst || cheapWins && earlyIsFirst {
				t.Errorf("of %+v and %+v, the loser comes first with the ending %v", early, cheap, ending)
			}
		}
	})
}
