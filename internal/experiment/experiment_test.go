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
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const small = "instances:\n  - generate: {jobs: 5, tau: 0.6, r: 0.25, eta: 0.25, count: 2}\n"

func parse(text string) (*Plan, error) {
	return Parse(context.Background(), "x.yaml", []byte(text), func(string) {})
}

func keys(t *testing.T, text string) map[matrix.Key]bool {
	plan, all := Must(parse(text))(t), map[matrix.Key]bool{}
	for index := range plan.Size() {
		key, found := plan.Key(plan.Task(index)), false
		plan.Locate(key, func(at int, _ matrix.Task) { found = found || at == index })
		Equal(t, "located", found, true)
		all[key] = true
	}
	return all
}

func write(t *testing.T, files map[string]string) {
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
	Equal(t, "names", strings.Join(names, " "), "atcs vbss(bias=3,iterations=10) vbss(bias=3,iterations=20) vbss(bias=5,iterations=10) vbss(bias=5,iterations=20) sa-h(move=swap) sa-h mine")
	Equal(t, "tasks", plan.Size(), 2*(1+7*3))
	Equal(t, "last task", plan.Task(plan.Size()-1), matrix.Task{Instance: 1, Algorithm: 7, Seed: 8})
	Equal(t, "budgets", fmt.Sprint(plan.TimeBudget(0), plan.TimeBudget(1), plan.TimeBudget(7)), "0s 0s 1.5s")
}

func TestKeysFollowContentAlone(t *testing.T) {
	base := small + "algorithms: [atcs, {solver: vbss}]\nseeds: 2\n"
	for text, fresh := range map[string]int{
		"name: other\n" + small + "Algorithms: [{Name: V, SOLVER: VBSS, params: {Bias: 5.0}, budget: {iterations: 1e2}}, atcs]\nseeds: [2, 1]\nstop-at-optimum: No\n": 0,
		"\ufeff" + strings.ReplaceAll(base, "\n", "\r\n"):                                    0,
		small + "algorithms: [&a {solver: vbss}, {<<: *a, name: again}, atcs]\nseeds: 2.0\n": 0,
		strings.Replace(base, "seeds: 2", "seeds: 3", 1):                                     2,
		strings.Replace(base, "count: 2", "count: 3", 1):                                     3,
		strings.Replace(base, "solver: vbss", "solver: vbss, params: {bias: 4}", 1):          4,
		base + "budget: {iterations: 7}\n":                                                   4,
	} {
		known, changed := keys(t, base), keys(t, text)
		maps.DeleteFunc(changed, func(key matrix.Key, _ bool) bool { return known[key] })
		Equal(t, text, len(changed), fresh)
	}
}

func TestFilesComeInNaturalOrderAndProgramsBringTheirs(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, map[string]string{
		"my/a10.csv": "p,d\n1,2\n", "my/a9.csv": "p,d\n1,3\n", "my/.hidden.csv": "", "my/~$a9.csv": "",
		"bin/mine": "version 1", "helper.py": "", "lib/table.txt": "", "lib/__pycache__/x": "",
	})
	text := "instances: [{files: my/*.csv}]\nalgorithms:\n  - {command: [bin/mine, helper.py, '{instance}', '-k{k}'], files: lib, params: {k: [1, 2]}}\n"
	plan, before := Must(parse(text))(t), keys(t, text)
	Equal(t, "instances", plan.Instances[0].Name+" "+plan.Instances[1].Name, "a9 a10")
	var paths []string
	for _, file := range plan.Algorithms[1].Program.Files {
		paths = append(paths, file.Path)
	}
	Equal(t, "program", fmt.Sprint(plan.Algorithms[1].Name, plan.Algorithms[1].Program.Command, paths), "mine(k=2)[./bin/mine helper.py {instance} -k{k}] [bin/mine helper.py lib/table.txt]")
	write(t, map[string]string{"bin/mine": "version 2"})
	for key := range keys(t, text) {
		Equal(t, "a rebuilt solver keeps a key", before[key], false)
	}
}

