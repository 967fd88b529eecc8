package experiment

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/experiments"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const small = "instances:\n  - generate: {jobs: 5, tau: 0.6, r: 0.25, eta: 0.25, count: 2}\n"

func parse(text string) (*Plan, error) {
	return Parse(context.Background(), "x.yaml", []byte(text), func(string) {})
}

// keys returns the keys of an experiment's tasks, and checks that each leads back to its task.
func keys(t *testing.T, text string) map[matrix.Key]bool {
	t.Helper()
	plan := Must(parse(text))(t)
	all := map[matrix.Key]bool{}
	for index := range plan.Size() {
		key := plan.Key(plan.Task(index))
		found := false
		plan.Locate(key, func(at int, _ matrix.Task) { found = found || at == index })
		Equal(t, "located", found, true)
		all[key] = true
	}
	return all
}

func write(t *testing.T, files map[string]string) {
	t.Helper()
	for path, content := range files {
		Check(t, os.MkdirAll(filepath.Dir(path), 0o755))
		Check(t, os.WriteFile(path, []byte(content), 0o755))
	}
}

func TestListsAreAxes(t *testing.T) {
	plan := Must(parse(small + `algorithms:
  - atcs
  - {solver: vbss, params: {bias: [3, 5]}, budget: {iterations: [10, 20]}}
  - {solver: sa-h, params: {move: swap}}
  - {solver: sa-h}
  - {name: mine, solver: ils}
seeds: [4, 7-8]
budget: {time: 1.5 s}
`))(t)
	var names []string
	for _, algorithm := range plan.Algorithms {
		names = append(names, algorithm.Name)
	}
	want := []string{
		"atcs",
		"vbss(bias=3,iterations=10)",
		"vbss(bias=3,iterations=20)",
		"vbss(bias=5,iterations=10)",
		"vbss(bias=5,iterations=20)",
		"sa-h(move=swap)",
		"sa-h",
		"mine",
	}
	Equal(t, "names", fmt.Sprint(names), fmt.Sprint(want))
	Equal(t, "tasks", plan.Size(), 2*(1+7*3))
	Equal(t, "last task", plan.Task(plan.Size()-1), matrix.Task{Instance: 1, Algorithm: 7, Seed: 8})
	Equal(t, "budgets", fmt.Sprint(plan.TimeBudget(0), plan.TimeBudget(1), plan.TimeBudget(7)), "0s 0s 1.5s")
}

func TestKeysFollowContentAlone(t *testing.T) {
	const base = small + "algorithms: [atcs, {solver: vbss}]\nseeds: 2\n"
	const respelt = "name: other\n" + small + `Algorithms:
  - {Name: V, SOLVER: VBSS, params: {Bias: 5.0}, budget: {iterations: 1e2}}
  - atcs
seeds: [2, 1]
stop-at-optimum: No
`
	const withAliases = small + "algorithms: [&a {solver: vbss}, {<<: *a, name: again}, atcs]\nseeds: 2.0\n"
	known := keys(t, base)

	for _, c := range []struct {
		text    string
		newKeys int
	}{
		{text: respelt, newKeys: 0},
		{text: "\ufeff" + strings.ReplaceAll(base, "\n", "\r\n"), newKeys: 0},
		{text: withAliases, newKeys: 0},
		{text: base + "---\n", newKeys: 0},
		{text: strings.Replace(base, "seeds: 2", "seeds: 3", 1), newKeys: 2},
		{text: strings.Replace(base, "count: 2", "count: 3", 1), newKeys: 3},
		{text: strings.Replace(base, "solver: vbss", "solver: vbss, params: {bias: 4}", 1), newKeys: 4},
		{text: base + "budget: {iterations: 7}\n", newKeys: 4},
	} {
		changed := keys(t, c.text)
		maps.DeleteFunc(changed, func(key matrix.Key, _ bool) bool { return known[key] })
		Equal(t, c.text, len(changed), c.newKeys)
	}
}

