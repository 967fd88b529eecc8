package benchmark

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
)

// Import puts every whole published set that a folder, zip archive or file
// holds into the cache, and returns those sets. Files are recognised by
// content. If there is no whole set, nothing changes.
func (c Cache) Import(source string) ([]Set, error) {
	found, err := scanPath(source)
	if err != nil {
		return nil, err
	}
	sets, err := c.putWholeSets(found)
	return sets, textfile.Place{File: source}.Wrap(err)
}

// scanPath scans a folder, zip archive or file. Its errors name the source.
func scanPath(source string) (*scanner, error) {
	found := newScanner()
	at := textfile.Place{File: source}
	if info, err := os.Stat(source); err == nil && info.IsDir() {
		return found, at.Wrap(found.scanFolder(source))
	}

	content, err := textfile.Read(source, maxArchiveBytes)
	if err != nil {
		return nil, err
	}
	return found, at.Wrap(found.scanFileOrZip(filepath.Base(source), content))
}

func (c Cache) putWholeSets(found *scanner) ([]Set, error) {
	sets, err := wholeSets(found)
	if err != nil {
		return nil, err
	}

	for _, set := range sets {
		for _, entry := range set.Entries() {
			if err := c.put(entry, found.byDigest[entry.digest]); err != nil {
				return nil, err
			}
		}
	}
	return sets, nil
}

// wholeSets returns the sets that a scan found. It is an error to find none, or part of one.
func wholeSets(found *scanner) ([]Set, error) {
	var whole []Set
	for _, set := range Sets() {
		total := len(set.Entries())
		missing := slices.DeleteFunc(set.Entries(), func(e Entry) bool { return found.byDigest[e.digest] != nil })
		switch {
		case len(missing) == 0:
			whole = append(whole, set)
		case len(missing) < total:
			count := fmt.Sprintf("%d of the %d instances of %s", len(missing), total, set)
			return nil, found.explain(count + " are missing or altered, first " + missing[0].Name())
		}
	}

	if whole == nil {
		return nil, found.explain("it holds none of the published instances")
	}
	return whole, nil
}
