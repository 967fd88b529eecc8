// Package textfile reads users' files as they really save them, and names
// places in them.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// maxStreamBytes limits a pipe or device, which may never end, and gives no size to refuse it by.
const maxStreamBytes = 64 << 20

// Read returns a file's bytes, unless there are more than limit.
func Read(path string, limit int64) ([]byte, error) {
	content, err := read(path, limit)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return content, Place{File: path}.Wrap(err)
}

func read(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		limit = min(limit, maxStreamBytes)
	}
	if info.Size() > limit {
		return nil, tooLarge(limit)
	}

	var content bytes.Buffer
	content.Grow(int(info.Size()) + bytes.MinRead)
	if _, err := content.ReadFrom(io.LimitReader(file, limit+1)); err != nil {
		return nil, err
	}
	if int64(content.Len()) > limit {
		return nil, tooLarge(limit)
	}
	return content.Bytes(), nil
}

func tooLarge(limit int64) error {
	return fmt.Errorf("the file is larger than the limit of %d MiB", limit>>20)
}
