package connect

import (
	"context"
	"crypto/tls"
	"errors"
	"net"

	"google.golang.org/grpc/credentials"

	"github.com/wtgrid/wtgrid/internal/protocol/security"
)

var errPlainText = errors.New("the coordinator speaks plain text, but a token asks for TLS; " +
	"unset " + security.TokenVariable + " if that is meant")

// bearerToken goes with every call.
type bearerToken string

// RequireTransportSecurity is false for the sake of the private port.
func (b bearerToken) RequireTransportSecurity() bool { return false }

func (b bearerToken) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	if b == "" {
		return nil, nil
	}
	return map[string]string{"authorization": "Bearer " + string(b)}, nil
}

// refusalRecorder notes the handshake failures that gRPC reports only as "unavailable".
type refusalRecorder struct {
	credentials.TransportCredentials
	conn *Conn
}

func (r refusalRecorder) Clone() credentials.TransportCredentials {
	return refusalRecorder{TransportCredentials: r.TransportCredentials.Clone(), conn: r.conn}
}

func (r refusalRecorder) ClientHandshake(
	ctx context.Context, authority string, raw net.Conn,
) (net.Conn, credentials.AuthInfo, error) {
	secured, info, err := r.TransportCredentials.ClientHandshake(ctx, authority, raw)
	header, isPlainText := errors.AsType[tls.RecordHeaderError](err)
	if isPlainText {
		err = errPlainText
	}
	if string(header.RecordHeader[:]) == "HTTP/" {
		err = errWebServer
	}
	if isPlainText || errors.Is(err, security.ErrWrongCertificate) {
		r.conn.refusal.Store(&err)
	}
	return secured, info, err
}
