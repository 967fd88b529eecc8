package coordinator

import (
	"slices"
	"sync"

	"github.com/wtgrid/wtgrid/internal/analysis"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// cpuWatch notices when an experiment's time-budgeted tasks go to unlike CPUs,
// while there is still time to do something about it.
type cpuWatch struct {
	mu sync.Mutex
	// kinds is by experiment.
	kinds map[string][]string
}

func (w *cpuWatch) note(experiment string, machine *pb.Machine) {
	w.mu.Lock()
	defer w.mu.Unlock()

	kind := analysis.CPUKind(machine)
	if slices.Contains(w.kinds[experiment], kind) {
		return
	}
	if w.kinds == nil {
		w.kinds = map[string][]string{}
	}
	w.kinds[experiment] = append(w.kinds[experiment], kind)
}

func (w *cpuWatch) warnings(experiment string) []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return analysis.UnlikeCPUs(w.kinds[experiment])
}
