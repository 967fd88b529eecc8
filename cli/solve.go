package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/cores"
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report/plan"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/builtin"
)

type solutionJSON struct {
	Solver        string         `json:"solver"`
	Objective     decimal.Number `json:"objective"`
	Sequence      []int          `json:"sequence"`
	Names         []string       `json:"names,omitempty"`
	Bound         decimal.Number `json:"bound"`
	Optimal       bool           `json:"optimal"`
	Gap           float64        `json:"gap"`
	Iterations    int64          `json:"iterations"`
	Evaluations   int64          `json:"evaluations"`
	CPUSeconds    float64        `json:"cpu_seconds"`
	Threads       int            `json:"threads"`
	WallSeconds   float64        `json:"wall_seconds"`
	SecondsToBest float64        `json:"seconds_to_best"`
	Note          string         `json:"note,omitempty"`
	// CertifiedBound is there if a certificate was written.
	CertifiedBound *decimal.Number `json:"certified_bound,omitempty"`
	totalsJSON
	// Jobs is there if the plan has dates.
	Jobs []stepJSON `json:"jobs,omitempty"`
}

type solveFlags struct {
	instance    instanceFlags
	schedule    scheduleFlags
	job         solver.Job
	params      []string
	target      string
	certificate string
}

func solveCommand(out *console) *cobra.Command {
	var f solveFlags
	command := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve one instance, without the grid",
		Long: "Solve runs one solver on one instance. " +
			"FILE may also be a name such as wt_sds_7. Ctrl-C prints the best so far.",
		Example: examples(
			"solve jobs.csv --gantt plan.svg",
			"solve wt_sds_41 --solver vbss --param bias=3 --iterations 1000 --json",
		),
		Args: arguments(1, 1),
		RunE: func(command *cobra.Command, given []string) error {
			if err := checkLimits(command); err != nil {
				return err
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
	flags.IntVar(&f.job.Threads, "threads", 1, "cores to use at once, each for --time; 0 for all")
	flags.StringVar(&f.target, "target", "0", "stop at this `objective` or lower")
	flags.StringVar(&f.certificate, "certificate", "", "write the proof to this `file`, for wtgrid verify")
	f.schedule.add(command)
	f.instance.add(command)
	var names []string
	for _, definition := range solver.All() {
		names = append(names, definition.Name)
	}
	completeWith(command, "solver", names...)
	return command
}

// checkLimits refuses a limit of 0, which would pass for none.
func checkLimits(command *cobra.Command) error {
	for _, limit := range []string{"time", "iterations", "evaluations"} {
		flag := command.Flag(limit)
		value := flag.Value.String()
		if flag.Changed && (value == flag.DefValue || strings.HasPrefix(value, "-")) {
			return wrongUsage("--" + limit + " must be above 0")
		}
	}
	return nil
}

// jobFor finds every fault in the flags, so that one from Solve is the solver's.
func (f *solveFlags) jobFor(in *problem.Instance) (solver.Job, error) {
	job := f.job
	job.Instance = in
	definition, err := solver.Lookup(job.Solver)
	if err != nil {
		return job, err
	}

	if job.Threads < 0 || job.Threads > cores.MaxSolvers {
		return job, fmt.Errorf("--threads must be from 0 to %d", cores.MaxSolvers)
	}
	job.Threads = cmp.Or(job.Threads, cores.Count())
	if definition.Deterministic && !definition.Parallel {
		job.Threads = 1
	}

	job.Params = map[string]string{}
	for _, param := range f.params {
		name, value, ok := strings.Cut(param, "=")
		if !ok {
			return job, fmt.Errorf("--param must look like name=value, not %q", param)
		}
		job.Params[name] = value
	}
	if _, err := definition.Resolve(job.Params); err != nil {
		return job, err
	}

	target, err := decimal.Parse(f.target)
	scaled, fits := target.Scaled(in.ObjectiveDecimals())
	if err != nil || !fits {
		return job, fmt.Errorf("--target must be a number, not %q", f.target)
	}
	job.Target = scaled
	job.Certify = f.certificate != ""
	if job.Certify && in.HasReleases() {
		return job, errors.New("there are no certificates for instances with release dates")
	}
	return job, definition.Check(in)
}

func (f *solveFlags) solve(ctx context.Context, out *console, name string) error {
	format, err := f.schedule.check(f.instance.files(name), f.certificate)
	if err != nil {
		return err
	}
	if err := checkCertificatePath(f.certificate); err != nil {
		return err
	}
	in, err := f.instance.reader(out).Instance(ctx, name)
	if err != nil {
		return err
	}
	job, err := f.jobFor(in)
	if err != nil {
		return blame.Input(err)
	}
	if job.Threads > cores.Count() {
		out.warn(fmt.Sprintf("%d threads must take turns on %s", job.Threads, spelling.Count(cores.Count(), "core")))
	}

	// An interrupted run has both an error and a sequence.
	result, solveErr := solver.Solve(ctx, job)
	if result.Sequence == nil {
		return solveErr
	}
	result.Sequence = withFewerSetups(ctx, job, result, f.instance.details.Jobs != nil)
	tellOfRecord(out, job, result)
	p, err := f.instance.planOf(out, in, result.Sequence)
	if err != nil {
		return err
	}
	solution := newSolutionJSON(job, result, p)
	if job.Certify {
		solution.CertifiedBound = new(inUnits(in, result.Certified))
		solveErr = errors.Join(solveErr, writeCertificate(out, f.certificate, in, result))
	}
	showErr := f.schedule.show(out, format, schedule{
		name:      name,
		plan:      p,
		summary:   solution.summary(),
		printJSON: func() error { return printJSON(out, solution) },
	})
	return errors.Join(solveErr, showErr)
}

// withFewerSetups breaks ties in what wtgrid's own solvers find; any other's sequence is shown as
// it is. A table, which is what planners have, gets what is left of the time budget, up to a limit.
// A benchmark's file gets little, since its user may be timing the command.
func withFewerSetups(ctx context.Context, job solver.Job, result solver.Result, isTable bool) []int {
	if !slices.Contains([]string{"auto", "exact", "ils"}, job.Solver) {
		return result.Sequence
	}
	const moveTime, fewest, most, movesPerPair = 100 * time.Nanosecond, 100_000, 20_000_000, 1000
	n := int64(job.Instance.Size())
	moves := min(most, fewest+movesPerPair*n*n)
	definition, _ := solver.Lookup(job.Solver) // it has just run
	if budget := definition.EffectiveBudget(job.Budget).Time; budget > 0 {
		moves = min(moves, int64(max(budget-result.Wall, budget/50)/moveTime))
	}
	if !isTable {
		moves = min(moves, fewest)
	}
	return builtin.FewerSetups(ctx, job.Instance, result.Sequence, moves)
}

func newSolutionJSON(job solver.Job, result solver.Result, p *plan.Plan) solutionJSON {
	in := job.Instance
	solution := solutionJSON{
		Solver:        job.Solver,
		Objective:     inUnits(in, result.Objective),
		Sequence:      result.Sequence,
		Bound:         inUnits(in, result.Bound),
		Gap:           gapPercent(result),
		Optimal:       result.Optimal(),
		Iterations:    result.Iterations,
		Evaluations:   result.Evaluations,
		CPUSeconds:    result.CPU.Seconds(),
		Threads:       job.Threads,
		WallSeconds:   result.Wall.Seconds(),
		SecondsToBest: result.Trace[len(result.Trace)-1].CPU.Seconds(),
		Note:          result.Note,
		totalsJSON:    newTotalsJSON(p),
	}
	if p.Calendar != nil {
		solution.Jobs = newStepsJSON(p)
	}
	if in.Data().JobNames != nil {
		for _, number := range result.Sequence {
			solution.Names = append(solution.Names, in.JobName(number))
		}
	}
	return solution
}

func spellSequence(jobs []int) string { return strings.Trim(fmt.Sprint(jobs), "[]") }

// gapPercent returns the most of the objective that a better sequence could save.
func gapPercent(result solver.Result) float64 {
	if result.Objective == 0 {
		return 0
	}
	return 100 * float64(result.Objective-result.Bound) / float64(result.Objective)
}

func (s solutionJSON) summary() string {
	text := "objective  " + s.Objective.String()
	if s.Optimal {
		text += " (optimal)"
	} else if s.Bound.Units > 0 || s.Note != "" {
		text += fmt.Sprintf("\nbound      %s (gap %.3g%%)", s.Bound, s.Gap)
	}
	text += "\nsequence   " + spellSequence(s.Sequence)
	iterations := spelling.Count(s.Iterations, "iteration")
	text += fmt.Sprintf("\nsolver     %s: %s in %.3g s of CPU time", s.Solver, iterations, s.CPUSeconds)
	if s.Threads > 1 {
		text += fmt.Sprintf(", %.3g s on %d threads", s.WallSeconds, s.Threads)
	}
	if s.Note != "" {
		text += "\nnote       " + s.Note
	}
	return text
}
