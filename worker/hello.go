package worker

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/klauspost/cpuid/v2"
	"google.golang.org/grpc/peer"
	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/base/cores"
	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/internal/base/version"
	"github.com/wtgrid/wtgrid/internal/protocol/security"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/solver"
	_ "github.com/wtgrid/wtgrid/pkg/solver/builtin" // every worker has these
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
	"github.com/wtgrid/wtgrid/worker/internal/program"
)

// newHello describes the worker to a coordinator.
func newHello(config Config) (*pb.Hello, error) {
	level, err := simd.Choose()
	if err != nil {
		return nil, err
	}

	revisions := map[string]int32{}
	for _, definition := range solver.All() {
		revisions[definition.Name] = int32(definition.Revision)
	}
	return &pb.Hello{
		Id:              rand.Text(),
		Slots:           int32(cmp.Or(config.Slots, cores.Count())),
		AllowCommands:   config.AllowCommands && program.Supported,
		SolverRevisions: revisions,
		KnowsReleases:   true,
		Machine: &pb.Machine{
			Name:     wire.Text(cmp.Or(config.Name, defaultName())),
			Version:  version.String(),
			Platform: runtime.GOOS + "/" + runtime.GOARCH,
			Cpu:      wire.Text(cpuModel()),
			Simd:     level.String(),
		},
	}, nil
}

// greet adds to the hello what depends on the time, and on who is listening.
func (w *worker) greet(coordinator *peer.Peer) *pb.Hello {
	hello := proto.CloneOf(w.hello)
	if !w.endsAt.IsZero() {
		hello.NanosLeft = new(int64(time.Until(w.endsAt)))
	}

	unvouched := hello.AllowCommands && !w.hasToken && coordinator != nil
	if unvouched && security.IsAnotherUser(coordinator.LocalAddr, coordinator.Addr) { // W5
		w.log.Warn("running no programs: the coordinator is another user's; that needs its --secure, and its token")
		hello.AllowCommands = false
	}
	w.runsPrograms.Store(hello.AllowCommands)
	return hello
}

func defaultName() string {
	host, _ := os.Hostname() // the process id alone will do
	return fmt.Sprintf("%s-%d", host, os.Getpid())
}

// cpuModel adds the family and model, since virtual machines give many CPUs one brand name.
func cpuModel() string {
	brand := cmp.Or(cpuid.CPU.BrandName, runtime.GOARCH)
	return fmt.Sprintf("%s (family %d, model %d)", brand, cpuid.CPU.Family, cpuid.CPU.Model)
}
