//go:build unix

package e2e

import (
	"crypto/rand"
	"fmt"
	"os"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// newHost returns a place in a network namespace of its own.
func newHost(t *testing.T) *place {
	if os.Geteuid() != 0 {
		Skip(t, "network namespaces need root")
	}
	Tool(t, "ip")

	namespace := "wtgrid-" + rand.Text()
	outside := newPlace(t)
	outside.ip("netns add %s", namespace)
	t.Cleanup(func() { outside.ip("netns delete %s", namespace) })

	host := newPlace(t)
	host.namespace = namespace
	host.ip("link set lo up")
	return host
}

func (p *place) ip(format string, values ...any) {
	p.Helper()
	p.run(strings.Fields("ip " + fmt.Sprintf(format, values...))...)
}

// node is a worker's host, with a link of its own to the coordinator's.
type node struct {
	*place
	// headLink and headAddress are the device and the address at the coordinator's end of the link.
	headLink, headAddress string
}

// newNode links a new host to head. Each of a head's nodes needs its own number.
func newNode(t *testing.T, head *place, number int) node {
	const subnetSize = 4 // a /30
	subnet := subnetSize * number
	n := node{
		place:       newHost(t),
		headLink:    fmt.Sprint("link", number),
		headAddress: fmt.Sprintf("192.0.2.%d", subnet+1),
	}

	head.ip("link add %s type veth peer name uplink netns %s", n.headLink, n.namespace)
	head.ip("address add %s/30 dev %s", n.headAddress, n.headLink)
	head.ip("link set %s up", n.headLink)
	n.ip("address add 192.0.2.%d/30 dev uplink", subnet+2)
	n.ip("link set uplink up")
	return n
}

func TestOffLoopbackOnlyAFlagTurnsSecurityOff(t *testing.T) {
	t.Parallel()
	head := newHost(t)
	remote := newNode(t, head, 0)
	head.write("sweep.yaml", sweepOf("atcs", 1))
	join := "wtgrid worker --coordinator " + remote.headAddress + ":7400"

	secure := head.start("wtgrid run sweep.yaml --workers 0 --listen :7400 --http :8080")
	secure.await("Live page: https://")
	tokenless := remote.start(join)
	tokenless.expectExit(1)
	Contains(t, tokenless.output(), "it needs TLS and a token")
	secure.kill()

	insecure := head.start("wtgrid run sweep.yaml --workers 0 --listen :7400 --insecure")
	insecure.await("security is off")
	remote.start(join).expectExit(0)
	insecure.expectExit(0)
}
