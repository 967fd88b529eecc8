package problem_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

func threeJobs() problem.Data {
	return problem.Data{
		Processing: []int64{4, 3, 5},
		Weights:    []int64{2, 1, 3},
		Due:        []int64{6, 5, 14},
		Setups: []int64{
			1, 2, 3,
			0, 4, 1,
			2, 0, 6,
			5, 1, 0,
		},
	}
}

func Example() {
	in, err := problem.New(problem.Data{
		Processing: []int64{4, 3},
		Weights:    []int64{2, 1},
		Due:        []int64{6, 5},
		Setups: []int64{
			1, 2, // as the first job
			0, 4, // after job 0
			2, 0, // after job 1
		},
	})
	if err != nil {
		panic(err)
	}
	fmt.Println(in.Evaluate([]int{0, 1}), in.Evaluate([]int{1, 0}))
	// Output: 7 10
}

func TestScheduleByHand(t *testing.T) {
	in := Must(problem.New(threeJobs()))(t)
	Equal(t, "steps", fmt.Sprint(in.Schedule([]int{1, 0, 2})), "[{1 2 2 5 0 0} {0 2 7 11 5 10} {2 1 12 17 3 9}]")
	Equal(t, "objective", in.Evaluate([]int{1, 0, 2}), 19)
}

func TestWrongDataIsRefused(t *testing.T) {
	for _, c := range []struct {
		want  string
		spoil func(*problem.Data)
	}{
		{want: "no jobs", spoil: func(d *problem.Data) { d.Processing = nil }},
		{want: "2 weights", spoil: func(d *problem.Data) { d.Weights = d.Weights[:2] }},
		{want: "need 12 setups", spoil: func(d *problem.Data) { d.Setups = d.Setups[:9] }},
		{want: "negative processing time", spoil: func(d *problem.Data) { d.Processing[1] = -1 }},
		{want: "from 0 to 1 is negative", spoil: func(d *problem.Data) { d.Setups[4] = -1 }},
		{
			want:  "Tau is out of range",
			spoil: func(d *problem.Data) { d.Header = problem.Header{problem.Tau: math.NaN()} },
		},
		{want: "overflow", spoil: func(d *problem.Data) { d.Processing[0], d.Weights[0] = 1<<32, 1<<31 }},
		{want: "overflow", spoil: func(d *problem.Data) { d.Processing = []int64{math.MaxInt64, math.MaxInt64, 2} }},
		{want: "overflow", spoil: func(d *problem.Data) { d.Due[0] = math.MinInt64 }},
		{want: "overflow", spoil: func(d *problem.Data) { d.Due[0] = -problem.MaxValue / 2 }},
		{want: "overflow", spoil: func(d *problem.Data) { d.Setups[0] = math.MaxInt64 }},
	} {
		data := threeJobs()
		c.spoil(&data)
		_, err := problem.New(data)
		Fails(t, err, c.want)
	}
}

func TestCheckSaysWhatIsWrong(t *testing.T) {
	in := Must(problem.New(threeJobs()))(t)
	for want, sequence := range map[string][]int{
		"has 2 jobs":          {0, 1},
		"job 1 appears twice": {1, 1, 0},
		"1-based":             {2, 3, 1},
		"no job -1":           {-1, 0, 1},
	} {
		Fails(t, in.Check(sequence), want)
	}
}

func TestOnlyTheNumbersMakeTheFingerprint(t *testing.T) {
	plain := Must(problem.New(threeJobs()))(t)

	data := threeJobs()
	data.JobNames = []string{"a", "b", "c"}
	data.Header = problem.Header{problem.Tau: 0.3}
	named := Must(problem.New(data))(t)
	Equal(t, "with names and a header", named.Fingerprint(), plain.Fingerprint())
	Equal(t, "their encodings are equal", bytes.Equal(plain.Encode(), named.Encode()), false)

	data = threeJobs()
	data.Due[2] = 15
	changed := Must(problem.New(data))(t)
	Equal(t, "with another due date, equal", changed.Fingerprint() == plain.Fingerprint(), false)
}

func TestAnEncodingThatIsCutOffIsRefused(t *testing.T) {
	data := threeJobs()
	encoded := Must(problem.New(data))(t).Encode()
	for length := range len(encoded) {
		_, err := problem.Decode(encoded[:length])
		Fails(t, err, "damaged")
	}

	data.JobNames = []string{"a", "b", "long"}
	encoded = Must(problem.New(data))(t).Encode()
	_, err := problem.Decode(encoded[:len(encoded)-1])
	Fails(t, err, "damaged")
}

func FuzzDecode(f *testing.F) {
	for seed := range uint64(5) {
		f.Add(Awkward(f, random.New(seed), 3).Encode())
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		in, err := problem.Decode(encoded)
		if err != nil {
			return
		}
		again := Must(problem.Decode(in.Encode()))(t)
		Equal(t, "after a round trip", string(again.Encode()), string(in.Encode()))
		Equal(t, "objective in range", in.Evaluate(random.New(1).Perm(in.Size())) >= 0, true)
	})
}

func TestAJobWaitsForItsReleaseButItsSetupDoesNot(t *testing.T) {
	in := Must(problem.New(problem.Data{
		Processing: []int64{4, 3},
		Weights:    []int64{1, 2},
		Due:        []int64{0, 10},
		Setups:     []int64{1, 1, 0, 5, 5, 0},
		Release:    []int64{7, 12},
	}))(t)
	Equal(t, "schedule", fmt.Sprint(in.Schedule([]int{0, 1})), "[{0 1 7 11 11 11} {1 5 16 19 9 18}]")
	Equal(t, "objective", in.Evaluate([]int{0, 1}), 29)
	Equal(t, "the other order ends within the horizon", in.Schedule([]int{1, 0})[1].Completion <= in.Horizon(), true)
}

func TestReleaseDatesAreEncodedOnlyWhereThereAreAny(t *testing.T) {
	with := func(release ...int64) (*problem.Instance, error) {
		data := threeJobs()
		data.Release = release
		return problem.New(data)
	}
	plain, released := Must(with())(t), Must(with(0, 9, 0))(t)
	Equal(t, "zeros", string(Must(with(0, 0, 0))(t).Encode()), string(plain.Encode()))
	Equal(t, "the same fingerprint", released.Fingerprint() == plain.Fingerprint(), false)
	Equal(t, "decoded", fmt.Sprint(Must(problem.Decode(released.Encode()))(t).Data()), fmt.Sprint(released.Data()))
	size, _ := binary.Varint(released.Encode())
	Equal(t, "the size that an older decoder sees, and refuses", size, -3)

	for want, release := range map[string][]int64{
		"2 release dates": {1, 2},
		"is negative":     {0, -1, 0},
		"could overflow":  {math.MaxInt64, 0, 0},
	} {
		_, err := with(release...)
		Fails(t, err, want)
	}
}
