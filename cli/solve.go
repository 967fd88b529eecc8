package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

type solutionJSON struct {
	Solver        string         `json:"solver"`
	Objective     decimal.Number `json:"objective"`
	Sequence      []int          `json:"sequence"`
	Names         []string       `json:"names,omitempty"`
	Bound         decimal.Number `json:"bound"`
	Optimal       bool           `json:"optimal"`
	Iterations    int64          `json:"iterations"`
	Evaluations   int64          `json:"evaluations"`
	CPUSeconds    float64        `json:"cpu_seconds"`
	WallSeconds   float64        `json:"wall_seconds"`
	SecondsToBest float64        `json:"seconds_to_best"`
	Note          string         `json:"note,omitempty"`
}

type solveFlags struct {
	instance instanceFlags
	schedule scheduleFlags
	job      solver.Job
	params   []string
	target   string
}

func solveCommand(out *console) *cobra.Command {
	var f solveFlags
	command := &cobra.Command{
		Use: "solve FILE", Short: "Solve one instance, without the grid",
		Long:    "Solve runs one solver on one instance. FILE may also be a name such as wt_sds_7. Ctrl-C prints the best so far.",
		Example: examples("solve jobs.csv --gantt plan.svg", "solve wt_sds_41 --solver vbss --param bias=3 --iterations 1000 --json"),
		Args:    arguments(1, 1),
		RunE: func(command *cobra.Command, given []string) error {
			for _, limit := range []string{"time", "iterations", "evaluations"} {
				if flag := command.Flag(limit); flag.Changed && (flag.Value.String() == flag.DefValue || flag.Value.String()[0] == '-') {
					return inputError{fmt.Errorf("--%s must be above 0", limit)}
				}
			}
			return f.solve(command.Context(), out, given[0])
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.job.Solver, "solver", "auto", "one of those that wtgrid solvers lists")
	flags.StringArrayVar(&f.params, "param", nil, "a parameter, as `name=value`; may be repeated")
	flags.Uint64Var(&f.job.Seed, "seed", 1, "the random seed")
	flags.DurationVar(&f.job.Budget.Time, "time", 0, "stop after this much CPU time, as in 500ms")
	flags.Int64Var(&f.job.Budget.Iterations, "iterations", 0, "stop after this many iterations")
	flags.Int64Var(&f.job.Budget.Evaluations, "evaluations", 0, "stop after this many evaluations")
	flags.StringVar(&f.target, "target", "0", "stop at this `objective` or lower")
	f.schedule.add(command)
	f.instance.add(command)
	var names []string
	for _, definition := range solver.All() {
		names = append(names, definition.Name)
	}
	completeWith(command, "solver", names...)
	return command
}

// prepare finds every fault in the flags, so that one from Solve is the solver's.
func (f *solveFlags) prepare(in *problem.Instance) error {
	definition, err := solver.Lookup(f.job.Solver)
	if err != nil {
		return err
	}
	f.job.Instance, f.job.Params = in, map[string]string{}
	for _, param := range f.params {
		name, value, ok := strings.Cut(param, "=")
		if !ok {
			return fmt.Errorf("--param must look like name=value, not %q", param)
		}
		f.job.Params[name] = value
	}
	target, err := decimal.Parse(f.target)
	var fits bool
	if f.job.Target, fits = target.Scaled(in.ObjectiveDecimals()); err != nil || !fits {
		return fmt.Errorf("--target must be a number, not %q", f.target)
	}
	if _, err = definition.Resolve(f.job.Params); err == nil && definition.Accepts != nil {
		err = definition.Accepts(in)
	}
	return err
}

func (f *solveFlags) solve(ctx context.Context, out *console, name string) error {
	if err := f.schedule.check(name); err != nil {
		return err
	}
	in, err := f.instance.read(ctx, out, name)
	if err != nil {
		return err
	}
	if err := f.prepare(in); err != nil {
		return inputError{err}
	}
	result, err := solver.Solve(ctx, f.job)
	if result.Sequence == nil {
		return err
	}
	solution := solutionJSON{
		Solver: f.job.Solver, Objective: inUnits(in, result.Objective), Sequence: result.Sequence, Names: jobNames(in, result.Sequence),
		Bound: inUnits(in, result.Bound), Optimal: result.Optimal(), Iterations: result.Iterations, Evaluations: result.Evaluations,
		CPUSeconds: result.CPU.Seconds(), WallSeconds: result.Wall.Seconds(), SecondsToBest: result.Trace[len(result.Trace)-1].CPU.Seconds(),
		Note: result.Note,
	}
	return errors.Join(err, f.schedule.show(out, name, in, result.Sequence, solution.summary(), func() error { return printJSON(out, solution) }))
}

func jobNames(in *problem.Instance, sequence []int) (names []string) {
	for _, job := range sequence {
		if in.Data().JobNames != nil {
			names = append(names, in.JobName(job))
		}
	}
	return names
}

func (s solutionJSON) summary() string {
	text := "objective  " + s.Objective.String()
	if s.Optimal {
		text += " (optimal)"
	} else if s.Bound.Units > 0 {
		text += "\nbound      " + s.Bound.String()
	}
	text += fmt.Sprintf("\nsequence   %s\nsolver     %s: %s in %.3g s of CPU time", strings.Trim(fmt.Sprint(s.Sequence), "[]"), s.Solver, count(s.Iterations, "iteration"), s.CPUSeconds)
	if s.Note != "" {
		text += "\nnote       " + s.Note
	}
	return text
}
