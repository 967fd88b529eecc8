//go:build unix

package program

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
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
	// IsLast says that the supervisor must not be used again.
	IsLast bool
}

// Runner runs one program at a time. It keeps its supervisor from run to run, since
// starting one takes longer than many programs do. The zero value is ready; Close it.
type Runner struct {
	// supervisor is nil if none is waiting.
	supervisor *exec.Cmd
	stdin      io.Closer
	requests   *gob.Encoder
	responses  *gob.Decoder
	stderr     bytes.Buffer
}

// Run runs a program to its end, its budget's, or ctx's.
func (r *Runner) Run(ctx context.Context, job Job) (*pb.Result, error) {
	algorithm, err := proto.Marshal(job.Algorithm)
	if err != nil {
		return nil, err
	}

	answer, err := r.call(ctx, request{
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

func (r *Runner) call(ctx context.Context, asked request) (answer response, err error) {
	if err := r.send(asked); err != nil {
		return answer, err
	}
	supervisor, stdin := r.supervisor.Process, r.stdin
	answered := make(chan struct{})
	defer close(answered)
	stopWatching := context.AfterFunc(ctx, func() {
		_ = stdin.Close()
		select {
		case <-answered:
		case <-time.After(cleanUpTimeout):
			_ = supervisor.Kill()
		}
	})

	err = r.responses.Decode(&answer)
	if cancelled := !stopWatching(); cancelled || err != nil {
		return answer, r.fail(errors.Join(err, ctx.Err()))
	}
	if answer.IsLast {
		r.Close()
	}
	return answer, nil
}

// send starts a supervisor if there is none, or if the last has been ended while it waited.
func (r *Runner) send(asked request) error {
	if r.supervisor != nil && r.requests.Encode(asked) == nil {
		return nil
	}
	r.Close()
	if err := r.start(); err != nil {
		return err
	}
	if err := r.requests.Encode(asked); err != nil {
		return r.fail(err)
	}
	return nil
}

func (r *Runner) start() error {
	self, err := ownExecutable()
	if err != nil {
		return err
	}
	r.stderr.Reset()
	command := exec.Command(self)
	command.Args = []string{supervisorName}
	command.Env = environmentWithoutToken()
	command.Stderr = &r.stderr
	command.WaitDelay = cleanUpTimeout
	// In its own group, it survives a signal to the worker's for long enough to clean up.
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}

	stdin, err := command.StdinPipe()
	if err != nil {
		return err
	}
	stdout, err := command.StdoutPipe()
	if err != nil {
		return errors.Join(err, stdin.Close())
	}
	if err := command.Start(); err != nil {
		return err
	}
	r.supervisor, r.stdin = command, stdin
	r.requests, r.responses = gob.NewEncoder(stdin), gob.NewDecoder(stdout)
	return nil
}

func (r *Runner) fail(cause error) error {
	return fmt.Errorf("the program's supervisor failed: %w\n%s", errors.Join(r.end(), cause), &r.stderr)
}

// Close ends the supervisor, if there is one.
func (r *Runner) Close() { _ = r.end() }

func (r *Runner) end() error {
	supervisor := r.supervisor
	if supervisor == nil {
		return nil
	}
	r.supervisor = nil
	_ = r.stdin.Close()
	killer := time.AfterFunc(cleanUpTimeout, func() { _ = supervisor.Process.Kill() })
	defer killer.Stop()
	return supervisor.Wait()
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
