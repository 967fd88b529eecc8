package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

type evaluationJSON struct {
	Objective decimal.Number `json:"objective"`
	Sequence  []int          `json:"sequence"`
	Jobs      []stepJSON     `json:"jobs"`
}

type stepJSON struct {
	Job               int            `json:"job"`
	Name              string         `json:"name"`
	Setup             decimal.Number `json:"setup"`
	Start             decimal.Number `json:"start"`
	Completion        decimal.Number `json:"completion"`
	Due               decimal.Number `json:"due"`
	Tardiness         decimal.Number `json:"tardiness"`
	WeightedTardiness decimal.Number `json:"weighted_tardiness"`
}

func evaluateCommand(out *console) *cobra.Command {
	var instance instanceFlags
	var schedule scheduleFlags
	var sequenceText, claims, folder string
	command := &cobra.Command{
		Use: "evaluate {FILE --sequence JOBS | --claims FILE}", Short: "Evaluate a sequence, or check a file of claimed results",
		Long: "Evaluate prints a sequence's objective, and each job's setup, start, completion and tardiness.\n" +
			"A file of claims is a table with the columns instance, sequence and objective, such as the runs table.",
		Example: examples(`evaluate jobs.csv --sequence "3 0 2 1 4 5"`, "evaluate --claims report/tables/best-sequences.csv"), Args: arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			if claims != "" && len(given) == 0 && sequenceText == "" {
				return checkClaims(command.Context(), out, claims, folder, instance, schedule)
			}
			if claims != "" || len(given) == 0 || sequenceText == "" {
				return inputError{errors.New(`give an instance and --sequence "3 0 2 1", or --claims FILE`)}
			}
			if err := schedule.check(given[0]); err != nil {
				return err
			}
			in, err := instance.read(command.Context(), out, given[0])
			if err != nil {
				return err
			}
			sequence, err := parseSequence(in, sequenceText)
			if err != nil {
				return inputError{fmt.Errorf("--sequence: %w", err)}
			}
			evaluation := evaluate(in, sequence)
			return schedule.show(out, given[0], in, sequence, "objective  "+evaluation.Objective.String(), func() error { return printJSON(out, evaluation) })
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&sequenceText, "sequence", "", "the `jobs` in order: their numbers from 0, or their names")
	flags.StringVar(&claims, "claims", "", "check every row of this CSV `file`")
	flags.StringVar(&folder, "instances", "", "the `folder` with the claims' instance files (default: that of the claims)")
	schedule.add(command)
	instance.add(command)
	return command
}

// parseSequence reads jobs' numbers or, if those do not make a sequence, their names.
func parseSequence(in *problem.Instance, text string) ([]int, error) {
	words := strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(" \t\r\n,;[]", c) })
	byNumber, err := lookUpJobs(in, words, func(word string) (int, error) {
		job, err := strconv.Atoi(word)
		if err != nil {
			return 0, fmt.Errorf("%q is not a job's number", spelling.Clip(word))
		}
		return job, nil
	})
	names := in.Data().JobNames
	if names == nil {
		return byNumber, err
	}
	if strings.Contains(text, ",") {
		words = strings.Split(text, ",") // names may hold spaces
	}
	byName, nameErr := lookUpJobs(in, words, func(word string) (int, error) {
		if job := slices.Index(names, strings.TrimSpace(word)); job >= 0 {
			return job, nil
		}
		return 0, spelling.Unknown("job", strings.TrimSpace(word), names)
	})
	switch {
	case err == nil:
		return byNumber, nil
	case nameErr == nil || byNumber == nil:
		return byName, nameErr
	}
	return nil, err
}

func lookUpJobs(in *problem.Instance, words []string, lookUp func(string) (int, error)) ([]int, error) {
	sequence := make([]int, len(words))
	for i, word := range words {
		var err error
		if sequence[i], err = lookUp(word); err != nil {
			return nil, err
		}
	}
	return sequence, in.Check(sequence)
}

func evaluate(in *problem.Instance, sequence []int) evaluationJSON {
	evaluation := evaluationJSON{Objective: inUnits(in, in.Evaluate(sequence)), Sequence: sequence}
	time := func(units int64) decimal.Number { return decimal.Number{Units: units, Places: in.Data().TimeDecimals} }
	for _, s := range in.Schedule(sequence) {
		evaluation.Jobs = append(evaluation.Jobs, stepJSON{
			s.Job, in.JobName(s.Job), time(s.Setup), time(s.Start), time(s.Completion), time(in.Due()[s.Job]), time(s.Tardiness), inUnits(in, s.Cost),
		})
	}
	return evaluation
}
