// Package version tells which build this is.
package version

import (
	"cmp"
	"runtime/debug"
	"sync"
)

// The Makefile sets these; other builds fall back on what the Go tool recorded.
var release, commit string

// String returns the release and the commit, as in "v1.0.0+3f2a9c1d04be".
var String = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == "github.com/wtgrid/wtgrid" && module.Version != "(devel)" && commit == "" {
				release = cmp.Or(release, module.Version)
			}
		}
	}
	if commit == "" {
		return cmp.Or(release, "dev")
	}
	return cmp.Or(release, "dev") + "+" + commit
})
