package schedule

import (
	"fmt"
	"testing"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// simulation plays the workers and the committer, in a random order.
type simulation struct {
	rig
	source      *random.Source
	workers     [3]simulatedWorker
	uncommitted []Verdict
	// commits counts how often each task's result was committed.
	commits map[matrix.Key]int
}

type simulatedWorker struct {
	// connection is nil while the worker is away.
	connection *Worker
	held       []matrix.Key
}

func (s *simulation) step(mayDisconnect bool) {
	i := s.source.IntN(len(s.workers))
	w := &s.workers[i]
	if w.connection == nil {
		w.connection = s.join(fmt.Sprint(i), int32(i+1), w.held...)
	}
	w.held = append(w.held, s.takeKeys(w.connection)...)

	event := s.source.IntN(20)
	switch {
	case event < 2 && mayDisconnect:
		s.disconnect(w, event == 0)
	case event < 7:
		s.commit()
	case len(w.held) > 0:
		s.reportFirst(w)
	}
}

// disconnect also makes the worker lose some of its tasks.
func (s *simulation) disconnect(w *simulatedWorker, died bool) {
	s.uncommitted = append(s.uncommitted, s.Leave(w.connection, died)...)
	w.connection = nil
	w.held = w.held[:s.source.IntN(len(w.held)+1)]
}

func (s *simulation) commit() {
	for _, verdict := range s.uncommitted {
		if verdict.Failure == nil {
			s.commits[verdict.Key]++
		}
	}
	s.Committed(s.uncommitted)
	s.uncommitted = nil
	s.Tick(s.now + time.Second)
}

func (s *simulation) reportFirst(w *simulatedWorker) {
	kinds := []Kind{Errored, HandedBack, Solved, Solved, Solved}
	kind := kinds[s.source.IntN(len(kinds))]
	s.uncommitted = append(s.uncommitted, s.report(w.connection, w.held[0], kind, time.Millisecond)...)
	w.held = w.held[1:]
}

// Whatever happens in whatever order, the sweep ends, with no task committed twice.
func TestRandomEventsLoseAndDoubleNothing(t *testing.T) {
	for seed := range uint64(300) {
		s := simulation{rig: newRig(t), source: random.New(seed), commits: map[matrix.Key]int{}}
		s.add("x", 15, "a", "b")
		for step := 0; len(s.active) > 0; step++ {
			if step == 20_000 {
				t.Fatalf("seed %d: stuck at %v", seed, s.Status("x"))
			}
			s.step(step < 300)
		}

		p := s.progress()
		if int(p.Done) != len(s.commits) || p.Done+p.Failed != 30 {
			t.Fatalf("seed %d: %d results were committed; %v", seed, len(s.commits), p)
		}
		for key, count := range s.commits {
			if count != 1 {
				t.Fatalf("seed %d: %x was committed %d times", seed, key, count)
			}
		}
	}
}