func TestFaultsNameTheLineAndTheCause(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, map[string]string{"a/x.csv": "p,d\n1,2\n", "b/x.csv": "p,d\n1,3\n", "bad.csv": "p,d\n1,x\n"})
	with := func(algorithm string) string { return small + "algorithms:\n  - " + algorithm + "\n" }
	from := func(source string) string { return "algorithms: [atcs]\ninstances:\n  - " + source + "\n" }
	for text, want := range map[string]string{
		"":                                               "x.yaml: the matrix is empty",
		small:                                            "x.yaml:1: the matrix is empty: it lists no algorithms",
		small + "algorithms: []":                         "x.yaml:3: the list of algorithms is empty",
		with("atcs") + "seed: 3":                         `x.yaml:5: unknown key "seed"; did you mean "seeds"?`,
		with("atcs") + "seeds: 0":                        "x.yaml:5: seeds must be a whole number from 1",
		with("atcs") + "seeds: [1, 1]":                   "x.yaml:5: seed 1 is listed twice",
		with("atcs") + "seeds:":                          "x.yaml:5: seeds is empty",
		with("atcs") + "seeds: 1\nSeeds: 2":              `x.yaml:6: key "Seeds" is given twice`,
		with("atcs") + "budget: {time: 5}":               "x.yaml:5: time must be a time above 0 with its unit",
		with("atcs") + "---\nname: y":                    "x.yaml:5: invalid YAML: a second document",
		with("atcs") + "\tseeds: 2":                      "indent with spaces",
		with("ils") + "seeds: 1e15":                      "x.yaml:5: the matrix has 2000000000000000 tasks, more than the limit of 50000000",
		with("atcs") + "  - atcs":                        "x.yaml:5: two algorithms are named atcs",
		with("{solver: sah}"):                            `x.yaml:4: unknown solver "sah"; did you mean "sa-h"?`,
		with("dynasearch"):                               "x.yaml:4: instance gen_n5_t0.6_r0.25_e0.25_s1_1: dynasearch solves only instances without setups",
		with("{name: x}"):                                "x.yaml:4: an algorithm needs either a solver or a command",
		with("{command: ./mine --fast}"):                 "x.yaml:4: command must be a list of words",
		with("{command: [./mine]}"):                      "x.yaml:4: there is no program at mine",
		with("{command: [cat, {instance}]}"):             "x.yaml:4: put placeholders in quotes",
		with("{command: [cat, '{sead}']}"):               `x.yaml:4: unknown placeholder "sead"; did you mean "seed"?`,
		with("{command: [cat, '{seconds}']}"):            "x.yaml:4: the command uses {seconds}, but the budget sets no such limit",
		with("{command: [cat], params: {k: 1}}"):         "x.yaml:4: the command does not use {k}",
		with("solver: vbss\n    params:\n      bais: 3"): `x.yaml:6: solver vbss: unknown parameter "bais"; the nearest is "bias"`,
		with("solver: vbss\n    params:\n      bias: [3,\n        x]"): "x.yaml:7: parameter bias of vbss: must be a number",

		from("files: gone.csv"):                                             "x.yaml:3: gone.csv: no such file",
		from("files: gone/*.csv"):                                           "x.yaml:3: no file matches gone/*.csv",
		from("files: bad.csv"):                                              `x.yaml:3: bad.csv:2: job 0: due date: "x" is not a number`,
		from("files: '*/x.csv'"):                                            "x.yaml:3: two different instances are named x",
		from("benchmark: wtsd"):                                             `x.yaml:3: unknown benchmark "wtsd"; did you mean "wtsds"?`,
		from("{benchmark: wtsds, tau: 0.5}"):                                "x.yaml:3: no instance of wtsds has tau 0.5",
		from("{benchmark: wtsds, ids: 100-121}"):                            "x.yaml:3: ids must be a whole number from 1 to 120",
		from("generate: {jobs: 5}"):                                         "x.yaml:3: generate needs tau",
		from("generate: {jobs: 5, tau: 2, r: 0, eta: 0}"):                   "x.yaml:3: tau must be from 0 to 1",
		from("generate: {jobs: 8000, tau: 0, r: 0, eta: 0, count: 100000}"): "past the limits",
		from(strings.Repeat("[", 200_000)):                                  "exceeded max depth",
		from("&a {<<: *a}"):                                                 "aliases expand too far",
	} {
		_, err := parse(text)
		Fails(t, err, want)
	}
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
	f.Add("name: x\ninstances: [{benchmark: wtsds, ids: [1-3], tau: 0.3}, {generate: {jobs: [5], tau: 0.6, r: 0.25, eta: 0.25}}]\n" +
		"algorithms:\n  - &a {solver: vbss, params: {bias: [3, 5]}, budget: {time: 1s}}\n  - {<<: *a, name: y}\n  - {command: [cat, '{k}'], params: {k: 1}, memory: 1GB}\nseeds: [1, 4-6]\n")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, "/\\~") || strings.Contains(strings.ToLower(text), "files") {
			return // nor may it wander over this machine's files
		}
		root, l := parseYAML("x.yaml", text), &loader{dir: "nowhere", experiment: new(pb.Experiment), stored: map[matrix.Hash]bool{}}
		if l.describe(root, "x"); root.doc.err != nil {
			Equal(t, fmt.Sprintf("%q names the file", root.doc.err), strings.HasPrefix(root.doc.err.Error(), "x.yaml"), true)
		} else {
			Equal(t, "there are algorithms", len(l.experiment.Algorithms) > 0, true)
		}
	})
}
