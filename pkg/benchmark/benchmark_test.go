package benchmark_test

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
)

func ExampleSet_Entries() {
	var optima, best2009 int64
	for _, entry := range benchmark.WTSDS.Entries() {
		optima += entry.Value
		best2009 += entry.Best2009
	}
	fmt.Println(len(benchmark.WTSDS.Entries()), optima, best2009)
	// Output: 120 19230821 19538822
}

func zipOf(t *testing.T, name string, content []byte) []byte {
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	Must(Must(writer.Create(name))(t).Write(content))(t)
	Check(t, writer.Close())
	return archive.Bytes()
}

func mirror(t *testing.T, handler http.HandlerFunc) benchmark.Cache {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return benchmark.Cache{Dir: filepath.Join(t.TempDir(), "cache"), Mirror: server.URL}
}

func serving(content []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(content) }
}

func TestABadDownloadChangesNothingAndSaysHowToImport(t *testing.T) {
	t.Parallel()
	unpublished := []byte("job,processing,due\na,1,2\n")
	for want, handler := range map[string]http.HandlerFunc{
		"503 Service Unavailable": func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(http.StatusServiceUnavailable)
		},
		"download was cut off": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", "1000")
			_, _ = w.Write([]byte("PK"))
		},
		"EOF":                             func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
		"none of the published instances": serving([]byte("<html>Please log in</html>")),
		"damaged or cut off":              serving(zipOf(t, "a", nil)[:40]),
		"differs from every published":    serving(zipOf(t, "wt_sds_1.instance", unpublished)),
		"points outside its folder":       serving(zipOf(t, "../../escaped", nil)),
		"expands to more than the limit":  serving(zipOf(t, "zeros", make([]byte, 65<<20))),
	} {
		cache := mirror(t, handler)
		_, err := cache.Load(context.Background(), benchmark.WTSDS.Entries()[0])
		Fails(t, err, want, benchmark.WTSDS.URL(), "wtgrid instances import wtsds-instances.zip")
		Equal(t, "files written", len(Must(os.ReadDir(filepath.Dir(cache.Dir)))(t)), 0)
	}
}

func TestTheFirstUseDownloadsAndSoDoesADamagedCache(t *testing.T) {
	t.Parallel()
	archive := Must(os.ReadFile(Data(t, "wtsds-instances.zip")))(t)
	var downloads atomic.Int32
	cache := mirror(t, func(w http.ResponseWriter, r *http.Request) {
		downloads.Add(1)
		serving(archive)(w, r)
	})
	for _, entry := range benchmark.WTSDS.Entries() {
		found, _ := benchmark.Lookup(Must(cache.Load(context.Background(), entry))(t))
		Equal(t, "recognised", found, entry)
	}
	Equal(t, "downloads", downloads.Load(), 1)

	// The header changes no optimum, but does change what ATCS finds.
	entry := benchmark.WTSDS.Entries()[6]
	altered := strings.Replace(string(Must(os.ReadFile(cache.Path(entry)))(t)), "Tau: 0.3", "Tau: 0.4", 1)
	Check(t, os.WriteFile(cache.Path(entry), []byte(altered), 0o600))
	_, err := benchmark.Cache{Dir: t.TempDir()}.Import(filepath.Dir(cache.Path(entry)))
	Fails(t, err, "1 of the 120 instances of wtsds are missing or altered, first wt_sds_7")
	Must(cache.Load(context.Background(), entry))(t)
	Equal(t, "downloads", downloads.Load(), 2)
}

func TestImportFindsSetsByContent(t *testing.T) {
	t.Parallel()
	for source, want := range map[string]string{
		"wtsds":          "[wtsds]",
		"orlib":          "[wt40 wt50 wt100]",
		"orlib/wt50.txt": "[wt50]",
	} {
		cache := benchmark.Cache{Dir: t.TempDir()}
		sets := Must(cache.Import(Data(t, source)))(t)
		Equal(t, source, fmt.Sprint(sets), want)
		Must(cache.Read(sets[0].Entries()[99]))(t)
	}
}

func TestRubinGagneSaysWhereItIsAndComesInTwoHalves(t *testing.T) {
	t.Parallel()
	cache, entries := benchmark.Cache{Dir: t.TempDir()}, benchmark.RubinGagne.Entries()
	_, err := cache.Load(t.Context(), entries[0])
	Fails(t, err, "no dependable address", "uqac-852-metaheuristics", "wtgrid instances import")

	folder := Data(t, "rubin-gagne")
	for half := range slices.Chunk(entries, 32) {
		var archive bytes.Buffer
		writer := zip.NewWriter(&archive)
		for _, entry := range half {
			content := Must(os.ReadFile(filepath.Join(folder, strings.ToUpper(entry.Name())+".TXT")))(t)
			Must(Must(writer.Create("data/" + entry.Name()))(t).Write(content))(t)
		}
		Check(t, writer.Close())
		path := filepath.Join(t.TempDir(), "half.zip")
		Check(t, os.WriteFile(path, archive.Bytes(), 0o600))
		Equal(t, "sets", fmt.Sprint(Must(cache.Import(path))(t)), "[rubin-gagne]")
	}
	for _, entry := range entries {
		in := Must(cache.Read(entry))(t)
		found, _ := benchmark.Lookup(in)
		Equal(t, "recognised", found, entry)
		Equal(t, "jobs", in.Size(), entry.Jobs)
		Equal(t, "no heuristic beats the optimum", entry.Value <= entry.BestHeuristic, true)
	}

	Check(t, os.Remove(cache.Path(entries[40])))
	_, err = cache.Import(filepath.Dir(cache.Path(entries[0])))
	Fails(t, err, "1 of the 64 instances of rubin-gagne are missing or altered, first prob651")
}
