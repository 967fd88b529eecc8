// Package web serves the live page, its downloads and the metrics. No route changes anything.
package web

import (
	_ "embed"
	"errors"
	"io"
	"mime"
	"net"
	"net/http"
	"strings"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/protocol/security"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Config connects the routes to a coordinator.
type Config struct {
	Status  func() *pb.StatusResponse
	Open    func(experiment string) (analysis.Source, error)
	Metrics http.Handler
	// Token, if set, is demanded on every route.
	Token string
	// LoopbackOnly refuses requests for other host names, by which a web site could reach the page through a browser here.
	LoopbackOnly bool
}

//go:embed live.js
var script string

// Handler returns the routes.
func Handler(config Config) http.Handler {
	live, routes := &livePage{Config: config}, http.NewServeMux()
	routes.HandleFunc("GET /{$}", live.serve)
	routes.HandleFunc("GET /state", live.serve)
	routes.HandleFunc("GET /export", config.export)
	routes.Handle("GET /metrics", config.Metrics)
	routes.HandleFunc("GET /live.js", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/javascript")
		_, _ = io.WriteString(w, script)
	})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		switch {
		case config.Token != "" && !security.Matches(tokenOf(r), config.Token):
			w.Header().Set("WWW-Authenticate", `Basic realm="wtgrid"`)
			http.Error(w, "give the token as the password, with any user name", http.StatusUnauthorized)
		case config.LoopbackOnly && !isLoopback(r.Host):
			http.Error(w, "this page is served only as localhost", http.StatusForbidden)
		default:
			routes.ServeHTTP(w, r)
		}
	})
}

func tokenOf(r *http.Request) string {
	if _, password, ok := r.BasicAuth(); ok {
		return password
	}
	return strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
}

func isLoopback(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return host == "localhost" || net.ParseIP(strings.Trim(host, "[]")).IsLoopback()
}

func (c Config) load(name string) (*analysis.Results, error) {
	source, err := c.Open(name)
	if err != nil {
		return nil, err
	}
	return analysis.Load(source, analysis.Filter{})
}

func (c Config) export(w http.ResponseWriter, r *http.Request) {
	name := r.FormValue("table")
	format, err := table.ChooseFormat(r.FormValue("format"), "")
	if err = errors.Join(err, report.CheckTableName(name)); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	results, err := c.load(r.FormValue("name"))
	if err != nil {
		fail(w, err)
		return
	}
	extension := strings.NewReplacer("latex", "tex", "text", "txt").Replace(string(format))
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": results.Matrix.Name + "-" + name + "." + extension}))
	if table.Write(w, format, report.Tables(results, name, format)...) != nil {
		panic(http.ErrAbortHandler) // the server's way to break a response off, so that half a table does not pass for a whole one
	}
}

func fail(w http.ResponseWriter, err error) {
	code := http.StatusInternalServerError
	if errors.Is(err, store.ErrNotFound) {
		code = http.StatusNotFound
	}
	http.Error(w, err.Error(), code)
}
