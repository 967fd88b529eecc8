//go:build unix && slow

package e2e

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

const slurmConfig = `ClusterName=test
SlurmctldHost=HOST(127.0.0.1)
SlurmUser=root
AuthInfo=socket=DIR/munge.socket
StateSaveLocation=DIR/state
SlurmdSpoolDir=DIR/spool
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdPidFile=DIR/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
NodeName=HOST NodeAddr=127.0.0.1 CPUs=4
PartitionName=short Nodes=ALL Default=YES
PartitionName=brief Nodes=ALL MaxTime=1
`

const mungeFlags = ` --foreground --force
	--key-file=DIR/munge.key --socket=DIR/munge.socket --pid-file=DIR/munge.pid --seed-file=DIR/munge.seed`

// startSlurm returns a host that is a one-node cluster.
func startSlurm(t *testing.T) *place {
	munged := Tool(t, "munged")
	slurmctld := Tool(t, "slurmctld")
	slurmd := Tool(t, "slurmd")
	host := newHost(t)
	host.ip("address add 127.0.0.2/8 dev lo") // without a second address, Slurm cannot resolve even the first

	dir := Must(os.MkdirTemp("", "slurm"))(t) // short enough for a socket's path
	t.Cleanup(func() { Check(t, os.RemoveAll(dir)) })
	shortName, _, _ := strings.Cut(Must(os.Hostname())(t), ".")
	fill := strings.NewReplacer("HOST", shortName, "DIR", dir).Replace
	Check(t, os.WriteFile(dir+"/slurm.conf", []byte(fill(slurmConfig)), 0o600))
	Check(t, os.WriteFile(dir+"/munge.key", []byte(rand.Text()+rand.Text()), 0o600))
	host.env = append(host.env, "SLURM_CONF="+dir+"/slurm.conf")

	host.start(munged + fill(mungeFlags))
	Eventually(t, "munge", func() bool {
		_, err := os.Stat(dir + "/munge.socket")
		return err == nil
	})

	daemons := []*process{host.start(slurmctld + " -D"), host.start(slurmd + " -D")}
	Eventually(t, "the node", func() bool {
		state, _ := host.command("sinfo", "--noheader", "--format=%T").Output() // it fails until slurmctld is up
		return string(state) == "idle\n"
	})
	t.Cleanup(func() {
		host.run("scancel", "--user=root")
		host.awaitNoSlurmJobs()
		for _, daemon := range daemons {
			daemon.signal(syscall.SIGTERM)
			<-daemon.ended
		}
	})
	return host
}

// slurmJobs returns the ids of the jobs in the queue.
func (p *place) slurmJobs() []string {
	return strings.Fields(p.run("squeue", "--noheader", "--format=%i"))
}

// workerJobs returns the job ids of the workers that are connected.
func (p *place) workerJobs() []string {
	var ids []string
	for _, worker := range p.status().Workers {
		ids = append(ids, strings.TrimPrefix(worker.Name, "slurm-"))
	}
	return ids
}

// heldProgram holds a sweep at seed 3 until a file exists.
const heldProgram = `#!/bin/sh
while [ $1 = 3 ] && [ ! -e %s ]; do sleep 0.1; done
seq -s ' ' 0 29
`

const runOnSlurm = `wtgrid run sweep.yaml --advertise 127.0.0.1 --allow-commands
	--slurm --slurm-jobs 2 --slurm-time 10m --slurm-option=--comment=mine --slurm-option=--export=FOO=1,PATH
	--slurm-partition `

func (p *place) awaitNoSlurmJobs() {
	p.Helper()
	Eventually(p, "an empty queue", func() bool { return len(p.slurmJobs()) == 0 })
}

func TestSlowSlurmStopsWhereNoJobCanHelp(t *testing.T) {
	t.Parallel()
	host := startSlurm(t)
	const onSlurm = "wtgrid run sweep.yaml --advertise 127.0.0.1 --slurm --slurm-jobs 1 --slurm-partition brief "
	cases := []struct {
		flags, cause string
		status       int
	}{
		{flags: "--slurm-time 1h", cause: "can never start (PartitionTimeLimit)", status: 1},
		{flags: "--slurm-cores 64 --slurm-partition short", cause: "can never start", status: 1},
		{flags: "--slurm-time 1m", cause: "does not fit into Slurm jobs of 1m0s", status: 2},
		{flags: "", cause: "do not fit into jobs of 1m0s", status: 1},
	}
	host.write("sweep.yaml", sweepOf("{solver: sa-r, budget: {time: 2m}}", 1))
	for _, c := range cases {
		run := host.start(onSlurm + c.flags)
		run.expectExit(c.status)
		Contains(t, run.output(), c.cause)
		host.awaitNoSlurmJobs()
	}
}

