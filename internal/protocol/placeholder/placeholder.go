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

const namePattern = `[A-Za-z_][\w-]*`

// pattern matches {{name}}, ${name} and {name}.
var pattern = regexp.MustCompile(`\{\{` + namePattern + `\}\}|\$?\{` + namePattern + `\}`)

// bare matches ${name} and {name}.
var bare = regexp.MustCompile(`\$?\{` + namePattern + `\}`)

// value is what a placeholder stands for.
type value struct {
	text string
	// unset marks a limit that the budget does not have.
	unset bool
}

// Fill returns the command for one run. {{name}} stands for the text {name},
// and ${name} is left to whatever the command passes it to.
func Fill(algorithm *pb.Algorithm, instancePath string, seed uint64) (command []string, err error) {
	values, err := valuesOf(algorithm, instancePath, seed)
	if err != nil {
		return nil, err
	}

	var lastErr error
	replace := func(match string) string {
		text, err := expand(match, values)
		if err != nil {
			lastErr = err
		}
		return text
	}
	for _, word := range algorithm.GetProgram().GetCommand() {
		command = append(command, pattern.ReplaceAllStringFunc(word, replace))
	}
	if lastErr != nil {
		return nil, lastErr
	}
	return command, nil
}

// IsName reports whether a name in braces would be a placeholder.
func IsName(name string) bool { return bare.FindString("{"+name+"}") == "{"+name+"}" }

// Escape returns a word that Fill turns into the given text.
func Escape(text string) string {
	return bare.ReplaceAllStringFunc(text, func(match string) string {
		if strings.HasPrefix(match, "$") {
			return match
		}
		return "{" + match + "}"
	})
}

func valuesOf(algorithm *pb.Algorithm, instancePath string, seed uint64) (map[string]value, error) {
	budget := wire.Budget(algorithm.GetBudget())
	values := map[string]value{
		"instance":     {text: instancePath},
		"seed":         {text: strconv.FormatUint(seed, 10)},
		"seconds":      {text: strconv.FormatFloat(budget.Time.Seconds(), 'f', -1, 64), unset: budget.Time == 0},
		"milliseconds": {text: strconv.FormatInt(budget.Time.Milliseconds(), 10), unset: budget.Time == 0},
		"iterations":   {text: strconv.FormatInt(budget.Iterations, 10), unset: budget.Iterations == 0},
		"evaluations":  {text: strconv.FormatInt(budget.Evaluations, 10), unset: budget.Evaluations == 0},
	}

	for name, text := range algorithm.GetParams() {
		if _, taken := values[name]; taken {
			return nil, fmt.Errorf("{%s} is filled in by wtgrid; give the parameter another name", name)
		}
		values[name] = value{text: text}
	}
	return values, nil
}

// expand returns the text for one match of pattern.
func expand(match string, values map[string]value) (string, error) {
	if strings.HasPrefix(match, "$") {
		return match, nil
	}
	name := strings.Trim(match, "{}")
	if strings.HasPrefix(match, "{{") {
		return "{" + name + "}", nil
	}

	found, known := values[name]
	if !known {
		unknown := spelling.Unknown("placeholder", name, slices.Sorted(maps.Keys(values)))
		return "", fmt.Errorf("%w Write {%s} to pass it as text", unknown, match)
	}
	if found.unset {
		return "", fmt.Errorf("the command uses %s, but the budget sets no such limit", match)
	}
	return found.text, nil
}
