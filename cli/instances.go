package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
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
	if entry.Set == benchmark.WTSDSLarge {
		return true // and making it would take a while
	}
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
			if set == benchmark.WTSDSLarge {
				_, err := fmt.Fprintf(out.results, "%s needs no download: the generator makes it\n", set)
				return err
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
