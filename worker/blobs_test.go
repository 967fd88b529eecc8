package worker

import (
	"bytes"
	"crypto/sha256"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// twoJobs costs 3 in the order 1 0, which is by due date, and 12 in the other.
func twoJobs(t *testing.T) []byte {
	data := problem.Data{Processing: []int64{4, 2}, Weights: []int64{3, 3}, Due: []int64{5, 2}}
	return Must(problem.New(data))(t).Encode()
}

func hashOf(blob []byte) []byte {
	hash := sha256.Sum256(blob)
	return hash[:]
}

func cacheWith(t *testing.T, blobs ...[]byte) *blobCache {
	cache := newBlobCache()
	for _, blob := range blobs {
		Must(cache.unpack(&pb.WorkResponse{Chunk: &pb.Chunk{Data: blob, Last: true}}))(t)
	}
	return cache
}

func TestTasksGetWhatEarlierResponsesSent(t *testing.T) {
	instance := twoJobs(t)
	cache := newBlobCache()
	Must(cache.unpack(&pb.WorkResponse{
		Chunk:      &pb.Chunk{Data: instance[:5]},
		Algorithms: []*pb.Algorithm{{Name: "first"}},
	}))(t)

	tasks := Must(cache.unpack(&pb.WorkResponse{
		Chunk:      &pb.Chunk{Data: instance[5:], Last: true},
		Algorithms: []*pb.Algorithm{{Name: "second"}},
		Tasks: []*pb.Task{
			{InstanceHash: hashOf(instance), Algorithm: 1},
			{InstanceHash: hashOf(instance), Algorithm: 0},
		},
	}))(t)
	Equal(t, "one algorithm", tasks[0].algorithm.Name, "second")
	Equal(t, "the other", tasks[1].algorithm.Name, "first")
	Equal(t, "the instance is the one sent", bytes.Equal(tasks[0].instance.Encode(), instance), true)
	Equal(t, "it is decoded once", tasks[0].instance == tasks[1].instance, true)
}

func TestAProgramGetsOnlyTheFilesThatTravel(t *testing.T) {
	instance := twoJobs(t)
	script := []byte("echo 1 0")
	program := &pb.Program{Files: []*pb.ProgramFile{
		{Path: "bin/mine", Hash: hashOf(script)},
		{Path: "/opt/library", Hash: hashOf([]byte("never sent")), Installed: true},
	}}

	tasks := Must(cacheWith(t, instance, script).unpack(&pb.WorkResponse{
		Algorithms: []*pb.Algorithm{{Program: program}},
		Tasks:      []*pb.Task{{InstanceHash: hashOf(instance)}},
	}))(t)
	Equal(t, "files", len(tasks[0].files), 1)
	Equal(t, "content", string(tasks[0].files["bin/mine"]), "echo 1 0")
}

func TestForgettingEmptiesTheCache(t *testing.T) {
	instance := twoJobs(t)
	tasks := []*pb.Task{{InstanceHash: hashOf(instance)}}
	cache := cacheWith(t, instance)
	Must(cache.unpack(&pb.WorkResponse{Algorithms: []*pb.Algorithm{{Name: "old"}}, Tasks: tasks}))(t)

	_, err := cache.unpack(&pb.WorkResponse{Forget: true, Algorithms: []*pb.Algorithm{{Name: "new"}}, Tasks: tasks})
	Fails(t, err, "has not sent")

	resolved := Must(cache.unpack(&pb.WorkResponse{Chunk: &pb.Chunk{Data: instance, Last: true}, Tasks: tasks}))(t)
	Equal(t, "the first algorithm", resolved[0].algorithm.Name, "new")
}

func TestATaskThatCannotBeResolvedIsAnError(t *testing.T) {
	instance := twoJobs(t)
	garbage := []byte("no instance")
	algorithms := []*pb.Algorithm{
		{Solver: "edd"},
		{Program: &pb.Program{Files: []*pb.ProgramFile{{Path: "mine", Hash: hashOf(nil)}}}},
	}
	cases := []struct {
		name string
		task *pb.Task
		want string
	}{
		{name: "unknown instance", task: &pb.Task{InstanceHash: hashOf(nil)}, want: "has not sent"},
		{name: "short hash", task: &pb.Task{InstanceHash: hashOf(instance)[:16]}, want: "has not sent"},
		{name: "unknown file", task: &pb.Task{InstanceHash: hashOf(instance), Algorithm: 1}, want: "has not sent"},
		{name: "unknown algorithm", task: &pb.Task{InstanceHash: hashOf(instance), Algorithm: 2}, want: "has not sent"},
		{name: "damaged instance", task: &pb.Task{InstanceHash: hashOf(garbage)}, want: "cannot be read"},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			cache := cacheWith(t, instance, garbage)
			_, err := cache.unpack(&pb.WorkResponse{Algorithms: algorithms, Tasks: []*pb.Task{c.task}})
			Fails(t, err, c.want)
		})
	}
}