func TestFilesComeInNaturalOrderAndProgramsBringTheirs(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, map[string]string{
		"my/a10.csv":        "p,d\n1,2\n",
		"my/a9.csv":         "p,d\n1,3\n",
		"my/.hidden.csv":    "",
		"my/~$a9.csv":       "",
		"bin/mine":          "version 1",
		"helper.py":         "",
		"lib/table.txt":     "",
		"lib/__pycache__/x": "",
	})
	const text = `instances: [{files: my/*.csv}]
algorithms:
  - {command: [bin/mine, helper.py, '{instance}', '-k{k}'], files: lib, params: {k: [1, 2]}}
`
	plan := Must(parse(text))(t)
	Equal(t, "instances", plan.Instances[0].Name+" "+plan.Instances[1].Name, "a9 a10")

	algorithm := plan.Algorithms[1]
	var paths []string
	for _, file := range algorithm.Program.Files {
		paths = append(paths, file.Path)
	}
	Equal(t, "name", algorithm.Name, "mine(k=2)")
	Equal(t, "command", fmt.Sprint(algorithm.Program.Command), "[./bin/mine helper.py {instance} -k{k}]")
	Equal(t, "files", fmt.Sprint(paths), "[bin/mine helper.py lib/table.txt]")

	before := keys(t, text)
	write(t, map[string]string{"bin/mine": "version 2"})
	for key := range keys(t, text) {
		Equal(t, "a rebuilt solver keeps a key", before[key], false)
	}
}

func TestAnAbsolutePathIsInstalledUnlessItIsListed(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	write(t, map[string]string{"mine": ""})
	absolute := filepath.Join(dir, "mine")
	plan := Must(parse(small + fmt.Sprintf(`algorithms:
  - {name: installed, command: [%[1]q]}
  - {name: sent, command: [%[1]q], files: mine}
`, absolute)))(t)

	installed, sent := plan.Algorithms[0].Program, plan.Algorithms[1].Program
	Equal(t, "the installed command", installed.Command[0], absolute)
	Equal(t, "installed", installed.Files[0].Installed, true)
	Equal(t, "the sent command", sent.Command[0], "./mine")
	Equal(t, "installed, though listed", sent.Files[0].Installed, false)
}

// The set has ten instances for each τ, R and η, with η varying fastest.
func TestABenchmarksFiltersMustAllHold(t *testing.T) {
	entry := parseYAML("x.yaml", "{benchmark: WTSDS, ids: [9-12, 21, 41, 81], tau: [0.3, 0.9], r: 0.25, eta: 0.25}")
	var ids []int
	for _, published := range selectPublished(entry.fields(sourceKeys["benchmark"]...)) {
		ids = append(ids, published.ID)
	}
	Check(t, entry.doc.err)
	Equal(t, "ids", fmt.Sprint(ids), "[9 10 81]")
}

