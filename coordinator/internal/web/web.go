// Package web serves the live page, its downloads and the metrics. No route changes anything.
package web

import (
	_ "embed"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/protocol/security"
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
	// LoopbackOnly refuses requests for other host names, by which a web site
	// could reach the page through a browser here.
	LoopbackOnly bool
}

//go:embed live.js
var script string

const contentSecurityPolicy = "default-src 'self'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"

// Handler returns the routes.
func Handler(config Config) http.Handler {
	live := &livePage{Config: config, cache: map[string]resultTables{}}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", live.serve)
	routes.HandleFunc("GET /state", live.serve)
	routes.HandleFunc("GET /live.js", serveScript)
	routes.HandleFunc("GET /export", config.serveExport)
	routes.Handle("GET /metrics", config.Metrics)
	return config.guard(routes)
}

func serveScript(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/javascript")
	_, _ = io.WriteString(w, script) // only the client's leaving can fail it
}

// guard lets through only the requests that Token and LoopbackOnly allow.
func (c Config) guard(routes http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentSecurityPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")

		switch {
		case c.Token != "" && !security.Matches(tokenOf(r), c.Token):
			w.Header().Set("WWW-Authenticate", `Basic realm="wtgrid"`)
			http.Error(w, "give the token as the password, with any user name", http.StatusUnauthorized)
		case c.LoopbackOnly && !isLoopback(r.Host):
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

func (c Config) loadResults(experiment string) (*analysis.Results, error) {
	source, err := c.Open(experiment)
	if err != nil {
		return nil, err
	}
	return analysis.Load(source, analysis.Filter{})
}

func serveError(w http.ResponseWriter, err error) {
	code := http.StatusInternalServerError
	if errors.Is(err, store.ErrNotFound) {
		code = http.StatusNotFound
	}
	http.Error(w, err.Error(), code)
}
