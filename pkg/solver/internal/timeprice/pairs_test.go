package timeprice

import (
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

func (c *choice) costAfter(predecessor int) int64 {
	for _, o := range c.offers {
		if o.predecessor == predecessor {
			return o.cost
		}
	}
	return c.otherwise
}

func firstEnd(j job) int64 { return max(j.duration, j.earliest) }

// Rules T2 and T3, at every time. On small instances the whole bound is too weak for a fault in them to show.
func TestNoPriceOrOfferIsAboveWhatAJobPaysAtSomeTime(t *testing.T) {
	Trials(t, 100, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := Tied(t, source, 2+source.IntN(20))
		if seed%2 == 0 {
			in = Generated(t, 2+source.IntN(20), 0.4+source.Float64()/2, source.Float64(), source.Float64(), seed)
		}
		in = SometimesReleased(t, source, in)
		b := New(in)
		tariff := b.newTariff(b.Schedule(0, func(int) bool { return true }))
		prices, choices, _ := b.newPairing(tariff).chooseAll(func(int) bool { return true })
		regret := func(number int, completion int64) int64 {
			return tariff.charge(b.jobs[number], completion) - prices[number]
		}

		for number, j := range b.jobs {
			for completion := firstEnd(j); completion <= in.Horizon(); completion++ {
				if regret(number, completion) < 0 {
					t.Fatalf("job %d pays less than its price at %d", number, completion)
				}
				begin := completion - j.duration
				for from := problem.Start; from < in.Size(); from++ {
					end := begin - (in.SetupsAfter(from)[number] - b.leastSetups[number])
					if completion == j.earliest && end > 0 {
						end = int64(source.IntN(int(end) + 1)) // it may have waited
					}
					predecessor, cost := from, regret(number, completion)/2
					switch {
					case from == problem.Start && end == 0:
						predecessor = in.Size()
					case from != problem.Start && from != number && end >= firstEnd(b.jobs[from]):
						cost += regret(from, end) / 2
					default:
						continue
					}
					if choices[number].costAfter(predecessor) > cost+tariff.until(begin)-tariff.until(end) {
						t.Fatalf("job %d after %d costs less than its offer at %d", number, from, completion)
					}
				}
			}
		}
	})
}
