//go:build unix

package program

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/protocol/security"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Supported reports whether programs can run on this system.
const Supported = true

// supervisorName is the argv[0] by which a copy of the binary knows its role.
const supervisorName = "wtgrid-supervisor"

// Any binary with a worker in it must be able to supervise, whatever its main does.
func init() {
	if len(os.Args) == 1 && os.Args[0] == supervisorName {
		os.Exit(supervise())
	}
}

// order goes to the supervisor, and report comes back.
type (
	order struct {
		Algorithm, Instance []byte
		Files               map[string][]byte
		Seed                uint64
		Target              int64
	}
	report struct {
		Result       solver.Result
		Log, Failure string
	}
)

// Run runs a program to its end, its budget's, or ctx's.
func Run(ctx context.Context, job Job) (*pb.Result, error) {
	algorithm, err := proto.Marshal(job.Algorithm)
	if err != nil {
		return nil, err
	}
	self := "/proc/self/exe" // still there if the binary has been replaced
	if runtime.GOOS != "linux" {
		if self, err = os.Executable(); err != nil {
			return nil, err
		}
	}
	var output, complaints bytes.Buffer
	supervisor := exec.CommandContext(ctx, self)
	supervisor.Args, supervisor.Stdout, supervisor.Stderr = []string{supervisorName}, &output, &complaints
	supervisor.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, security.TokenVariable+"=") })
	// In its own group, it survives a signal to the worker's for long enough to clean up.
	supervisor.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	lifeline, err := supervisor.StdinPipe()
	if err != nil {
		return nil, err
	}
	supervisor.Cancel, supervisor.WaitDelay = lifeline.Close, 5*time.Second
	if err := supervisor.Start(); err != nil {
		return nil, err
	}
	sendErr := gob.NewEncoder(lifeline).Encode(order{algorithm, job.Instance.Encode(), job.Files, job.Seed, job.Target})
	var answer report
	if err := errors.Join(supervisor.Wait(), sendErr, gob.NewDecoder(&output).Decode(&answer), ctx.Err()); err != nil {
		return nil, fmt.Errorf("the program's supervisor failed: %w\n%s", err, &complaints)
	}
	if answer.Failure != "" {
		return nil, errors.New(answer.Failure)
	}
	result := wire.FromResult(answer.Result)
	result.Log = wire.Text(answer.Log)
	return result, nil
}
