package problem

import (
	"fmt"
	"math"
	"slices"
)

// Header holds generator parameters, in the user's units, under the names that
// the benchmark's files give them.
type Header map[HeaderKey]float64

// HeaderKey names a generator parameter.
type HeaderKey string

// The generator parameters.
const (
	Tau            HeaderKey = "Tau"
	R              HeaderKey = "R"
	Eta            HeaderKey = "Eta"
	MeanProcessing HeaderKey = "P_bar"
	MinProcessing  HeaderKey = "P_MIN"
	MaxProcessing  HeaderKey = "P_MAX"
	MeanSetup      HeaderKey = "S_bar"
	MaxWeight      HeaderKey = "MAX_WEIGHT"
	Makespan       HeaderKey = "C_max"
	MeanDue        HeaderKey = "D_bar"
)

// HeaderKeys lists the generator parameters in the order of the benchmark's files.
func HeaderKeys() []HeaderKey {
	return []HeaderKey{
		Tau, R, Eta, MeanProcessing, MinProcessing, MaxProcessing, MeanSetup, MaxWeight, Makespan, MeanDue,
	}
}

func (h Header) check() error {
	for key, value := range h {
		if !slices.Contains(HeaderKeys(), key) {
			return fmt.Errorf("%q is not a generator parameter", key)
		}
		if math.IsNaN(value) || math.Abs(value) > MaxValue {
			return fmt.Errorf("generator parameter %s is out of range: %v", key, value)
		}
	}
	return nil
}

// Traits describe an instance to the dispatch rules.
type Traits struct {
	// Tau is the tightness of the due dates, R their range, and Eta the
	// severity of the setups.
	Tau, R, Eta               float64
	MeanProcessing, MeanSetup float64
}

// Traits takes each trait from the header if it is there, and estimates it otherwise.
func (in *Instance) Traits() Traits {
	n := float64(in.Size())
	meanProcessing := sum(in.data.Processing) / n
	meanSetup := sum(in.data.Setups) / (n * n)
	meanDue := sum(in.data.Due) / n
	dueRange := float64(slices.Max(in.data.Due) - slices.Min(in.data.Due))
	// Good sequences pay about 0.3 of the mean setup; the benchmark's files assume the same.
	makespan := max(1, n*(meanProcessing+float64(0.3*meanSetup)))

	// The header is in the user's units, and the instance in whole ones.
	timeScale := math.Pow10(in.data.TimeDecimals)
	headerOr := func(key HeaderKey, scale, estimate float64) float64 {
		if value, ok := in.data.Header[key]; ok {
			return value * scale
		}
		return estimate
	}
	return Traits{
		Tau:            headerOr(Tau, 1, 1-meanDue/makespan),
		R:              headerOr(R, 1, dueRange/makespan),
		Eta:            headerOr(Eta, 1, meanSetup/max(meanProcessing, 1/n)),
		MeanProcessing: headerOr(MeanProcessing, timeScale, meanProcessing),
		MeanSetup:      headerOr(MeanSetup, timeScale, meanSetup),
	}
}

func sum(values []int64) (total float64) {
	for _, value := range values {
		total += float64(value)
	}
	return total
}
