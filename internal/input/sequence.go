package input

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Sequence reads jobs' numbers or, if those do not make a sequence, their names.
func Sequence(in *problem.Instance, text string) ([]int, error) {
	words := strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(" \t\r\n,;[]", c) })
	byNumber, numberErr := lookUpJobs(words, jobByNumber)
	allAreNumbers := numberErr == nil
	if allAreNumbers {
		numberErr = in.Check(byNumber)
	}
	if numberErr == nil {
		return byNumber, nil
	}

	names := in.Data().JobNames
	if names == nil {
		return nil, numberErr
	}
	if strings.Contains(text, ",") {
		words = strings.Split(text, ",") // names may hold spaces
	}
	byName, nameErr := lookUpJobs(words, func(word string) (int, error) { return jobByName(names, word) })
	if nameErr == nil {
		nameErr = in.Check(byName)
	}
	switch {
	case nameErr == nil:
		return byName, nil
	case allAreNumbers:
		return nil, numberErr
	}
	return nil, nameErr
}

func lookUpJobs(words []string, lookUp func(word string) (int, error)) ([]int, error) {
	sequence := make([]int, len(words))
	for i, word := range words {
		job, err := lookUp(word)
		if err != nil {
			return nil, err
		}
		sequence[i] = job
	}
	return sequence, nil
}

func jobByNumber(word string) (int, error) {
	job, err := strconv.Atoi(word)
	if err != nil {
		return 0, fmt.Errorf("%q is not a job's number", spelling.Clip(word))
	}
	return job, nil
}

func jobByName(names []string, word string) (int, error) {
	name := strings.TrimSpace(word)
	job := slices.Index(names, name)
	if job < 0 {
		return 0, spelling.Unknown("job", name, names)
	}
	return job, nil
}