func TestSlowSlurmLeavesNoJobBehind(t *testing.T) {
	t.Parallel()
	host := startSlurm(t)
	host.write("mine", printsASequence)
	host.write("sweep.yaml", sweepOf("{command: [./mine]}", 1))
	const held = "wtgrid run sweep.yaml --slurm --slurm-jobs 1 --allow-commands --slurm-option=--hold --advertise "

	first := host.start(held + "127.0.0.2")
	first.await("no worker job is running: PENDING, JobHeldUser")
	status := host.wtgrid("status")
	Contains(t, status, "JobHeldUser")
	Equal(t, "a warning about commands", strings.Contains(first.output()+status, "--allow-commands"), false)
	first.kill()

	// To its jobs, a coordinator at another address is on another login node.
	orphan := host.slurmJobs()[0]
	second := host.start(held + "127.0.0.1")
	second.await("job submitted")
	Equal(t, "the orphan is left", slices.Contains(host.slurmJobs(), orphan), false)

	second.signal(syscall.SIGHUP)
	second.expectExit(130)
	host.awaitNoSlurmJobs()
}

func TestSlowSlurmSetsAsideATaskThatOutlastsItsJob(t *testing.T) {
	t.Parallel()
	host := startSlurm(t)
	host.write("mine", "#!/bin/sh\nsleep 50; timeout 0.5 sh -c 'while :; do :; done'; sleep 50\n")
	const instance = "instances: [{generate: {jobs: 3, tau: 0.9, r: 0.25, eta: 0.25}}]\n"
	host.write("sweep.yaml", instance+"algorithms: [{command: [./mine], deterministic: true}]")

	run := host.start("wtgrid run sweep.yaml --advertise 127.0.0.1 --allow-commands --slurm --slurm-partition brief")
	run.expectExit(1)
	Contains(t, run.output(), "set aside: it takes longer than")
	host.awaitNoSlurmJobs()
}

func TestSlowSlurm(t *testing.T) {
	t.Parallel()
	host := startSlurm(t)
	host.write("held", fmt.Sprintf(heldProgram, host.path("go-on")))
	host.write("sweep.yaml", sweepOf("atcs, {command: [./held, '{seed}']}", 3))
	unrelatedJob := strings.TrimSpace(host.run("sbatch", "--parsable", "--output=/dev/null", "--wrap=sleep 1000"))
	startRun := func() *process {
		run := host.start(runOnSlurm + "short")
		run.address() // from here on, status can reach it
		Eventually(t, "two workers", func() bool { return len(host.workerJobs()) == 2 })
		return run
	}

	// A job that Slurm refuses is reported, and tried again.
	refused := host.start(runOnSlurm + "nowhere")
	refused.await("sbatch refused a worker job.*nowhere.*next_try_in=5s")
	Contains(t, host.wtgrid("status"), "Slurm: sbatch refused a worker job")
	refused.signal(syscall.SIGINT)
	refused.expectExit(130)

	// A job has the options that were given.
	first := startRun()
	host.awaitDone(3)
	token := strings.TrimSpace(host.read("sweep.db.token"))
	job := host.workerJobs()[0]
	description := host.run("scontrol", "show", "job", job)
	script := host.run("scontrol", "write", "batch_script", job, "-")
	Contains(t, description+script, "TimeLimit=00:10:00", "Comment=mine", "worker --coordinator 127.0.0.1:")

	// A job that is cancelled is replaced.
	host.run("scancel", job)
	Eventually(t, "its replacement", func() bool {
		jobs := host.workerJobs()
		return len(jobs) == 2 && !slices.Contains(jobs, job)
	})

	// After a restart the old jobs return, and in the end they alone are cancelled.
	first.kill()
	second := startRun()
	host.write("go-on", "")
	second.expectExit(0)
	Equal(t, "jobs submitted after the restart", strings.Count(second.output(), "job submitted"), 0)
	Eventually(t, "only the unrelated job to be left", func() bool {
		return slices.Equal(host.slurmJobs(), []string{unrelatedJob})
	})
	Equal(t, "done", host.status().Done, 40)

	visible := description + script + second.output()
	logs := Must(filepath.Glob(host.path("sweep.db.slurm/*")))(t)
	for _, log := range logs {
		visible += readFile(t, log)
	}
	Equal(t, "the token is in a script or a log", strings.Contains(visible, token), false)
}

func TestSlowSlurmRunsATuningInOneJob(t *testing.T) {
	t.Parallel()
	host := startSlurm(t)
	host.write("t.yaml", `instances: [{generate: {jobs: 20, tau: 0.9, r: 0.25, eta: 0.25, count: 5}}]
algorithms: [vbss]
tune: {parameters: {bias: "r (1, 9)"}, runs: 200, test: [{generate: {jobs: 9, tau: 0.9, r: 0.25, eta: 0.25}}]}`)
	tune := host.start("wtgrid tune t.yaml --slurm --slurm-jobs 1 --advertise 127.0.0.1")
	tune.expectExit(0)
	Contains(t, tune.output(), "vbss-tuned", "after 200 runs")
	Equal(t, "jobs", strings.Count(tune.output(), "worker job submitted"), 1)
}
