package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// instanceFlags settle what an instance's file leaves open.
type instanceFlags struct {
	options format.Options
	index   int
}

func (f *instanceFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.options.Setups, "setups", "", "a second CSV or XLSX `file` that holds the setups")
	flags.StringVar(&f.options.Unit, "unit", "", "the unit of a table's times: s, min, h or d")
	flags.StringVar(&f.options.Start, "start", "", "time 0, for due dates that are calendar dates, as in \"2026-01-05 08:00\"")
	flags.StringVar(&f.options.Decimal, "decimal", "", "a table's decimal mark, . or ,")
	flags.StringVar(&f.options.Encoding, "encoding", "", "the code page of a file that is not Unicode, as in windows-1251")
	flags.IntVar(&f.options.Jobs, "jobs", 0, "jobs per instance in an OR-Library file")
	flags.IntVar(&f.index, "index", 0, "which of a file's instances, from 1")
}

func defaultCache(out *console) (benchmark.Cache, error) {
	cache, err := benchmark.DefaultCache()
	cache.Notify = out.say
	return cache, err
}

// read returns the instance in a file, or if there is no such file, the published or generated one of that name.
func (f *instanceFlags) read(ctx context.Context, out *console, name string) (*problem.Instance, error) {
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) {
		if in, known, err := namedInstance(ctx, out, name); known {
			return in, err
		}
	}
	f.options.Warn = out.warn
	instances, err := format.ReadFile(name, f.options)
	switch {
	case err != nil:
		return nil, inputError{err}
	case f.index == 0 && len(instances) == 1:
		return instances[0], nil
	case f.index < 1 || f.index > len(instances):
		return nil, inputError{fmt.Errorf("%s holds %s; choose one with --index, from 1", name, count(len(instances), "instance"))}
	}
	return instances[f.index-1], nil
}

func namedInstance(ctx context.Context, out *console, name string) (in *problem.Instance, known bool, err error) {
	if params, ok := generate.ParseName(name); ok {
		in, err = generate.Instance(params)
		return in, true, wrongInput(err)
	}
	for _, set := range benchmark.Sets() {
		for _, entry := range set.Entries() {
			if entry.Name() != name {
				continue
			}
			cache, err := defaultCache(out)
			if err == nil {
				in, err = cache.Load(ctx, entry)
			}
			return in, true, err
		}
	}
	return nil, false, nil
}
