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

// cleanUpTimeout is how long a cancelled supervisor has before it is killed.
const cleanUpTimeout = 5 * time.Second

// request is a Job, as it goes to the supervisor's standard input.
type request struct {
	Algorithm, Instance []byte
	Files               map[string][]byte
	Seed                uint64
	Target              int64
}

// response comes back on the supervisor's standard output.
type response struct {
	Result solver.Result
	Log    string
	Meter  pb.Meter
	// Failure, if set, says why there is no result.
	Failure string
}

// Run runs a program to its end, its budget's, or ctx's.
func Run(ctx context.Context, job Job) (*pb.Result, error) {
	algorithm, err := proto.Marshal(job.Algorithm)
	if err != nil {
		return nil, err
	}

	answer, err := callSupervisor(ctx, request{
		Algorithm: algorithm,
		Instance:  job.Instance.Encode(),
		Files:     job.Files,
		Seed:      job.Seed,
		Target:    job.Target,
	})
	if err != nil {
		return nil, err
	}
	if answer.Failure != "" {
		return nil, errors.New(answer.Failure)
	}

	result := wire.FromResult(answer.Result)
	result.Log = wire.Text(answer.Log)
	result.Meter = answer.Meter
	return result, nil
}

func callSupervisor(ctx context.Context, asked request) (response, error) {
	self, err := ownExecutable()
	if err != nil {
		return response{}, err
	}

	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, self)
	command.Args = []string{supervisorName}
	command.Env = environmentWithoutToken()
	command.Stdout = &stdout
	command.Stderr = &stderr
	// In its own group, it survives a signal to the worker's for long enough to clean up.
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}

	stdin, err := command.StdinPipe()
	if err != nil {
		return response{}, err
	}
	command.Cancel = stdin.Close
	command.WaitDelay = cleanUpTimeout
	if err := command.Start(); err != nil {
		return response{}, err
	}

	var answer response
	sendErr := gob.NewEncoder(stdin).Encode(asked)
	waitErr := command.Wait()
	receiveErr := gob.NewDecoder(&stdout).Decode(&answer)
	if err := errors.Join(waitErr, sendErr, receiveErr, ctx.Err()); err != nil {
		return response{}, fmt.Errorf("the program's supervisor failed: %w\n%s", err, &stderr)
	}
	return answer, nil
}

func ownExecutable() (string, error) {
	if runtime.GOOS == "linux" {
		return "/proc/self/exe", nil // still there if the binary has been replaced
	}
	return os.Executable()
}

func environmentWithoutToken() []string {
	return slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, security.TokenVariable+"=")
	})
}
