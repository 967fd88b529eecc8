// Package worker runs a coordinator's tasks. A worker keeps nothing on disk:
// it needs only the coordinator's address and token.
//
//	W1  A result is kept until it is acknowledged, and sent again after reconnecting.
//	W2  Tasks go on running while the coordinator is away.
//	W3  A task that has waited long for a slot is handed back, since another worker may be idle.
//	W4  A refusal is final; any other broken connection is tried again.
package worker

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/klauspost/cpuid/v2"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/internal/base/version"
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/solver"
	_ "github.com/wtgrid/wtgrid/pkg/solver/builtin" // every worker has these
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
	"github.com/wtgrid/wtgrid/worker/internal/program"
)

// Config sets up a worker.
type Config struct {
	// Coordinator is its address, as HOST:PORT.
	Coordinator string
	// Token, if set, turns TLS on. AuthorityFile, if set, names who must have
	// signed the coordinator's certificate.
	Token, AuthorityFile string
	// Store, in place of those three, is the store of a coordinator on this machine.
	Store string
	// Name appears in results. The default is the host and the process id.
	Name string
	// Slots is how many tasks run at once. The default is one per core.
	Slots int
	// AllowCommands lets the coordinator run its experiments' programs here.
	AllowCommands bool
	// IdleExit, if set, ends the worker after that long with nothing to do.
	IdleExit time.Duration
	// ReconnectFor is how long the coordinator may be out of reach. The default is an hour.
	ReconnectFor time.Duration
	Logger       hclog.Logger
}

type worker struct {
	config Config
	log    hclog.Logger
	dialer *connect.Dialer
	hello  *pb.Hello
	desk   *desk
}

var errFinished = errors.New("the coordinator has no more work")

// Run works until the coordinator has no more work, the worker has been idle
// for IdleExit, or ctx ends, all of which return nil. When ctx ends it delivers
// its finished results and hands its other tasks back.
func Run(ctx context.Context, config Config) error {
	w, err := newWorker(config)
	if err != nil {
		return err
	}
	ctx, leave := context.WithCancel(ctx)
	var background sync.WaitGroup
	defer background.Wait()
	defer leave()
	for range w.hello.Slots {
		background.Go(func() { w.runSlot(ctx) })
	}
	background.Go(func() { w.keepHouse(ctx, leave) })
	return w.stayConnected(ctx)
}

func newWorker(config Config) (*worker, error) {
	target := connect.Target{Address: config.Coordinator, Token: config.Token, AuthorityFile: config.AuthorityFile}
	level, err := simd.Choose()
	if err == nil && config.Store != "" {
		target, err = connect.Find(config.Store)
	}
	if err != nil {
		return nil, err
	}
	w := &worker{config: config, log: config.Logger, desk: newDesk()}
	if w.log == nil {
		w.log = hclog.NewNullLogger()
	}
	host, _ := os.Hostname()
	w.hello = &pb.Hello{
		Id: rand.Text(), Slots: int32(cmp.Or(config.Slots, runtime.NumCPU())), AllowCommands: config.AllowCommands && program.Supported,
		SolverRevisions: map[string]int32{},
		Machine: &pb.Machine{
			Name: wire.Text(cmp.Or(config.Name, fmt.Sprintf("%s-%d", host, os.Getpid()))), Version: version.String(),
			Platform: runtime.GOOS + "/" + runtime.GOARCH, Cpu: wire.Text(cpuModel()), Simd: level.String(),
		},
	}
	for _, definition := range solver.All() {
		w.hello.SolverRevisions[definition.Name] = int32(definition.Revision)
	}
	w.dialer, err = connect.NewDialer(target)
	return w, err
}

// cpuModel adds the family and model, since virtual machines give many CPUs one brand name.
func cpuModel() string {
	return fmt.Sprintf("%s (family %d, model %d)", cmp.Or(cpuid.CPU.BrandName, runtime.GOARCH), cpuid.CPU.Family, cpuid.CPU.Model)
}

func (w *worker) stayConnected(ctx context.Context) error {
	const firstPause = 50 * time.Millisecond
	patience, lostAt, pause := cmp.Or(w.config.ReconnectFor, time.Hour), time.Now(), firstPause
	for reported := false; ; pause = min(2*pause, wire.LongestReconnectPause) {
		welcomed, err := w.converse(ctx)
		switch {
		case errors.Is(err, errFinished):
			w.log.Info("the sweep has ended")
			return nil
		case errors.Is(err, connect.ErrRefused):
			return err // W4
		case ctx.Err() != nil:
			return nil //nolint:nilerr // it was asked to leave, and has
		case welcomed:
			lostAt, pause, reported = time.Now(), firstPause, false
		case time.Since(lostAt) > patience:
			return fmt.Errorf("giving up after %v: %w", patience, err)
		}
		if !reported {
			w.log.Warn("no connection to the coordinator; trying again", "for", patience, "cause", err)
			reported = true
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pause/2 + mathrand.N(pause/2)): // spread out a cluster's return
		}
	}
}

// keepHouse applies W3 and IdleExit.
func (w *worker) keepHouse(ctx context.Context, leave func()) {
	const tick, longestWait = 100 * time.Millisecond, time.Second
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for idle := time.Duration(0); ; {
		select {
		case <-ctx.Done():
			w.desk.close()
			return
		case now := <-ticker.C:
			w.desk.handBackOlderThan(now.Add(-longestWait))
			if idle += tick; w.desk.wasBusy() {
				idle = 0
			}
			if w.config.IdleExit > 0 && idle >= w.config.IdleExit {
				w.log.Info("leaving: nothing to do", "idle", w.config.IdleExit)
				leave()
			}
		}
	}
}
