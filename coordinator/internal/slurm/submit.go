package slurm

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/shellword"
	"github.com/wtgrid/wtgrid/internal/base/slurmtime"
	"github.com/wtgrid/wtgrid/internal/protocol/security"
)

// submitted matches what sbatch --parsable prints: the id, and perhaps ";cluster".
var submitted = regexp.MustCompile(`(?m)^(\d+)(?:;(\S*))?$`)

// hopelessRefusal matches what sbatch says of a job that is larger or longer than it allows.
var hopelessRefusal = regexp.MustCompile(
	`Requested node configuration is not available|Requested time limit is invalid|More processors requested`)

func submitJob(config Config, badNodes []string) (jobID, error) {
	binary, err := os.Executable()
	if err != nil {
		return jobID{}, err
	}
	logDir, err := filepath.Abs(config.LogDir)
	if err != nil {
		return jobID{}, err
	}
	if err := os.MkdirAll(logDir, 0o755); err != nil {
		return jobID{}, err
	}

	arguments := sbatchArguments(config, logDir, badNodes)
	sbatch := command{name: "sbatch", arguments: arguments, input: jobScript(config, binary)}
	if config.Token != "" {
		sbatch.environment = []string{security.TokenVariable + "=" + config.Token}
	}
	output, err := sbatch.run()
	if err != nil {
		return jobID{}, err
	}

	match := submitted.FindStringSubmatch(output)
	if match == nil {
		return jobID{}, fmt.Errorf("sbatch printed no job id: %q", output)
	}
	if config.chosenClusters() == "" {
		return jobID{number: match[1]}, nil
	}
	return jobID{number: match[1], cluster: match[2]}, nil
}

func sbatchArguments(config Config, logDir string, badNodes []string) []string {
	logPattern := filepath.Join(strings.ReplaceAll(logDir, "%", "%%"), "%j.log")
	arguments := []string{
		"--nodes=1",
		"--ntasks=1",
		"--cpus-per-task=" + strconv.Itoa(config.Cores),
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

	// The last of repeated options wins, so these add to the user's, or override them.
	if clusters := config.chosenClusters(); clusters != "" {
		arguments = append(arguments, "--clusters="+clusters)
	}
	if len(badNodes) > 0 {
		excluded := strings.Join(badNodes, ",") + "," + config.option("--exclude", "-x")
		arguments = append(arguments, "--exclude="+strings.TrimSuffix(excluded, ","))
	}
	return append(arguments, "--export="+config.exported(), "--parsable", "--job-name="+config.jobName())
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
		"--reconnect-for", "5m",
	}
	if config.AllowCommands {
		words = append(words, "--allow-commands")
	}
	return fmt.Sprintf("#!/bin/sh\nexec %s --name \"%s$SLURM_JOB_ID\"\n", shellword.Join(words...), workerPrefix)
}

// option returns the value of the last of the user's options that has a long or a short name.
func (c Config) option(long, short string) (value string) {
	for i, word := range c.Options {
		given, isLong := strings.CutPrefix(word, long+"=")
		switch {
		case isLong:
			value = given
		case (word == long || word == short) && i+1 < len(c.Options):
			value = c.Options[i+1]
		case short != "" && strings.HasPrefix(word, short):
			value = word[len(short):]
		}
	}
	return value
}

// exported returns the user's list of variables for the jobs, with the token's name added.
func (c Config) exported() string {
	list := cmp.Or(c.option("--export", ""), "ALL")
	switch {
	case c.Token == "" || slices.Contains(strings.Split(strings.ToUpper(list), ","), "ALL"):
		return list
	case strings.EqualFold(list, "NONE") || strings.EqualFold(list, "NIL"):
		return security.TokenVariable
	}
	return list + "," + security.TokenVariable
}

// chosenClusters returns the user's list of other clusters, if any.
func (c Config) chosenClusters() string {
	return cmp.Or(c.option("--clusters", "-M"), c.option("--cluster", ""),
		os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
}

// requestedTime is 0 if the partition decides.
func (c Config) requestedTime() time.Duration {
	limit, _ := slurmtime.Parse(cmp.Or(c.option("--time", "-t"), timeLimit(c.Time)))
	return limit
}
