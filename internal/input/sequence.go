package input

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Sequence reads jobs' numbers, which count from first, or if those do not make a sequence, their names.
func Sequence(in *problem.Instance, text string, first int) ([]int, error) {
	words := splitWords(text)
	byNumber, numberErr := lookUpJobs(words, jobByNumber)
	allAreNumbers := numberErr == nil
	if allAreNumbers {
		numberErr = checkNumbers(in, byNumber, first)
	}
	if numberErr == nil {
		for i := range byNumber {
			byNumber[i] -= first
		}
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

// IsAlsoNames reports whether a text that has been read as jobs' numbers would be another sequence as their names.
func IsAlsoNames(in *problem.Instance, text string, sequence []int) bool {
	names := in.Data().JobNames
	byName, err := lookUpJobs(splitWords(text), func(word string) (int, error) { return jobByName(names, word) })
	return err == nil && !slices.Equal(byName, sequence)
}

func splitWords(text string) []string {
	return strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(" \t\r\n,;[]", c) })
}

// checkNumbers speaks of jobs by the user's numbers.
func checkNumbers(in *problem.Instance, numbers []int, first int) error {
	n := in.Size()
	if len(numbers) != n {
		return in.Check(numbers)
	}
	low, high := slices.Min(numbers), slices.Max(numbers)
	switch {
	case first == 0 && low == 1 && high == n:
		return fmt.Errorf("%w; give --numbered-from 1", in.Check(numbers))
	case first == 0:
		return in.Check(numbers)
	case low < 1:
		return fmt.Errorf("there is no job %d: with --numbered-from 1, jobs go from 1 to %d", low, n)
	case high > n:
		return fmt.Errorf("there is no job %d: jobs go from 1 to %d", high, n)
	}
	seen := make([]bool, n+1)
	for _, number := range numbers {
		if seen[number] {
			return fmt.Errorf("job %d appears twice", number)
		}
		seen[number] = true
	}
	return nil
}

// NamedFromOne gives jobs that have no names their numbers from 1 as names.
func NamedFromOne(in *problem.Instance) (*problem.Instance, error) {
	data := in.Data()
	if data.JobNames != nil {
		return in, nil
	}
	for job := range in.Size() {
		data.JobNames = append(data.JobNames, strconv.Itoa(job+1))
	}
	return problem.New(data)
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
