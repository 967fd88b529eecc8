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
		Prefix:        "ours-",
		Partition:     "short",
		Time:          "1h",
		Cores:         4,
		Options:       []string{"--job-name=theirs"},
		Address:       "login:7400",
		Token:         "secret",
		AllowCommands: true,
	}

	arguments := strings.Join(sbatchArguments(config, "100%", nil), " ")
	Contains(t, arguments, "--cpus-per-task=4", "--output=100%%", "--partition=short", "--time=60")
	Contains(t, arguments, "--job-name=theirs --export=ALL --parsable --job-name=ours-")
	Equal(t, "a token among the arguments", strings.Contains(arguments, "secret"), false)

	want := "#!/bin/sh\nexec '/my tools/wtgrid' worker --coordinator login:7400 --slots 4 --idle-exit 5m " +
		`--reconnect-for 5m --allow-commands --name "slurm-$SLURM_JOB_ID"` + "\n"
	Equal(t, "script", jobScript(config, "/my tools/wtgrid"), want)
}

func TestTheTokenIsExportedWhateverElseIs(t *testing.T) {
	lists := map[string]string{
		"--export=FOO=1":           "FOO=1,WTGRID_TOKEN",
		"--export FOO=1,BAR":       "FOO=1,BAR,WTGRID_TOKEN",
		"--export=NONE":            "WTGRID_TOKEN",
		"--export=ALL,FOO=1":       "ALL,FOO=1",
		"--export-file=x":          "ALL",
		"--export=A --export=NONE": "WTGRID_TOKEN",
	}
	for options, want := range lists {
		Equal(t, options, Config{Token: "secret", Options: strings.Fields(options)}.exported(), want)
	}
}

func TestOnlyJobsThatMayStillWorkAreListed(t *testing.T) {
	const output = `CLUSTER: other
1|RUNNING|1:00:00|n1|ours-a|None
2|COMPLETING|1:00:00|n1|ours-a|None
3|SUSPENDED|UNLIMITED|n2|ours-a|None
4|PENDING|1:00:00||theirs|Priority
5|PENDING|1:00:00||ours-a|ReqNodeNotAvail, UnavailableNodes:n3
6|PREEMPTED|1:00:00|n2|ours-a|None
`
	var listed []string
	for _, j := range parseJobs(output, "ours-", "") {
		listed = append(listed, j.number+":"+j.holdUp())
	}
	Equal(t, "jobs", strings.Join(listed, " "), "1: 3:SUSPENDED 5:PENDING, ReqNodeNotAvail, UnavailableNodes:n3")
}

func TestOnlyLimitsOnASingleJobAreHopeless(t *testing.T) {
	for _, reason := range []string{"PartitionTimeLimit", "QOSMaxWallDurationPerJobLimit", "AssocMaxCpuPerJobLimit"} {
		Equal(t, reason, hopelessReason.MatchString(reason), true)
	}
	for _, reason := range []string{"Priority", "QOSMaxJobsPerUserLimit", "AssocMaxJobsLimit", "PartitionDown"} {
		Equal(t, reason, hopelessReason.MatchString(reason), false)
	}
}
