package textfile

import (
	"fmt"
	"iter"
	"strings"
)

// Place is a line of a file; line 0 is the file as a whole.
type Place struct {
	File string
	Line int
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Wrap puts the place before a cause, and returns nil for nil.
func (p Place) Wrap(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", p, cause)
}

// Lines yields each line that says something, with its number: trimmed, and
// without a comment that starts with # or //.
func Lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			line, _, _ = strings.Cut(line, "#")
			line, _, _ = strings.Cut(line, "//")
			line = strings.TrimSpace(line)
			if line != "" && !yield(number, line) {
				return
			}
		}
	}
}

// LineAt returns the number of the line that holds the byte at offset.
func LineAt(text string, offset int) int {
	return 1 + strings.Count(text[:min(max(offset, 0), len(text))], "\n")
}
