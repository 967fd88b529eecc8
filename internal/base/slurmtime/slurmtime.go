// Package slurmtime reads Slurm's time limits.
package slurmtime

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Parse reads M, M:S, H:M:S, D-H, D-H:M or D-H:M:S. Anything else, such as UNLIMITED, is no limit.
func Parse(text string) (limit time.Duration, isLimit bool) {
	days, clock, hasDays := strings.Cut(text, "-")
	if !hasDays {
		days, clock = "0", text
	}
	parts := strings.Split(clock, ":")
	units := []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second}
	if !hasDays && len(parts) < 3 {
		units = slices.Delete(units, 1, 2)
	}
	if len(parts) >= len(units) {
		return 0, false
	}

	for i, part := range append([]string{days}, parts...) {
		count, err := strconv.ParseUint(part, 10, 64)
		const century = 100 * 365 * 24 * time.Hour
		if err != nil || count > uint64(century/4/units[i]) {
			return 0, false
		}
		limit += time.Duration(count) * units[i]
	}
	return limit, limit > 0 // to sbatch, 0 is no limit
}

// Left returns the time that the job around this process has left, if there is one and it has a limit.
func Left(ctx context.Context) (left time.Duration, isLimited bool) {
	job := os.Getenv("SLURM_JOB_ID")
	if job == "" {
		return 0, false
	}

	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	// Only Slurm 23.02 and later put the end in the environment, and a limit can be changed since.
	squeue := exec.CommandContext(ctx, "squeue", "--noheader", "--all", "--jobs="+job, "--format=%L")
	squeue.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") })
	squeue.WaitDelay = time.Second
	output, err := squeue.Output()
	if err == nil {
		first, _, _ := strings.Cut(string(output), "\n")
		return Parse(strings.TrimSpace(first))
	}

	end, err := strconv.ParseInt(os.Getenv("SLURM_JOB_END_TIME"), 10, 64)
	left = time.Until(time.Unix(end, 0))
	return left, err == nil && left > 0
}
