package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func read(t *testing.T, path string) string {
	t.Helper()
	return string(Must(os.ReadFile(path))(t))
}

func TestAFileChangesOnlyOnceItIsWhole(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "f")
	Check(t, atomicfile.WriteBytes(path, 0o600, []byte("old")))
	long := strings.Repeat("new", 100_000) // more than is buffered

	errFull := errors.New("full")
	err := atomicfile.Write(path, 0o600, func(w io.Writer) error {
		Must(io.WriteString(w, long))(t)
		Equal(t, "meanwhile", read(t, path), "old")
		return errFull
	})
	Equal(t, "the error is passed on", errors.Is(err, errFull), true)
	Equal(t, "after a failure", read(t, path), "old")
	Equal(t, "files", len(Must(os.ReadDir(dir))(t)), 1)

	Check(t, atomicfile.WriteBytes(path, 0o600, []byte(long)))
	Equal(t, "replaced", read(t, path) == long, true)
	Equal(t, "files", len(Must(os.ReadDir(dir))(t)), 1)
}

func TestAnErrorNamesTheUsersFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "f")
	err := atomicfile.WriteBytes(path, 0o600, nil)
	Fails(t, err, "cannot write "+path+": ")
	Equal(t, "the cause is kept", errors.Is(err, os.ErrNotExist), true)
}
