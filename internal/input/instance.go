// Package input reads what users give for a single instance: its file or name, a sequence, and claimed results.
package input

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Reader finds instances.
type Reader struct {
	// Options settle what a file leaves open.
	Options format.Options
	// Index picks one of a file's instances, from 1. It may be 0 for a file that holds one.
	Index int
	// NumberedFrom is the number of the first job in claimed sequences: 0 or 1.
	NumberedFrom int
	// Notify, if set, hears of downloads.
	Notify func(string)
}

// Instance returns the instance in a file, or if there is no such file, the published or generated one of that name.
func (r Reader) Instance(ctx context.Context, name string) (*problem.Instance, error) {
	if _, err := os.Stat(name); !errors.Is(err, fs.ErrNotExist) {
		return r.fromFile(name)
	}
	if params, ok := generate.ParseName(name); ok {
		in, err := generate.Instance(params)
		if err != nil {
			return nil, blame.Input(err)
		}
		return r.withOptions(name, in)
	}
	if entry, ok := findPublished(name); ok {
		in, err := r.fromCache(ctx, entry)
		if err != nil {
			return nil, err
		}
		return r.withOptions(name, in)
	}
	if strings.HasPrefix(name, "gen_") && !strings.ContainsAny(name, `/\`) {
		const examples = "gen_n60_t0.6_r0.25_e0.25_s1_1 or gen_families_n200_t0.5_r0.5_s1_1"
		err := fmt.Errorf("there is no file %s, and generated instances have names like %s", name, examples)
		return nil, blame.Input(err)
	}
	return r.fromFile(name) // which says that there is none
}

// withOptions puts an instance that has no file through one, if some option of a plan needs that.
func (r Reader) withOptions(name string, in *problem.Instance) (*problem.Instance, error) {
	o := r.Options
	if o.Start == "" && o.Current == "" && len(o.Shifts)+len(o.Closed) == 0 {
		return in, nil
	}
	var file bytes.Buffer
	if err := format.Write(&file, in, format.Benchmark); err != nil {
		return nil, err
	}
	instances, err := format.Parse(name, file.Bytes(), o)
	if err != nil {
		return nil, blame.Input(err)
	}
	return instances[0], nil
}

func (r Reader) fromFile(path string) (*problem.Instance, error) {
	instances, err := format.ReadFile(path, r.Options)
	if err != nil {
		return nil, blame.Input(err)
	}
	if r.Index == 0 && len(instances) == 1 {
		return instances[0], nil
	}
	if r.Index < 1 || r.Index > len(instances) {
		held := spelling.Count(len(instances), "instance")
		return nil, blame.Input(fmt.Errorf("%s holds %s; choose one with --index, from 1", path, held))
	}
	return instances[r.Index-1], nil
}

func findPublished(name string) (benchmark.Entry, bool) {
	for _, set := range benchmark.Sets() {
		for _, entry := range set.Entries() {
			if entry.Name() == name {
				return entry, true
			}
		}
	}
	return benchmark.Entry{}, false
}

func (r Reader) fromCache(ctx context.Context, entry benchmark.Entry) (*problem.Instance, error) {
	cache, err := benchmark.DefaultCache()
	if err != nil {
		return nil, err
	}
	cache.Notify = r.Notify
	return cache.Load(ctx, entry)
}
