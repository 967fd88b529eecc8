package coordinator_test

import (
	"testing"

	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// puppet is a worker whose every message a test writes. It has one slot, and only the solver "trivial".
type puppet struct {
	t      testing.TB
	conn   *connect.Conn
	stream pb.WorkService_WorkClient
}

func (g *grid) addPuppet(name string) *puppet {
	conn := g.dial()
	stream := Must(pb.NewWorkServiceClient(conn).Work(g.Context()))(g)
	hello := &pb.Hello{
		Id:              name,
		Machine:         &pb.Machine{Name: name},
		Slots:           1,
		SolverRevisions: map[string]int32{"trivial": 0},
	}
	Check(g, stream.Send(&pb.WorkRequest{Hello: hello}))
	return &puppet{t: g, conn: conn, stream: stream}
}

func (p *puppet) nextTask() *pb.Task {
	for {
		response := Must(p.stream.Recv())(p.t)
		if len(response.Tasks) > 0 {
			return response.Tasks[0]
		}
	}
}

func (p *puppet) sendResult(key []byte, result *pb.Result) {
	outcome := &pb.Outcome{Key: key, Kind: &pb.Outcome_Result{Result: result}}
	Check(p.t, p.stream.Send(&pb.WorkRequest{Outcomes: []*pb.Outcome{outcome}}))
}

// vanish breaks the connection, as a worker's death does.
func (p *puppet) vanish() { Check(p.t, p.conn.Close()) }

func (p *puppet) awaitEnd() error {
	for {
		if _, err := p.stream.Recv(); err != nil {
			return err
		}
	}
}
