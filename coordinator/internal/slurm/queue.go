package slurm

import (
	"errors"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/slurmtime"
)

// jobID names a job. Its cluster is empty unless the user has chosen others.
type jobID struct{ number, cluster string }

// job is a line of squeue.
type job struct {
	jobID
	name, state, node, reason string
	// limit is 0 if there is none.
	limit time.Duration
}

// endingStates hold no worker, and never will again. Any other state, known or not, takes up a place.
var endingStates = []string{
	"BOOT_FAIL", "CANCELLED", "COMPLETED", "COMPLETING", "DEADLINE", "FAILED",
	"NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "STAGE_OUT", "TIMEOUT",
}

// hopelessReason matches the reasons for waiting that lie in the job's own request. PartitionNodeLimit
// is not among them, since it is also given while nodes are down.
var hopelessReason = regexp.MustCompile(`^(PartitionTimeLimit|PartitionConfig|BadConstraints|MaxMemPerLimit|` +
	`InvalidAccount|InvalidQOS|AccountNotAllowed|QOSNotAllowed|DependencyNeverSatisfied|` +
	`(QOS|Assoc)Max\w*Per(Job|Node)(Limit)?|QOSMin\w*)$`)

func (j job) isPending() bool { return j.state == "PENDING" }
func (j job) isRunning() bool { return j.state == "RUNNING" }

// holdUp says why a job is not running, or nothing.
func (j job) holdUp() string {
	hasReason := j.reason != "None" && j.reason != ""
	switch {
	case j.isRunning(), j.isPending() && !hasReason:
		return ""
	case hasReason:
		return j.state + ", " + j.reason
	}
	return j.state
}

// listJobs returns this user's jobs whose name has a prefix, but for those that are ending.
func listJobs(prefix string, clusters []string) (jobs []job, err error) {
	// Several clusters can have jobs of one number, so each is asked by itself.
	for _, cluster := range clusters {
		arguments := []string{
			"--noheader", "--all", "--user", strconv.Itoa(os.Getuid()),
			"--states=all", // by default, suspended jobs may be left out
			"--format", "%i|%T|%l|%N|%j|%r",
		}
		output, err := command{name: "squeue", arguments: onCluster(cluster, arguments)}.run()
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, parseJobs(output, prefix, cluster)...)
	}
	return jobs, nil
}

func parseJobs(output, prefix, cluster string) (jobs []job) {
	const columns = 6
	for line := range strings.Lines(output) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", columns)
		if len(fields) != columns {
			continue
		}
		j := job{state: fields[1], node: fields[3], name: fields[4], reason: fields[5]}
		j.jobID = jobID{number: fields[0], cluster: cluster}
		j.limit, _ = slurmtime.Parse(fields[2])
		if strings.HasPrefix(j.name, prefix) && !slices.Contains(endingStates, j.state) {
			jobs = append(jobs, j)
		}
	}
	return jobs
}

func onCluster(cluster string, arguments []string) []string {
	if cluster == "" {
		return arguments
	}
	return append([]string{"--clusters=" + cluster}, arguments...)
}

func cancelJobs(ids []jobID) (err error) {
	byCluster := map[string][]string{}
	for _, id := range ids {
		byCluster[id.cluster] = append(byCluster[id.cluster], id.number)
	}
	for cluster, numbers := range byCluster {
		_, failure := command{name: "scancel", arguments: onCluster(cluster, numbers)}.run()
		err = errors.Join(err, failure)
	}
	return err
}

func idsOf(jobs []job) (ids []jobID) {
	for _, j := range jobs {
		ids = append(ids, j.jobID)
	}
	return ids
}
