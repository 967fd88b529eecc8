package coordinator_test

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/pem"
	"errors"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	reflectionpb "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/status"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/protocol/security"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
	"github.com/wtgrid/wtgrid/worker"
)

var secured = coordinator.Config{HTTP: "127.0.0.1:0", Security: coordinator.Security{Always: true}}

func wrongSecret(token string) string { return strings.Replace(token, "wtg1.", "wtg1.X", 1) }

// ownCertificate writes a certificate for 127.0.0.1 that is not the coordinator's.
func ownCertificate(t *testing.T) (certificateFile, keyFile string) {
	dir := t.TempDir()
	certificateFile, keyFile = filepath.Join(dir, "cert.pem"), filepath.Join(dir, "key.pem")
	identity := Must(security.Source{KeyFile: keyFile}.Load())(t)
	Check(t, os.WriteFile(certificateFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: identity.Certificate.Leaf.Raw}), 0o600))
	return certificateFile, keyFile
}

// A worker that retried would never return.
func TestARefusedWorkerSaysWhyAtOnce(t *testing.T) {
	g, other, open := startGrid(t, secured), startGrid(t, secured), startGrid(t, coordinator.Config{})
	address, token := g.Access().Address, g.Access().Token
	stranger, _ := ownCertificate(t)
	for want, config := range map[string]worker.Config{
		"needs TLS and a token":                {Coordinator: address},
		"the token is wrong":                   {Coordinator: address, Token: wrongSecret(token)},
		"certificate does not match the token": {Coordinator: address, Token: other.Access().Token},
		"or this is another coordinator":       {Coordinator: address, Token: "a token of my own"},
		"cert.pem":                             {Coordinator: address, Token: token, AuthorityFile: stranger},
		"the coordinator speaks plain text":    {Coordinator: open.Access().Address, Token: token},
	} {
		err := worker.Run(context.Background(), config)
		Fails(t, err, want)
		Equal(t, "final", errors.Is(err, connect.ErrRefused), true)
	}
}

func TestEveryRPCNeedsTheToken(t *testing.T) {
	g := startGrid(t, secured)
	private := Must(connect.Find(g.config.Store))(t)
	var methods []string
	for _, service := range []grpc.ServiceDesc{pb.WorkService_ServiceDesc, pb.ControlService_ServiceDesc, reflectionpb.ServerReflection_ServiceDesc} {
		for _, method := range service.Methods {
			methods = append(methods, "/"+service.ServiceName+"/"+method.MethodName)
		}
		for _, stream := range service.Streams {
			methods = append(methods, "/"+service.ServiceName+"/"+stream.StreamName)
		}
	}
	for _, target := range []connect.Target{
		{Address: g.Access().Address}, {Address: g.Access().Address, Token: wrongSecret(g.Access().Token)},
		{Address: g.Access().Address, Token: g.Access().Token, Private: true}, // the right token in plain text
		{Address: private.Address}, {Address: private.Address, Token: "guess", Private: true},
	} {
		conn := Must(Must(connect.NewDialer(target))(t).Dial())(t)
		for _, method := range methods {
			Equal(t, method, status.Code(conn.Invoke(context.Background(), method, new(pb.StatusRequest), new(pb.StatusResponse))), codes.Unauthenticated)
		}
		health := Must(healthpb.NewHealthClient(conn).Check(context.Background(), new(healthpb.HealthCheckRequest)))(t)
		Equal(t, "health", health.Status, healthpb.HealthCheckResponse_SERVING)
		Check(t, conn.Close())
	}
}

func TestReflectionListsTheServices(t *testing.T) {
	conn := Must(Must(connect.NewDialer(connect.Target{Address: startGrid(t, coordinator.Config{}).Access().Address}))(t).Dial())(t)
	defer conn.Close()
	stream := Must(reflectionpb.NewServerReflectionClient(conn).ServerReflectionInfo(context.Background()))(t)
	Check(t, stream.Send(&reflectionpb.ServerReflectionRequest{MessageRequest: new(reflectionpb.ServerReflectionRequest_ListServices)}))
	Contains(t, Must(stream.Recv())(t).String(), "wtgrid.v1.WorkService", "wtgrid.v1.ControlService")
}

