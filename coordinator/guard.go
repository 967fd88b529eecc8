package coordinator

import (
	"bufio"
	"context"
	"net"
	"slices"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"
	"google.golang.org/grpc/tap"

	"github.com/wtgrid/wtgrid/internal/protocol/security"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// guard returns the option that makes a server demand a token, and perhaps TLS,
// for every call but the health check, which shows no data. It acts on a call's
// headers, so a stranger's messages are never read.
func (c *Coordinator) guard(token string, needsTLS bool) grpc.ServerOption {
	return grpc.InTapHandle(func(ctx context.Context, call *tap.Info) (context.Context, error) {
		if call.FullMethodName == healthpb.Health_Check_FullMethodName {
			return ctx, nil
		}

		caller, _ := peer.FromContext(ctx)
		reason := reasonToRefuse(caller, call.Header, token, needsTLS)
		if reason == "" {
			return ctx, nil
		}

		c.metrics.callsRefused.Inc()
		c.log.Debug("caller refused", "peer", caller, "cause", reason)
		return ctx, status.Error(codes.Unauthenticated, reason)
	})
}

// reasonToRefuse is empty for a call that may go ahead.
func reasonToRefuse(caller *peer.Peer, header metadata.MD, token string, needsTLS bool) string {
	const hint = "set " + security.TokenVariable + ", or give --token-file, as in the line that the coordinator printed"
	given := header.Get("authorization")
	hasTLS := caller != nil && caller.AuthInfo != nil && caller.AuthInfo.AuthType() == "tls"

	switch {
	case needsTLS && !hasTLS:
		return "it needs TLS and a token, and this connection is plain text; " + hint
	case len(given) != 1:
		return "no token was given; " + hint
	case !security.Matches(strings.TrimPrefix(given[0], "Bearer "), token):
		return "the token is wrong"
	}
	return ""
}

// checkSubmitter applies C5.
func (s controlService) checkSubmitter(ctx context.Context, experiment *pb.Experiment) error {
	isProgram := func(a *pb.Algorithm) bool { return a.GetProgram() != nil }
	if !s.ownProgramsOnly || !slices.ContainsFunc(experiment.GetAlgorithms(), isProgram) {
		return nil
	}
	if caller, known := peer.FromContext(ctx); known && !security.IsAnotherUser(caller.LocalAddr, caller.Addr) {
		return nil
	}

	s.metrics.callsRefused.Inc()
	s.log.Warn("refused a program from another user of this machine", "experiment", experiment.GetName())
	const reason = "a program from another user needs the token; " +
		"the coordinator's owner must start it with --secure, and give you its token file"
	return status.Error(codes.PermissionDenied, reason)
}

// tlsOrPlain lets a plain-text client in as far as the guard. A failed handshake
// would look to it like a network fault, and it would retry for ever.
type tlsOrPlain struct {
	credentials.TransportCredentials
}

func (t tlsOrPlain) Clone() credentials.TransportCredentials {
	return tlsOrPlain{TransportCredentials: t.TransportCredentials.Clone()}
}

func (t tlsOrPlain) ServerHandshake(raw net.Conn) (net.Conn, credentials.AuthInfo, error) {
	const tlsHandshakeRecord = 0x16
	conn := peekedConn{Conn: raw, reader: bufio.NewReaderSize(raw, 16)}
	first, err := conn.reader.Peek(1)
	if err != nil {
		return nil, nil, err
	}
	if first[0] == tlsHandshakeRecord {
		return t.TransportCredentials.ServerHandshake(conn)
	}
	return insecure.NewCredentials().ServerHandshake(conn)
}

// peekedConn still gives the bytes that were peeked at.
type peekedConn struct {
	net.Conn
	reader *bufio.Reader
}

func (c peekedConn) Read(buffer []byte) (int, error) { return c.reader.Read(buffer) }
