// Package atomicfile writes files so that a failure leaves the old content in place.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes.
func Write(path string, mode fs.FileMode, fill func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		// Devices and pipes, such as /dev/stdout, cannot be replaced.
		return writeTo(path, os.O_WRONLY, mode, fill)
	}

	temporary := filepath.Join(filepath.Dir(path), ".wtgrid-"+rand.Text())
	err := writeAndRename(temporary, path, mode, fill)
	if err == nil {
		return nil
	}

	_ = os.Remove(temporary) // it may never have been made
	// The temporary name would mean nothing to the user.
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == temporary {
		return fmt.Errorf("cannot write %s: %w", path, pathErr.Err)
	}
	return err
}

// WriteBytes replaces the file at path with content.
func WriteBytes(path string, mode fs.FileMode, content []byte) error {
	return Write(path, mode, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func writeAndRename(temporary, path string, mode fs.FileMode, fill func(io.Writer) error) error {
	if err := writeTo(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode, fill); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

func writeTo(path string, flags int, mode fs.FileMode, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, flags, mode)
	if err != nil {
		return err
	}

	buffered := bufio.NewWriterSize(file, 1<<16)
	if err := fill(buffered); err != nil {
		return errors.Join(err, file.Close())
	}
	return errors.Join(buffered.Flush(), file.Close())
}
