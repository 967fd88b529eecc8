// Package connect opens clients' connections to a coordinator.
package connect

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strconv"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/wtgrid/wtgrid/internal/protocol/security"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
)

// Target says how to reach a coordinator.
type Target struct {
	Address string `json:"address"`
	// Token, if set, turns TLS on.
	Token string `json:"token"`
	// AuthorityFile, if set, names who must have signed the coordinator's certificate.
	AuthorityFile string `json:"-"`
	// Private marks the coordinator's own loopback port, which takes the token without TLS.
	Private bool `json:"-"`
}

// Dialer makes connections to a target.
type Dialer struct {
	target Target
	tls    *tls.Config
}

// NewDialer checks a target.
func NewDialer(target Target) (*Dialer, error) {
	host, port, err := net.SplitHostPort(target.Address)
	if number, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil || number == 0 {
		return nil, fmt.Errorf("the coordinator's address must be HOST:PORT, not %q", target.Address)
	}
	for _, c := range target.Token {
		if c < ' ' || c > '~' {
			return nil, errors.New("the token may hold only printable ASCII characters")
		}
	}
	d := &Dialer{target: target}
	if (target.Token != "" || target.AuthorityFile != "") && !target.Private {
		d.tls, err = security.ClientTLS(target.Token, target.AuthorityFile, host)
	}
	return d, err
}

// Conn is a connection that knows why it was refused.
type Conn struct {
	*grpc.ClientConn
	address string
	refusal atomic.Pointer[error]
}

// Dial returns a connection, which is made on first use.
func (d *Dialer) Dial() (*Conn, error) {
	conn := &Conn{address: d.target.Address}
	transport := insecure.NewCredentials()
	if d.tls != nil {
		transport = observed{credentials.NewTLS(d.tls), conn}
	}
	var err error
	// A cluster's proxy is for the outside world, and passthrough resolves names as other programs do.
	conn.ClientConn, err = grpc.NewClient("passthrough:///"+d.target.Address, grpc.WithNoProxy(),
		grpc.WithTransportCredentials(transport), grpc.WithPerRPCCredentials(bearer(d.target.Token)),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(wire.MaxMessageBytes)))
	return conn, err
}

// ErrRefused marks a failure that trying again cannot mend.
var ErrRefused = errors.New("refused")

// Explain puts the error of a call on this connection into users' words.
func (c *Conn) Explain(err error) error {
	if refusal := c.refusal.Load(); refusal != nil && err != nil {
		return fmt.Errorf("connection to %s %w: %w", c.address, ErrRefused, *refusal)
	}
	answer, isStatus := status.FromError(err)
	if err == nil || !isStatus {
		return err
	}
	switch answer.Code() {
	case codes.Unauthenticated, codes.PermissionDenied, codes.Unimplemented:
		return fmt.Errorf("%w by the coordinator at %s: %s", ErrRefused, c.address, answer.Message())
	case codes.Unavailable:
		return fmt.Errorf("cannot reach the coordinator at %s: %s", c.address, answer.Message())
	}
	return explained{answer}
}

// explained prints only a status's message, and keeps its code for callers.
type explained struct{ answer *status.Status }

func (e explained) Error() string              { return e.answer.Message() }
func (e explained) GRPCStatus() *status.Status { return e.answer }

type bearer string

func (b bearer) RequireTransportSecurity() bool { return false }

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	if b == "" {
		return nil, nil
	}
	return map[string]string{"authorization": "Bearer " + string(b)}, nil
}

// observed notes the handshake failures that gRPC reports only as "unavailable".
type observed struct {
	credentials.TransportCredentials
	conn *Conn
}

func (o observed) Clone() credentials.TransportCredentials {
	return observed{o.TransportCredentials.Clone(), o.conn}
}

func (o observed) ClientHandshake(ctx context.Context, authority string, raw net.Conn) (net.Conn, credentials.AuthInfo, error) {
	conn, info, err := o.TransportCredentials.ClientHandshake(ctx, authority, raw)
	if _, isPlain := errors.AsType[tls.RecordHeaderError](err); isPlain {
		err = errors.New("the coordinator speaks plain text, but a token asks for TLS; unset " + security.TokenVariable + " if that is meant")
		o.conn.refusal.Store(&err)
	} else if errors.Is(err, security.ErrWrongCertificate) {
		o.conn.refusal.Store(&err)
	}
	return conn, info, err
}
