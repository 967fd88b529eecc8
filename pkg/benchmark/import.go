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
// content. If there is no whole set, nothing changes. RubinGagne may
// come in two halves, as its two papers published it.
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

func (c Cache) putWholeSets(found *scanner) (sets []Set, _ error) {
	entries, err := wholeParts(found)
	if err != nil {
		return nil, err
	}

	for _, entry := range entries {
		if err := c.put(entry, found.byDigest[entry.digest]); err != nil {
			return nil, err
		}
		sets = append(sets, entry.Set)
	}
	return slices.Compact(sets), nil
}

// parts returns the groups of a set's instances that are passed around together.
func (s Set) parts() [][]Entry {
	entries := s.Entries()
	if s == RubinGagne {
		return slices.Collect(slices.Chunk(entries, len(entries)/2))
	}
	return [][]Entry{entries}
}

// wholeParts returns the instances that a scan found. It is an error to find none, or only some of a part.
func wholeParts(found *scanner) (whole []Entry, _ error) {
	for _, set := range Sets() {
		for _, part := range set.parts() {
			missing := slices.DeleteFunc(slices.Clone(part), found.has)
			switch {
			case len(missing) == 0:
				whole = append(whole, part...)
			case len(missing) < len(part):
				inAll := slices.DeleteFunc(set.Entries(), found.has)
				count := fmt.Sprintf("%d of the %d instances of %s", len(inAll), len(set.Entries()), set)
				return nil, found.explain(count + " are missing or altered, first " + missing[0].Name())
			}
		}
	}

	if whole == nil {
		return nil, found.explain("it holds none of the published instances")
	}
	return whole, nil
}
