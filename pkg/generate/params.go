package generate

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// Params selects one instance.
type Params struct {
	Jobs int
	// Tau is the tightness of the due dates and R their range, both from 0
	// to 1. Eta is the mean setup over the mean processing time.
	Tau, R, Eta float64
	// Beta is the share of the mean setup that the makespan estimate expects a
	// job to pay. 0 means Beta(Jobs); the published files used 0.3.
	Beta float64
	Seed uint64
	// Number tells apart the instances of one class and seed.
	Number int
	// Shape, if set, decides the processing times and setups, so Eta and Beta must be 0.
	Shape Shape
}

// Check reports the first parameter that is out of range.
func (p Params) Check() error {
	limits := []struct {
		name             string
		value, low, high float64
	}{
		{name: "jobs", value: float64(p.Jobs), low: 1, high: problem.MaxJobs},
		{name: "tau", value: p.Tau, high: 1},
		{name: "r", value: p.R, high: 1},
		{name: "eta", value: p.Eta, high: 1000},
		{name: "beta", value: p.Beta, high: 2},
	}
	for _, limit := range limits {
		if math.IsNaN(limit.value) || limit.value < limit.low || limit.value > limit.high {
			return fmt.Errorf("%s must be from %v to %v, not %s", limit.name, limit.low, limit.high, spell(limit.value))
		}
	}
	if p.Shape != "" && (p.Eta != 0 || p.Beta != 0) {
		return errShapeWithSetups
	}
	return p.Shape.check()
}

var errShapeWithSetups = errors.New("a shape has its own setups, so it takes no eta or beta")

// Name returns a name that spells out the parameters.
func (p Params) Name() string {
	if p.Shape != "" {
		return fmt.Sprintf("gen_%s_n%d_t%s_r%s_s%d_%d", p.Shape, p.Jobs, spell(p.Tau), spell(p.R), p.Seed, p.Number)
	}
	class := fmt.Sprintf("t%s_r%s_e%s", spell(p.Tau), spell(p.R), spell(p.Eta))
	if p.Beta != 0 {
		class += "_b" + spell(p.Beta)
	}
	return fmt.Sprintf("gen_n%d_%s_s%d_%d", p.Jobs, class, p.Seed, p.Number)
}

// ParseName is the inverse of Name.
func ParseName(name string) (p Params, ok bool) {
	spaced := strings.ReplaceAll(name, "_", " ")
	for _, scan := range []func(string, *Params) (int, error){scanWithoutBeta, scanWithBeta, scanShaped} {
		var p Params
		if _, err := scan(spaced, &p); err == nil && p.Name() == name {
			return p, true
		}
	}
	return Params{}, false
}

func scanWithoutBeta(name string, p *Params) (int, error) {
	return fmt.Sscanf(name, "gen n%d t%g r%g e%g s%d %d", &p.Jobs, &p.Tau, &p.R, &p.Eta, &p.Seed, &p.Number)
}

func scanWithBeta(name string, p *Params) (int, error) {
	const form = "gen n%d t%g r%g e%g b%g s%d %d"
	return fmt.Sscanf(name, form, &p.Jobs, &p.Tau, &p.R, &p.Eta, &p.Beta, &p.Seed, &p.Number)
}

func scanShaped(name string, p *Params) (int, error) {
	return fmt.Sscanf(name, "gen %s n%d t%g r%g s%d %d", &p.Shape, &p.Jobs, &p.Tau, &p.R, &p.Seed, &p.Number)
}

// spell writes a number in full, without an exponent.
func spell(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// source returns a stream of its own for each seed, size, class, number and shape.
func (p Params) source() *random.Source {
	parts := []uint64{
		uint64(p.Jobs),
		math.Float64bits(p.Tau),
		math.Float64bits(p.R),
		math.Float64bits(p.Eta),
		uint64(p.Number),
	}
	for _, letter := range []byte(p.Shape) {
		parts = append(parts, uint64(letter))
	}
	source := random.New(p.Seed)
	for _, part := range parts {
		source = random.New(source.Uint64() ^ part)
	}
	return source
}
