package matrix

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Union returns an experiment with the instances, algorithms and seeds of two. It has the first one's
// name. Where the second has another algorithm of the same name, that gets the label after it.
func Union(first, second *Matrix, label string) (*Matrix, error) {
	switch {
	case first.IsRace() || second.IsRace():
		return nil, errors.New("a tuning's race cannot be joined with another experiment")
	case first.StopAtOptimum != second.StopAtOptimum:
		return nil, errors.New("only one of them has stop_at_optimum")
	}
	union := proto.CloneOf(first.Experiment)
	if second.Source != first.Source {
		union.Source += fmt.Sprintf("\n---\n# Merged from %s:\n%s", label, second.Source)
	}
	places, err := addInstances(union, second.Instances)
	if err != nil {
		return nil, err
	}
	for _, algorithm := range second.Algorithms {
		added := proto.CloneOf(algorithm)
		for _, value := range added.GetReported().GetValues() {
			value.Instance = places[value.Instance]
		}
		addAlgorithm(union, added, label)
	}
	addSeeds(union, second.Experiment)
	return New(union)
}

// addInstances returns where each of them is in the union.
func addInstances(union *pb.Experiment, instances []*pb.Instance) (places []int32, err error) {
	byHash, names := map[Hash]int32{}, map[string]bool{}
	for place, in := range union.Instances {
		byHash[Hash(in.Hash)] = int32(place)
		names[in.Name] = true
	}
	for _, in := range instances {
		place, known := byHash[Hash(in.Hash)]
		if !known && names[in.Name] {
			return nil, fmt.Errorf("they have different instances named %s", in.Name)
		}
		if !known {
			place = int32(len(union.Instances))
			union.Instances = append(union.Instances, in)
		}
		places = append(places, place)
	}
	return places, nil
}

func addAlgorithm(union *pb.Experiment, added *pb.Algorithm, label string) {
	for _, own := range union.Algorithms {
		if isSameAlgorithm(own, added) {
			if own.BudgetByJobs != nil {
				maps.Copy(own.BudgetByJobs, added.BudgetByJobs)
				own.Budget.CpuNanos = max(own.Budget.CpuNanos, added.Budget.CpuNanos)
			}
			return
		}
	}
	for slices.ContainsFunc(union.Algorithms, func(own *pb.Algorithm) bool { return own.Name == added.Name }) {
		added.Name += " [" + label + "]"
	}
	union.Algorithms = append(union.Algorithms, added)
}

func isSameAlgorithm(a, b *pb.Algorithm) bool {
	identity := func(algorithm *pb.Algorithm) digest {
		if len(algorithm.BudgetFormulas) > 0 {
			algorithm = proto.CloneOf(algorithm)
			algorithm.Budget = nil // it depends on the instances
		}
		return algorithmDigest(algorithm)
	}
	return a.Deterministic == b.Deterministic && maps.Equal(a.BudgetFormulas, b.BudgetFormulas) &&
		proto.Equal(a.Reported, b.Reported) && identity(a) == identity(b)
}

func addSeeds(union, other *pb.Experiment) {
	if len(union.Seeds) == 0 && len(other.Seeds) == 0 {
		union.SeedCount = max(union.SeedCount, other.SeedCount)
		return
	}
	seeds := slices.Concat(listSeeds(union), listSeeds(other))
	slices.Sort(seeds)
	union.Seeds, union.SeedCount = slices.Compact(seeds), 0
}

func listSeeds(e *pb.Experiment) []uint64 {
	if len(e.Seeds) > 0 {
		return e.Seeds
	}
	seeds := make([]uint64, countSeeds(e))
	for i := range seeds {
		seeds[i] = uint64(i + 1)
	}
	return seeds
}
