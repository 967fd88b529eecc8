//go:build unix

package program

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// layOut fills a new folder: the instance, under a name that says nothing of
// it, and beside that the program's working folder with its files.
func layOut(root string, program *pb.Program, files map[string][]byte, in *problem.Instance) (workDir, instancePath string, err error) {
	workDir = filepath.Join(root, "work")
	if err := os.Mkdir(workDir, 0o700); err != nil {
		return "", "", err
	}
	for _, file := range program.GetFiles() {
		if file.GetInstalled() {
			continue
		}
		if !filepath.IsLocal(file.GetPath()) {
			return "", "", fmt.Errorf("the file %q would lie outside the program's folder", file.GetPath())
		}
		path, mode := filepath.Join(workDir, file.GetPath()), fs.FileMode(0o600)
		if file.GetExecutable() {
			mode = 0o700
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			return "", "", err
		}
		if err := os.WriteFile(path, files[file.GetPath()], mode); err != nil {
			return "", "", err
		}
	}
	as := format.Format(program.GetFormat())
	if err := as.Check(); err != nil {
		return "", "", err
	}
	if in, err = inWholeUnits(in); err != nil {
		return "", "", err
	}
	instancePath = filepath.Join(root, "instance."+string(as))
	return workDir, instancePath, atomicfile.Write(instancePath, 0o600, func(w io.Writer) error { return format.Write(w, in, as) })
}

// inWholeUnits spares programs fractions and job names.
func inWholeUnits(in *problem.Instance) (*problem.Instance, error) {
	data := in.Data()
	if data.TimeDecimals > 0 {
		data.Header = nil // it is in the user's units
	}
	data.TimeDecimals, data.WeightDecimals, data.JobNames = 0, 0, nil
	return problem.New(data)
}

// remove deletes a folder even if the program has made parts of it read-only.
func remove(root string) {
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			_ = os.Chmod(path, 0o700)
		}
		return nil
	})
	_ = os.RemoveAll(root)
}
