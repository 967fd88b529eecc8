package race

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wtgrid/wtgrid/internal/experiment/space"
)

const (
	// The first rounds draw settings evenly, and the last only decide between those that there are.
	evenRounds, decidingRounds = lag + 1, 6
	// These are how many settings join in a round.
	evenNewcomers, laterNewcomers = 12, 7
	// Their share of a round's runs falls from the one to the other.
	firstShare, lastShare = 0.8, 0.5
)

// planRound shares a round's runs between new candidates and those in the race.
func (r *Race) planRound() {
	round := len(r.ends)
	end := max(1, r.config.Runs*(round+1)/Rounds)
	switch {
	case round < evenRounds || r.Leader() == nil:
		r.addNewcomers(end, evenNewcomers, r.drawEvenly)
	case round < Rounds-decidingRounds:
		share := firstShare + (lastShare-firstShare)*r.progress()
		runs := int(math.Ceil(share * float64(end-len(r.Runs))))
		r.addNewcomers(len(r.Runs)+runs, laterNewcomers, r.drawPromising)
	}

	r.extendBest(end)
	if r.Leader() != nil {
		// With few stages, the race can have no use for more runs but those of newcomers.
		r.addNewcomers(end, laterNewcomers, r.drawPromising)
	}
	r.ends = append(r.ends, len(r.Runs))
}

// progress runs from 0 at the first round that knows any outcomes, to 1 after the last.
func (r *Race) progress() float64 { return float64(len(r.ends)-lag) / (Rounds - lag) }

// addNewcomers fills the runs up to end with those of some new candidates, which mostly get at least two.
func (r *Race) addNewcomers(end, count int, draw func() space.Setting) {
	// A large budget affords more, but the model's work grows with the cube of their number.
	const usualBudget, mostGrowth = 2000, 2
	growth := min(max(math.Sqrt(float64(r.config.Runs)/usualBudget), 1), mostGrowth)
	count = min(int(growth*float64(count)), (end-len(r.Runs)+1)/2)

	for left := count; left > 0; left-- {
		setting := draw()
		if setting == nil {
			return
		}
		r.give(r.join(setting), (end-len(r.Runs)+left-1)/left, end)
	}
}

// drawEvenly returns nil if it finds no new setting.
func (r *Race) drawEvenly() space.Setting {
	const tries = 20
	for _, setting := range r.config.Space.Sample(r.source, tries) {
		if !r.known[setting.Key()] {
			return setting
		}
	}
	return nil
}

// drawPromising starts at one of the best candidates, and takes those random steps from there that the model favours.
func (r *Race) drawPromising() space.Setting {
	// Optimism favours what the model knows least about. It differs from draw to draw, and fades.
	const steps, mostOptimism, fading = 40, 3, 0.7
	optimism := mostOptimism * r.source.Float64() * (1 - fading*r.progress())
	from := r.chooseParent().point
	var best space.Setting
	lowest := math.Inf(1)
	for range steps {
		setting, valid := r.config.Space.At(r.stepFrom(from))
		if !valid || r.known[setting.Key()] {
			continue
		}
		point := r.config.Space.Locate(setting)
		belief := r.model.predict(point)
		if hope := belief.mean - optimism*belief.sd; hope < lowest {
			best, lowest = setting, hope
			from = point
		}
	}
	if best == nil {
		return r.drawEvenly()
	}
	return best
}

// chooseParent picks a candidate by its chance to be the best, with the doubts doubled for variety.
func (r *Race) chooseParent() (parent *Candidate) {
	lowest := math.Inf(1)
	for _, c := range r.Candidates {
		if drawn := c.mean + 2*c.sd*r.normal(); !c.Failed && drawn < lowest {
			parent, lowest = c, drawn
		}
	}
	return parent
}

func (r *Race) normal() float64 {
	const margin = 1e-9
	return distuv.UnitNormal.Quantile(max(r.source.Float64(), margin))
}

// stepFrom changes some of a point's parameters, by a little or by a lot.
func (r *Race) stepFrom(from space.Point) space.Point {
	point := slices.Clone(from)
	const shortest, longest = 0.04, 0.4
	size := longest * math.Pow(shortest/longest, r.source.Float64())
	chance := min(0.5, 2/float64(len(point)))
	surely := r.source.IntN(len(point))
	for place, p := range r.config.Space.Parameters {
		changes := place == surely || r.source.Float64() < chance
		switch {
		case math.IsNaN(point[place]), changes && p.Kind == space.Categorical:
			point[place] = r.source.Float64()
		case changes:
			// A step among few choices must be long enough to reach the next.
			reach := size
			if p.Choices != nil {
				reach = max(size, 1/float64(len(p.Choices)))
			}
			point[place] = min(max(point[place]+reach*r.normal(), 0), 1)
		}
	}
	return point
}

// extendBest gives runs, one at a time, to whichever candidate could most plausibly be the best.
func (r *Race) extendBest(end int) {
	for len(r.Runs) < end {
		best, lowest := -1, math.Inf(1)
		for place, c := range r.Candidates {
			if c.Dropped == 0 && c.Runs < r.Stages && r.hope(c) < lowest {
				best, lowest = place, r.hope(c)
			}
		}
		if best < 0 {
			return
		}
		r.give(best, 1, end)
	}
}

// hope is a score that a candidate may well have. It counts on the runs under way to lessen the doubt.
func (r *Race) hope(c *Candidate) float64 {
	const optimism = 1.5
	if r.seen == 0 {
		return float64(c.Runs) // there are too few settings to fill the first rounds, so they take turns
	}
	if c.sd == 0 {
		return math.Inf(1) // it has only just joined
	}
	precision := 1/(c.sd*c.sd) + float64(c.Runs-c.seen)/r.noise
	return c.mean - optimism/math.Sqrt(precision)
}
