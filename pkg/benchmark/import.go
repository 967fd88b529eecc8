package benchmark

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// The largest published file has 229 kB, and the zip 1.4 MB that expand to 3.9 MB.
const (
	maxFileBytes    = 4 << 20
	maxArchiveBytes = 64 << 20
	maxFiles        = 20_000
)

// Import puts every whole published set that a folder, zip archive or file
// holds into the cache, and returns those sets. Files are recognised by
// content. If there is no whole set, nothing changes.
func (c Cache) Import(source string) ([]Set, error) {
	found := finds{}
	info, err := os.Stat(source)
	if err == nil && info.IsDir() {
		err = found.scanFolder(source)
	} else {
		var content []byte
		if content, err = textfile.Read(source, maxArchiveBytes); err != nil {
			return nil, err
		}
		err = found.scanDownload(filepath.Base(source), content)
	}
	var sets []Set
	if err == nil {
		sets, err = c.keep(&found)
	}
	return sets, textfile.Place{File: source}.Wrap(err)
}

// finds collects the instances met in a scan by digest, and the first fault
// in a file that seems meant as one.
type finds struct {
	instances map[string]*problem.Instance
	fault     error
}

func (f *finds) scanFile(name string, content []byte) {
	instances, err := format.Parse(name, content, format.Options{})
	for _, in := range instances {
		digest := digestOf(in)
		if !slices.ContainsFunc(catalog(), func(e Entry) bool { return e.digest == digest }) {
			err = errors.New(name + " differs from every published instance")
			continue
		}
		if f.instances == nil {
			f.instances = map[string]*problem.Instance{}
		}
		f.instances[digest] = in
	}
	if f.fault == nil && strings.HasPrefix(path.Base(filepath.ToSlash(name)), "wt") {
		f.fault = err
	}
}

func (f *finds) scanFolder(root string) error {
	files := 0
	return fs.WalkDir(os.DirFS(root), ".", func(name string, _ fs.DirEntry, err error) error {
		if files++; err != nil || files > maxFiles {
			return errors.Join(err, tooMany(files))
		}
		if info, err := os.Stat(filepath.Join(root, name)); err != nil || !info.Mode().IsRegular() || info.Size() > maxFileBytes {
			return nil //nolint:nilerr // what cannot be an instance is passed over
		}
		content, err := os.ReadFile(filepath.Join(root, name))
		if err == nil && path.Ext(name) == ".zip" {
			_ = f.scanDownload(name, content) // the folder's other files may do without it
		} else if err == nil {
			f.scanFile(name, content)
		}
		return err
	})
}

func tooMany(files int) error {
	if files <= maxFiles {
		return nil
	}
	return fmt.Errorf("there are more than %d files; name the folder that holds the instances", maxFiles)
}

func (f *finds) scanDownload(name string, content []byte) error {
	if !bytes.HasPrefix(content, []byte("PK")) {
		f.scanFile(name, content)
		return nil
	}
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return fmt.Errorf("the zip archive is damaged or cut off: %w", err)
	}
	if err := checkArchive(archive); err != nil {
		return err
	}
	for _, entry := range archive.File {
		if entry.FileInfo().IsDir() || entry.UncompressedSize64 > maxFileBytes {
			continue
		}
		content, err := readEntry(entry)
		if err != nil {
			return fmt.Errorf("the zip archive is damaged: %s: %w", entry.Name, err)
		}
		f.scanFile(entry.Name, content)
	}
	return nil
}

// checkArchive can trust the declared sizes, since reading past one is an error.
func checkArchive(archive *zip.Reader) error {
	var total uint64
	for _, entry := range archive.File {
		if !filepath.IsLocal(strings.ReplaceAll(entry.Name, `\`, "/")) {
			return fmt.Errorf("the zip entry %q points outside its folder", entry.Name)
		}
		if total += min(entry.UncompressedSize64, maxArchiveBytes+1); total > maxArchiveBytes {
			return fmt.Errorf("the zip archive expands to more than the limit of %d MiB", maxArchiveBytes>>20)
		}
	}
	return tooMany(len(archive.File))
}

func readEntry(entry *zip.File) ([]byte, error) {
	reader, err := entry.Open()
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	return io.ReadAll(reader)
}

func (c Cache) keep(found *finds) ([]Set, error) {
	var whole []Set
	for _, set := range Sets() {
		missing := slices.DeleteFunc(set.Entries(), func(e Entry) bool { return found.instances[e.digest] != nil })
		if total := len(set.Entries()); len(missing) == 0 {
			whole = append(whole, set)
		} else if len(missing) < total {
			return nil, found.explain(fmt.Sprintf("%d of the %d instances of %s are missing or altered, first %s", len(missing), total, set, missing[0].Name()))
		}
	}
	if whole == nil {
		return nil, found.explain("it holds none of the published instances")
	}
	for _, set := range whole {
		for _, entry := range set.Entries() {
			if err := c.put(entry, found.instances[entry.digest]); err != nil {
				return nil, err
			}
		}
	}
	return whole, nil
}

func (f *finds) explain(summary string) error {
	if f.fault == nil {
		return errors.New(summary)
	}
	return fmt.Errorf("%s (%w)", summary, f.fault)
}
