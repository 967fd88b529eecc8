package benchmark

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Cache is a folder of published instances. Each is verified when it goes in
// and whenever it is read.
type Cache struct {
	Dir string
	// Mirror, if set, is the address of a folder to download from instead of the publishers'.
	Mirror string
	// Notify, if set, hears when a download starts.
	Notify func(message string)
}

// DefaultCache follows WTGRID_CACHE and WTGRID_MIRROR, and otherwise uses the user's cache folder.
func DefaultCache() (Cache, error) {
	cache := Cache{Dir: os.Getenv("WTGRID_CACHE"), Mirror: os.Getenv("WTGRID_MIRROR")}
	if cache.Dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return cache, fmt.Errorf("there is no cache folder (%w); set WTGRID_CACHE", err)
		}
		cache.Dir = filepath.Join(base, "wtgrid")
	}
	return cache, nil
}

// Path returns where the cache keeps an instance.
func (c Cache) Path(entry Entry) string {
	return filepath.Join(c.Dir, string(entry.Set), entry.Name()+".instance")
}

// Read returns an instance if the cache holds it intact. One of WTSDSLarge is generated instead.
func (c Cache) Read(entry Entry) (*problem.Instance, error) {
	if entry.Set == WTSDSLarge {
		return entry.generate()
	}
	instances, err := format.ReadFile(c.Path(entry), format.Options{})
	if err != nil {
		return nil, err
	}
	if digestOf(instances[0]) != entry.digest {
		return nil, errors.New(c.Path(entry) + " differs from the published instance")
	}
	return instances[0], nil
}

// Load is Read, after downloading the instance's set if need be.
func (c Cache) Load(ctx context.Context, entry Entry) (*problem.Instance, error) {
	in, readErr := c.Read(entry)
	if readErr == nil || entry.Set == WTSDSLarge {
		return in, readErr
	}
	if _, err := os.Stat(c.Path(entry)); err == nil {
		c.notify("the cached copy is damaged: " + readErr.Error())
	}

	if err := c.Fetch(ctx, entry.Set); err != nil {
		return nil, err
	}
	return c.Read(entry)
}

func (c Cache) notify(message string) {
	if c.Notify != nil {
		c.Notify(message)
	}
}

func (c Cache) put(entry Entry, in *problem.Instance) error {
	if err := os.MkdirAll(filepath.Dir(c.Path(entry)), 0o755); err != nil {
		return err
	}

	fileFormat := format.ORLibrary
	if in.HasSetups() {
		fileFormat = format.Benchmark
	}
	return atomicfile.Write(c.Path(entry), 0o644, func(w io.Writer) error { return format.Write(w, in, fileFormat) })
}
