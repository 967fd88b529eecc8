package certificate

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

const mostSplitsDeep = 1000

var errCheaperPath = errors.New("the bound is false: there is a cheaper sequence")

// proof follows the steps that leave no path in a graph.
type proof struct {
	*limits
	*reader
	*grid
	index [2][]int32
}

// region is the paths on one side of each split so far.
type region struct {
	graph  *graph
	memory memory
	// memoryIsNew says that the graph does not yet have it.
	memoryIsNew bool
	prices      []int64
	depth       int
}

// isClosed reports whether no path is left. Its further steps are then only read.
func (r *region) isClosed() bool { return len(r.graph.nodes) == 0 }

// checkPaths shows that none is below the goal.
func checkPaths(l *limits, r *reader, in *problem.Instance, bound int64) error {
	paths, err := readPaths(l, r, in, bound)
	if err != nil {
		return err
	}
	if r.keyword() != "forward" {
		return checkGraph(l, r, paths)
	}
	mostStates, err := r.one("forward", 1, math.MaxInt64)
	if err != nil {
		return err
	}
	return searchPlainly(l, paths, mostStates)
}

func checkGraph(l *limits, r *reader, paths *paths) error {
	grid, err := readGrid(r, paths)
	if err != nil {
		return err
	}
	// Without a job that has weight, the empty path is the first, and the graph would not hold it.
	if paths.goal > 0 && grid.firstEnd == 0 {
		return errCheaperPath
	}
	prices := make([]int64, grid.n)
	if ahead := *r; ahead.keyword() == "prices" {
		prices, err = readPrices(&ahead, paths)
		if err != nil {
			*r = ahead
			return err
		}
	}
	graph, err := firstGraph(l, grid, prices)
	if err != nil {
		return err
	}

	p := proof{limits: l, reader: r, grid: grid}
	for i := 0; i < len(p.index) && len(graph.nodes) > 0; i++ {
		p.index[i] = make([]int32, (grid.n+1)*(grid.lastEnd+1))
	}
	return p.close(region{graph: graph, memory: memory{}, prices: prices})
}

// close reads a region's steps, up to the one that ends it.
func (p *proof) close(r region) error {
	for {
		var err error
		switch p.keyword() {
		case "remember":
			err = p.remember(&r)
		case "prices":
			err = p.price(&r)
		case "split":
			return p.split(r)
		case "forward":
			return p.search(r, "forward", searchForward)
		case "backward":
			return p.search(r, "backward", searchBackward)
		default:
			if _, err := p.numbers("closed", 0, 0, 0); err != nil || r.isClosed() {
				return err
			}
			return errors.New("the prices do not show the bound")
		}
		if err != nil {
			return err
		}
	}
}

func (p *proof) remember(r *region) error {
	numbers, err := p.list("remember", p.n+2, 0, int64(p.n-1))
	if err != nil || len(numbers) < 2 {
		return cmp.Or(err, errors.New("remember takes a job, the next, and those that are kept"))
	}
	jobs := toInts(numbers)
	r.memory[[2]int(jobs)] = jobs[2:]
	r.memoryIsNew = true
	return nil
}

func readPrices(r *reader, p *paths) ([]int64, error) {
	prices, err := r.numbers("prices", p.n, -mostValue, mostValue)
	if err != nil {
		return nil, err
	}
	for job, price := range prices {
		if price > 0 && p.weights[job] == 0 {
			return nil, fmt.Errorf("job %d has no weight, so its price may not be above 0", job)
		}
	}
	return prices, nil
}

func (p *proof) price(r *region) (err error) {
	r.prices, err = readPrices(p.reader, p.paths)
	if err != nil {
		return err
	}
	return p.withLabels(r, func(b *labels) (err error) {
		r.graph, _, err = b.pruned(p.limits)
		return err
	})
}

// withLabels does nothing in a region that is closed.
func (p *proof) withLabels(r *region, use func(*labels) error) (err error) {
	if r.isClosed() {
		return nil
	}
	if r.memoryIsNew {
		r.graph, err = r.graph.remembering(p.limits, r.memory)
		if err != nil {
			return err
		}
		r.memoryIsNew = false
	}
	b, err := newLabels(p.limits, r.graph, r.prices, p.index)
	if err != nil {
		return err
	}
	defer b.release()
	return use(b)
}

func (p *proof) search(r region, keyword string, search func(*limits, *labels, int64) error) error {
	mostStates, err := p.one(keyword, 1, math.MaxInt64)
	if err != nil {
		return err
	}
	return p.withLabels(&r, func(b *labels) error { return search(p.limits, b, mostStates) })
}

// split is S1.
func (p *proof) split(r region) error {
	numbers, err := p.numbers("split", 2, 0, mostTicks)
	if err != nil {
		return err
	}
	job, tick := int(numbers[0]), int(numbers[1])
	if job >= p.n || r.depth == mostSplitsDeep {
		return fmt.Errorf("a split needs one of the %d jobs, and may lie at most %d deep", p.n, mostSplitsDeep)
	}

	held := r.graph.bytes() + 100*int64(len(r.memory))
	if err := p.fit(2, held+1); err != nil {
		return err
	}
	p.bytesLeft -= held
	defer func() { p.bytesLeft += held }()
	for _, early := range []bool{true, false} {
		side := r
		side.graph, side.memory, side.depth = r.graph.side(job, tick, early), maps.Clone(r.memory), r.depth+1
		if err := p.close(side); err != nil {
			return err
		}
	}
	return nil
}
