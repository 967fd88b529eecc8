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
		distance := levenshtein.Distance(name, strings.ToLower(candidate), nil)
		if i == 0 || distance < edits {
			nearest, edits = candidate, distance
		}
	}
	return nearest, edits
}

// Unknown returns the error for a name of some kind that is not among the valid ones.
func Unknown(kind, name string, valid []string) error {
	const mostListed = 24
	unknown := fmt.Sprintf("unknown %s %q", kind, Clip(name))
	if len(valid) == 0 {
		return fmt.Errorf("%s; there are none", unknown)
	}

	nearest, edits := Nearest(name, valid)
	isTypo := edits <= max(1, (len(nearest)+1)/3)
	if isTypo || len(valid) > mostListed {
		return fmt.Errorf("%s; did you mean %q?", unknown, nearest)
	}
	return fmt.Errorf("%s; the nearest is %q (valid: %s)", unknown, nearest, strings.Join(valid, ", "))
}

// Clip shortens users' text to what a message can quote.
func Clip(text string) string {
	const most = 60
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}
