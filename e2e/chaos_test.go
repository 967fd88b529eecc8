//go:build unix

package e2e

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// newHost returns a place in a network namespace of its own.
func newHost(t *testing.T, name string) *place {
	if os.Geteuid() != 0 {
		Skip(t, "network namespaces need root")
	}
	outside, host := newPlace(t), newPlace(t)
	host.namespace = fmt.Sprintf("wtgrid-%d-%s", os.Getpid(), name)
	outside.run(Tool(t, "ip"), "netns", "add", host.namespace)
	t.Cleanup(func() { outside.run("ip", "netns", "delete", host.namespace) })
	host.ip("link set lo up")
	return host
}

func (p *place) ip(line string) { p.run(strings.Fields("ip " + line)...) }

// cluster is a coordinator's host with a link to each worker's.
type cluster struct {
	head        *place
	coordinator *process
	nodes       []*place
	workers     []*process
}

const chaosLease = 800 * time.Millisecond

func newCluster(t *testing.T, nodes int) *cluster {
	c := &cluster{head: newHost(t, "head"), workers: make([]*process, nodes)}
	for i := range nodes {
		node := newHost(t, fmt.Sprint("node", i))
		c.head.ip(fmt.Sprintf("link add link%d type veth peer name uplink netns %s", i, node.namespace))
		c.head.ip(fmt.Sprintf("address add 192.0.2.%d/30 dev link%d", 4*i+1, i))
		c.head.ip(fmt.Sprintf("link set link%d up", i))
		node.ip(fmt.Sprintf("address add 192.0.2.%d/30 dev uplink", 4*i+2))
		node.ip("link set uplink up")
		c.nodes = append(c.nodes, node)
	}
	return c
}

func (c *cluster) startCoordinator() {
	c.coordinator = c.head.start("wtgrid coordinator --store lab.db --listen :7400 --lease " + chaosLease.String())
	c.coordinator.await("--token-file") // off loopback, security is on unasked
}

func (c *cluster) startWorker(i int) {
	c.workers[i] = c.nodes[i].start(fmt.Sprintf("wtgrid worker --slots 1 --coordinator 192.0.2.%d:7400 --token-file %s", 4*i+1, c.head.path("lab.db.token")))
}

// strike deals one fault, and mends it after a while that may or may not outlast a lease.
func (c *cluster) strike(source *random.Source) (kind string) {
	i, pause := source.IntN(len(c.workers)), time.Duration(source.Float64()*1.6*float64(chaosLease))
	suspend := func(p *process) {
		p.signal(syscall.SIGSTOP)
		time.Sleep(pause)
		p.signal(syscall.SIGCONT)
	}
	switch kind = []string{"kill worker", "stop worker", "kill coordinator", "stop coordinator", "partition"}[source.IntN(5)]; kind {
	case "kill worker":
		c.workers[i].kill()
		c.startWorker(i)
	case "stop worker":
		suspend(c.workers[i])
	case "kill coordinator":
		c.coordinator.kill()
		c.startCoordinator()
	case "stop coordinator":
		suspend(c.coordinator)
	case "partition":
		c.head.ip(fmt.Sprintf("link set link%d down", i))
		time.Sleep(pause)
		c.head.ip(fmt.Sprintf("link set link%d up", i))
	}
	return kind
}

func TestChaosLosesAndDoublesNothing(t *testing.T) {
	faults := Must(strconv.Atoi(cmp.Or(os.Getenv("WTGRID_TEST_FAULTS"), "15")))(t)
	seed := Must(strconv.ParseUint(cmp.Or(os.Getenv("WTGRID_TEST_SEED"), "1"), 10, 64))(t)
	c, source, dealt := newCluster(t, 3), random.New(seed), map[string]int{}
	c.startCoordinator()
	for i := range c.workers {
		c.startWorker(i)
	}
	var experiment string
	var seen []string
	columns := []string{"instance", "algorithm", "seed", "cpu_seconds", "worker"}
	for fault, seeds := 0, 0; fault < faults; fault++ {
		// The sweep grows so that every fault strikes work in progress, however fast the machine.
		if fault == 0 || c.head.status().Pending < 100 {
			seeds += 20
			experiment = sweepOf("atcs, "+annealer(), seeds)
			c.head.write("sweep.yaml", experiment)
			c.head.wtgrid("submit sweep.yaml")
		}
		time.Sleep(time.Duration(source.IntN(200)) * time.Millisecond)
		if fault%10 == 5 {
			seen = append(seen, c.head.table("runs", columns...)...)
		}
		dealt[c.strike(source)]++
	}
	c.head.wtgrid("submit sweep.yaml --wait")
	final := c.head.table("runs", columns...)
	t.Logf("seed %d dealt %v to %d tasks", seed, dealt, len(final))
	slices.Sort(final)
	for _, row := range seen {
		if _, kept := slices.BinarySearch(final, row); !kept {
			t.Fatalf("a committed result was lost or replaced: %s", row)
		}
	}
	Contains(t, c.head.wtgrid("store check"), fmt.Sprintf("ok: %d results", c.head.status().Total))
	Equal(t, "the outcomes equal an undisturbed run's", c.head.outcomes() == undisturbed(t, experiment, "2"), true)
}

func TestOffLoopbackOnlyAFlagTurnsSecurityOff(t *testing.T) {
	c := newCluster(t, 1)
	c.head.write("sweep.yaml", sweepOf("atcs", 1))
	const join = "wtgrid worker --coordinator 192.0.2.1:7400"
	guarded := c.head.start("wtgrid run sweep.yaml --workers 0 --listen :7400 --http :8080")
	guarded.await("Live page: https://")
	stranger := c.nodes[0].start(join)
	stranger.expectExit(1)
	Contains(t, stranger.output(), "it needs TLS and a token")
	guarded.kill()

	open := c.head.start("wtgrid run sweep.yaml --workers 0 --listen :7400 --insecure")
	open.await("security is off")
	c.nodes[0].start(join).expectExit(0)
	open.expectExit(0)
}