func TestFaultsNameTheLineAndTheCause(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, map[string]string{"a/x.csv": "p,d\n1,2\n", "b/x.csv": "p,d\n1,3\n", "bad.csv": "p,d\n1,x\n"})
	with := func(algorithm string) string { return small + "algorithms:\n  - " + algorithm + "\n" }
	from := func(source string) string { return "algorithms: [atcs]\ninstances:\n  - " + source + "\n" }

	for _, c := range []struct{ text, want string }{
		{text: "", want: "x.yaml: the matrix is empty"},
		{text: small, want: "x.yaml:1: the matrix is empty: it lists no algorithms"},
		{text: small + "algorithms: []", want: "x.yaml:3: the list of algorithms is empty"},
		{text: with("atcs") + "seed: 3", want: `x.yaml:5: unknown key "seed"; did you mean "seeds"?`},
		{text: with("atcs") + "seeds: 0", want: "x.yaml:5: seeds must be a whole number from 1"},
		{text: with("atcs") + "seeds: [1, 1]", want: "x.yaml:5: seed 1 is listed twice"},
		{text: with("atcs") + "seeds:", want: "x.yaml:5: seeds is empty"},
		{text: with("atcs") + "seeds: 1\nSeeds: 2", want: `x.yaml:6: key "Seeds" is given twice`},
		{text: with("atcs") + "budget: {time: 5}", want: "x.yaml:5: time must be a time above 0 with its unit"},
		{text: with("atcs") + "---\nname: y", want: "x.yaml:5: invalid YAML: a second document"},
		{text: with("atcs") + "\tseeds: 2", want: "indent with spaces"},
		{
			text: with("ils") + "seeds: 1e15",
			want: "x.yaml:5: the matrix has 2000000000000000 tasks, more than the limit of 50000000",
		},
		{text: with("atcs") + "  - atcs", want: "x.yaml:5: two algorithms are named atcs"},
		{text: with("{solver: sah}"), want: `x.yaml:4: unknown solver "sah"; did you mean "sa-h"?`},
		{
			text: with("dynasearch"),
			want: "x.yaml:4: instance gen_n5_t0.6_r0.25_e0.25_s1_1: dynasearch solves only instances without setups",
		},
		{text: with("{name: x}"), want: "x.yaml:4: an algorithm needs either a solver or a command"},
		{text: with("{command: ./mine --fast}"), want: "x.yaml:4: command must be a list of words"},
		{text: with("{command: [./mine]}"), want: "x.yaml:4: there is no program at mine"},
		{text: with("{command: [cat, {instance}]}"), want: "x.yaml:4: put placeholders in quotes"},
		{text: with("{command: [cat, '{sead}']}"), want: `x.yaml:4: unknown placeholder "sead"; did you mean "seed"?`},
		{
			text: with("{command: [cat, '{seconds}']}"),
			want: "x.yaml:4: the command uses {seconds}, but the budget sets no such limit",
		},
		{text: with("{command: [cat], params: {k: 1}}"), want: "x.yaml:4: the command does not use {k}"},
		{
			text: with("solver: vbss\n    params:\n      bais: 3"),
			want: `x.yaml:6: solver vbss: unknown parameter "bais"; the nearest is "bias"`,
		},
		{
			text: with("solver: vbss\n    params:\n      bias: [3,\n        x]"),
			want: "x.yaml:7: parameter bias of vbss: must be a number",
		},

		{text: from("files: gone.csv"), want: "x.yaml:3: gone.csv: no such file"},
		{text: from("files: gone/*.csv"), want: "x.yaml:3: no file matches gone/*.csv"},
		{text: from("files: bad.csv"), want: `x.yaml:3: bad.csv:2: job 0: due date: "x" is not a number`},
		{text: from("files: '*/x.csv'"), want: "x.yaml:3: two different instances are named x"},
		{text: from("benchmark: wtsd"), want: `x.yaml:3: unknown benchmark "wtsd"; did you mean "wtsds"?`},
		{text: from("{benchmark: wtsds, tau: 0.5}"), want: "x.yaml:3: no instance of wtsds has tau 0.5"},
		{text: from("{benchmark: wtsds, ids: 100-121}"), want: "x.yaml:3: ids must be a whole number from 1 to 120"},
		{text: from("generate: {jobs: 5}"), want: "x.yaml:3: generate needs tau"},
		{text: from("generate: {jobs: 5, tau: 2, r: 0, eta: 0}"), want: "x.yaml:3: tau must be from 0 to 1"},
		{text: from("generate: {jobs: 8000, tau: 0, r: 0, eta: 0, count: 100000}"), want: "past the limits"},
		{text: from(strings.Repeat("[", 200_000)), want: "exceeded max depth"},
		{text: from("&a {<<: *a}"), want: "aliases expand too far"},
	} {
		_, err := parse(c.text)
		Fails(t, err, c.want)
	}
}

func TestEveryReadingOptionIsAKeyAndWhatWasReadIsSaid(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, map[string]string{"a.csv": "p,cost,by,x\n60,2,2027-01-05,\n"})
	const text = `algorithms: [atcs]
instances:
  - files: a.csv
    columns: {weight: cost, due: by, "-": [x]}
    unit: min
    start: 2027-01-04 21:00
    due_at: 07:00
    shifts: [Mon 06:00-22:00, Tue 06:30-22:00]
`
	var said []string
	plan := Must(Parse(t.Context(), "x.yaml", []byte(text), func(message string) { said = append(said, message) }))(t)
	data := Must(problem.Decode(plan.Content[0]))(t).Data()
	Equal(t, "weight and due date", fmt.Sprint(data.Weights, data.Due), "[2] [90]")
	Equal(t, "messages", len(said), 1)
	Contains(t, said[0], `a.csv: 1 job: processing from "p" in min, weight from "cost"`)
}

