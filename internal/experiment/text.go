package experiment

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
)

// readText reads a file that an experiment names, in whichever of the usual encodings it has.
func readText(path string, limit int64) (string, error) {
	content, err := textfile.Read(path, limit)
	if err != nil {
		return "", err
	}
	text, _, err := decodeText(content)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return withPlainSpaces(text), nil
}

// decodeText guesses that what is not Unicode is windows-1252.
func decodeText(content []byte) (text string, isGuess bool, err error) {
	text, err = textfile.Decode(content, "")
	if err != nil || utf8.ValidString(text) {
		return text, false, err
	}
	text, err = textfile.Decode(content, "windows-1252")
	return text, true, err
}

// withPlainSpaces is for text that was pasted from a web page.
func withPlainSpaces(text string) string { return strings.ReplaceAll(text, "\u00a0", " ") }
