package experiment

import (
	"fmt"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
)

// readText reads a file that an experiment names, in whichever of the usual encodings it has.
func readText(path string, limit int64) (string, error) {
	content, err := textfile.Read(path, limit)
	if err != nil {
		return "", err
	}
	text, _, err := textfile.DecodeOrGuess(content, "")
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return withPlainSpaces(text), nil
}

// withPlainSpaces is for text that was pasted from a web page.
func withPlainSpaces(text string) string { return strings.ReplaceAll(text, "\u00a0", " ") }
