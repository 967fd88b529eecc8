package certificate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

// paths is an instance as the graph sees it (P1 to P3). Jobs have their places in the certificate's order,
// and job n is the start, or as a next job the end. Times and weights are in the certificate's units.
type paths struct {
	n                        int
	processing, weights, due []int64
	// durations has, after each job, each other's setup and processing.
	durations [][]int64
	horizon   int64
	// goal is the least cost that meets the bound. The proof is that no path costs less.
	goal int64
	// family has the first of each job's twins.
	family []int
}

func readPaths(l *limits, r *reader, in *problem.Instance, bound int64) (*paths, error) {
	numbers, err := r.list("order", in.Size(), 0, int64(in.Size()-1))
	if err != nil {
		return nil, err
	}
	order := toInts(numbers)
	const bytesPerPair = 40
	if err := l.fit(int64(len(order)*len(order)), bytesPerPair); err != nil {
		return nil, err
	}
	if err := checkOrder(l, in, order); err != nil {
		return nil, err
	}

	units, err := r.numbers("units", 2, 1, problem.MaxValue)
	if err != nil {
		return nil, err
	}
	p, err := newPaths(in, order, units[0], units[1])
	if err != nil {
		return nil, err
	}
	if excess := bound - unavoidable(in); excess > 0 {
		p.goal = (excess-1)/units[0]/units[1] + 1
	}
	p.findFamilies()
	return p, nil
}

// checkOrder refuses a job that is there twice, and one that is left out though it could matter (P1).
func checkOrder(l *limits, in *problem.Instance, order []int) error {
	isListed := make([]bool, in.Size())
	for _, job := range order {
		if isListed[job] {
			return fmt.Errorf("job %d is there twice", job)
		}
		isListed[job] = true
	}
	for job, weight := range in.Weights() {
		if !isListed[job] && (weight > 0 || isShortcut(in, job)) {
			return fmt.Errorf("job %d may not be left out", job)
		}
		if err := l.ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// isShortcut reports whether running a job between two others can take less time than the setup between them.
func isShortcut(in *problem.Instance, job int) bool {
	for from := problem.Start; from < in.Size() && in.HasSetups(); from++ {
		direct := in.SetupsAfter(from)
		for to, onward := range in.SetupsAfter(job) {
			if from != job && to != job && to != from && direct[job]+in.Processing()[job]+onward < direct[to] {
				return true
			}
		}
	}
	return false
}

func newPaths(in *problem.Instance, order []int, timeUnit, weightUnit int64) (*paths, error) {
	allDivide := true
	divide := func(value, unit int64) int64 {
		allDivide = allDivide && value%unit == 0
		return value / unit
	}

	p := &paths{n: len(order), horizon: in.Horizon() / timeUnit}
	for _, job := range order {
		p.processing = append(p.processing, divide(in.Processing()[job], timeUnit))
		p.weights = append(p.weights, divide(in.Weights()[job], weightUnit))
		p.due = append(p.due, divide(min(max(0, in.Due()[job]), in.Horizon()), timeUnit))
	}
	for _, from := range append(slices.Clone(order), problem.Start) {
		row := make([]int64, p.n)
		for place, to := range order {
			if to != from {
				row[place] = divide(in.SetupsAfter(from)[to]+in.Processing()[to], timeUnit)
			}
		}
		p.durations = append(p.durations, row)
	}
	if !allDivide {
		return nil, errors.New("the units do not divide all times and weights")
	}
	return p, nil
}

// cost takes a time up to the horizon.
func (p *paths) cost(job int, time int64) int64 { return p.weights[job] * max(0, time-p.due[job]) }

// latest returns the last time at which a path below the goal can complete a job.
func (p *paths) latest(job int) int64 {
	if p.weights[job] == 0 {
		return p.horizon
	}
	return p.due[job] + min(p.horizon-p.due[job], (p.goal-1)/p.weights[job])
}

// shortestInto returns a job's least entry in a table that has a row for each job before it, and last for the start.
func shortestInto[T int | int64](lengths [][]T, job int) T {
	least := lengths[len(lengths)-1][job]
	for from, row := range lengths {
		if from != job {
			least = min(least, row[job])
		}
	}
	return least
}

func (p *paths) setup(from, to int) int64 { return p.durations[from][to] - p.processing[to] }

// areTwins reports whether two jobs have weight, and can change places without changing any setup.
func (p *paths) areTwins(a, b int) bool {
	if min(p.weights[a], p.weights[b]) == 0 || p.setup(a, b) != p.setup(b, a) || p.setup(p.n, a) != p.setup(p.n, b) {
		return false
	}
	for other := range p.n {
		if other == a || other == b {
			continue
		}
		if p.setup(a, other) != p.setup(b, other) || p.setup(other, a) != p.setup(other, b) {
			return false
		}
	}
	return true
}

// findFamilies need try only each family's first, since a twin's twin is a twin.
func (p *paths) findFamilies() {
	for job := range p.n {
		first := 0
		for first < job && (p.family[first] != first || !p.areTwins(first, job)) {
			first++
		}
		p.family = append(p.family, first)
	}
}

// isSwapBetter reports whether a path that completes a job at some time, and then its twin, comes after that with
// the two swapped (G3). Both completions must be within the horizon.
func (p *paths) isSwapBetter(first, second int, time int64) bool {
	end := time + p.durations[first][second]
	kept := p.cost(first, time) + p.cost(second, end)
	swapped := p.cost(second, time-p.processing[first]+p.processing[second]) + p.cost(first, end)
	return swapped < kept || swapped == kept && second < first
}
