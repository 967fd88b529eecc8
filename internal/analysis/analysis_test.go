package analysis

import (
	"fmt"
	"testing"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

type fixed struct {
	matrix  *matrix.Matrix
	records []*pb.Record
}

func (f fixed) Matrix() *matrix.Matrix                       { return f.matrix }
func (f fixed) Records(visit func([]*pb.Record) error) error { return visit(f.records) }
func (f fixed) Machines() (map[uint64]*pb.Machine, error) {
	return map[uint64]*pb.Machine{0: {Cpu: "old", Simd: "avx2"}, 1: {Cpu: "new", Simd: "avx512"}}, nil
}

const missing, failed = -1, -2

// byHand has four instances × algorithms a and b(k=1) × two seeds.
func byHand(t *testing.T) fixed {
	e := &pb.Experiment{Name: "x", SeedCount: 2, Algorithms: []*pb.Algorithm{{Name: "a", Solver: "a", Budget: &pb.Budget{CpuNanos: 1}}, {Name: "b(k=1)", Solver: "b"}}}
	for i, in := range []*pb.Instance{
		{Atcs: 200, Class: &pb.Class{Tau: 0.3}, Reference: &pb.Reference{Value: 100, Proven: true}},
		{Atcs: 0, Class: &pb.Class{Tau: 0.3}},
		{Atcs: 80, Class: &pb.Class{Tau: 0.6}, Reference: &pb.Reference{Value: 50}},
		{Atcs: 40},
	} {
		hash := matrix.HashOf([]byte{byte(i)})
		in.Hash, e.Instances = hash[:], append(e.Instances, in)
	}
	source := fixed{matrix: Must(matrix.New(e))(t)}
	for index, objective := range []int64{100, 120, 100, 150, 0, 4, 0, 0, 45, 45, 60, 50, 20, 30, missing, failed} {
		record := &pb.Record{Index: int64(index), Result: &pb.Result{Objective: objective, CpuNanos: int64(100 - index), MachineId: uint64(index % 2)}}
		if objective == failed {
			record.Result, record.Failure = nil, new(pb.Failure)
		}
		if objective != missing {
			source.records = append(source.records, record)
		}
	}
	return source
}

func TestMeasuresByHand(t *testing.T) {
	r := Must(Load(byHand(t), Filter{}))(t)
	var references string
	for _, in := range r.Instances {
		_, first := in.Best()
		references += fmt.Sprintf("%d %s by %d; ", in.Reference, in.Basis, first)
	}
	Equal(t, "references", references, "100 published optimum by 1; 0 proved here by 1; 50 published best by 0; 20 best found by 0; ")
	m := Measure(r.Instances, 0)
	Equal(t, "runs, hits, zero runs", [3]int{m.Runs, m.Hits, m.ZeroRuns}, [3]int{8, 5, 2})
	// The gaps are 0, 20, -10, -10, 0, 50; the means 110, 2, 45, 25; the improvements 45, 0, 43.75, 37.5.
	Equal(t, "gap, sum gap, improvement", fmt.Sprintf("%.4f %.4f %.4f", m.Gap, m.SumGap, m.Improvement), "8.3333 7.0588 31.5625")
	cell := r.Instances[0].Cells[1]
	Equal(t, "mean, median, sd", fmt.Sprintf("%v %v %.3f", cell.Mean(), cell.Median(), cell.SD()), "125 125 35.355")
	Contains(t, fmt.Sprint(r.Warnings()), "of 16 runs, 1 are missing and 1 failed", "unlike CPUs", "new with avx512; old with avx2")
}

func TestAProofBecomesTheReference(t *testing.T) {
	source := byHand(t)
	source.records[10].Result.Bound = 45 // b's bound meets a's sequence
	in := Must(Load(source, Filter{Algorithms: []string{"b"}}))(t).Instances[2]
	Equal(t, "reference", fmt.Sprint(in.Reference, " ", in.Basis), "45 proved here")
}

func TestFilters(t *testing.T) {
	r := Must(Load(byHand(t), Filter{Algorithms: []string{"b"}, Classes: []string{"tau=0.3", "0.6/0"}}))(t)
	Equal(t, "instances, algorithms, runs, warnings", fmt.Sprint(len(r.Instances), len(r.Algorithms), r.Done, r.Warnings()), "3 1 6 []")
	for want, filter := range map[string]Filter{
		`unknown algorithm "c"`: {Algorithms: []string{"a,c"}}, "no instance is in class": {Classes: []string{"tau=0.9"}}, "a class looks like": {Classes: []string{"loose"}},
	} {
		_, err := Load(byHand(t), filter)
		Fails(t, err, want)
	}
}

func TestComparisonsCountOnlyFinishedInstances(t *testing.T) {
	r := Must(Load(byHand(t), Filter{}))(t)
	c := Must(r.Compare(r.Columns()))(t)
	pair := c.Pairs[0]
	Equal(t, "left out, wins, ties, losses", fmt.Sprint(c.LeftOut, pair.Wins, pair.Ties, pair.Losses), "1 2 0 1")
	Equal(t, "A12", pair.A12, (0.625+0.25+1)/3)
}
