// Package spelling suggests the name that a user probably meant.
package spelling

import (
	"fmt"
	"strings"

	"github.com/agext/levenshtein"
)

// Nearest returns the valid name closest to name, and the edits between them.
func Nearest(name string, valid []string) (nearest string, edits int) {
	name = strings.ToLower(Clip(name))
	for i, candidate := range valid {
		if distance := levenshtein.Distance(name, strings.ToLower(candidate), nil); i == 0 || distance < edits {
			nearest, edits = candidate, distance
		}
	}
	return nearest, edits
}

// Unknown returns the error for a name of some kind that is not among the valid ones.
func Unknown(kind, name string, valid []string) error {
	if len(valid) == 0 {
		return fmt.Errorf("unknown %s %q; there are none", kind, Clip(name))
	}
	nearest, edits := Nearest(name, valid)
	if edits <= max(1, (len(nearest)+1)/3) || len(valid) > 24 {
		return fmt.Errorf("unknown %s %q; did you mean %q?", kind, Clip(name), nearest)
	}
	return fmt.Errorf("unknown %s %q; the nearest is %q (valid: %s)", kind, Clip(name), nearest, strings.Join(valid, ", "))
}

// Clip shortens users' text to what a message can quote.
func Clip(text string) string {
	const most = 60
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}
