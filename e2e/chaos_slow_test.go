//go:build unix && slow

package e2e

import (
	"fmt"
	"os"
	"strconv"
	"syscall"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

const (
	chaosLease = 800 * time.Millisecond
	// chaosProgram makes 40 tasks, so that the bad machine is sure to get some.
	chaosProgram = `{command: [sh, -c, "seq -s , 0 29", "{k}"], params: {k: [1, 2, 3, 4]}, deterministic: true}`
)

// cluster is a coordinator and some workers, each on a host of its own.
type cluster struct {
	head        *place
	coordinator *process
	nodes       []*workerNode
	// bad stays up, and fails every program at once.
	bad *workerNode
}

type workerNode struct {
	node
	worker *process
}

func startCluster(t *testing.T, nodes int) *cluster {
	c := &cluster{head: newHost(t)}
	for number := range nodes {
		c.nodes = append(c.nodes, &workerNode{node: newNode(t, c.head, number)})
	}

	c.startCoordinator()
	for _, n := range c.nodes {
		c.startWorker(n)
	}

	c.bad = &workerNode{node: newNode(t, c.head, nodes)}
	c.bad.env = append(c.bad.env, "TMPDIR=/no/such/folder")
	c.startWorker(c.bad)
	c.bad.worker.await("connected")
	return c
}

func (c *cluster) startCoordinator() {
	c.coordinator = c.head.start("wtgrid coordinator --store lab.db --listen :7400 --lease " + chaosLease.String())
	c.coordinator.await("--token-file") // off loopback, security is on unasked
}

func (c *cluster) startWorker(n *workerNode) {
	tokenFile := c.head.path("lab.db.token")
	const worker = "wtgrid worker --slots 1 --allow-commands --coordinator "
	n.worker = n.start(worker + n.headAddress + ":7400 --token-file " + tokenFile)
}

type fault string

const (
	killWorker         fault = "kill worker"
	suspendWorker      fault = "suspend worker"
	killCoordinator    fault = "kill coordinator"
	suspendCoordinator fault = "suspend coordinator"
	partition          fault = "partition"
)

var allFaults = []fault{killWorker, suspendWorker, killCoordinator, suspendCoordinator, partition}

// injectFault causes a random fault, and mends it after a while that may or may not outlast a lease.
func (c *cluster) injectFault(source *random.Source) fault {
	victim := c.nodes[source.IntN(len(c.nodes))]
	duration := time.Duration(source.Float64() * 1.6 * float64(chaosLease))
	kind := allFaults[source.IntN(len(allFaults))]

	switch kind {
	case killWorker:
		victim.worker.kill()
		c.startWorker(victim)
	case suspendWorker:
		suspend(victim.worker, duration)
	case killCoordinator:
		c.coordinator.kill()
		c.startCoordinator()
	case suspendCoordinator:
		suspend(c.coordinator, duration)
	case partition:
		c.head.ip("link set %s down", victim.headLink)
		time.Sleep(duration)
		c.head.ip("link set %s up", victim.headLink)
	}
	return kind
}

func suspend(p *process, duration time.Duration) {
	p.signal(syscall.SIGSTOP)
	time.Sleep(duration)
	p.signal(syscall.SIGCONT)
}

func numberFromEnv(t *testing.T, variable string, fallback uint64) uint64 {
	text := os.Getenv(variable)
	if text == "" {
		return fallback
	}
	return Must(strconv.ParseUint(text, 10, 64))(t)
}

func TestSlowChaosLosesAndDoublesNothing(t *testing.T) {
	faults := numberFromEnv(t, "WTGRID_TEST_FAULTS", 15)
	seed := numberFromEnv(t, "WTGRID_TEST_SEED", 1)
	source := random.New(seed)
	c := startCluster(t, 3)

	var (
		experiment string
		seeds      int
		committed  []string
		injected   = map[fault]int{}
	)
	for round := range faults {
		// The sweep grows so that every fault strikes work in progress, however fast the machine.
		if round == 0 || c.head.status().Pending < 100 {
			seeds += 20
			experiment = sweepOf("atcs, "+chaosProgram+", "+annealer(), seeds)
			c.head.write("sweep.yaml", experiment)
			c.head.wtgrid("submit sweep.yaml")
		}
		time.Sleep(time.Duration(source.IntN(200)) * time.Millisecond)
		if round%10 == 5 {
			committed = append(committed, c.head.committedRuns()...)
		}

		kind := c.injectFault(source)
		injected[kind]++
	}
	c.head.wtgrid("submit sweep.yaml --wait")
	total := c.head.status().Total
	t.Logf("seed %d dealt %v to %d tasks", seed, injected, total)

	Contains(t, c.bad.worker.output(), "attempt failed")
	c.head.expectKept(committed)
	Contains(t, c.head.wtgrid("store check"), fmt.Sprintf("ok: %d results", total))
	undisturbed := startUndisturbed(t, experiment, 2)
	Equal(t, "the outcomes equal an undisturbed run's", c.head.outcomes() == undisturbed(), true)
}
