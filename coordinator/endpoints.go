package coordinator

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"strconv"

	"google.golang.org/grpc"

	"github.com/wtgrid/wtgrid/internal/protocol/security"
)

// Access says how to reach a coordinator.
type Access struct {
	// Address is for workers and commands, if it listens; Secure says whether they need the token.
	Address string
	Secure  bool
	// Page is the live page's URL, if there is one.
	Page string
	// Token is empty if nothing needs one. TokenFile holds it, unless the user chose it.
	Token, TokenFile string
}

// endpoints are the coordinator's ways in.
type endpoints struct {
	// private is on loopback, for this process's workers and for commands that name the store.
	private net.Listener
	// public and page are nil unless they were asked for.
	public, page net.Listener

	identity security.Identity
	access   Access

	grpcServers []*grpc.Server
	pageServer  *http.Server
	// withdraw removes the file that announces the private address.
	withdraw func()
}

// Access returns how others can reach the coordinator.
func (c *Coordinator) Access() Access { return c.endpoints.access }

func (c *Coordinator) listen() (err error) {
	e := &c.endpoints
	e.public, err = listenOn(c.config.Listen)
	if err != nil {
		return err
	}
	e.page, err = listenOn(c.config.HTTP)
	if err != nil {
		return err
	}
	e.private, err = listenOn("127.0.0.1:0")
	return err
}

// listenOn returns no listener for an empty address.
func listenOn(address string) (net.Listener, error) {
	if address == "" {
		return nil, nil
	}
	if !hasPortNumber(address) {
		return nil, fmt.Errorf("%w: an address to listen on is HOST:PORT or :PORT, not %q", ErrConfig, address)
	}

	listener, err := net.Listen("tcp", address)
	if err != nil {
		// The two outer errors only repeat the address and name the system call.
		cause := cmp.Or(errors.Unwrap(errors.Unwrap(err)), err)
		return nil, fmt.Errorf("cannot listen on %s: %w", address, cause)
	}
	return listener, nil
}

func hasPortNumber(address string) bool {
	_, port, err := net.SplitHostPort(address)
	if err != nil {
		return false
	}
	_, err = strconv.ParseUint(port, 10, 16)
	return err == nil
}

// setAddresses fills in where Access sends others.
func (c *Coordinator) setAddresses() {
	e := &c.endpoints
	if e.public != nil {
		e.access.Address = c.advertisedAddress(e.public)
		e.access.Secure = c.config.Security.covers(e.public)
	}
	if e.page != nil {
		scheme := "http://"
		if c.config.Security.covers(e.page) {
			scheme = "https://"
		}
		e.access.Page = scheme + c.advertisedAddress(e.page)
	}
}

func (c *Coordinator) advertisedAddress(listener net.Listener) string {
	address := listener.Addr().(*net.TCPAddr)
	host := address.IP.String()
	if name, err := os.Hostname(); err == nil && address.IP.IsUnspecified() {
		host = name
	}
	return net.JoinHostPort(cmp.Or(c.config.Advertise, host), strconv.Itoa(address.Port))
}

func (e *endpoints) close() {
	if e.withdraw != nil {
		e.withdraw()
	}
	for _, server := range e.grpcServers {
		server.Stop()
	}
	if e.pageServer != nil {
		_ = e.pageServer.Close()
	}
	for _, listener := range []net.Listener{e.private, e.public, e.page} {
		if listener != nil {
			_ = listener.Close() // again, if a server had it
		}
	}
}
