package web

import (
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/store"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// storedConfig serves a store with experiments of two tasks each, of which one has the objective 4321.
func storedConfig(t *testing.T, names ...string) Config {
	s := Must(store.Open(filepath.Join(t.TempDir(), "x.db")))(t)
	t.Cleanup(func() { Check(t, s.Close()) })
	blob := []byte("pages never read an instance")
	hash := matrix.HashOf(blob)
	Check(t, s.PutBlobs([][]byte{blob}))

	status := new(pb.StatusResponse)
	for _, name := range names {
		m := Must(matrix.New(&pb.Experiment{
			Name:       name,
			Instances:  []*pb.Instance{{Name: "only", Hash: hash[:], Jobs: 1, Atcs: 8642}},
			Algorithms: []*pb.Algorithm{{Name: "mine", Solver: "mine"}},
			SeedCount:  2,
		}))(t)
		Check(t, s.PutExperiment(m))
		Check(t, s.Commit([]store.Entry{{
			Key:     m.Key(m.Task(0)),
			Result:  &pb.Result{Sequence: []uint32{0}, Objective: 4321},
			Machine: new(pb.Machine),
		}}))
		status.Experiments = append(status.Experiments, Must(s.Progress(m, nil))(t))
	}

	return Config{
		Status: func() *pb.StatusResponse { return status },
		Open: func(name string) (analysis.Source, error) {
			m, err := s.Experiment(name)
			return s.Source(m), err
		},
		Metrics: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "metrics") }),
	}
}

func respond(config Config, request *http.Request) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	Handler(config).ServeHTTP(response, request)
	return response
}

func get(config Config, path string) *httptest.ResponseRecorder {
	return respond(config, httptest.NewRequest(http.MethodGet, path, nil))
}

func TestThePageShowsTheNamedExperimentOrElseTheNewest(t *testing.T) {
	config := storedConfig(t, "old", "middle", "new")
	selections := map[string]string{"/": "new", "/?name=old": "old", "/?name=middle": "middle", "/?name=none": "new"}
	for path, name := range selections {
		Contains(t, get(config, path).Body.String(), "summary of "+name, "1</strong> of 2 done", "50.00")
	}
	Contains(t, get(storedConfig(t), "/").Body.String(), "There is no experiment yet")
}

func TestTheStateIsThePageWithoutItsFrame(t *testing.T) {
	config := storedConfig(t, "<b>x")
	page := get(config, "/").Body.String()
	state := get(config, "/state").Body.String()

	Contains(t, page, "<html", state)
	Contains(t, state, "&lt;b&gt;x")
	Equal(t, "a frame", strings.Contains(state, "<html"), false)
	Equal(t, "an unescaped name", strings.Contains(state, "<b>x"), false)
}

func TestExportsAreNamedFiles(t *testing.T) {
	config := storedConfig(t, "x")
	fileNames := map[string]string{"csv": "x-runs.csv", "latex": "x-runs.tex", "text": "x-runs.txt"}
	for format, fileName := range fileNames {
		response := get(config, "/export?table=runs&format="+format)
		Equal(t, format, response.Header().Get("Content-Disposition"), "attachment; filename="+fileName)
		Contains(t, response.Body.String(), "only", "mine", "4321")
	}
}

func TestWrongRequestsGetTheirCodes(t *testing.T) {
	config := storedConfig(t, "x")
	codes := map[string]int{
		"/export?table=none&format=csv":        http.StatusBadRequest,
		"/export?table=runs&format=none":       http.StatusBadRequest,
		"/export?table=runs&format=csv&name=y": http.StatusNotFound,
		"/none":                                http.StatusNotFound,
	}
	for path, code := range codes {
		Equal(t, path, get(config, path).Code, code)
	}
	post := httptest.NewRequest(http.MethodPost, "/", nil)
	Equal(t, "POST", respond(config, post).Code, http.StatusMethodNotAllowed)
}

func TestTheTokenIsThePassword(t *testing.T) {
	config := storedConfig(t)
	config.Token = "secret"
	Equal(t, "without one", get(config, "/metrics").Code, http.StatusUnauthorized)

	codes := map[string]int{"secret": http.StatusOK, "secre": http.StatusUnauthorized}
	for password, code := range codes {
		request := httptest.NewRequest(http.MethodGet, "/metrics", nil)
		request.SetBasicAuth("anyone", password)
		Equal(t, password, respond(config, request).Code, code)
	}
}

func TestWhichHostsAreLoopback(t *testing.T) {
	hosts := map[string]bool{
		"localhost":         true,
		"127.0.0.1:8080":    true,
		"[::1]":             true,
		"[::1]:8080":        true,
		"localhost.example": false,
		"192.0.2.1:8080":    false,
		"":                  false,
	}
	for host, want := range hosts {
		Equal(t, host, isLoopback(host), want)
	}
}

func TestResultsAreReadAgainOnlyAfterAChangeAndAPause(t *testing.T) {
	now := time.Unix(1000, 0)
	later := now.Add(time.Minute)
	cached := resultTables{done: 1, total: 2, keepUntil: now.Add(time.Second)}
	same := &pb.Progress{Done: 1, Total: 2, State: pb.State_STATE_RUNNING}
	changed := &pb.Progress{Done: 2, Total: 2, State: pb.State_STATE_RUNNING}

	Equal(t, "the same, later", cached.usableFor(same, later), true)
	Equal(t, "changed, at once", cached.usableFor(changed, now), true)
	Equal(t, "changed, later", cached.usableFor(changed, later), false)
}
