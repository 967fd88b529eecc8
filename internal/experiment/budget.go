package experiment

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/formula"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// The keys of a budget.
const iterationsKey, evaluationsKey, timeKey = "iterations", "evaluations", "time"

// limit is one of a budget's limits. It counts nanoseconds if it is a time.
type limit struct {
	text  string
	fixed int64
	// growth is nil unless the limit depends on the number of jobs.
	growth *formula.Formula
	isTime bool
}

// budget holds limits by their keys.
type budget map[string]limit

// budgetAxes returns an axis for each limit that a budget sets.
func (l *loader) budgetAxes(n node, inherited bool) []axis {
	fields := n.fields(iterationsKey, evaluationsKey, timeKey)
	var axes []axis
	for _, key := range []string{iterationsKey, evaluationsKey, timeKey} {
		if fields[key].present() {
			set := func(v *variant, value node) { v.budget[key] = l.readLimit(key, value) }
			axes = append(axes, axis{values: fields[key], set: set, inherited: inherited})
		}
	}
	return axes
}

const mostCounted = math.MaxInt64 / 2

var (
	mentionsJobs = regexp.MustCompile(`(?i)(\b|\d)(n|jobs?)\b`)
	perJob       = regexp.MustCompile(`\s*(\bper\b|/)\s*job$`)
	timeWithUnit = regexp.MustCompile(`((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)?\s*(us|µs|ms|s|min|m|h)\b`)
	otherSigns   = strings.NewReplacer("×", "*", "·", "*", "²", "^2", "³", "^3", "_", "", "jobs", "n")
	shorterUnits = strings.NewReplacer("seconds", "s", "second", "s", "sec", "s", "minutes", "min", "minute", "min")
)

func (l *loader) readLimit(key string, n node) limit {
	read := limit{text: n.text(), isTime: key == timeKey}
	switch {
	case mentionsJobs.MatchString(read.text):
		l.readGrowth(&read, n)
	case read.isTime:
		read.fixed = int64(n.duration())
	case key == iterationsKey:
		read.fixed = n.integer(1, math.MaxInt64)
	default:
		read.fixed = n.integer(1, mostCounted)
	}
	return read
}

func (l *loader) readGrowth(read *limit, n node) {
	text := otherSigns.Replace(shorterUnits.Replace(strings.ToLower(read.text)))
	text = perJob.ReplaceAllString(text, " * n")
	if read.isTime {
		text = timeWithUnit.ReplaceAllStringFunc(text, spellInSeconds)
	}
	growth, err := formula.Parse(text)
	isUnknown := func(name string) bool { return name != "n" && (name != "second" || !read.isTime) }
	if err != nil || slices.ContainsFunc(growth.Names, isUnknown) || read.isTime && !isTime(growth) {
		example := "1000 * n"
		if read.isTime {
			example = "10ms * n or n^2 * 0.5ms"
		}
		n.expected("a formula in n, the number of jobs, such as " + example)
		return
	}

	read.growth = growth
	if !l.checkedLimits[n.yaml] {
		l.checkedLimits[n.yaml] = true
		l.checks = append(l.checks, solverCheck{entry: n, accepts: read.check})
	}
}

// spellInSeconds turns a match of timeWithUnit into a multiple of the variable second.
func spellInSeconds(match string) string {
	parts := timeWithUnit.FindStringSubmatch(match)
	unit, _ := time.ParseDuration("1" + shortenTimeUnits.Replace(parts[2])) // the pattern has only units that it knows
	if parts[1] == "" && parts[2] == "m" {
		return match // papers mean the number of machines by it
	}
	if parts[1] == "" {
		return fmt.Sprintf(" * %v * second", unit.Seconds())
	}
	return fmt.Sprintf("(%s * %v * second)", parts[1], unit.Seconds())
}

func evaluate(growth *formula.Formula, jobs int32, second float64) float64 {
	values := map[string]float64{"n": float64(jobs), "second": second}
	return growth.Evaluate(func(name string) formula.Value { return formula.Number(values[name]) }).Number()
}

// isTime reports whether a formula has the dimension of a time.
func isTime(growth *formula.Formula) bool {
	const anySize = 97
	once := evaluate(growth, anySize, 1)
	return once != 0 && evaluate(growth, anySize, 2) == 2*once
}

// at returns the limit for some number of jobs, rounded, or 0 if it is out of range.
func (l limit) at(jobs int32) int64 {
	if l.growth == nil {
		return l.fixed
	}
	value := math.Round(evaluate(l.growth, jobs, float64(time.Second)))
	if !(value >= 1 && value < mostCounted) {
		return 0
	}
	return int64(value)
}

func (l limit) check(in *problem.Instance) error {
	if l.at(int32(in.Size())) == 0 {
		return fmt.Errorf("with %d jobs, the budget %s is not above 0, or is too large", in.Size(), l.text)
	}
	return nil
}

func (b budget) at(jobs int32) solver.Budget {
	return solver.Budget{
		Iterations:  b[iterationsKey].at(jobs),
		Evaluations: b[evaluationsKey].at(jobs),
		Time:        time.Duration(b[timeKey].at(jobs)),
	}
}

// applyBudget gives an algorithm its budget. One that grows stands in until the instances are known.
func (l *loader) applyBudget(algorithm *pb.Algorithm, b budget, fallback func(solver.Budget) solver.Budget) {
	standIn := budget{}
	for key, given := range b {
		standIn[key] = limit{fixed: max(given.fixed, 1)}
		if given.growth != nil {
			l.growing[algorithm] = b
		}
	}
	algorithm.Budget = wire.FromBudget(fallback(standIn.at(0)))
}

// sizeBudgets works out the budgets that grow, for each size of instance.
func (l *loader) sizeBudgets() error {
	const mostBudgets = 1_000_000
	sizes := map[int32]bool{}
	for _, in := range l.experiment.Instances {
		sizes[in.Jobs] = true
	}
	if len(sizes)*len(l.growing) > mostBudgets {
		return errors.New("there are too many budgets that grow, for instances of too many sizes; split the experiment")
	}

	for algorithm, b := range l.growing {
		algorithm.BudgetFormulas = b.texts()
		algorithm.BudgetByJobs = map[int32]*pb.Budget{}
		largest := algorithm.Budget
		for jobs := range maps.Keys(sizes) {
			own := wire.FromBudget(b.at(jobs))
			algorithm.BudgetByJobs[jobs] = own
			largest.Iterations = max(largest.Iterations, own.Iterations)
			largest.Evaluations = max(largest.Evaluations, own.Evaluations)
			largest.CpuNanos = max(largest.CpuNanos, own.CpuNanos)
		}
	}
	return nil
}

func (b budget) texts() map[string]string {
	texts := map[string]string{}
	for key, given := range b {
		texts[key] = given.text
	}
	return texts
}
