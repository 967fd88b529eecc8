package experiment

import (
	"fmt"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/placeholder"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// loadTuning works in a new folder with p.txt, and returns what was said too.
func loadTuning(t *testing.T, text string) (tuning *Tuning, said string, err error) {
	t.Chdir(t.TempDir())
	write(t, map[string]string{
		"t.yaml":    small + text,
		"p.txt":     "\ufeffmode \"--\" c (a, \"{b}\")\r\nk \"--k \" i (2, 9) | mode == \"a\"\r\n",
		"start.txt": "mode k\n1 a 3\n2 \"{b}\" NA\n",
		"mine":      "#!/bin/sh\n",
	})
	tuning, err = LoadTuning(t.Context(), "t.yaml", func(message string) { said += message + "\n" })
	return tuning, said, err
}

func mustLoadTuning(t *testing.T, text string) *Tuning {
	t.Helper()
	tuning, _, err := loadTuning(t, text)
	Check(t, err)
	return tuning
}

func TestParametersCanBeWrittenInTheFile(t *testing.T) {
	for _, parameters := range []string{
		"|\n    bias \"\" r,log (1, 9)\n    window \"\" c (1, 2) | bias > 2",
		`['bias "" r,log (1, 9)', 'window "" c (1, 2) | bias > 2']`,
		`{bias: "r,log (1, 9)", window: {values: [1, 2], condition: bias > 2}}`,
		`[{name: bias, type: real, log: true, range: [1, 9]},
    {name: window, type: c, domain: [1, 2], condition: bias > 2}]`,
	} {
		s := mustLoadTuning(t, "algorithms: [vbss-hc]\ntune:\n  runs: 9\n  parameters: "+parameters).Space
		middle, _ := s.At([]float64{0.5, 1})
		low, _ := s.At([]float64{0, 1})
		Equal(t, parameters, s.Describe(s.Values(middle))+"; "+s.Describe(s.Values(low)), "bias=3 window=2; bias=1")
	}
}

func TestSwitchesAndPlaceholdersReachTheProgram(t *testing.T) {
	tuning := mustLoadTuning(t, `algorithms: [{command: [./mine, "{switches}", "k={k}", "[{switches}]"]}]
tune: {parameters: p.txt, runs: 9}`)
	command := func(values map[string]string) string {
		algorithm := Must(tuning.Algorithm(tuning.Train, "", values))(t)
		return strings.Join(Must(placeholder.Fill(algorithm, "", 0))(t), "|")
	}
	Equal(t, "active", command(map[string]string{"mode": "a", "k": "5"}), "./mine|--a|--k|5|k=5|[--a --k 5]")
	Equal(t, "inactive", command(map[string]string{"mode": "{b}"}), "./mine|--{b}|k=2|[--{b}]")
	Equal(t, "a placeholder without a value leaves no defaults", tuning.Defaults == nil, true)
}

func TestTheWinnersLineMakesTheSameTasks(t *testing.T) {
	for _, text := range []string{
		`algorithms: [{command: [./mine, "{switches}", "{x}", ""], params: {x: "null", k: 4}, files: p.txt,
  memory: 1GiB, format: json, budget: {time: 1ms per job}}]
tune: {parameters: p.txt, runs: 9, defaults: {mode: "{b}"}}`,
		"algorithms: [{solver: ga, params: {elite: 1}, budget: {iterations: 7}}]\n" +
			`tune: {parameters: {Population: "i (2, 200)"}, runs: 9}`,
	} {
		tuning := mustLoadTuning(t, text)
		algorithm := Must(tuning.Algorithm(tuning.Train, "won", tuning.Defaults))(t)
		pasted := Must(parse(small + "algorithms:\n  " + tuning.Entry(algorithm)))(t)
		only := []*pb.Algorithm{algorithm}
		tuned := &pb.Experiment{Name: "x", SeedCount: 1, Instances: pasted.Instances, Algorithms: only}
		Equal(t, tuning.Entry(algorithm), pasted.Fingerprint(), Must(matrix.New(tuned))(t).Fingerprint())
	}
}

func TestDefaultsAreTheFirstCandidatesIfTheyAreInTheSpace(t *testing.T) {
	const program = `algorithms: [{command: [./mine, "{switches}"]%s}]` + "\ntune: {parameters: p.txt, runs: 9%s}"
	for text, want := range map[string]string{
		fmt.Sprintf(program, "", ""):                                          "map[] []",
		fmt.Sprintf(program, ", params: {mode: a, k: 4}", ""):                 "map[k:4 mode:a] [[0 4]]",
		fmt.Sprintf(program, "", ", defaults: start.txt"):                     "map[k:3 mode:a] [[0 3] [1 NaN]]",
		fmt.Sprintf(program, ", params: {mode: a, k: 99}", ""):                "map[k:99 mode:a] [] not in the race",
		"algorithms: [vbss]\ntune: {parameters: {bias: 'r (1, 9)'}, runs: 9}": "map[bias:5] [[5]]",
	} {
		tuning, said, err := loadTuning(t, text)
		Check(t, err)
		got := fmt.Sprint(tuning.Defaults, tuning.First)
		if strings.Contains(said, "not in the race") {
			got += " not in the race"
		}
		Equal(t, text, got, want)
	}
}

func TestSlipsInATuningAreWarnedOf(t *testing.T) {
	_, said, err := loadTuning(t, `algorithms: [{command: [./mine, "{switches}"]}]
tune: {parameters: p.txt, runs: 9, forbidden: ['mode == "A"'],
  test: [{generate: {jobs: 5, tau: 0.6, r: 0.25, eta: 0.25}}]}`)
	Check(t, err)
	Contains(t, said, `t.yaml:4: mode is never "A"`, "trains on 1 instance of the test too")

	_, said, err = loadTuning(t, `algorithms: [{command: [./mine, "{switches}"], params: {on: true, m: medium}}]
tune:
  runs: 9
  parameters:
    on: [true, false]
    m: o (low, high) | on
    x: r (0, 1) | m > "low"`)
	Check(t, err)
	Equal(t, "warnings", strings.Count(said, "warning"), 3)
	Contains(t, said, "t.yaml:9: m is compared by the alphabet", "t.yaml:9: x is hardly ever active",
		"t.yaml:3: these defaults are not in the race: m is medium, outside its domain (low, high)")
}

func TestFaultsInATuningNameTheirLine(t *testing.T) {
	const vbss = "algorithms: [vbss]\ntune:\n  runs: 9\n  parameters: "
	const nineRuns = "\ntune: {runs: 9, parameters: p.txt}"
	for _, c := range []struct{ text, want string }{
		{"algorithms: [vbss]", "t.yaml:1: the key tune is missing"},
		{"algorithms: [vbss]\ntune: {parameters: p.txt}", "t.yaml:4: tune needs runs"},
		{vbss + "gone.txt", "t.yaml:6: gone.txt: no such file"},
		{vbss + "p.txt", `p.txt:1: solver vbss: unknown parameter "mode"`},
		{vbss + "|\n    # the bias\n    bias \"\" r (1, 2000)", "t.yaml:8: parameter bias of vbss: must be a number"},
		{vbss + "{bias: r (1, 9)}", "t.yaml:6: a bracket is not closed; within {…}, use quotes"},
		{vbss + "{bias: {type: r}}", "t.yaml:6: a parameter needs a name, a type and a domain"},
		{vbss + "{bias: [1, 2]}\n  defaults: {bais: 1}", `t.yaml:7: unknown parameter "bais"`},
		{"algorithms: [ga]\ntune: {runs: 9, parameters: {elite: 'r (1, 9)'}}", "t.yaml:4: parameter elite of ga"},
		{"algorithms: [ga, sa]" + nineRuns, "t.yaml:3: a tuning takes exactly one"},
		{"algorithms: [{command: [./mine]}]" + nineRuns, "p.txt:1: the command passes mode neither"},
		{"algorithms: [{command: [./mine, '{switches}', '{seconds}']}]" + nineRuns, "t.yaml:3: the command uses"},
	} {
		_, _, err := loadTuning(t, c.text)
		Fails(t, err, c.want)
	}
	_, err := parse(small + "algorithms: [vbss]\ntune: {runs: 9}")
	Fails(t, err, "x.yaml:4: this file describes a tuning")
}