func get(t *testing.T, url string, prepare func(*http.Request)) (int, string) {
	request := Must(http.NewRequest(http.MethodGet, url, nil))(t)
	prepare(request)
	transport := &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}, DisableKeepAlives: true}
	response, err := transport.RoundTrip(request)
	Check(t, err)
	defer response.Body.Close()
	return response.StatusCode, string(Must(io.ReadAll(response.Body))(t))
}

func TestEveryRouteNeedsTheToken(t *testing.T) {
	g := startGrid(t, secured)
	g.addWorker(worker.Config{})
	g.submit("x", "trivial", 1, 3)
	g.await("x")
	for route, shows := range map[string]string{
		"/": "results by class", "/state": "x</a>: finished", "/live.js": "fetch(", "/export?table=runs&format=csv": "instance,tau",
		"/metrics": `wtgrid_tasks{experiment="x",state="done"} 3`,
	} {
		for _, password := range []string{"", wrongSecret(g.Access().Token)} {
			code, _ := get(t, g.Access().Page+route, func(r *http.Request) { r.SetBasicAuth("me", password) })
			Equal(t, route+" without the token", code, http.StatusUnauthorized)
		}
		_, body := get(t, g.Access().Page+route, func(r *http.Request) { r.Header.Set("Authorization", "Bearer "+g.Access().Token) })
		Contains(t, body, shows)
	}
}

func TestAnOpenPageAnswersOnlyAsLocalhost(t *testing.T) {
	page := startGrid(t, coordinator.Config{HTTP: "127.0.0.1:0"}).Access().Page
	for host, want := range map[string]int{"localhost:8080": http.StatusOK, "rebound.example": http.StatusForbidden} {
		code, _ := get(t, page, func(r *http.Request) { r.Host = host })
		Equal(t, host, code, want)
	}
}

func TestTheTokenLastsAndStaysOutOfLogsAndStores(t *testing.T) {
	var log bytes.Buffer
	config := secured
	config.Logger = hclog.New(&hclog.LoggerOptions{Output: &log, Level: hclog.Trace})
	g := startGrid(t, config)
	token, leave := g.Access().Token, g.addWorker(worker.Config{})
	g.stop()
	g.start()
	Equal(t, "token after a restart", g.Access().Token, token)
	g.submit("x", "trivial", 1, 3)
	g.await("x")
	for _, suffix := range []string{".key", ".token", ".live"} {
		Equal(t, suffix+" mode", Must(os.Stat(g.config.Store+suffix))(t).Mode().Perm(), 0o600)
	}
	Check(t, leave())
	g.stop()
	Contains(t, log.String(), "worker joined")
	Equal(t, "leaked", strings.Contains(log.String()+string(Must(os.ReadFile(g.config.Store))(t)), strings.Split(token, ".")[1]), false)
	g.start()
}

func TestUsersOwnTokensAndCertificatesWork(t *testing.T) {
	certificate, key := ownCertificate(t)
	const token = "correct horse battery staple"
	for name, c := range map[string]struct {
		security coordinator.Security
		worker   worker.Config
	}{
		"token":                 {coordinator.Security{Token: token}, worker.Config{Token: token}},
		"certificate by pin":    {coordinator.Security{CertificateFile: certificate, KeyFile: key}, worker.Config{}},
		"certificate by signer": {coordinator.Security{CertificateFile: certificate, KeyFile: key, Token: token}, worker.Config{Token: token, AuthorityFile: certificate}},
	} {
		g := startGrid(t, coordinator.Config{Security: c.security})
		g.addWorker(c.worker)
		g.submit("x", "trivial", 1, 1)
		Equal(t, name, g.Access().Secure && g.await("x").Done == 1, true)
	}
}
