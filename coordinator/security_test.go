package coordinator_test

import (
	"bytes"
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
	certificateFile = filepath.Join(dir, "cert.pem")
	keyFile = filepath.Join(dir, "key.pem")

	identity := Must(security.Source{KeyFile: keyFile}.Load())(t)
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: identity.Certificate.Leaf.Raw})
	Check(t, os.WriteFile(certificateFile, certificate, 0o600))
	return certificateFile, keyFile
}

// A worker that retried would never return.
func TestARefusedWorkerSaysWhyAtOnce(t *testing.T) {
	t.Parallel()
	g := startGrid(t, secured)
	other := startGrid(t, secured)
	open := startGrid(t, coordinator.Config{})
	address := g.Access().Address
	token := g.Access().Token
	stranger, _ := ownCertificate(t)

	refused := map[string]worker.Config{
		"needs TLS and a token":                {Coordinator: address},
		"the token is wrong":                   {Coordinator: address, Token: wrongSecret(token)},
		"certificate does not match the token": {Coordinator: address, Token: other.Access().Token},
		"or this is another coordinator":       {Coordinator: address, Token: "a token of my own"},
		"cert.pem":                             {Coordinator: address, Token: token, AuthorityFile: stranger},
		"the coordinator speaks plain text":    {Coordinator: open.Access().Address, Token: token},
	}
	for want, config := range refused {
		err := worker.Run(t.Context(), config)
		Fails(t, err, want)
		Equal(t, "final", errors.Is(err, connect.ErrRefused), true)
	}
}

func methodNames(services ...grpc.ServiceDesc) (names []string) {
	for _, service := range services {
		prefix := "/" + service.ServiceName + "/"
		for _, method := range service.Methods {
			names = append(names, prefix+method.MethodName)
		}
		for _, stream := range service.Streams {
			names = append(names, prefix+stream.StreamName)
		}
	}
	return names
}

func TestEveryRPCNeedsTheToken(t *testing.T) {
	t.Parallel()
	g := startGrid(t, secured)
	public := g.Access()
	private := Must(connect.Find(g.config.Store))(t)
	methods := methodNames(
		pb.WorkService_ServiceDesc,
		pb.ControlService_ServiceDesc,
		pb.PlanService_ServiceDesc,
		reflectionpb.ServerReflection_ServiceDesc,
	)
	targets := []connect.Target{
		{Address: public.Address},
		{Address: public.Address, Token: wrongSecret(public.Token)},
		{Address: public.Address, Token: public.Token, Private: true}, // the right token in plain text
		{Address: private.Address},
		{Address: private.Address, Token: "guess", Private: true},
	}

	for _, target := range targets {
		conn := dial(t, target)
		for _, method := range methods {
			err := conn.Invoke(t.Context(), method, new(pb.StatusRequest), new(pb.StatusResponse))
			Equal(t, method, status.Code(err), codes.Unauthenticated)
		}
		health := Must(healthpb.NewHealthClient(conn).Check(t.Context(), new(healthpb.HealthCheckRequest)))(t)
		Equal(t, "health", health.Status, healthpb.HealthCheckResponse_SERVING)
	}
}

func TestReflectionListsTheServices(t *testing.T) {
	t.Parallel()
	g := startGrid(t, coordinator.Config{})
	stream := Must(reflectionpb.NewServerReflectionClient(g.dial()).ServerReflectionInfo(t.Context()))(t)

	list := new(reflectionpb.ServerReflectionRequest_ListServices)
	Check(t, stream.Send(&reflectionpb.ServerReflectionRequest{MessageRequest: list}))
	Contains(t, Must(stream.Recv())(t).String(), "wtgrid.v1.WorkService", "wtgrid.v1.ControlService")
}

func get(t *testing.T, url string, prepare func(*http.Request)) (code int, body string) {
	request := Must(http.NewRequest(http.MethodGet, url, nil))(t)
	prepare(request)

	transport := &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}, DisableKeepAlives: true}
	response, err := transport.RoundTrip(request)
	Check(t, err)
	defer response.Body.Close()
	return response.StatusCode, string(Must(io.ReadAll(response.Body))(t))
}

func TestEveryRouteNeedsTheToken(t *testing.T) {
	t.Parallel()
	g := startGrid(t, secured)
	g.addWorker(worker.Config{})
	g.submit("x", "trivial", 1, 3)
	g.await("x")
	access := g.Access()
	routes := map[string]string{
		"/":                             "results by class",
		"/state":                        "x</a>: finished",
		"/live.js":                      "fetch(",
		"/export?table=runs&format=csv": "instance,tau",
		"/metrics":                      `wtgrid_tasks{experiment="x",state="done"} 3`,
	}

	for route, shows := range routes {
		url := access.Page + route
		for _, password := range []string{"", wrongSecret(access.Token)} {
			code, _ := get(t, url, func(r *http.Request) { r.SetBasicAuth("me", password) })
			Equal(t, route+" without the token", code, http.StatusUnauthorized)
		}
		_, body := get(t, url, func(r *http.Request) { r.Header.Set("Authorization", "Bearer "+access.Token) })
		Contains(t, body, shows)
	}
}

func TestAnOpenPageAnswersOnlyAsLocalhost(t *testing.T) {
	t.Parallel()
	page := startGrid(t, coordinator.Config{HTTP: "127.0.0.1:0"}).Access().Page
	hosts := map[string]int{"localhost:8080": http.StatusOK, "rebound.example": http.StatusForbidden}
	for host, want := range hosts {
		code, _ := get(t, page, func(r *http.Request) { r.Host = host })
		Equal(t, host, code, want)
	}
}

func TestTheTokenLastsAndStaysOutOfLogsAndStores(t *testing.T) {
	var log bytes.Buffer
	config := secured
	config.Logger = hclog.New(&hclog.LoggerOptions{Output: &log, Level: hclog.Trace})
	g := startGrid(t, config)
	token := g.Access().Token
	leave := g.addWorker(worker.Config{})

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
	secret := strings.Split(token, ".")[1]
	stored := Must(os.ReadFile(g.config.Store))(t)
	Equal(t, "in the log", strings.Contains(log.String(), secret), false)
	Equal(t, "in the store", bytes.Contains(stored, []byte(secret)), false)
	g.start()
}

func TestUsersOwnTokensAndCertificatesWork(t *testing.T) {
	t.Parallel()
	certificate, key := ownCertificate(t)
	const token = "correct horse battery staple"
	cases := map[string]struct {
		security coordinator.Security
		worker   worker.Config
	}{
		"token": {
			security: coordinator.Security{Token: token},
			worker:   worker.Config{Token: token},
		},
		"certificate by pin": {
			security: coordinator.Security{CertificateFile: certificate, KeyFile: key},
		},
		"certificate by signer": {
			security: coordinator.Security{CertificateFile: certificate, KeyFile: key, Token: token},
			worker:   worker.Config{Token: token, AuthorityFile: certificate},
		},
	}

	for name, c := range cases {
		g := startGrid(t, coordinator.Config{Security: c.security})
		g.addWorker(c.worker)
		g.submit("x", "trivial", 1, 1)
		Equal(t, name+": secure", g.Access().Secure, true)
		Equal(t, name+": done", g.await("x").Done, 1)
	}
}
