package slurm

import "slices"

// tryAnotherNode moves a job if all are on one node, and some work fails there: Slurm packs small
// jobs together, and only a second node can tell a bad one from a broken program. It returns the jobs.
func (a *Allocator) tryAnotherNode(jobs []job) []job {
	isElsewhere := func(j job) bool { return !j.isRunning() || j.node != jobs[0].node }
	if a.triedAnotherNode || len(jobs) == 0 || slices.ContainsFunc(jobs, isElsewhere) || !a.config.FailsEverywhere() {
		return jobs
	}
	a.triedAnotherNode = true

	moved := jobs[0]
	avoided := append(slices.Clone(a.badNodes), moved.node)
	const message = "tasks fail on every job; trying another node"
	if !wouldAccept(a.config, avoided) || !a.cancel([]jobID{moved.jobID}, message) {
		return jobs
	}
	id, err := submitJob(a.config, avoided)
	if err != nil {
		return jobs[1:] // an ordinary job takes its place
	}
	a.noteSubmitted(id)
	return append(jobs[1:], job{jobID: id})
}

// wouldAccept asks whether the cluster has any node for a job but some.
func wouldAccept(config Config, avoided []string) bool {
	arguments := append(sbatchArguments(config, ".", avoided), "--test-only")
	_, err := command{name: "sbatch", arguments: arguments, input: "#!/bin/sh\n"}.run()
	return err == nil
}
