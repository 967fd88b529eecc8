package format

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

const maxORLibraryInstances = 100_000

// readORLibrary reads instances of n processing times, n weights and n due
// dates each, with no header to tell n.
func readORLibrary(file source, jobs int) ([]*problem.Instance, error) {
	total, lines, firstLength, lastLine, even := 0, 0, 0, 0, true
	for number, line := range textfile.Lines(file.text) {
		length := 0
		for range strings.FieldsSeq(line) {
			length++
		}
		if lines == 0 {
			firstLength = length
		}
		total, lines, lastLine, even = total+length, lines+1, number, even && length == firstLength
	}
	const valuesPerJobInPublishedFiles = 3 * 125
	switch {
	case jobs > 0:
	case lines == 3 && even:
		jobs = firstLength
	case total%valuesPerJobInPublishedFiles == 0 && slices.Contains([]int{40, 50, 100}, total/valuesPerJobInPublishedFiles):
		jobs = total / valuesPerJobInPublishedFiles
	default:
		return nil, file.at(lastLine).Wrap(fmt.Errorf("%d numbers without a header: if this is an OR-Library file and not cut off, "+
			"give its jobs per instance with the jobs option; if it is a table, add a header row", total))
	}
	if jobs > problem.MaxJobs || total/(3*jobs) > maxORLibraryInstances {
		return nil, file.at(0).Wrap(fmt.Errorf("the limits are %d jobs and %d instances", problem.MaxJobs, maxORLibraryInstances))
	}
	if total%(3*jobs) != 0 {
		return nil, file.at(lastLine).Wrap(fmt.Errorf("%d numbers do not make whole instances of %d jobs; is the file cut off?", total, jobs))
	}

	var instances []*problem.Instance
	var current draft
	order, count := []field{processingField, weightField, dueField}, 0
	for number, line := range textfile.Lines(file.text) {
		for word := range strings.FieldsSeq(line) {
			value, err := decimal.Parse(word)
			if err == nil {
				err = current.add(order[count/jobs], value)
			}
			if count++; err == nil && count == 3*jobs {
				var in *problem.Instance
				in, err = current.finish()
				instances, current, count = append(instances, in), draft{}, 0
			}
			if err != nil {
				return nil, file.at(number).Wrap(err)
			}
		}
	}
	return instances, nil
}

func writeORLibrary(w io.Writer, in *problem.Instance) error {
	if in.HasSetups() {
		return errors.New("the OR-Library format cannot hold this instance's setups")
	}
	for _, values := range jobColumns(in) {
		if _, err := fmt.Fprintln(w, strings.Join(values, " ")); err != nil {
			return err
		}
	}
	return nil
}
