package placeholder

import (
	"strings"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

func TestWordsAreFilledIn(t *testing.T) {
	filled := map[string]string{
		"{instance}":                 "/in/instance.json",
		"--seed={seed}":              "--seed=18446744073709551615",
		"{seconds}/{milliseconds}":   "1.5/1500",
		"{iterations},{evaluations}": "20,300",
		"{tabu-length}":              "two {seed} words",
		"{{seed}} {{unknown}}":       "{seed} {unknown}",
		"${HOME} ${seed}":            "${HOME} ${seed}",
		`{} {1} {"a": 1} {print $1}`: `{} {1} {"a": 1} {print $1}`,
	}
	for word, want := range filled {
		algorithm := &pb.Algorithm{
			Budget:  &pb.Budget{Iterations: 20, Evaluations: 300, CpuNanos: int64(1500 * time.Millisecond)},
			Params:  map[string]string{"tabu-length": "two {seed} words"},
			Program: &pb.Program{Command: []string{"mine", word}},
		}
		command := Must(Fill(algorithm, "/in/instance.json", 1<<64-1))(t)
		Equal(t, word, strings.Join(command, "|"), "mine|"+want)
	}
}

func TestAPlaceholderWithoutAValueIsAnError(t *testing.T) {
	messages := map[string]string{
		"{sead}":         `unknown placeholder "sead"; did you mean "seed"? Write {{sead}} to pass it as text`,
		"{seconds}":      "uses {seconds}, but the budget sets no such limit",
		"{milliseconds}": "uses {milliseconds}, but",
		"{iterations}":   "uses {iterations}, but",
		"{evaluations}":  "uses {evaluations}, but",
	}
	for word, message := range messages {
		algorithm := &pb.Algorithm{Program: &pb.Program{Command: []string{"mine", word, "{seed}"}}}
		_, err := Fill(algorithm, "", 1)
		Fails(t, err, message)
	}
}

func TestAParameterCannotTakeABuiltInName(t *testing.T) {
	_, err := Fill(&pb.Algorithm{Params: map[string]string{"seed": "1"}}, "", 1)
	Fails(t, err, "{seed} is filled in by wtgrid")
}
