package generate

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// Shape is a kind of processing times and setups that is unlike the benchmark's.
type Shape string

// The shapes. The empty Shape is the benchmark's.
const (
	// Plain has no setups, and jobs of 1 to 100.
	Plain Shape = "plain"
	// Slight is Plain with setups of 0 to 5.
	Slight Shape = "slight"
	// Short has jobs of 1 to 10, and setups of 0 to 4.
	Short Shape = "short"
	// Seconds has jobs of half an hour to four hours, and setups of up to an hour.
	Seconds Shape = "seconds"
	// Families has six to ten products, with changeovers only between them.
	Families Shape = "families"
	// Shades is painting, where going darker is quick and going lighter needs cleaning.
	Shades Shape = "shades"
	// Distances has the travel between points of a plane as its setups.
	Distances Shape = "distances"
)

// Shapes lists the shapes.
func Shapes() []Shape { return []Shape{Plain, Slight, Short, Seconds, Families, Shades, Distances} }

func (s Shape) check() error {
	if s == "" || slices.Contains(Shapes(), s) {
		return nil
	}
	var names []string
	for _, shape := range Shapes() {
		names = append(names, string(shape))
	}
	return spelling.Unknown("shape", string(s), names)
}

// setupRule gives the setup between two of n jobs, the first of which may be problem.Start.
type setupRule func(from, to int) int64

// recipe is how a shape's instances are drawn.
type recipe struct {
	// A processing time is unit times a number from shortest to longest.
	unit, shortest, longest float64
	// eta is the usual mean setup over the mean processing time.
	eta    float64
	setups func(source *random.Source, n int) setupRule
}

var recipes = map[Shape]recipe{
	Plain:     {unit: 1, shortest: 1, longest: 100},
	Slight:    {unit: 1, shortest: 1, longest: 100, eta: 0.05, setups: upTo(5)},
	Short:     {unit: 1, shortest: 1, longest: 10, eta: 0.36, setups: upTo(4)},
	Seconds:   {unit: 1, shortest: 1800, longest: 14400, eta: 0.22, setups: upTo(3600)},
	Families:  {unit: 5, shortest: 4, longest: 36, eta: 0.59, setups: betweenFamilies},
	Shades:    {unit: 1, shortest: 20, longest: 120, eta: 0.28, setups: betweenShades},
	Distances: {unit: 1, shortest: 10, longest: 100, eta: 0.95, setups: betweenPoints},
}

func upTo(longest float64) func(*random.Source, int) setupRule {
	return func(source *random.Source, _ int) setupRule {
		return func(int, int) int64 { return between(source, 0, longest) }
	}
}

func betweenFamilies(source *random.Source, n int) setupRule {
	count := int(between(source, 6, 10))
	families := []int{count} // the start is a family of its own
	for range n {
		families = append(families, source.IntN(count))
	}
	changeovers := make([]int64, (count+1)*count)
	for i := range changeovers {
		if i/count != i%count {
			changeovers[i] = 15 * between(source, 1, 8)
		}
	}
	return func(from, to int) int64 { return changeovers[families[from+1]*count+families[to+1]] }
}

func betweenShades(source *random.Source, n int) setupRule {
	const cleaning = 20
	darkness := []int64{0} // the machine starts clean
	for range n {
		darkness = append(darkness, between(source, 0, 100))
	}
	return func(from, to int) int64 {
		darker := darkness[to+1] - darkness[from+1]
		if darker >= 0 {
			return darker / 10
		}
		return cleaning - darker/2
	}
}

func betweenPoints(source *random.Source, n int) setupRule {
	type point struct{ x, y float64 }
	var points []point
	for range n + 1 {
		points = append(points, point{x: 100 * source.Float64(), y: 100 * source.Float64()})
	}
	return func(from, to int) int64 {
		a, b := points[from+1], points[to+1]
		dx, dy := a.x-b.x, a.y-b.y
		return int64(math.Round(math.Sqrt(float64(dx*dx) + float64(dy*dy))))
	}
}

// shaped draws due dates evenly from a range of R makespans around (1 − τ) of the makespan.
func shaped(p Params) (*problem.Instance, error) {
	const paidShare = 0.3 // of the mean setup, in a good sequence
	recipe := recipes[p.Shape]
	source := p.source()
	n := p.Jobs
	data := problem.Data{Header: problem.Header{problem.Tau: p.Tau, problem.R: p.R, problem.Eta: recipe.eta}}

	var processing, setups int64
	for job := range n {
		data.Processing = append(data.Processing, int64(recipe.unit)*between(source, recipe.shortest, recipe.longest))
		data.Weights = append(data.Weights, between(source, 1, maxWeight))
		processing += data.Processing[job]
	}
	if recipe.setups != nil {
		rule := recipe.setups(source, n)
		data.Setups = make([]int64, (n+1)*n)
		for i := range data.Setups {
			data.Setups[i] = rule(i/n+problem.Start, i%n)
			setups += data.Setups[i]
		}
	}

	makespan := float64(processing) + paidShare*float64(setups)/float64(n)
	earliest := float64((1 - p.Tau - p.R/2) * makespan)
	for range n {
		data.Due = append(data.Due, max(0, between(source, earliest, earliest+float64(p.R*makespan))))
	}
	return problem.New(data)
}
