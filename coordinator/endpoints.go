package coordinator

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"strconv"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/reflection"

	"github.com/wtgrid/wtgrid/coordinator/internal/web"
	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/protocol/security"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Security says when TLS and a token are needed. By default they are on every
// address but loopback, and the coordinator makes both.
type Security struct {
	// Always asks for them on loopback too, as do a Token and a certificate. Off turns them off everywhere.
	Always, Off bool
	// Token is one of the user's choosing.
	Token string
	// CertificateFile and KeyFile hold the user's own certificate, in PEM.
	CertificateFile, KeyFile string
}

func (s Security) covers(listener net.Listener) bool {
	if listener == nil || s.Off {
		return false
	}
	return s.Always || s.Token != "" || s.CertificateFile != "" || !listener.Addr().(*net.TCPAddr).IP.IsLoopback()
}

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
	private, public, page net.Listener
	identity              security.Identity
	access                Access
	servers               []*grpc.Server
	web                   *http.Server
	withdraw              func()
}

// Access returns how others can reach the coordinator.
func (c *Coordinator) Access() Access { return c.endpoints.access }

func (c *Coordinator) listen() error {
	if s := c.config.Security; (s.CertificateFile == "") != (s.KeyFile == "") || s.Off && (s.Always || s.CertificateFile != "") {
		return fmt.Errorf("%w: a certificate goes with its key, and security cannot be both on and off", ErrConfig)
	}
	if err := c.prepareSlurm(); err != nil {
		return err
	}
	e := &c.endpoints
	for _, want := range []struct {
		listener *net.Listener
		address  string
	}{{&e.public, c.config.Listen}, {&e.page, c.config.HTTP}, {&e.private, "127.0.0.1:0"}} {
		if want.address == "" {
			continue
		}
		_, port, err := net.SplitHostPort(want.address)
		if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
			return fmt.Errorf("%w: an address to listen on is HOST:PORT or :PORT, not %q", ErrConfig, want.address)
		}
		if *want.listener, err = net.Listen("tcp", want.address); err != nil {
			return fmt.Errorf("cannot listen on %s: %w", want.address, cmp.Or(errors.Unwrap(errors.Unwrap(err)), err))
		}
	}
	return nil
}

func (c *Coordinator) advertised(listener net.Listener) string {
	address := listener.Addr().(*net.TCPAddr)
	host := address.IP.String()
	if name, err := os.Hostname(); err == nil && address.IP.IsUnspecified() {
		host = name
	}
	return net.JoinHostPort(cmp.Or(c.config.Advertise, host), strconv.Itoa(address.Port))
}

func (c *Coordinator) secure() (err error) {
	e, settings := &c.endpoints, c.config.Security
	if e.public != nil {
		e.access.Address, e.access.Secure = c.advertised(e.public), settings.covers(e.public)
	}
	if e.page != nil {
		if e.access.Page = "http://" + c.advertised(e.page); settings.covers(e.page) {
			e.access.Page = "https://" + c.advertised(e.page)
		}
	}
	if settings.Off && (Security{}.covers(e.public) || Security{}.covers(e.page)) {
		c.log.Warn("security is off: anyone who can reach this machine can read results, send work and join as a worker")
	}
	if !settings.covers(e.public) && !settings.covers(e.page) {
		return nil
	}
	source := security.Source{KeyFile: c.config.Store + ".key", Token: settings.Token, CertificateFile: settings.CertificateFile, PrivateKeyFile: settings.KeyFile}
	if e.identity, err = source.Load(); err != nil {
		return fmt.Errorf("%w: %w", ErrConfig, err)
	}
	if e.access.Token = e.identity.Token; e.access.Token == settings.Token {
		if len(settings.Token) < 16 {
			c.log.Warn("the token is short enough to guess; leave " + security.TokenVariable + " unset to get a strong one")
		}
		return nil
	}
	e.access.TokenFile = c.config.Store + ".token"
	return atomicfile.WriteBytes(e.access.TokenFile, 0o600, []byte(e.access.Token+"\n"))
}

func (c *Coordinator) serve() (err error) {
	e := &c.endpoints
	private := connect.Target{Address: e.private.Addr().String(), Token: rand.Text()}
	c.serveGRPC(e.private, c.guard(private.Token, false))
	if e.access.Secure {
		c.serveGRPC(e.public, c.guard(e.access.Token, true), grpc.Creds(tlsOrPlain{credentials.NewTLS(e.identity.TLS())}))
	} else if e.public != nil {
		c.serveGRPC(e.public)
	}
	if e.page != nil {
		c.servePage()
	}
	e.withdraw, err = connect.Announce(c.config.Store, private)
	return err
}

func (c *Coordinator) serveGRPC(listener net.Listener, options ...grpc.ServerOption) {
	// Stop waits for connections that have not finished their handshake.
	const handshakeTimeout = 5 * time.Second
	server := grpc.NewServer(append(options,
		grpc.MaxRecvMsgSize(wire.MaxMessageBytes), grpc.WaitForHandlers(true), grpc.ConnectionTimeout(handshakeTimeout))...)
	work := workService{Coordinator: c, comings: hclog.Info}
	if listener == c.endpoints.private {
		work.comings = hclog.Debug
	}
	pb.RegisterWorkServiceServer(server, work)
	pb.RegisterControlServiceServer(server, controlService{Coordinator: c})
	checks := health.NewServer()
	for service := range server.GetServiceInfo() {
		checks.SetServingStatus(service, healthpb.HealthCheckResponse_SERVING)
	}
	healthpb.RegisterHealthServer(server, checks)
	reflection.Register(server)
	c.endpoints.servers = append(c.endpoints.servers, server)
	c.services.Go(func() { c.stopOn(server.Serve(listener)) })
}

func (c *Coordinator) stopOn(err error) {
	if err != nil {
		c.stop(err)
	}
}

func (c *Coordinator) servePage() {
	e := &c.endpoints
	page := web.Config{
		Status:  func() *pb.StatusResponse { return c.status("") },
		Metrics: promhttp.HandlerFor(c.metrics.registry, promhttp.HandlerOpts{}),
		Open: func(name string) (analysis.Source, error) {
			m, err := c.experiment(name)
			return c.store.Source(m), err
		},
		LoopbackOnly: !c.config.Security.Off,
	}
	listener := e.page
	if c.config.Security.covers(listener) {
		page.Token, page.LoopbackOnly, listener = e.access.Token, false, tls.NewListener(listener, e.identity.TLS())
	}
	e.web = &http.Server{
		Handler: web.Handler(page), ReadHeaderTimeout: 10 * time.Second, BaseContext: func(net.Listener) context.Context { return c.alive },
		ErrorLog: c.log.StandardLogger(&hclog.StandardLoggerOptions{ForceLevel: hclog.Debug}),
	}
	c.services.Go(func() { c.stopOn(e.web.Serve(listener)) })
}

func (e *endpoints) close() {
	if e.withdraw != nil {
		e.withdraw()
	}
	for _, server := range e.servers {
		server.Stop()
	}
	if e.web != nil {
		_ = e.web.Close()
	}
	for _, listener := range []net.Listener{e.private, e.public, e.page} {
		if listener != nil {
			_ = listener.Close() // again, if a server had it
		}
	}
}
