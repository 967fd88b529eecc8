package matrix

import (
	"errors"
	"fmt"
	"slices"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// variant is an algorithm with one budget.
type variant struct {
	algorithm *pb.Algorithm
	digest    digest
}

func (m *Matrix) indexAlgorithms(seeds int) error {
	m.starts = []int{0}
	m.algorithmsByDigest = map[digest][]int{}
	for a, algorithm := range m.Algorithms {
		if err := m.checkAlgorithm(algorithm); err != nil {
			return fmt.Errorf("algorithm %q %w", algorithm.GetName(), err)
		}
		m.starts = append(m.starts, m.starts[a]+RunsOf(algorithm, seeds))
		m.variants = append(m.variants, m.newVariant(a, algorithm))
		m.sized = append(m.sized, m.variantsBySize(a))
	}
	return nil
}

// RunsOf returns how many tasks an algorithm has on an instance, given the number of seeds.
func RunsOf[T int | float64](algorithm *pb.Algorithm, seeds T) T {
	switch {
	case algorithm.GetReported() != nil:
		return 0
	case algorithm.GetDeterministic():
		return 1
	}
	return seeds
}

func (m *Matrix) checkAlgorithm(algorithm *pb.Algorithm) error {
	hasSolver := algorithm.GetSolver() != ""
	hasCommand := len(algorithm.GetProgram().GetCommand()) > 0
	isReported := algorithm.GetReported() != nil
	if hasSolver && hasCommand || isReported == (hasSolver || hasCommand) {
		return errors.New("needs either a solver or a command")
	}
	for _, value := range algorithm.GetReported().GetValues() {
		isValid := value.GetObjective() >= 0 && value.GetFraction() >= 0 && value.GetFraction() < 1
		if !isValid || value.GetInstance() < 0 || int(value.GetInstance()) >= len(m.Instances) {
			return errors.New("reports a value that is invalid, or for no instance")
		}
	}
	budgets := algorithm.GetBudgetByJobs()
	lacksBudget := func(in *pb.Instance) bool { return budgets[in.GetJobs()] == nil }
	if len(budgets) > 0 && slices.ContainsFunc(m.Instances, lacksBudget) {
		return errors.New("lacks a budget for some number of jobs")
	}
	return nil
}

func (m *Matrix) newVariant(place int, algorithm *pb.Algorithm) variant {
	id := algorithmDigest(algorithm)
	if places := m.algorithmsByDigest[id]; len(places) == 0 || places[len(places)-1] != place {
		m.algorithmsByDigest[id] = append(places, place)
	}
	return variant{algorithm: algorithm, digest: id}
}

// variantsBySize returns nil unless the algorithm's budget grows. Their keys are those of fixed budgets.
func (m *Matrix) variantsBySize(place int) map[int32]variant {
	a := m.Algorithms[place]
	if len(a.GetBudgetByJobs()) == 0 {
		return nil
	}
	variants := map[int32]variant{}
	for jobs, budget := range a.BudgetByJobs {
		variants[jobs] = m.newVariant(place, &pb.Algorithm{
			Name:          a.Name,
			Solver:        a.Solver,
			Revision:      a.Revision,
			Params:        a.Params,
			Budget:        budget,
			Deterministic: a.Deterministic,
			Program:       a.Program,
		})
	}
	return variants
}

func (m *Matrix) variantOn(instance, algorithm int) variant {
	if sized := m.sized[algorithm]; sized != nil {
		return sized[m.Instances[instance].GetJobs()]
	}
	return m.variants[algorithm]
}

// AlgorithmOn returns an algorithm with the budget that it has on an instance.
func (m *Matrix) AlgorithmOn(instance, algorithm int) *pb.Algorithm {
	return m.variantOn(instance, algorithm).algorithm
}
