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
	Equal(t, "β", fmt.Sprintf("%.3f", []float64{generate.Beta(20), generate.Beta(40), generate.Beta(60), generate.Beta(80)}), "[0.398 0.312 0.277 0.262]")
	for params, want := range map[generate.Params]float64{{Eta: 0.25}: 6416, {Eta: 0.75}: 7248, {Eta: 0.25, Beta: 0.3}: 6450, {Eta: 0.75, Beta: 0.3}: 7350} {
		params.Jobs = 60
		Equal(t, "makespan", Must(generate.Instance(params))(t).Data().Header[problem.Makespan], want)
	}
}

// uniform checks a sample's ends, and by χ² over ten bins that it is spread evenly between them.
func uniform(t *testing.T, what string, sample []int64, low, high int64) {
	t.Helper()
	Equal(t, what+" ends", [2]int64{slices.Min(sample), slices.Max(sample)}, [2]int64{low, high})
	var seen, expected [10]float64
	for _, value := range sample {
		seen[(value-low)*10/(high-low+1)]++
	}
	for value := range high - low + 1 {
		expected[value*10/(high-low+1)] += float64(len(sample)) / float64(high-low+1)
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
	for params := range (generate.Grid{Jobs: []int{60}, Tau: []float64{0.6}, R: []float64{0.25}, Eta: []float64{0.75}, Beta: 0.3, Count: 500}).All {
		in := Must(generate.Instance(params))(t)
		processing, weights = append(processing, in.Processing()...), append(weights, in.Weights()...)
		setups = slices.Concat(setups, in.SetupsAfter(problem.Start), in.SetupsAfter(0)[1:])
		for _, due := range in.Due() {
			if due < meanDue {
				early = append(early, due)
			} else if due > meanDue {
				late = append(late, due)
			}
		}
	}
	uniform(t, "processing times", processing, 50, 150)
	uniform(t, "weights", weights, 0, 10)
	uniform(t, "setups", setups, 0, 150)
	uniform(t, "early due dates", early, 2205, meanDue-1)
	uniform(t, "late due dates", late, meanDue+1, 4043)
	if share := float64(len(early)) / float64(len(processing)); math.Abs(share-0.6) > 0.01 {
		t.Errorf("%.3f of the due dates are early", share)
	}
}

func TestSeedsRepeatAndFilesReadBack(t *testing.T) {
	for _, params := range []generate.Params{{Jobs: 60, Tau: 0.3, R: 0.75, Eta: 0.25, Seed: 9}, {Jobs: 1, Tau: 1, Eta: 0.333, Beta: 0.3, Number: 4}} {
		in, file := Must(generate.Instance(params))(t), new(bytes.Buffer)
		Check(t, format.Write(file, in, format.Benchmark))
		Equal(t, "read back", string(Must(format.Parse("x", file.Bytes(), format.Options{}))(t)[0].Encode()), string(in.Encode()))
		named, _ := generate.ParseName(params.Name())
		Equal(t, "from its name", Must(generate.Instance(named))(t).Fingerprint(), in.Fingerprint())
		params.Seed++
		Equal(t, "another seed gives the same", Must(generate.Instance(params))(t).Fingerprint() == in.Fingerprint(), false)
	}
}
