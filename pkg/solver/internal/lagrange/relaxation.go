package lagrange

import (
	"errors"
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/journal"
)

// Work counts effort the same way on every machine. A unit takes about a nanosecond.
type Work int64

// Meter is told of work done, and reports whether more may follow. Once it has said no, the relaxation is spent.
type Meter func(Work) bool

// Relaxation holds the graph, the prices and the labels.
type Relaxation struct {
	*Grid
	*Scale
	// Journal is nil unless the proof is to have a certificate, and can.
	Journal *journal.Journal
	meter   Meter
	kernels kernels
	sweep   Sweep
	// prices are those of the last survey, and passPrices of the last pass.
	prices, passPrices *Prices

	// live holds every arc that the canonical path could use, and isLive every pair of jobs.
	live   *graph
	isLive []bool
	// spare is for building the next live graph.
	spare   *graph
	working working
	twins   twinRule
	// surveyWork is that of the last survey.
	surveyWork Work
	// mostArcs limits a graph, and tableBytes the tables over time.
	mostArcs   int
	tableBytes int64

	places *places

	// placed is the live graph with a node for each place that a path can use. It has live's arcs.
	placed, sparePlaced *graph

	// onward holds the last survey's labels, at the nodes of placed and no others.
	onward []Value
	// scratch holds labels only at the nodes of visited: those of the last push, or of a working graph.
	scratch []Value
	visited graph
	// strayLabels says that scratch may have others too, after a push that did not settle.
	strayLabels bool
	// waiters is a buffer.
	waiters []Node
	// through holds, after a push, the value of each visited node's best path.
	through []Value
}

// Options are a relaxation's limits and means.
type Options struct {
	// Upper is the cost to beat, which must be above 0.
	Upper int64
	// PriceSum is about what the prices will add up to.
	PriceSum float64
	// Good is a path from which rounding is to take nothing.
	Good []int
	// Tick, if above 0, is used whatever it does to the bound.
	Tick int64
	// MostWork, if above 0, limits that of the first survey.
	MostWork float64
	Memory   int64
	Level    simd.Level
	Meter    Meter
	// Certify asks for a Journal.
	Certify bool
}

// LeastBytes returns the memory that a relaxation of some jobs takes beside its tables over time.
func LeastBytes(jobs int) int64 { return 100 * int64(jobs+1) * int64(jobs+1) }

// ErrTooSlow says that the first survey would take more than Options.MostWork.
var ErrTooSlow = errors.New("the budget is too small for the relaxation")

// TooLarge says that the tables need more than Options.Memory, and by what factor.
type TooLarge struct{ Factor float64 }

func (TooLarge) Error() string { return "the relaxation's tables do not fit" }

// New lays out the complete graph. Its error is ErrTooSlow or a TooLarge.
func New(p *canonical.Problem, options Options) (*Relaxation, error) {
	forTables := min(options.Memory/3*2, math.MaxInt32*placeBytes)
	entries := forTables / (placeBytes + jobBytes) / int64(p.N+extraRows)
	e := measure(p, options.Upper)
	e.wholeTicks = options.Certify
	if options.Tick == 0 && entries < e.leastEntries() {
		return nil, TooLarge{Factor: float64(e.leastEntries()) / float64(max(1, entries))}
	}
	if options.Tick == 0 {
		options.Tick = e.tickFor(entries)
	}
	grid := newGrid(p, e, options.Tick, options.Good)
	n := p.N
	if options.MostWork > 0 && float64(arcWork*n*n)*float64(grid.blocks) > options.MostWork {
		return nil, ErrTooSlow
	}
	r := &Relaxation{
		Grid:        grid,
		Scale:       NewScale(options.Upper, options.PriceSum),
		prices:      &Prices{OfJob: make([]Value, n+1)},
		passPrices:  &Prices{OfJob: make([]Value, n+1)},
		twins:       twinRule{Grid: grid},
		meter:       options.Meter,
		kernels:     kernelsAt[simd.Scalar],
		isLive:      slices.Repeat([]bool{true}, (n+1)*(n+1)),
		working:     working{spare: &graph{}},
		spare:       &graph{},
		mostArcs:    int(min(options.Memory/8/arcBytes, math.MaxInt32)),
		tableBytes:  forTables,
		placed:      &graph{},
		sparePlaced: &graph{},
	}
	if vector, ok := kernelsAt[options.Level]; ok {
		r.kernels = vector
	}
	r.sweep = Sweep{Width: n + 1, Kept: make([]Lanes, (n+1)*(n+1))}
	if options.Certify {
		r.startJournal()
	}
	r.setCosts()
	r.live = r.completeGraph()
	r.remember(nil, placeNumbers)
	return r, nil
}

// Bytes returns the memory in use.
func (r *Relaxation) Bytes() int64 {
	bytes := 4 * int64(len(r.onward)+len(r.scratch)+len(r.sweep.Costs)+cap(r.through))
	bytes += 8*int64(len(r.sweep.Targets)) + int64(cap(r.working.isFavoured))
	for _, g := range []*graph{r.live, r.spare, r.placed, r.sparePlaced, r.working.arcs, r.working.spare, &r.visited} {
		bytes += g.bytes()
	}
	return bytes
}
