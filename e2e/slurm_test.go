//go:build unix

package e2e

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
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
`

// startSlurm returns a host that is a one-node cluster.
func startSlurm(t *testing.T) *place {
	munged, slurmctld, slurmd := Tool(t, "munged"), Tool(t, "slurmctld"), Tool(t, "slurmd")
	host := newHost(t, "slurm")
	host.ip("address add 127.0.0.2/8 dev lo") // without a second address, Slurm cannot resolve even the first
	dir := Must(os.MkdirTemp("", "slurm"))(t) // short enough for a socket's path
	t.Cleanup(func() { Check(t, os.RemoveAll(dir)) })
	name, _, _ := strings.Cut(Must(os.Hostname())(t), ".")
	Check(t, os.WriteFile(dir+"/slurm.conf", []byte(strings.NewReplacer("HOST", name, "DIR", dir).Replace(slurmConfig)), 0o600))
	Check(t, os.WriteFile(dir+"/munge.key", []byte(rand.Text()+rand.Text()), 0o600))
	host.env = append(host.env, "SLURM_CONF="+dir+"/slurm.conf")
	host.start(munged + strings.ReplaceAll(" --foreground --force --key-file=DIR/munge.key --socket=DIR/munge.socket --pid-file=DIR/munge.pid --seed-file=DIR/munge.seed", "DIR", dir))
	Eventually(t, "munge", func() bool { _, err := os.Stat(dir + "/munge.socket"); return err == nil })
	daemons := []*process{host.start(slurmctld + " -D"), host.start(slurmd + " -D")}
	Eventually(t, "the node", func() bool {
		state, _ := host.command("sinfo", "--noheader", "--format=%T").Output()
		return string(state) == "idle\n"
	})
	t.Cleanup(func() {
		host.run("scancel", "--user=root")
		Eventually(t, "an empty queue", func() bool { return len(host.jobs()) == 0 })
		for _, daemon := range daemons {
			daemon.signal(syscall.SIGTERM)
			<-daemon.ended
		}
	})
	return host
}

func (p *place) jobs() []string {
	return strings.Fields(p.run("squeue", "--noheader", "--format=%i"))
}

func TestSlurm(t *testing.T) {
	t.Parallel()
	host := startSlurm(t)
	const command = "wtgrid run sweep.yaml --slurm --slurm-jobs 2 --slurm-time 10m --advertise 127.0.0.1 --allow-commands --slurm-option=--comment=mine"
	// The program holds the sweep half-way until the test lets it go on.
	host.write("held", "#!/bin/sh\nwhile [ $1 = 3 ] && [ ! -e "+host.path("go-on")+" ]; do sleep 0.1; done\nseq -s ' ' 0 29\n")
	host.write("sweep.yaml", sweepOf("atcs, {command: [./held, '{seed}']}", 3))
	bystander := strings.TrimSpace(host.run("sbatch", "--parsable", "--output=/dev/null", "--wrap=sleep 1000"))

	refused := host.start(command + " --slurm-partition nowhere")
	refused.await("sbatch refused a worker job.*nowhere.*next_try_in=5s")
	Contains(t, host.wtgrid("status"), "Slurm: sbatch refused a worker job")
	refused.signal(syscall.SIGINT)
	refused.expectExit(130)

	run := host.start(command + " --slurm-partition short")
	Eventually(t, "two workers", func() bool { return run.address() != "" && len(host.status().Workers) == 2 })
	host.awaitDone(3)
	victim, token := strings.TrimPrefix(host.status().Workers[0].Name, "slurm-"), strings.TrimSpace(host.read("sweep.db.token"))
	description := host.run("scontrol", "show", "job", victim) + host.run("scontrol", "write", "batch_script", victim, "-")
	Contains(t, description, "TimeLimit=00:10:00", "Comment=mine", "worker --coordinator 127.0.0.1:")
	host.run("scancel", victim)
	Eventually(t, "its replacement", func() bool {
		workers := host.status().Workers
		return len(workers) == 2 && !strings.Contains(fmt.Sprint(workers), "slurm-"+victim+" ")
	})

	run.kill()
	run = host.start(command + " --slurm-partition short")
	Eventually(t, "the old jobs' return", func() bool { return run.address() != "" && len(host.status().Workers) == 2 })
	host.write("go-on", "")
	run.expectExit(0)
	Equal(t, "jobs submitted after the restart", strings.Count(run.output(), "job submitted"), 0)
	Eventually(t, "only the other job to be left", func() bool { return fmt.Sprint(host.jobs()) == "["+bystander+"]" })
	Equal(t, "done", host.status().Done, 40)
	for _, log := range Must(filepath.Glob(host.path("sweep.db.slurm/*")))(t) {
		description += string(Must(os.ReadFile(log))(t))
	}
	Equal(t, "the token is in a script or a log", strings.Contains(description+run.output(), token), false)
}
