package connect

import (
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/emptypb"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/wtgrid/wtgrid/internal/protocol/security"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func newIdentity(t *testing.T) security.Identity {
	return Must(security.Source{KeyFile: filepath.Join(t.TempDir(), "key")}.Load())(t)
}

// serve starts a server that answers any call with the caller's authorization header.
func serve(t *testing.T, options ...grpc.ServerOption) (address string) {
	echo := func(_ any, stream grpc.ServerStream) error {
		header := metadata.ValueFromIncomingContext(stream.Context(), "authorization")
		return stream.SendMsg(wrapperspb.String(strings.Join(header, ",")))
	}
	server := grpc.NewServer(append(options, grpc.UnknownServiceHandler(echo))...)
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	go func() { _ = server.Serve(listener) }() // it returns on Stop
	t.Cleanup(server.Stop)
	return listener.Addr().String()
}

func call(t *testing.T, target Target) (authorization string, err error) {
	dialer := Must(NewDialer(target))(t)
	conn := Must(dialer.Dial())(t)
	defer conn.Close()

	var answer wrapperspb.StringValue
	err = conn.Invoke(t.Context(), "/test.Echo/Header", &emptypb.Empty{}, &answer)
	return answer.GetValue(), conn.Explain(err)
}

func TestATokenGoesOnlyToItsCoordinator(t *testing.T) {
	identity := newIdentity(t)
	address := serve(t, grpc.Creds(credentials.NewTLS(identity.TLS())))
	Equal(t, "header", Must(call(t, Target{Address: address, Token: identity.Token}))(t), "Bearer "+identity.Token)

	_, err := call(t, Target{Address: address, Token: newIdentity(t).Token})
	Fails(t, err, "connection to "+address+" refused", "certificate does not match the token")
	Equal(t, "refused", errors.Is(err, ErrRefused), true)
}

func TestATokenGoesInPlainTextOnlyToThePrivatePort(t *testing.T) {
	address := serve(t)
	Equal(t, "without a token", Must(call(t, Target{Address: address}))(t), "")
	Equal(t, "private", Must(call(t, Target{Address: address, Token: "x", Private: true}))(t), "Bearer x")

	_, err := call(t, Target{Address: address, Token: "x"})
	Fails(t, err, "speaks plain text, but a token asks for TLS; unset WTGRID_TOKEN if that is meant")
	Equal(t, "refused", errors.Is(err, ErrRefused), true)
}

func TestFaultyTargetsAreRefusedBeforeDialling(t *testing.T) {
	for _, address := range []string{"", "head", "head:", "head:0", "head:65536", "head:http"} {
		_, err := NewDialer(Target{Address: address})
		Fails(t, err, "must be HOST:PORT")
	}
	for _, token := range []string{"line\n", "é"} {
		_, err := NewDialer(Target{Address: "head:7400", Token: token})
		Fails(t, err, "printable ASCII")
	}
}

func TestExplainTellsRefusalsFromOtherFailures(t *testing.T) {
	conn := &Conn{address: "head:7400"}
	cases := []struct {
		code    codes.Code
		message string
		refused bool
	}{
		{code: codes.Unauthenticated, message: "refused by the coordinator at head:7400: why", refused: true},
		{code: codes.PermissionDenied, message: "refused by the coordinator at head:7400: why", refused: true},
		{code: codes.Unimplemented, message: "refused by the coordinator at head:7400: why", refused: true},
		{code: codes.Unavailable, message: "cannot reach the coordinator at head:7400: why"},
		{code: codes.NotFound, message: "why"},
	}
	for _, c := range cases {
		err := conn.Explain(status.Error(c.code, "why"))
		Equal(t, c.code.String(), err.Error(), c.message)
		Equal(t, c.code.String()+" is a refusal", errors.Is(err, ErrRefused), c.refused)
	}

	Equal(t, "code", status.Code(conn.Explain(status.Error(codes.NotFound, "why"))), codes.NotFound)
	Equal(t, "another error", conn.Explain(fs.ErrClosed), fs.ErrClosed)
	Check(t, conn.Explain(nil))
}

func TestAnAnnouncementIsFoundThroughALinkUntilWithdrawn(t *testing.T) {
	store := filepath.Join(t.TempDir(), "sweep.db")
	link := filepath.Join(t.TempDir(), "link.db")
	Check(t, os.WriteFile(store, nil, 0o600))
	Check(t, os.Symlink(store, link))

	withdraw := Must(Announce(store, Target{Address: "head:7400", Token: "x"}))(t)
	Equal(t, "mode", Must(os.Stat(store+".live"))(t).Mode().Perm(), 0o600)
	Equal(t, "target", Must(Find(link))(t), Target{Address: "head:7400", Token: "x", Private: true})

	withdraw()
	_, err := Find(store)
	Equal(t, "it is gone", errors.Is(err, fs.ErrNotExist), true)
}
