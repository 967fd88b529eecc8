// Package generate makes random instances by the procedure of Cicirello's
// benchmark. The published 120 cannot be regenerated: these are new instances
// of the same classes.
package generate

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

const (
	minProcessing  = 50
	meanProcessing = 100
	maxProcessing  = 150
	maxWeight      = 10
	maxEta         = 1000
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
}

// Check reports the first parameter that is out of range.
func (p Params) Check() error {
	for _, limit := range []struct {
		name             string
		value, low, high float64
	}{
		{"jobs", float64(p.Jobs), 1, problem.MaxJobs},
		{"tau", p.Tau, 0, 1}, {"r", p.R, 0, 1}, {"eta", p.Eta, 0, maxEta}, {"beta", p.Beta, 0, 2},
	} {
		if !(limit.value >= limit.low && limit.value <= limit.high) {
			return fmt.Errorf("%s must be from %v to %v, not %s", limit.name, limit.low, limit.high, plain(limit.value))
		}
	}
	return nil
}

// Name returns a name that spells out the parameters.
func (p Params) Name() string {
	beta := ""
	if p.Beta != 0 {
		beta = "_b" + plain(p.Beta)
	}
	return fmt.Sprintf("gen_n%d_t%s_r%s_e%s%s_s%d_%d", p.Jobs, plain(p.Tau), plain(p.R), plain(p.Eta), beta, p.Seed, p.Number)
}

// ParseName is the inverse of Name.
func ParseName(name string) (p Params, ok bool) {
	spaced := strings.ReplaceAll(name, "_", " ")
	if _, err := fmt.Sscanf(spaced, "gen n%d t%g r%g e%g s%d %d", &p.Jobs, &p.Tau, &p.R, &p.Eta, &p.Seed, &p.Number); err != nil {
		_, _ = fmt.Sscanf(spaced, "gen n%d t%g r%g e%g b%g s%d %d", &p.Jobs, &p.Tau, &p.R, &p.Eta, &p.Beta, &p.Seed, &p.Number)
	}
	return p, p.Name() == name
}

func plain(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// Beta returns the benchmark's fitted setup share for a number of jobs.
func Beta(jobs int) float64 {
	logistic := func(x float64) float64 { return 1 / (1 + portable.Exp(x)) }
	n := float64(jobs)
	a := logistic(7.168150953 + float64(0.040112027*n))
	b := logistic(-10.58867025 + float64(2.400027877*n))
	return logistic(1.0949132 - float64(1971.6253*a) - float64(8.1243637*b))
}

// Instance makes the instance that p selects. It depends on p alone, so asking
// for more classes or more instances never changes the others.
func Instance(p Params) (*problem.Instance, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	source := p.source()
	between := func(low, high float64) int64 {
		low, high = math.Round(low), math.Round(high)
		return int64(low) + int64(source.IntN(int(high-low)+1))
	}
	if p.Beta == 0 {
		p.Beta = Beta(p.Jobs)
	}
	n := p.Jobs
	meanSetup := math.Round(p.Eta*meanProcessing*1e6) / 1e6
	makespan := math.Round(float64(n) * (meanProcessing + float64(p.Beta*meanSetup)))
	meanDue := math.Round((1 - p.Tau) * makespan)
	data := problem.Data{
		Processing: make([]int64, n), Weights: make([]int64, n), Due: make([]int64, n), Setups: make([]int64, (n+1)*n),
		Header: problem.Header{
			problem.Tau: p.Tau, problem.R: p.R, problem.Eta: p.Eta,
			problem.MeanProcessing: meanProcessing, problem.MinProcessing: minProcessing, problem.MaxProcessing: maxProcessing,
			problem.MeanSetup: meanSetup, problem.MaxWeight: maxWeight, problem.Makespan: makespan, problem.MeanDue: meanDue,
		},
	}
	for j := range n {
		data.Processing[j] = between(minProcessing, maxProcessing)
		data.Weights[j] = between(0, maxWeight)
		if source.Float64() < p.Tau {
			data.Due[j] = between(meanDue*(1-p.R), meanDue)
		} else {
			data.Due[j] = between(meanDue, meanDue+float64((makespan-meanDue)*p.R))
		}
	}
	for i := range data.Setups {
		data.Setups[i] = between(0, 2*meanSetup)
	}
	return problem.New(data)
}

func (p Params) source() *random.Source {
	source := random.New(p.Seed)
	for _, part := range []uint64{uint64(p.Jobs), math.Float64bits(p.Tau), math.Float64bits(p.R), math.Float64bits(p.Eta), uint64(p.Number)} {
		source = random.New(source.Uint64() ^ part)
	}
	return source
}
