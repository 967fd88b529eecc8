// Package connect opens clients' connections to a coordinator.
package connect

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"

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

func (t Target) usesTLS() bool { return !t.Private && (t.Token != "" || t.AuthorityFile != "") }

// Dialer makes connections to a target.
type Dialer struct {
	target Target
	// tls is nil for plain text.
	tls *tls.Config
}

// NewDialer checks a target.
func NewDialer(target Target) (*Dialer, error) {
	host, port, err := net.SplitHostPort(target.Address)
	if err != nil || !isPort(port) {
		return nil, fmt.Errorf("the coordinator's address must be HOST:PORT, not %q", target.Address)
	}
	if strings.ContainsFunc(target.Token, func(c rune) bool { return c < ' ' || c > '~' }) {
		return nil, errors.New("the token may hold only printable ASCII characters")
	}
	if !target.usesTLS() {
		return &Dialer{target: target}, nil
	}

	config, err := security.ClientTLS(target.Token, target.AuthorityFile, host)
	if err != nil {
		return nil, err
	}
	return &Dialer{target: target, tls: config}, nil
}

func isPort(text string) bool {
	number, err := strconv.ParseUint(text, 10, 16)
	return err == nil && number != 0
}

// Conn is a connection that knows why it was refused.
type Conn struct {
	*grpc.ClientConn
	address string
	// refusal is set by a handshake that failed for good.
	refusal atomic.Pointer[error]
}

// Dial returns a connection, which is made on first use.
func (d *Dialer) Dial() (*Conn, error) {
	conn := &Conn{address: d.target.Address}
	transport := insecure.NewCredentials()
	if d.tls != nil {
		transport = refusalRecorder{TransportCredentials: credentials.NewTLS(d.tls), conn: conn}
	}

	client, err := grpc.NewClient(
		"passthrough:///"+d.target.Address, // resolves names as other programs do
		grpc.WithNoProxy(),                 // a cluster's proxy is for the outside world
		grpc.WithTransportCredentials(transport),
		grpc.WithPerRPCCredentials(bearerToken(d.target.Token)),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(wire.MaxMessageBytes)),
	)
	if err != nil {
		return nil, err
	}
	conn.ClientConn = client
	return conn, nil
}
