package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/input"
)

type evaluationJSON struct {
	Objective decimal.Number `json:"objective"`
	Sequence  []int          `json:"sequence"`
	totalsJSON
	Jobs []stepJSON `json:"jobs"`
}

type evaluateFlags struct {
	instance                 instanceFlags
	schedule                 scheduleFlags
	sequence, claims, folder string
	numberedFrom             int
}

func evaluateCommand(out *console) *cobra.Command {
	var f evaluateFlags
	command := &cobra.Command{
		Use:   "evaluate {FILE --sequence JOBS | --claims FILE}",
		Short: "Evaluate a sequence, or check a file of claimed results",
		Long: "Evaluate prints a sequence's objective, and each job's setup, start, completion and tardiness.\n" +
			"A file of claims is a table with the columns instance, sequence and objective, such as the runs table.",
		Example: examples(
			`evaluate jobs.csv --sequence "3 0 2 1 4 5"`,
			"evaluate --claims report/tables/best-sequences.csv",
		),
		Args: arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			switch {
			case f.numberedFrom != 0 && f.numberedFrom != 1:
				return wrongUsage("--numbered-from must be 0 or 1")
			case f.claims != "" && len(given) == 0 && f.sequence == "":
				return f.checkClaims(command.Context(), out)
			case f.claims == "" && len(given) == 1 && f.sequence != "":
				return f.evaluate(command.Context(), out, given[0])
			}
			return wrongUsage(`give an instance and --sequence "3 0 2 1", or --claims FILE`)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.sequence, "sequence", "", "the `jobs` in order: their numbers, or their names")
	flags.IntVar(&f.numberedFrom, "numbered-from", 0, "the `number` of the first job in sequences and claims: 0 or 1")
	flags.StringVar(&f.claims, "claims", "", "check every row of this CSV `file`")
	flags.StringVar(&f.folder, "instances", "",
		"the `folder` with the claims' instance files (default: that of the claims)")
	f.schedule.add(command)
	f.instance.add(command)
	return command
}

func (f *evaluateFlags) evaluate(ctx context.Context, out *console, name string) error {
	format, err := f.schedule.check(f.instance.files(name))
	if err != nil {
		return err
	}
	in, err := f.instance.reader(out).Instance(ctx, name)
	if err == nil && f.numberedFrom == 1 {
		in, err = input.NamedFromOne(in)
	}
	if err != nil {
		return err
	}
	sequence, err := input.Sequence(in, f.sequence, f.numberedFrom)
	if err != nil {
		return blame.Input(fmt.Errorf("--sequence: %w", err))
	}
	if input.IsAlsoNames(in, f.sequence, sequence) {
		const warning = "the sequence is read as places in the file, from %d, and not as the jobs' names"
		out.warn(fmt.Sprintf(warning, f.numberedFrom))
	}
	p, err := f.instance.planOf(out, in, sequence)
	if err != nil {
		return err
	}
	evaluation := evaluationJSON{
		Objective:  inUnits(in, in.Evaluate(sequence)),
		Sequence:   sequence,
		totalsJSON: newTotalsJSON(p),
		Jobs:       newStepsJSON(p),
	}
	return f.schedule.show(out, format, schedule{
		name:      name,
		plan:      p,
		summary:   "objective  " + evaluation.Objective.String(),
		printJSON: func() error { return printJSON(out, evaluation) },
	})
}
