package sampling

import (
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

// limitedDiscrepancy tries the sequences with no discrepancy, then those with
// exactly one, and so on, so that a short budget covers the likeliest first.
func limitedDiscrepancy(run *solver.Run) error {
	in := run.Instance()
	search := discrepancySearch{run: run, in: in, index: dispatch.ATCS(in)}
	start := search.index.Sequence(in)
	run.Next()
	dispatch.Submit(run, start)
	for count := 1; count <= min(run.Int("discrepancies"), in.Size()-1); count++ {
		for len(search.sequences) <= count {
			search.sequences = append(search.sequences, make([]int, in.Size()))
		}
		copy(search.sequences[count], start)
		if !search.extend(prefix{last: problem.Start}, count) {
			break
		}
	}
	return nil
}

type discrepancySearch struct {
	run   *solver.Run
	in    *problem.Instance
	index *dispatch.Index
	// sequences holds, for each number of discrepancies left, the prefix and then the other jobs.
	sequences [][]int
}

type prefix struct {
	length, last int
	now, cost    int64
}

// place appends the job at a position to the prefix.
func (s *discrepancySearch) place(p prefix, sequence []int, position int) prefix {
	job := sequence[position]
	sequence[position], sequence[p.length] = sequence[p.length], job
	now := p.now + s.in.SetupsAfter(p.last)[job] + s.in.Processing()[job]
	return prefix{length: p.length + 1, last: job, now: now, cost: p.cost + s.in.Weights()[job]*max(0, now-s.in.Due()[job])}
}

// extend visits the completions of p with exactly left discrepancies, and
// reports whether the run goes on.
func (s *discrepancySearch) extend(p prefix, left int) bool {
	sequence := s.sequences[left]
	if left == 0 && !s.run.Next() || left > 0 && s.run.Stopped() {
		return false
	}
	for p.length+left < len(sequence) && p.cost < s.run.Best() {
		choice := p.length + s.index.Pick(sequence[p.length:], p.now, s.in.SetupsAfter(p.last))
		for other := p.length; left > 0 && other < len(sequence); other++ {
			if other == choice {
				continue
			}
			branch := s.sequences[left-1]
			copy(branch, sequence)
			if !s.extend(s.place(p, branch, other), left-1) {
				return false
			}
		}
		p = s.place(p, sequence, choice)
	}
	if left > 0 {
		return true
	}
	s.run.Offer(sequence, p.cost) // a prefix that was cut short costs too much to be kept
	return s.run.Spend(1)
}
