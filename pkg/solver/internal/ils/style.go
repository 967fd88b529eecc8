package ils

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// style is how an instance is searched. It follows from the instance's size, and from what its setups are like.
type style struct {
	hasSetups bool
	// reverses says that setups are about the same both ways, so that reversing a segment changes only two.
	reverses bool
	// wormShare is the share of the work that goes to worms.
	wormShare float64

	// A descent moves blocks of up to longestBlock jobs by up to blockReach positions, and swaps jobs that are
	// up to swapReach apart. It tries to give a job each of its joins best neighbours.
	longestBlock, blockReach, swapReach, joins int
	// looksTwice has a promising descent followed by a wider one.
	looksTwice bool

	// A kick makes up to mostExchanges exchanges, of which cheapShare are chosen for their setups.
	mostExchanges int
	cheapShare    float64

	// poolSize is how many good sequences are kept to breed from; 0 for none.
	poolSize int
	cooling  cooling
	// potentials may be nil.
	potentials *potentials
}

func chooseStyle(in *problem.Instance, start []int) *style {
	if !in.HasSetups() {
		return &style{
			longestBlock:  1,
			blockReach:    in.Size(),
			swapReach:     in.Size(),
			mostExchanges: 4,
			cooling:       cooling{hot: 0.25, cold: 0.04, firstRound: 30_000, growth: 4, longestRound: 2e6},
		}
	}
	if isClustered(in) {
		return clusteredStyle(in)
	}
	return scatteredStyle(in, start)
}

// clusteredStyle is for product families, distances and the like. Their good sequences lie in
// valleys that are far apart, which takes hard kicks, and many short rounds to breed from.
func clusteredStyle(in *problem.Instance) *style {
	s := &style{
		hasSetups:     true,
		reverses:      isSymmetric(in),
		longestBlock:  2,
		blockReach:    64,
		swapReach:     16,
		joins:         4,
		looksTwice:    true,
		mostExchanges: 12,
		cheapShare:    0.3,
		cooling:       cooling{hot: 0.3, cold: 0.04, firstRound: 100_000, growth: 4, longestRound: math.Inf(1)},
	}
	if in.Size() <= widestWindow {
		s.poolSize = 8
		s.cooling.firstRound = 12_000
		s.cooling.growth = 1.02
	}
	return s
}

// scatteredStyle is for setups that are unrelated to one another, as the benchmark's are.
func scatteredStyle(in *problem.Instance, start []int) *style {
	// size goes from 0 for the benchmark's instances to 1 for those of several hundred jobs.
	size := min(max(float64(in.Size()-60)/120, 0), 1)
	between := func(small, large float64) float64 { return small + float64(size*(large-small)) }
	scale := max(1, float64(in.Size())/60)
	s := &style{
		hasSetups:     true,
		reverses:      isSymmetric(in),
		wormShare:     between(0, 0.8),
		longestBlock:  2,
		blockReach:    int(between(16, 32)),
		swapReach:     16,
		joins:         3,
		mostExchanges: 6,
		cheapShare:    0.7,
		cooling: cooling{
			hot:          between(0.18, 0.16),
			cold:         between(0.025, 0.02),
			firstRound:   between(30_000, 100_000),
			growth:       between(1.3, 4),
			longestRound: 1e6 * scale * scale * scale,
		},
		potentials: newPotentials(in),
	}
	// With few late jobs, what matters is how soon the others end, which is what worms are best at.
	if lateShare(in, start) < 0.3 {
		s.wormShare = max(s.wormShare, 0.7)
	}
	return s
}

func lateShare(in *problem.Instance, sequence []int) float64 {
	var late int
	for _, step := range in.Schedule(sequence) {
		if step.Cost > 0 {
			late++
		}
	}
	return float64(late) / float64(in.Size())
}

// samples is how many jobs the setups are judged by.
const samples = 64

// isClustered reports whether cheap setups come in groups: whether, if a and b
// are cheap before x, and b before y, then a tends to be cheap before y too.
func isClustered(in *problem.Instance) bool {
	n := in.Size()
	if n < 4 {
		return false
	}
	source := random.New(0)
	// cheapest starts at a random job, so that ties do not always go to the same.
	cheapest := func(setup func(job int) int64, excluded ...int) int {
		best := -1
		first := source.IntN(n)
		for i := range n {
			job := (first + i) % n
			if (best < 0 || setup(job) < setup(best)) && !slices.Contains(excluded, job) {
				best = job
			}
		}
		return best
	}
	var closing, usual float64
	for range samples {
		a := source.IntN(n)
		x := cheapest(func(job int) int64 { return in.SetupsAfter(a)[job] }, a)
		b := cheapest(func(job int) int64 { return in.SetupsAfter(job)[x] }, a, x)
		y := cheapest(func(job int) int64 { return in.SetupsAfter(b)[job] }, a, x, b)
		closing += float64(in.SetupsAfter(a)[y])
		usual += mean(in.SetupsAfter(a))
	}
	return closing < 0.65*usual
}

func isSymmetric(in *problem.Instance) bool {
	source := random.New(0)
	var difference, sum float64
	for range samples {
		a, b := source.IntN(in.Size()), source.IntN(in.Size())
		there, back := float64(in.SetupsAfter(a)[b]), float64(in.SetupsAfter(b)[a])
		difference += math.Abs(there - back)
		sum += there + back
	}
	return difference < 0.1*sum
}

func mean(values []int64) float64 {
	var sum float64
	for _, value := range values {
		sum += float64(value)
	}
	return sum / float64(len(values))
}
