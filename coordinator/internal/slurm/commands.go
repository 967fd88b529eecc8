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
// scancel, make scancel ask questions, or give the jobs another token.
func isWithheld(variable string) bool {
	return strings.HasPrefix(variable, "SQUEUE_") ||
		strings.HasPrefix(variable, "SCANCEL_") ||
		strings.HasPrefix(variable, security.TokenVariable+"=")
}

// listJobs returns this user's jobs of some name, but for those that are already ending.
func listJobs(name string) (ids []string, err error) {
	user := strconv.Itoa(os.Getuid())
	squeue := command{
		name:      "squeue",
		arguments: []string{"--noheader", "--all", "--user", user, "--name", name, "--format", "%i %T"},
	}
	output, err := squeue.run()
	if err != nil {
		return nil, err
	}

	for line := range strings.Lines(output) {
		fields := strings.Fields(line)
		if len(fields) != 2 {
			continue
		}
		id, state := fields[0], fields[1]
		if state != "COMPLETING" {
			ids = append(ids, id)
		}
	}
	return ids, nil
}

func cancelJobs(ids []string) error {
	_, err := command{name: "scancel", arguments: ids}.run()
	return err
}

// jobID matches what sbatch --parsable prints: the id, and perhaps ";cluster".
var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

func submitJob(config Config) (id string, err error) {
	binary, err := os.Executable()
	if err != nil {
		return "", err
	}
	logDir, err := filepath.Abs(config.LogDir)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(logDir, 0o755); err != nil {
		return "", err
	}

	sbatch := command{name: "sbatch", arguments: sbatchArguments(config, logDir), input: jobScript(config, binary)}
	if config.Token != "" {
		sbatch.environment = []string{security.TokenVariable + "=" + config.Token}
	}
	output, err := sbatch.run()
	if err != nil {
		return "", err
	}

	match := jobID.FindStringSubmatch(output)
	if match == nil {
		return "", fmt.Errorf("sbatch printed no job id: %q", output)
	}
	return match[1], nil
}

func sbatchArguments(config Config, logDir string) []string {
	logPattern := filepath.Join(strings.ReplaceAll(logDir, "%", "%%"), "%j.log")
	arguments := []string{
		"--nodes=1",
		"--ntasks=1",
		"--cpus-per-task=" + strconv.Itoa(config.Cores),
		"--export=ALL",
		"--no-requeue",
		"--output=" + logPattern,
	}
	if config.Partition != "" {
		arguments = append(arguments, "--partition="+config.Partition)
	}
	if config.Time != "" {
		arguments = append(arguments, "--time="+timeLimit(config.Time))
	}
	arguments = append(arguments, config.Options...)

	// The last of repeated options wins, and the name is how our jobs are found again.
	return append(arguments, "--parsable", "--job-name="+config.Name)
}

// timeLimit turns a duration such as 2h into Slurm's minutes, and leaves Slurm's own forms alone.
func timeLimit(text string) string {
	limit, err := time.ParseDuration(text)
	if err != nil {
		return text
	}
	minutes := (limit + time.Minute - 1) / time.Minute
	return strconv.Itoa(int(minutes))
}

// jobScript has no token: that travels in the job's environment.
func jobScript(config Config, binary string) string {
	words := []string{
		binary, "worker",
		"--coordinator", config.Address,
		"--slots", strconv.Itoa(config.Cores),
		"--idle-exit", "5m",
	}
	if config.AllowCommands {
		words = append(words, "--allow-commands")
	}
	return fmt.Sprintf("#!/bin/sh\nexec %s --name \"%s$SLURM_JOB_ID\"\n", shellword.Join(words...), workerPrefix)
}
