// Package placeholder fills in the {names} of a program's command.
package placeholder

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

var form = regexp.MustCompile(`\{\{[A-Za-z_][\w-]*\}\}|\$?\{[A-Za-z_][\w-]*\}`)

// Fill returns the command for one run. {{name}} stands for the text {name},
// and ${name} is left to whatever the command passes it to.
func Fill(algorithm *pb.Algorithm, instancePath string, seed uint64) (command []string, err error) {
	budget := wire.Budget(algorithm.GetBudget())
	values := map[string]string{
		"instance": instancePath, "seed": strconv.FormatUint(seed, 10),
		"seconds": strconv.FormatFloat(budget.Time.Seconds(), 'f', -1, 64), "milliseconds": strconv.FormatInt(budget.Time.Milliseconds(), 10),
		"iterations": strconv.FormatInt(budget.Iterations, 10), "evaluations": strconv.FormatInt(budget.Evaluations, 10),
	}
	unset := map[string]bool{
		"seconds": budget.Time == 0, "milliseconds": budget.Time == 0, "iterations": budget.Iterations == 0, "evaluations": budget.Evaluations == 0,
	}
	for name, value := range algorithm.GetParams() {
		if _, taken := values[name]; taken {
			return nil, fmt.Errorf("{%s} is filled in by wtgrid; give the parameter another name", name)
		}
		values[name] = value
	}
	for _, word := range algorithm.GetProgram().GetCommand() {
		command = append(command, form.ReplaceAllStringFunc(word, func(match string) string {
			name := strings.Trim(match, "{}")
			value, known := values[name]
			switch {
			case match[0] == '$':
				return match
			case match[1] == '{':
				return match[1 : len(match)-1]
			case !known:
				err = fmt.Errorf("%w Write {%s} to pass it as text", spelling.Unknown("placeholder", name, slices.Sorted(maps.Keys(values))), match)
			case unset[name]:
				err = fmt.Errorf("the command uses %s, but the budget sets no such limit", match)
			}
			return value
		}))
	}
	return command, err
}
