package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
)

func instancesCommand(out *console) *cobra.Command {
	return parent("instances", "Get the published instances, or convert your own", "instances list",
		fetchCommand(out), importCommand(out), listCommand(out), convertCommand(out))
}

func defaultCache(out *console) (benchmark.Cache, error) {
	cache, err := benchmark.DefaultCache()
	cache.Notify = out.say
	return cache, err
}

func reportCached(out *console, cache benchmark.Cache, set benchmark.Set) {
	entries := set.Entries()
	folder := filepath.Dir(cache.Path(entries[0]))
	count := strconv.Itoa(len(entries))
	if cached := countCached(cache, set); cached < len(entries) {
		count = fmt.Sprintf("%d of %d", cached, len(entries))
	}
	fmt.Fprintf(out.results, "%s: %s instances verified, in %s\n", set, count, folder)
}

func isCached(cache benchmark.Cache, entry benchmark.Entry) bool {
	_, err := cache.Read(entry)
	return err == nil
}

func countCached(cache benchmark.Cache, set benchmark.Set) (count int) {
	for _, entry := range set.Entries() {
		if isCached(cache, entry) {
			count++
		}
	}
	return count
}

func fetchCommand(out *console) *cobra.Command {
	return &cobra.Command{
		Use:     "fetch [SET]",
		Short:   "Download a published set: wtsds (the default), wt40, wt50 or wt100",
		Example: examples("instances fetch"),
		Args:    arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			set := cmp.Or(benchmark.Set(optional(given)), benchmark.WTSDS)
			if err := set.Check(); err != nil {
				return blame.Input(err)
			}
			cache, err := defaultCache(out)
			if err != nil {
				return err
			}
			if countCached(cache, set) < len(set.Entries()) {
				if err := cache.Fetch(command.Context(), set); err != nil {
					return err
				}
			}
			reportCached(out, cache, set)
			return nil
		},
	}
}

func importCommand(out *console) *cobra.Command {
	return &cobra.Command{
		Use:     "import PATH",
		Short:   "Take published sets from a folder, zip archive or file",
		Example: examples("instances import wtsds-instances.zip"),
		Args:    arguments(1, 1),
		RunE: func(_ *cobra.Command, given []string) error {
			cache, err := defaultCache(out)
			if err != nil {
				return err
			}
			sets, err := cache.Import(given[0])
			for _, set := range sets {
				reportCached(out, cache, set)
			}
			return blame.Input(err)
		},
	}
}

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
			table.Text(cmp.Or(set.URL(), "see: wtgrid instances fetch "+string(set))),
			table.Text(set.ValuesBy()),
		})
	}
	notes := []string{"The cache is " + cache.Dir}
	return table.Table{Name: "sets", Columns: columns, Rows: table.Fixed(rows), Notes: notes}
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
	return table.Table{Name: string(set), Columns: columns, Rows: table.Fixed(rows)}
}
