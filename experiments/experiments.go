// Package experiments holds the experiment files that are built into wtgrid.
package experiments

import (
	"embed"
	"strings"
)

//go:embed *.yaml
var files embed.FS

// File returns the built-in experiment of a name, if there is one.
func File(name string) ([]byte, bool) {
	content, err := files.ReadFile(name + ".yaml")
	return content, err == nil
}

// Names lists the built-in experiments.
func Names() (names []string) {
	entries, _ := files.ReadDir(".") // an embedded folder can always be read
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry.Name(), ".yaml"))
	}
	return names
}
