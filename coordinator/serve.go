package coordinator

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"net"
	"net/http"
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
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// serve starts a server on each listener, and then announces the private one.
func (c *Coordinator) serve() error {
	e := &c.endpoints
	private := connect.Target{Address: e.private.Addr().String(), Token: rand.Text()}
	c.serveGRPC(e.private, hclog.Debug, c.guard(private.Token, false))
	if e.public != nil {
		c.serveGRPC(e.public, hclog.Info, c.publicOptions()...)
	}
	if e.page != nil {
		c.servePage()
	}

	var err error
	e.withdraw, err = connect.Announce(c.config.Store, private)
	return err
}

func (c *Coordinator) publicOptions() []grpc.ServerOption {
	e := &c.endpoints
	if !e.access.Secure {
		return nil
	}
	transport := tlsOrPlain{TransportCredentials: credentials.NewTLS(e.identity.TLS())}
	return []grpc.ServerOption{c.guard(e.access.Token, true), grpc.Creds(transport)}
}

func (c *Coordinator) serveGRPC(listener net.Listener, joinLogLevel hclog.Level, options ...grpc.ServerOption) {
	// Stop waits for connections that have not finished their handshake.
	const handshakeTimeout = 5 * time.Second
	options = append(options,
		grpc.MaxRecvMsgSize(wire.MaxMessageBytes),
		grpc.WaitForHandlers(true),
		grpc.ConnectionTimeout(handshakeTimeout),
	)
	server := grpc.NewServer(options...)
	pb.RegisterWorkServiceServer(server, workService{Coordinator: c, joinLogLevel: joinLogLevel})
	tokenless := listener == c.endpoints.public && !c.endpoints.access.Secure
	control := controlService{Coordinator: c, ownProgramsOnly: tokenless && !c.config.Security.Off}
	pb.RegisterControlServiceServer(server, control)
	pb.RegisterPlanServiceServer(server, planService{Coordinator: c})

	healthServer := health.NewServer()
	for service := range server.GetServiceInfo() {
		healthServer.SetServingStatus(service, healthpb.HealthCheckResponse_SERVING)
	}
	healthpb.RegisterHealthServer(server, healthServer)
	reflection.Register(server)

	c.endpoints.grpcServers = append(c.endpoints.grpcServers, server)
	c.startServer(server.Serve, listener)
}

func (c *Coordinator) servePage() {
	e := &c.endpoints
	config := web.Config{
		Status:  func() *pb.StatusResponse { return c.liveStatus("") },
		Open:    c.openSource,
		Metrics: promhttp.HandlerFor(c.metrics.registry, promhttp.HandlerOpts{}),
	}
	listener := e.page
	if c.config.Security.covers(listener) {
		config.Token = e.access.Token
		listener = tls.NewListener(listener, e.identity.TLS())
	} else {
		config.LoopbackOnly = !c.config.Security.Off
	}

	e.pageServer = &http.Server{
		Handler:           web.Handler(config),
		ReadHeaderTimeout: 10 * time.Second,
		BaseContext:       func(net.Listener) context.Context { return c.alive },
		ErrorLog:          c.log.StandardLogger(&hclog.StandardLoggerOptions{ForceLevel: hclog.Debug}),
	}
	c.startServer(e.pageServer.Serve, listener)
}

func (c *Coordinator) openSource(experiment string) (analysis.Source, error) {
	m, err := c.storedExperiment(experiment)
	if err != nil {
		return nil, err
	}
	return c.store.Source(m), nil
}

// startServer runs a server whose failure stops the coordinator.
func (c *Coordinator) startServer(serve func(net.Listener) error, listener net.Listener) {
	c.services.Go(func() {
		if err := serve(listener); err != nil {
			c.stop(err)
		}
	})
}
