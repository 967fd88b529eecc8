package generate_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// A seed must mean the same instance in every release.
func Example() {
	params := generate.Params{Jobs: 5, Tau: 0.6, R: 0.25, Eta: 0.75, Seed: 1, Number: 1}
	in, err := generate.Instance(params)
	if err != nil {
		panic(err)
	}
	fmt.Println(params.Name(), in.Processing(), in.Fingerprint())
	// Output: gen_n5_t0.6_r0.25_e0.75_s1_1 [61 118 142 104 115] 461375c64c0802bb2f51f1f346eb48bf
}

func TestBeta(t *testing.T) {
	for jobs, want := range map[int]string{20: "0.398", 40: "0.312", 60: "0.277", 80: "0.262"} {
		Equal(t, "β", fmt.Sprintf("%.3f", generate.Beta(jobs)), want)
	}

	for params, want := range map[generate.Params]float64{
		{Eta: 0.25}:            6416,
		{Eta: 0.75}:            7248,
		{Eta: 0.25, Beta: 0.3}: 6450,
		{Eta: 0.75, Beta: 0.3}: 7350,
	} {
		params.Jobs = 60
		Equal(t, "makespan", Must(generate.Instance(params))(t).Data().Header[problem.Makespan], want)
	}
}

// checkUniform checks a sample's ends, and by χ² over ten bins that it is spread evenly between them.
func checkUniform(t *testing.T, what string, sample []int64, low, high int64) {
	t.Helper()
	Equal(t, "least of the "+what, slices.Min(sample), low)
	Equal(t, "greatest of the "+what, slices.Max(sample), high)

	const bins = 10
	width := high - low + 1
	var seen, expected [bins]float64
	for _, value := range sample {
		seen[(value-low)*bins/width]++
	}
	for offset := range width {
		expected[offset*bins/width] += float64(len(sample)) / float64(width)
	}

	chiSquare := 0.0
	for bin := range seen {
		chiSquare += (seen[bin] - expected[bin]) * (seen[bin] - expected[bin]) / expected[bin]
	}
	if chiSquare > 27.9 { // exceeded once in a thousand
		t.Errorf("%s are not uniform: χ² is %.1f", what, chiSquare)
	}
}

func TestDistributions(t *testing.T) {
	var processing, weights, early, late, setups []int64
	const meanDue = 2940 // 0.4 × 7350
	grid := generate.Grid{
		Jobs:  []int{60},
		Tau:   []float64{0.6},
		R:     []float64{0.25},
		Eta:   []float64{0.75},
		Beta:  0.3,
		Count: 500,
	}
	for params := range grid.All {
		in := Must(generate.Instance(params))(t)
		processing = append(processing, in.Processing()...)
		weights = append(weights, in.Weights()...)
		setups = append(setups, in.SetupsAfter(problem.Start)...)
		setups = append(setups, in.SetupsAfter(0)[1:]...)
		for _, due := range in.Due() {
			if due < meanDue {
				early = append(early, due)
			} else if due > meanDue {
				late = append(late, due)
			}
		}
	}

	checkUniform(t, "processing times", processing, 50, 150)
	checkUniform(t, "weights", weights, 0, 10)
	checkUniform(t, "setups", setups, 0, 150)
	checkUniform(t, "early due dates", early, 2205, meanDue-1)
	checkUniform(t, "late due dates", late, meanDue+1, 4043)
	if share := float64(len(early)) / float64(len(processing)); math.Abs(share-0.6) > 0.01 {
		t.Errorf("%.3f of the due dates are early", share)
	}
}

func TestSeedsRepeatAndFilesReadBack(t *testing.T) {
	for _, params := range []generate.Params{
		{Jobs: 60, Tau: 0.3, R: 0.75, Eta: 0.25, Seed: 9},
		{Jobs: 1, Tau: 1, Eta: 0.333, Beta: 0.3, Number: 4},
	} {
		in := Must(generate.Instance(params))(t)
		var file bytes.Buffer
		Check(t, format.Write(&file, in, format.Benchmark))
		read := Must(format.Parse("x", file.Bytes(), format.Options{}))(t)[0]
		Equal(t, "read back", string(read.Encode()), string(in.Encode()))

		named, _ := generate.ParseName(params.Name())
		Equal(t, "from its name", Must(generate.Instance(named))(t).Fingerprint(), in.Fingerprint())

		params.Seed++
		reseeded := Must(generate.Instance(params))(t)
		Equal(t, "another seed gives the same", reseeded.Fingerprint() == in.Fingerprint(), false)
	}
}
