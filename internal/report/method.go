package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/internal/report/table"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// algorithmsTable says exactly what was run.
func algorithmsTable(r *analysis.Results) table.Table {
	return fields[analysis.Algorithm]{
		textField("algorithm", analysis.Algorithm.GetName),
		textField("solver", describeSolver),
		textField("parameters", describeParameters),
		textField("budget", func(a analysis.Algorithm) string { return DescribeBudget(a.Algorithm) }),
		intField("runs_per_instance", func(a analysis.Algorithm) int { return r.Matrix.Runs(a.Index) }),
	}.table("algorithms", r.Algorithms)
}

func describeSolver(a analysis.Algorithm) string {
	if a.IsReported() {
		return "reported from " + a.Reported.Source
	}
	program := a.GetProgram()
	if program == nil {
		return fmt.Sprintf("%s, revision %d", a.Solver, a.Revision)
	}
	text := strings.Join(program.Command, " ")
	for _, file := range program.Files {
		text += fmt.Sprintf("; %s has SHA-256 %.8x…", file.Path, file.Hash)
	}
	return text
}

// DescribeBudget spells an algorithm's budget, and one that grows as it was written.
func DescribeBudget(a *pb.Algorithm) string {
	if a.Reported != nil {
		return ""
	}
	if len(a.BudgetFormulas) == 0 {
		return wire.Budget(a.Budget).String()
	}
	var limits []string
	for _, key := range slices.Sorted(maps.Keys(a.BudgetFormulas)) {
		limits = append(limits, strings.TrimSuffix(a.BudgetFormulas[key]+" "+key, " time"))
	}
	return strings.Join(limits, " or ")
}

func describeParameters(a analysis.Algorithm) string {
	var settings []string
	for _, name := range slices.Sorted(maps.Keys(a.Params)) {
		settings = append(settings, name+"="+a.Params[name])
	}
	return strings.Join(settings, " ")
}

// machineKind is a machine but for its name.
type machineKind struct{ cpu, simd, platform, version string }

func (k machineKind) compare(other machineKind) int {
	return cmp.Or(
		cmp.Compare(k.cpu, other.cpu),
		cmp.Compare(k.simd, other.simd),
		cmp.Compare(k.platform, other.platform),
		cmp.Compare(k.version, other.version),
	)
}

// machinesTable counts the workers of each kind that the results came from.
func machinesTable(r *analysis.Results) table.Table {
	workers := map[machineKind]int{}
	for _, m := range r.Machines {
		kind := machineKind{cpu: m.GetCpu(), simd: m.GetSimd(), platform: m.GetPlatform(), version: m.GetVersion()}
		workers[kind]++
	}
	kinds := slices.SortedFunc(maps.Keys(workers), machineKind.compare)

	return fields[machineKind]{
		textField("cpu", func(k machineKind) string { return k.cpu }),
		textField("vectors", func(k machineKind) string { return k.simd }),
		textField("platform", func(k machineKind) string { return k.platform }),
		textField("version", func(k machineKind) string { return k.version }),
		intField("workers", func(k machineKind) int { return workers[k] }),
	}.table("machines", kinds)
}