func TestWhatCannotTakeReleaseDatesIsRefusedBeforeAnythingRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, map[string]string{"a.csv": "p,d,release\n1,2,3\n"})
	const instances = "instances: [{files: a.csv}]\nbudget: {time: 1s}\nalgorithms:\n  - ils\n"
	Equal(t, "it is marked", Must(parse(instances))(t).Instances[0].HasReleases, true)
	for algorithm, want := range map[string]string{
		"vbss":                              "x.yaml:5: instance a: vbss cannot handle release dates; these can: atcs,",
		`{command: ["true", "{instance}"]}`: "x.yaml:5: instance a: the format wtsds cannot hold this instance's",
	} {
		_, err := parse(instances + "  - " + algorithm)
		Fails(t, err, want)
	}
}

func TestRubinGagneIsNarrowedBySizeOrNumberAndItsOptimaAreWtgrids(t *testing.T) {
	t.Setenv("WTGRID_CACHE", t.TempDir())
	Must(Must(benchmark.DefaultCache())(t).Import(Data(t, "rubin-gagne")))(t)
	const text = "algorithms: [atcs]\ninstances: [{benchmark: rubin-gagne, jobs: [15, 55], ids: [3, 501-553]}]"
	var got []string
	for _, in := range Must(parse(text))(t).Instances {
		got = append(got, fmt.Sprintln(in.Name, in.Class == nil, in.Reference.Value, in.Reference.ByWtgrid))
	}
	const want = "prob403 true 3418 true\nprob551 true 183 true\nprob552 true 0 true\nprob553 true 40498 true\n"
	Equal(t, "instances", strings.Join(got, ""), want)
}

func TestTheLargeSetNeedsNoCacheAndGoesByItsNumbers(t *testing.T) {
	for _, variable := range []string{"WTGRID_CACHE", "XDG_CACHE_HOME", "HOME"} {
		t.Setenv(variable, "")
	}
	t.Chdir(t.TempDir())
	write(t, map[string]string{"t.csv": "instance,objective\n13,7\n"})
	plan := Must(parse("algorithms: [{reported: t.csv}]\ninstances: [{benchmark: wtsds-large, ids: [1, 13]}]"))(t)
	Equal(t, "instances", len(plan.Instances), 2)

	entry, in := benchmark.WTSDSLarge.Entries()[12], plan.Instances[1]
	Equal(t, "name", in.Name, "gen_n240_t0.6_r0.25_e0.25_s2003_1")
	Equal(t, "reference", [2]int64{in.Reference.Value, in.Reference.Bound}, [2]int64{entry.Value, entry.Bound})
	Equal(t, "the instance that is reported", plan.Algorithms[0].Reported.Values[0].Instance, 1)
}

func TestBuiltInExperimentsAreValid(t *testing.T) {
	for _, name := range experiments.Names() {
		content, _ := experiments.File(name)
		// With other instances, so that nothing is downloaded.
		head, rest, _ := strings.Cut(string(content), "instances:\n")
		_, tail, _ := strings.Cut(rest, "algorithms:")
		plan := Must(parse(head + strings.Replace(small, "eta: 0.25", "eta: 0", 1) + "algorithms:" + tail))(t)
		Equal(t, "name", plan.Name, name)
	}
}

// Only the file itself is read here: loading instances could reach the network.
func FuzzExperiment(f *testing.F) {
	f.Add(`name: x
instances: [{benchmark: wtsds, ids: [1-3], tau: 0.3}, {generate: {jobs: [5], tau: 0.6, r: 0.25, eta: 0.25}}]
algorithms:
  - &a {solver: vbss, params: {bias: [3, 5]}, budget: {time: 1s}}
  - {<<: *a, name: y}
  - {command: [cat, '{k}'], params: {k: 1}, memory: 1GB}
seeds: [1, 4-6]
`)
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, "/\\~") || strings.Contains(strings.ToLower(text), "files") {
			return // nor may it wander over this machine's files
		}
		root := parseYAML("x.yaml", text)
		l := &loader{dir: "nowhere", experiment: new(pb.Experiment), stored: map[matrix.Hash][]byte{}}
		l.describe(root, "x")

		if err := root.doc.err; err != nil {
			Equal(t, fmt.Sprintf("%q names the file", err), strings.HasPrefix(err.Error(), "x.yaml"), true)
			return
		}
		Equal(t, "there are algorithms", len(l.experiment.Algorithms) > 0, true)
	})
}
