package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/shellword"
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

const commandTimeout = 30 * time.Second

// call runs a Slurm command. It is not cut short when the coordinator stops,
// since an sbatch that is killed may still have queued its job.
func call(environment []string, input, name string, arguments ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), commandTimeout)
	defer cancel()
	command := exec.CommandContext(ctx, name, arguments...)
	// These would hide our jobs from squeue and scancel, or make scancel ask questions.
	command.Env = append(slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SCANCEL_") || strings.HasPrefix(variable, security.TokenVariable+"=")
	}), environment...)
	command.Stdin, command.WaitDelay = strings.NewReader(input), time.Second
	output, err := command.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		err = errors.New(strings.Join(strings.Fields(string(exit.Stderr)), " "))
	}
	return string(output), err
}

// list returns this coordinator's jobs, but for those that are already ending.
func (a *Allocator) list() (ids []string, err error) {
	output, err := call(nil, "", "squeue", "--noheader", "--all", "--user", strconv.Itoa(os.Getuid()), "--name", a.config.Name, "--format", "%i %T")
	for line := range strings.Lines(output) {
		if fields := strings.Fields(line); len(fields) == 2 && fields[1] != "COMPLETING" {
			ids = append(ids, fields[0])
		}
	}
	return ids, err
}

// jobID matches what sbatch --parsable prints: the id, and perhaps ";cluster".
var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

func (a *Allocator) submit() (id string, err error) {
	script, err := a.script()
	if err != nil {
		return "", err
	}
	logDir, _ := filepath.Abs(a.config.LogDir)
	if err := os.MkdirAll(logDir, 0o755); err != nil {
		return "", err
	}
	arguments := []string{
		"--nodes=1", "--ntasks=1", "--cpus-per-task=" + strconv.Itoa(a.config.Cores), "--export=ALL", "--no-requeue",
		"--output=" + filepath.Join(strings.ReplaceAll(logDir, "%", "%%"), "%j.log"),
	}
	if a.config.Partition != "" {
		arguments = append(arguments, "--partition="+a.config.Partition)
	}
	if a.config.Time != "" {
		arguments = append(arguments, "--time="+timeLimit(a.config.Time))
	}
	// The last of repeated options wins, and the name is how our jobs are found again.
	arguments = append(append(arguments, a.config.Options...), "--parsable", "--job-name="+a.config.Name)
	var environment []string
	if a.config.Token != "" {
		environment = []string{security.TokenVariable + "=" + a.config.Token}
	}
	output, err := call(environment, script, "sbatch", arguments...)
	if err != nil {
		return "", err
	}
	if match := jobID.FindStringSubmatch(output); match != nil {
		return match[1], nil
	}
	return "", fmt.Errorf("sbatch printed no job id: %q", output)
}

// timeLimit turns a duration such as 2h into Slurm's minutes, and leaves Slurm's own forms alone.
func timeLimit(text string) string {
	if limit, err := time.ParseDuration(text); err == nil {
		return strconv.Itoa(int((limit + time.Minute - 1) / time.Minute))
	}
	return text
}

// script has no token: that travels in the job's environment.
func (a *Allocator) script() (string, error) {
	binary, err := os.Executable()
	words := []string{binary, "worker", "--coordinator", a.config.Address, "--slots", strconv.Itoa(a.config.Cores), "--idle-exit", "5m"}
	if a.config.AllowCommands {
		words = append(words, "--allow-commands")
	}
	return "#!/bin/sh\nexec " + shellword.Join(words...) + ` --name "` + workerPrefix + `$SLURM_JOB_ID"` + "\n", err
}

const workerPrefix = "slurm-"

func cancel(ids []string) error {
	_, err := call(nil, "", "scancel", ids...)
	return err
}
