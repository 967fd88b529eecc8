package slurm

import (
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestTimeLimits(t *testing.T) {
	limits := map[string]string{"2h": "120", "90s": "2", "30": "30", "02:00:00": "02:00:00", "1-12": "1-12"}
	for given, want := range limits {
		Equal(t, given, timeLimit(given), want)
	}
}

func TestAJobKeepsItsNameAndShowsNoToken(t *testing.T) {
	config := Config{
		Name:          "ours",
		Partition:     "short",
		Time:          "1h",
		Cores:         4,
		Options:       []string{"--job-name=theirs"},
		Address:       "login:7400",
		Token:         "secret",
		AllowCommands: true,
	}

	arguments := strings.Join(sbatchArguments(config, "100%"), " ")
	Contains(t, arguments, "--cpus-per-task=4", "--output=100%%", "--partition=short", "--time=60")
	Contains(t, arguments, "--job-name=theirs --parsable --job-name=ours")
	Equal(t, "a token among the arguments", strings.Contains(arguments, "secret"), false)

	want := "#!/bin/sh\nexec '/my tools/wtgrid' worker --coordinator login:7400 --slots 4 --idle-exit 5m " +
		`--allow-commands --name "slurm-$SLURM_JOB_ID"` + "\n"
	Equal(t, "script", jobScript(config, "/my tools/wtgrid"), want)
}
