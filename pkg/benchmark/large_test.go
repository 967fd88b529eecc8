package benchmark_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/certificate"
	"github.com/wtgrid/wtgrid/pkg/generate"
)

func TestTheLargeSetIsOneGridOfTheGenerator(t *testing.T) {
	t.Parallel()
	grid := generate.Grid{
		Jobs: []int{120, 240, 480, 960}, Tau: []float64{0.6, 0.75, 0.9},
		R: []float64{0.25, 0.75}, Eta: []float64{0.25, 0.75}, Count: 1, Seed: 2003,
	}
	var want, got []string
	for params := range grid.All {
		want = append(want, params.Name())
	}
	for _, entry := range benchmark.WTSDSLarge.Entries() {
		got = append(got, entry.Name())
	}
	Equal(t, "names", fmt.Sprint(got), fmt.Sprint(want))
}

func TestEveryBestKnownSequenceCostsItsValue(t *testing.T) {
	t.Parallel()
	cache := mirror(t, serving(nil))
	Check(t, cache.Fetch(t.Context(), benchmark.WTSDSLarge))
	for _, entry := range benchmark.WTSDSLarge.Entries() {
		in := Must(cache.Load(t.Context(), entry))(t)
		found, _ := benchmark.Lookup(in)
		Equal(t, "recognised", found.Name(), entry.Name())
		if err := in.Check(entry.Sequence()); err != nil {
			t.Fatalf("%s: %v", entry.Name(), err)
		}
		Equal(t, entry.Name(), in.Evaluate(entry.Sequence()), entry.Value)
		Equal(t, entry.Name()+" lies above a bound above 0", 0 < entry.Bound && entry.Bound <= entry.Value, true)
		Equal(t, entry.Name()+" says what found it", entry.FoundBy != "", true)
	}
	_, err := os.Stat(cache.Dir)
	Equal(t, "the cache is untouched", os.IsNotExist(err), true)
}

// The proofs take minutes, so only make verify-bounds follows them all. Without memory, a check ends before that.
func TestTheBoundsAreThoseOfTheCertificates(t *testing.T) {
	t.Parallel()
	isQuick := map[int]bool{12: true, 48: true}
	for _, entry := range benchmark.WTSDSLarge.Entries() {
		t.Run(entry.Name(), func(t *testing.T) {
			t.Parallel()
			packed := Must(os.ReadFile(filepath.Join("large", "certificates", entry.Name()+".gz")))(t)
			proof := Must(io.ReadAll(Must(gzip.NewReader(bytes.NewReader(packed)))(t)))(t)
			var objective, bound int64
			_, claim, _ := bytes.Cut(proof, []byte("\nobjective "))
			Must(fmt.Fscanf(bytes.NewReader(claim), "%d\nbound %d", &objective, &bound))(t)
			Equal(t, "the certificate's bound", bound, entry.Bound)
			if objective < entry.Value {
				t.Errorf("the certificate's sequence costs %d, less than the best known %d", objective, entry.Value)
			}

			var memory int64
			if isQuick[entry.ID] || os.Getenv("WTGRID_TEST_LONG") != "" {
				memory = 8 << 30
			}
			in := Must(benchmark.Cache{}.Read(entry))(t)
			_, err := certificate.Verify(t.Context(), in, bytes.NewReader(proof), memory)
			if memory > 0 || !errors.Is(err, certificate.ErrMemory) {
				Check(t, err)
			}
		})
	}
}
