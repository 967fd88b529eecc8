//go:build unix

package atomicfile_test

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestALinkStaysAndItsTargetIsReplaced(t *testing.T) {
	target := filepath.Join(t.TempDir(), "target")
	link := filepath.Join(t.TempDir(), "link")
	Check(t, os.WriteFile(target, []byte("old"), 0o644))
	Check(t, os.Symlink(target, link))

	Check(t, atomicfile.WriteBytes(link, 0o600, []byte("new")))
	Equal(t, "link", Must(os.Readlink(link))(t), target)
	Equal(t, "content", read(t, target), "new")
	Equal(t, "mode", Must(os.Stat(target))(t).Mode(), 0o600)
}

func TestAPipeIsWrittenInPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	Check(t, syscall.Mkfifo(path, 0o600))
	pipe := Must(os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0))(t)
	defer pipe.Close()

	Check(t, atomicfile.WriteBytes(path, 0o600, []byte("text")))
	Equal(t, "received", string(Must(io.ReadAll(pipe))(t)), "text")
}
