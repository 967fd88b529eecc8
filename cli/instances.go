package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/format"
)

func instancesCommand(out *console) *cobra.Command {
	return parent("instances", "Get the published instances, or convert your own", "instances list",
		fetchCommand(out), importCommand(out), listCommand(out), convertCommand(out))
}

func reportCached(out *console, cache benchmark.Cache, set benchmark.Set) {
	fmt.Fprintf(out.results, "%s: %d instances verified, in %s\n", set, len(set.Entries()), filepath.Dir(cache.Path(set.Entries()[0])))
}

func countCached(cache benchmark.Cache, entries ...benchmark.Entry) int {
	return len(slices.DeleteFunc(entries, func(entry benchmark.Entry) bool {
		_, err := cache.Read(entry)
		return err != nil
	}))
}

func fetchCommand(out *console) *cobra.Command {
	return &cobra.Command{
		Use: "fetch [SET]", Short: "Download a published set: wtsds (the default), wt40, wt50 or wt100", Example: examples("instances fetch"), Args: arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			set := cmp.Or(benchmark.Set(optional(given)), benchmark.WTSDS)
			if err := set.Check(); err != nil {
				return inputError{err}
			}
			cache, err := defaultCache(out)
			if err == nil && countCached(cache, set.Entries()...) < len(set.Entries()) {
				err = cache.Fetch(command.Context(), set)
			}
			if err == nil {
				reportCached(out, cache, set)
			}
			return err
		},
	}
}

func importCommand(out *console) *cobra.Command {
	return &cobra.Command{
		Use: "import PATH", Short: "Take published sets from a folder, zip archive or file", Example: examples("instances import wtsds-instances.zip"), Args: arguments(1, 1),
		RunE: func(_ *cobra.Command, given []string) error {
			cache, err := defaultCache(out)
			if err != nil {
				return err
			}
			sets, err := cache.Import(given[0])
			for _, set := range sets {
				reportCached(out, cache, set)
			}
			return wrongInput(err)
		},
	}
}

func listCommand(out *console) *cobra.Command {
	var output outputFlags
	command := &cobra.Command{
		Use: "list [SET]", Short: "List the published sets, or one set's instances and reference values", Example: examples("instances list", "instances list wtsds"), Args: arguments(0, 1),
		RunE: func(_ *cobra.Command, given []string) error {
			as, err := output.choose()
			set := benchmark.Set(optional(given))
			if set != "" {
				err = cmp.Or(err, wrongInput(set.Check()))
			}
			cache, cacheErr := defaultCache(out)
			if err = cmp.Or(err, cacheErr); err != nil {
				return err
			}
			if set == "" {
				return out.deliverTables(output.path, as, setsTable(cache))
			}
			return out.deliverTables(output.path, as, entriesTable(cache, set))
		},
	}
	output.add(command.Flags())
	return command
}

func setsTable(cache benchmark.Cache) table.Table {
	var rows [][]table.Cell
	for _, set := range benchmark.Sets() {
		rows = append(rows, []table.Cell{table.Text(string(set)), table.Int(len(set.Entries())), table.Int(countCached(cache, set.Entries()...)), table.Text(set.URL())})
	}
	return table.Table{Name: "sets", Columns: table.Columns("$set instances cached $source"), Rows: table.Fixed(rows), Notes: []string{"The cache is " + cache.Dir}}
}

func entriesTable(cache benchmark.Cache, set benchmark.Set) table.Table {
	var rows [][]table.Cell
	for _, e := range set.Entries() {
		var best2009 table.Cell
		if set == benchmark.WTSDS {
			best2009 = table.Int(e.Best2009)
		}
		rows = append(rows, []table.Cell{
			table.Text(e.Name()), table.Digits(e.Tau, 3), table.Digits(e.R, 3), table.Digits(e.Eta, 3),
			table.Int(e.Value), table.Bool(e.Proven), best2009, table.Bool(countCached(cache, e) == 1),
		})
	}
	return table.Table{Name: string(set), Columns: table.Columns("$instance tau r eta reference $proven best_2009 $cached"), Rows: table.Fixed(rows)}
}

func convertCommand(out *console) *cobra.Command {
	var instance instanceFlags
	var as, path string
	command := &cobra.Command{
		Use: "convert FILE [OUT]", Short: "Write an instance in another format",
		Example: examples("instances convert jobs.csv jobs.json", "instances convert jobs.csv --format wtsds"), Args: arguments(1, 2),
		RunE: func(command *cobra.Command, given []string) error {
			if len(given) == 2 && path != "" {
				return inputError{errors.New("name the output only once")}
			}
			path += optional(given[1:])
			extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
			to := format.Format(cmp.Or(as, map[string]string{"": "wtsds", "instance": "wtsds", "txt": "orlib"}[extension], extension))
			if err := to.Check(); err != nil {
				return inputError{err}
			}
			in, err := instance.read(command.Context(), out, given[0])
			if err != nil {
				return err
			}
			if to == format.ORLibrary && in.HasSetups() {
				return inputError{format.Write(io.Discard, in, to)}
			}
			if in.Data().JobNames != nil && (to == format.Benchmark || to == format.ORLibrary) {
				out.warn("this format has no place for job names; jobs keep their order")
			}
			if in.Data().Header != nil && to != format.Benchmark && to != format.JSON {
				out.warn("this format has no place for the generator's parameters; dispatch rules will estimate them")
			}
			return out.deliver(path, func(w io.Writer) error { return format.Write(w, in, to) })
		},
	}
	command.Flags().StringVar(&as, "format", "", "wtsds, orlib, json, csv or xlsx (default: by the output's extension)")
	command.Flags().StringVar(&path, "out", "", "the `file` to write (default: standard output)")
	instance.add(command)
	return command
}
