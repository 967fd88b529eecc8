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

	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// The largest published file has 229 kB, and the zip 1.4 MB that expand to 3.9 MB.
const (
	maxFileBytes    = 4 << 20
	maxArchiveBytes = 64 << 20
	maxFiles        = 20_000
)

// scanner collects the published instances among files.
type scanner struct {
	byDigest map[string]*problem.Instance
	// fault is the first error in a file whose name suggests a published instance.
	fault error
}

func newScanner() *scanner { return &scanner{byDigest: map[string]*problem.Instance{}} }

func (s *scanner) has(e Entry) bool { return s.byDigest[e.digest] != nil }

func (s *scanner) scanFile(name string, content []byte) {
	instances, err := format.Parse(name, content, format.Options{})
	if err != nil {
		s.noteFault(name, err)
		return
	}

	for _, in := range instances {
		digest := digestOf(in)
		if slices.ContainsFunc(catalog(), func(e Entry) bool { return e.digest == digest }) {
			s.byDigest[digest] = in
		} else {
			s.noteFault(name, errors.New(name+" differs from every published instance"))
		}
	}
}

func (s *scanner) noteFault(name string, err error) {
	base := strings.ToLower(path.Base(filepath.ToSlash(name)))
	if s.fault == nil && (strings.HasPrefix(base, "wt") || strings.HasPrefix(base, "prob")) {
		s.fault = err
	}
}

// explain returns an error of a summary and the fault, if there was one.
func (s *scanner) explain(summary string) error {
	if s.fault == nil {
		return errors.New(summary)
	}
	return fmt.Errorf("%s (%w)", summary, s.fault)
}

func (s *scanner) scanFolder(root string) error {
	files := 0
	return fs.WalkDir(os.DirFS(root), ".", func(name string, _ fs.DirEntry, walkErr error) error {
		files++
		if err := errors.Join(walkErr, checkFileCount(files)); err != nil {
			return err
		}
		file := filepath.Join(root, name)
		if !isSmallFile(file) {
			return nil
		}

		content, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		if path.Ext(name) == ".zip" {
			_ = s.scanFileOrZip(name, content) // the folder's other files may do without it
		} else {
			s.scanFile(name, content)
		}
		return nil
	})
}

// isSmallFile tells what could hold instances from what is passed over.
func isSmallFile(file string) bool {
	info, err := os.Stat(file)
	return err == nil && info.Mode().IsRegular() && info.Size() <= maxFileBytes
}

func checkFileCount(files int) error {
	if files <= maxFiles {
		return nil
	}
	return fmt.Errorf("there are more than %d files; name the folder that holds the instances", maxFiles)
}

func (s *scanner) scanFileOrZip(name string, content []byte) error {
	if !bytes.HasPrefix(content, []byte("PK")) {
		s.scanFile(name, content)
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
		s.scanFile(entry.Name, content)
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
		total += min(entry.UncompressedSize64, maxArchiveBytes+1) // so that the sum cannot wrap
		if total > maxArchiveBytes {
			return fmt.Errorf("the zip archive expands to more than the limit of %d MiB", maxArchiveBytes>>20)
		}
	}
	return checkFileCount(len(archive.File))
}

func readEntry(entry *zip.File) ([]byte, error) {
	reader, err := entry.Open()
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	return io.ReadAll(reader)
}
