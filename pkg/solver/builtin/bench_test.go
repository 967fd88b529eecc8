package builtin_test

import (
	"math"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// measure reports iterations a second over one instance of each class of the benchmark's 41 to 120.
func measure(b *testing.B, iterate func(*problem.Instance) int64) {
	var instances []*problem.Instance
	both := []float64{0.25, 0.75}
	grid := generate.Grid{Jobs: []int{60}, Tau: []float64{0.6, 0.9}, R: both, Eta: both, Beta: 0.3, Count: 1}
	for params := range grid.All {
		instances = append(instances, Must(generate.Instance(params))(b))
	}
	var iterations int64
	for b.Loop() {
		for _, in := range instances {
			iterations += iterate(in)
		}
	}
	b.ReportMetric(float64(iterations)/b.Elapsed().Seconds(), "iterations/s")
}

func measureSolver(b *testing.B, name string, iterations int64, levels ...string) {
	for _, level := range levels {
		b.Run(level, func(b *testing.B) {
			b.Setenv("WTGRID_SIMD", level)
			measure(b, func(in *problem.Instance) int64 {
				budget := solver.Budget{Iterations: iterations}
				return solve(b, solver.Job{Instance: in, Solver: name, Seed: 1, Budget: budget}).Iterations
			})
		})
	}
}

var allLevels = []string{"avx512", "avx2", "scalar"}

func BenchmarkILS(b *testing.B)   { measureSolver(b, "ils", 5000, allLevels...) }
func BenchmarkExact(b *testing.B) { measureSolver(b, "exact", math.MaxInt32, allLevels...) }

func BenchmarkAnnealing(b *testing.B) {
	measureSolver(b, "sa-h", 1_000_000, allLevels...)
	b.Run("full-evaluation", func(b *testing.B) { measure(b, plainAnnealing) })
}

func BenchmarkVBSS(b *testing.B) {
	measureSolver(b, "vbss", 2000, "scalar")
	b.Run("full-evaluation", func(b *testing.B) { measure(b, plainVBSS) })
}

// plainAnnealing is sa-r as one would first write it.
func plainAnnealing(in *problem.Instance) int64 {
	const moves = 200_000
	source := random.New(1)
	current := source.Perm(in.Size())
	next := make([]int, in.Size())
	cost := in.Evaluate(current)
	temperature, rate := 0.5, 0.5
	for move := range moves {
		from, to := source.IntN(in.Size()), source.IntN(in.Size())
		next = slices.Insert(slices.Delete(append(next[:0], current...), from, from+1), to, current[from])
		rate *= 0.998
		if tried := in.Evaluate(next); tried <= cost || source.Float64() < math.Exp(float64(cost-tried)/temperature) {
			current, next = next, current
			cost = tried
			rate += 0.002
		}
		target, f := 0.44, float64(move)/moves
		if f < 0.15 {
			target += 0.56 * math.Pow(560, -f/0.15)
		} else if f >= 0.65 {
			target *= math.Pow(440, -(f-0.65)/0.35)
		}
		temperature /= 0.999
		if rate > target {
			temperature *= 0.999 * 0.999
		}
	}
	return moves
}

// plainVBSS is vbss as one would first write it.
func plainVBSS(in *problem.Instance) int64 {
	const samples = 200
	source := random.New(1)
	traits := in.Traits()
	chances := make([]float64, in.Size())
	k1 := min(4.5+traits.R, 6-2*traits.R)
	k2 := traits.Tau / (2 * math.Sqrt(traits.Eta))
	sequence := source.Perm(in.Size())
	for range samples {
		now, last := int64(0), problem.Start
		for k := range sequence {
			total := 0.0
			for i, job := range sequence[k:] {
				p := in.Processing()[job]
				exponent := float64(max(in.Due()[job]-p-now, 0)) / (k1 * traits.MeanProcessing)
				exponent += float64(in.SetupsAfter(last)[job]) / (k2 * traits.MeanSetup)
				total += math.Pow(float64(in.Weights()[job])/float64(p)*math.Exp(-exponent), 5)
				chances[i] = total
			}
			pick, _ := slices.BinarySearch(chances[:len(sequence)-k], source.Float64()*total)
			sequence[k], sequence[k+pick] = sequence[k+pick], sequence[k]
			now += in.SetupsAfter(last)[sequence[k]] + in.Processing()[sequence[k]]
			last = sequence[k]
		}
		in.Evaluate(sequence)
	}
	return samples
}
