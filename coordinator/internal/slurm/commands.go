package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/security"
)

// Available reports whether Slurm's commands are here.
func Available() error {
	for _, command := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(command); err != nil {
			return fmt.Errorf("there is no %s command; run this on a cluster's login node", command)
		}
	}
	return nil
}

const (
	commandTimeout = 30 * time.Second
	// workerPrefix and its job's id make a worker's name.
	workerPrefix = "slurm-"
)

// command is a call of one of Slurm's programs.
type command struct {
	name      string
	arguments []string
	input     string
	// environment is added to what is inherited.
	environment []string
}

// run is not cut short when the coordinator stops, since an sbatch that is killed may still have queued its job.
func (c command) run() (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), commandTimeout)
	defer cancel()

	process := exec.CommandContext(ctx, c.name, c.arguments...)
	process.Env = append(slices.DeleteFunc(os.Environ(), isWithheld), c.environment...)
	process.Stdin = strings.NewReader(c.input)
	process.WaitDelay = time.Second

	output, err := process.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		oneLine := strings.Join(strings.Fields(string(exit.Stderr)), " ")
		return "", errors.New(oneLine)
	}
	return string(output), err
}

// isWithheld picks the variables that would hide our jobs from squeue and
// scancel, make scancel ask questions, or give the jobs another token. The
// clusters are named on each command line instead.
func isWithheld(variable string) bool {
	return strings.HasPrefix(variable, "SQUEUE_") ||
		strings.HasPrefix(variable, "SCANCEL_") ||
		strings.HasPrefix(variable, "SLURM_CLUSTERS=") ||
		strings.HasPrefix(variable, security.TokenVariable+"=")
}
