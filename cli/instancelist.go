package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
)

func listCommand(out *console) *cobra.Command {
	var output outputFlags
	command := &cobra.Command{
		Use:     "list [SET]",
		Short:   "List the published sets, or one set's instances and reference values",
		Example: examples("instances list", "instances list wtsds"),
		Args:    arguments(0, 1),
		RunE: func(_ *cobra.Command, given []string) error {
			format, err := output.choose()
			if err != nil {
				return err
			}
			cache, err := defaultCache(out)
			if err != nil {
				return err
			}
			set := benchmark.Set(optional(given))
			if set == "" {
				return out.deliverTable(output.path, format, setsTable(cache))
			}
			if err := set.Check(); err != nil {
				return blame.Input(err)
			}
			if set == benchmark.WTSDSLarge {
				return out.deliverTable(output.path, format, largeTable(format))
			}
			return out.deliverTable(output.path, format, entriesTable(cache, set))
		},
	}
	output.add(command.Flags())
	return command
}

func setsTable(cache benchmark.Cache) table.Table {
	columns := []table.Column{
		{Name: "set", IsText: true},
		{Name: "instances"},
		{Name: "cached"},
		{Name: "source", IsText: true},
		{Name: "reference_by", IsText: true},
	}
	var rows [][]table.Cell
	for _, set := range benchmark.Sets() {
		rows = append(rows, []table.Cell{
			table.Text(string(set)),
			table.Int(len(set.Entries())),
			table.Int(countCached(cache, set)),
			table.Text(sourceOf(set)),
			table.Text(set.ValuesBy()),
		})
	}
	notes := []string{"The cache is " + cache.Dir}
	return table.Table{Name: "sets", Caption: "The sets.", Columns: columns, Rows: table.Fixed(rows), Notes: notes}
}

func sourceOf(set benchmark.Set) string {
	if set == benchmark.WTSDSLarge {
		return "the generator"
	}
	return cmp.Or(set.URL(), "see: wtgrid instances fetch "+string(set))
}

// largeTable has the sequences only for programs, which evaluate --claims can check.
func largeTable(format table.Format) table.Table {
	columns := []table.Column{
		{Name: "id"},
		{Name: "instance", IsText: true},
		{Name: "jobs"},
		{Name: "tau"},
		{Name: "r"},
		{Name: "eta"},
		{Name: "reference"},
		{Name: "verified_bound"},
		{Name: "bound_gap"},
		{Name: "proven", IsText: true},
		{Name: "reference_by", IsText: true},
		{Name: "objective", Bulky: true},
		{Name: "sequence", IsText: true, Bulky: true},
	}
	var rows [][]table.Cell
	for _, entry := range benchmark.WTSDSLarge.Entries() {
		rows = append(rows, []table.Cell{
			table.Int(entry.ID),
			table.Text(entry.Name()),
			table.Int(entry.Jobs),
			table.Digits(entry.Tau, 3),
			table.Digits(entry.R, 3),
			table.Digits(entry.Eta, 3),
			table.Int(entry.Value),
			table.Int(entry.Bound),
			table.Float(100*float64(entry.Value-entry.Bound)/float64(entry.Bound), 2),
			table.Bool(entry.Proven),
			table.Text(entry.FoundBy),
			table.Int(entry.Value),
			table.Text(spellSequence(entry.Sequence())),
		})
	}
	t := setTable(benchmark.WTSDSLarge, columns, rows)
	if !format.ForPeople() {
		return t
	}
	t.Notes = []string{"bound gap: how many % the reference is above the bound. --format csv also has the sequences."}
	return t.WithoutBulk()
}

func entriesTable(cache benchmark.Cache, set benchmark.Set) table.Table {
	columns := []table.Column{
		{Name: "instance", IsText: true},
		{Name: "tau"},
		{Name: "r"},
		{Name: "eta"},
		{Name: "reference"},
		{Name: "proven", IsText: true},
		{Name: "best_2009"},
		{Name: "cached", IsText: true},
		{Name: "jobs"},
		{Name: "reference_by", IsText: true},
		{Name: "best_heuristic"},
	}
	var rows [][]table.Cell
	for _, entry := range set.Entries() {
		var best2009, bestHeuristic table.Cell
		tau, dueRange, eta := table.Digits(entry.Tau, 3), table.Digits(entry.R, 3), table.Digits(entry.Eta, 3)
		switch set {
		case benchmark.WTSDS:
			best2009 = table.Int(entry.Best2009)
		case benchmark.RubinGagne:
			bestHeuristic = table.Int(entry.BestHeuristic)
			tau, dueRange, eta = table.Cell{}, table.Cell{}, table.Cell{}
		}
		rows = append(rows, []table.Cell{
			table.Text(entry.Name()),
			tau,
			dueRange,
			eta,
			table.Int(entry.Value),
			table.Bool(entry.Proven),
			best2009,
			table.Bool(isCached(cache, entry)),
			table.Int(entry.Jobs),
			table.Text(set.ValuesBy()),
			bestHeuristic,
		})
	}
	return setTable(set, columns, rows)
}

func setTable(set benchmark.Set, columns []table.Column, rows [][]table.Cell) table.Table {
	caption := "The instances of " + string(set) + "."
	return table.Table{Name: string(set), Caption: caption, Columns: columns, Rows: table.Fixed(rows)}
}
