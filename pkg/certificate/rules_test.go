package certificate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

type path struct {
	jobs       []int
	time, cost int64
}

func (a path) compare(b path) int {
	return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.time, b.time), slices.Compare(a.jobs, b.jobs))
}

// firstAfter tries all paths with some beginning.
func (p *paths) firstAfter(start path, last int) path {
	var whole []path
	isWhole := true
	for job, weight := range p.weights {
		if !slices.Contains(start.jobs, job) {
			isWhole = isWhole && weight == 0
		}
	}
	if isWhole {
		return start
	}
	for job := range p.n {
		if !slices.Contains(start.jobs, job) {
			time := start.time + p.durations[last][job]
			jobs := append(slices.Clone(start.jobs), job)
			longer := path{jobs: jobs, time: time, cost: start.cost + p.cost(job, time)}
			whole = append(whole, p.firstAfter(longer, job))
		}
	}
	return slices.MinFunc(whole, path.compare)
}

// Ties must go one way, or two rules, or the two sides of a split, could each drop an optimum for the other's.
func TestRulesG3AndF2KeepTheFirstPath(t *testing.T) {
	Trials(t, 3000, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := Tied(t, source, 3+source.IntN(3))
		if seed%3 == 0 {
			// Long setups make beginnings trade time for cost.
			in = Generated(t, 5, 0.3+source.Float64()/2, source.Float64(), 3, seed)
		}
		p := Must(newPaths(in, source.Perm(in.Size()), 1, 1))(t)
		p.findFamilies()
		first := p.firstAfter(path{}, p.n)
		p.goal = first.cost + 1000

		own := &beginning{done: []uint64{0}, last: p.n}
		current := []*beginning{own}
		for _, job := range first.jobs {
			if own.last < p.n && p.family[own.last] == p.family[job] && p.isSwapBetter(own.last, job, own.time) {
				t.Fatalf("G3 drops the step to job %d of %v", job, first)
			}
			next, longer := layer{paths: p, alike: map[string][]*beginning{}}, (*beginning)(nil)
			for _, s := range current {
				earlier := len(next.all)
				newPlain(p).extend(s, &next)
				i := slices.IndexFunc(next.all[earlier:], func(child *beginning) bool { return child.last == job })
				if s == own && i >= 0 {
					longer = next.all[earlier+i]
				}
			}
			if longer == nil || longer.isBeaten {
				t.Fatalf("F2 drops the step to job %d of %v", job, first)
			}
			own, current = longer, slices.DeleteFunc(next.all, func(s *beginning) bool { return s.isBeaten })
		}
	})
}

func TestRuleT3AsksNoMoreOfAStepThanASequencePays(t *testing.T) {
	Trials(t, 4000, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := Generated(t, 2+source.IntN(2), source.Float64(), source.Float64(), 0.1+source.Float64(), seed)
		horizon := int(in.Horizon())
		lines := fmt.Sprintf("tariff 1 1 %d\nrates", 1+source.IntN(horizon/4))
		rate := int(slices.Max(in.Weights()))
		for range 4 {
			lines += fmt.Sprint(" ", rate)
			rate = source.IntN(rate + 1)
		}
		p := periods{count: int64(1 + source.IntN(8)), length: int64(1 + source.IntN(horizon/2))}
		p.tariff = Must(readTariff(newReader(lines), in))(t)
		for _, j := range p.jobs {
			p.prices = append(p.prices, p.lowestCharge(j, 0, in.Horizon()))
		}

		leaving := p.leavingRegrets()
		before, time, left := in.Size(), int64(0), int64(0)
		for _, step := range in.Schedule(source.Perm(in.Size())) {
			j := p.jobs[step.Job]
			end := time + step.Setup + in.Processing()[step.Job]
			half := (p.charge(j, end) - p.prices[step.Job]) / 2
			paid := left + p.paidUntil(end-j.duration) - p.paidUntil(time) + half
			rents := slices.Repeat([]int64{mostCharge}, in.Size()+1) // so that no other step is cheaper
			rents[before] = 0
			if asked := p.cheapestStep(step.Job, leaving, rents); asked > paid {
				t.Fatalf("the step to job %d pays %d, not %d", step.Job, paid, asked)
			}
			period := min((end-j.duration)/p.length, p.count-1)
			if step.Setup-j.leastSetup < p.length && leaving[period][before] > left {
				t.Fatalf("the job before %d has a half regret of %d, not %d", step.Job, left, leaving[period][before])
			}
			before, time, left = step.Job, end, half
		}
	})
}

func TestAJobWithoutWeightCannotBeUsedToCheat(t *testing.T) {
	// Job 0 shortens the way to job 1, which is then on time.
	in := Must(problem.New(problem.Data{
		Processing: []int64{1, 1},
		Weights:    []int64{0, 1},
		Due:        []int64{0, 2},
		Setups:     []int64{0, 5, 0, 0, 0, 0},
	}))(t)
	for reasons, want := range map[string]string{
		"order 1\nunits 1 1\nforward 9\n":                                   "job 0 may not be left out",
		"order 0 1\nunits 1 1\ngrid 1 0 0\nscale 1 1\nprices 1 0\nclosed\n": "its price may not be above 0",
	} {
		var text strings.Builder
		Check(t, Write(&text, in, Claim{Sequence: []int{1, 0}, Objective: 4, Bound: 4}, []byte(reasons)))
		_, err := Verify(t.Context(), in, strings.NewReader(text.String()), 1<<20)
		Fails(t, err, want)
	}
}
