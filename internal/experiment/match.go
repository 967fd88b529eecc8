package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// match returns the files that a path, a pattern or a folder stands for, in natural order.
func (l *loader) match(n node) []string {
	given := n.text()
	if given == "" {
		n.expected("a path or a pattern")
		return nil
	}

	path := l.resolve(given)
	info, err := os.Stat(path)
	var pattern string
	switch {
	case err == nil && !info.IsDir():
		return []string{path}
	case err == nil:
		pattern = filepath.Join(escapePattern(path), "*")
	case !strings.ContainsAny(given, "*?["):
		n.fail(fmt.Errorf("%s: %w", path, errors.Unwrap(err)))
		return nil
	case path == filepath.Join(l.dir, given):
		// The name of the experiment's own folder is no part of the pattern.
		pattern = filepath.Join(escapePattern(l.dir), given)
	default:
		pattern = path
	}

	paths, err := filepath.Glob(pattern)
	n.fail(err)
	paths = slices.DeleteFunc(paths, isNoInput)
	if len(paths) == 0 {
		n.fail(fmt.Errorf("no file matches %s", path))
	}
	sortNaturally(paths)
	return paths
}

var escapePattern = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace

// ignoredName matches hidden files, the lock files of open workbooks, and the notes that come with data.
var ignoredName = regexp.MustCompile(`(?i)^(\.|~\$|(readme|licen[cs]e)(\.\w+)?$)`)

// isNoInput reports whether a pattern's match is a folder, or has an ignoredName.
func isNoInput(path string) bool {
	if ignoredName.MatchString(filepath.Base(path)) {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

var digitRun = regexp.MustCompile(`\d+`)

// sortNaturally puts wt_sds_2 before wt_sds_10.
func sortNaturally(paths []string) {
	padWithZeros := func(digits string) string { return fmt.Sprintf("%020s", digits) }
	padded := map[string]string{}
	for _, path := range paths {
		padded[path] = digitRun.ReplaceAllStringFunc(path, padWithZeros)
	}
	slices.SortFunc(paths, func(a, b string) int {
		return cmp.Or(cmp.Compare(padded[a], padded[b]), cmp.Compare(a, b))
	})
}
