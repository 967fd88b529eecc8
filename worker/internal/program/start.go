//go:build unix

package program

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
)

// startCommand finds the cause of a failure where the system's error points at the wrong thing.
func startCommand(command *exec.Cmd) error {
	name := command.Path
	path := name
	travelled := !filepath.IsAbs(path)
	if travelled {
		path = filepath.Join(command.Dir, path)
	}
	line, exists := firstLine(path)
	interpreter, isScript := strings.CutPrefix(line, "#!")
	if isScript && strings.HasSuffix(interpreter, "\r") {
		return fmt.Errorf("%s has Windows line ends (CRLF), which spoil its #! line; convert it with dos2unix", name)
	}
	err := command.Start()
	if err == nil || !exists || command.Err != nil {
		return err
	}

	const mayExecute = 1
	switch {
	case travelled && errors.Is(err, fs.ErrPermission) && syscall.Access(path, mayExecute) != nil:
		return fmt.Errorf("%s does not allow programs (noexec); start the worker with TMPDIR set to a folder that does",
			os.TempDir())
	case errors.Is(err, fs.ErrNotExist) && isScript:
		return fmt.Errorf("this machine has no %q, which the first line of %s names", interpreter, name)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s was built for another system, whose loader this one lacks; link it statically", name)
	case errors.Is(err, syscall.ENOEXEC):
		return fmt.Errorf("%s is built for another kind of machine, or is a script that lacks a #! line", name)
	}
	return err
}

func firstLine(path string) (line string, exists bool) {
	file, err := os.Open(path)
	if err != nil {
		return "", false
	}
	defer file.Close()
	start, _ := bufio.NewReader(file).ReadSlice('\n') // a binary may have no line end
	return strings.TrimSuffix(string(start), "\n"), true
}
