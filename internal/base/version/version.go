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
	if commit != "" {
		return cmp.Or(release, "dev") + "+" + commit
	}
	return cmp.Or(release, moduleVersion(), "dev")
})

// moduleVersion returns the version that the Go tool recorded, if any. The
// module is a dependency where another program embeds it.
func moduleVersion() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return ""
	}
	for _, module := range append(info.Deps, &info.Main) {
		if module.Path == "github.com/wtgrid/wtgrid" && module.Version != "(devel)" {
			return module.Version
		}
	}
	return ""
}
