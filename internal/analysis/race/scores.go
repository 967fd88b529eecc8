package race

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wtgrid/wtgrid/internal/analysis/stats"
)

// observe brings the model and the candidates' estimates up to date.
func (r *Race) observe(outcomes []Outcome) {
	if len(outcomes) == r.seen {
		return
	}
	r.seen = len(outcomes)
	byCandidate := make([][]float64, len(r.Candidates))
	scores := r.scores(outcomes)
	const leastSpread = 0.1
	mean, spread := stat.PopMeanStdDev(scores, nil)
	r.allScores = distuv.Normal{Mu: mean, Sigma: max(spread, leastSpread)}
	for i, score := range scores {
		place := r.Runs[i].Candidate
		byCandidate[place] = append(byCandidate[place], score)
		r.Candidates[place].Failed = r.Candidates[place].Failed || outcomes[i].Failed
	}
	r.noise = pooledVariance(byCandidate)

	var observed []observation
	for place, c := range r.Candidates {
		c.seen = len(byCandidate[place])
		if c.seen > 0 {
			score := stat.Mean(byCandidate[place], nil)
			observed = append(observed, observation{point: c.point, score: score, noise: r.noise / float64(c.seen)})
		}
	}
	r.model.fit(observed)

	// Candidates are first seen in the order in which they joined.
	for place, c := range r.Candidates {
		if c.seen > 0 {
			c.estimate = r.model.estimateOf(place)
		} else {
			c.estimate = r.model.predict(c.point)
		}
	}
	if leader := r.Leader(); leader != nil {
		r.Leaders = append(r.Leaders, Lead{Runs: r.seen, Candidate: slices.Index(r.Candidates, leader)})
		r.markDropped(leader)
	}
}

// scores gives each run the normal score of its rank on its stage. So every instance
// counts alike whatever its objectives' size, and a failure is simply the worst.
func (r *Race) scores(outcomes []Outcome) []float64 {
	runsByStage := make([][]int, r.Stages)
	for i := range outcomes {
		stage := r.Runs[i].Stage
		runsByStage[stage] = append(runsByStage[stage], i)
	}

	scores := make([]float64, len(outcomes))
	for _, runs := range runsByStage {
		objectives := make([]float64, len(runs))
		for k, i := range runs {
			objectives[k] = float64(outcomes[i].Objective)
			if outcomes[i].Failed {
				objectives[k] = math.Inf(1)
			}
		}
		ranks, _ := stats.Rank(objectives)
		r.anyDiffered = r.anyDiffered || len(runs) > 0 && slices.Min(ranks) < slices.Max(ranks)
		// Those on a stage may have been better or worse than the usual, as the model last saw them.
		offset := 0.0
		for _, i := range runs {
			offset += r.Candidates[r.Runs[i].Candidate].mean / float64(len(runs))
		}
		for k, i := range runs {
			scores[i] = offset + distuv.UnitNormal.Quantile((ranks[k]-0.375)/(float64(len(runs))+0.25))
		}
	}
	return scores
}

// pooledVariance leans on a guess while there are few values.
func pooledVariance(groups [][]float64) float64 {
	const guess, guessWeight, least = 0.3, 5, 0.01
	squares, freedom := guess*guessWeight, float64(guessWeight)
	for _, values := range groups {
		if len(values) > 1 {
			squares += stat.Variance(values, nil) * float64(len(values)-1)
			freedom += float64(len(values) - 1)
		}
	}
	return max(squares/freedom, least)
}

// markDropped takes out those that are behind the leader with 95% confidence. Later outcomes can bring one back.
func (r *Race) markDropped(leader *Candidate) {
	const z95 = 1.645
	for _, c := range r.Candidates {
		isBehind := c.seen > 0 && c.mean-leader.mean > z95*math.Hypot(c.sd, leader.sd)
		switch {
		case !isBehind && !c.Failed:
			c.Dropped = 0
		case c.Dropped == 0:
			c.Dropped = len(r.Runs)
		}
	}
}
