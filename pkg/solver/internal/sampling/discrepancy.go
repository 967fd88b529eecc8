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

	most := min(run.Int("discrepancies"), in.Size()-1)
	for count := 1; count <= most; count++ {
		for len(search.sequences) <= count {
			search.sequences = append(search.sequences, make([]int, in.Size()))
		}
		copy(search.sequences[count], start)
		if !search.branch(prefix{last: problem.Start}, count) {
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

// prefix describes the jobs at the front of a sequence, whose order is decided.
type prefix struct {
	length, last int
	now, cost    int64
}

// appendJob moves the job at a position of sequence to the end of its prefix, and returns the longer prefix.
func (s *discrepancySearch) appendJob(p prefix, sequence []int, position int) prefix {
	job := sequence[position]
	sequence[position] = sequence[p.length]
	sequence[p.length] = job

	now := p.now + s.in.SetupsAfter(p.last)[job] + s.in.Processing()[job]
	cost := s.in.Weights()[job] * max(0, now-s.in.Due()[job])
	return prefix{length: p.length + 1, last: job, now: now, cost: p.cost + cost}
}

// branch visits the completions of p with exactly left discrepancies, and
// reports whether the run goes on.
func (s *discrepancySearch) branch(p prefix, left int) bool {
	if left == 0 {
		return s.complete(p)
	}
	if s.run.Stopped() {
		return false
	}

	sequence := s.sequences[left]
	departure := s.sequences[left-1]
	for p.length+left < len(sequence) && p.cost < s.run.Best() {
		choice := p.length + s.index.Pick(sequence[p.length:], p.now, s.in.SetupsAfter(p.last))
		for other := p.length; other < len(sequence); other++ {
			if other == choice {
				continue
			}
			copy(departure, sequence)
			if !s.branch(s.appendJob(p, departure, other), left-1) {
				return false
			}
		}
		p = s.appendJob(p, sequence, choice)
	}
	return true
}

// complete follows ATCS from p on, as one iteration, and reports whether the run goes on.
func (s *discrepancySearch) complete(p prefix) bool {
	if !s.run.Next() {
		return false
	}

	sequence := s.sequences[0]
	for p.length < len(sequence) && p.cost < s.run.Best() {
		choice := p.length + s.index.Pick(sequence[p.length:], p.now, s.in.SetupsAfter(p.last))
		p = s.appendJob(p, sequence, choice)
	}
	s.run.Offer(sequence, p.cost) // a prefix that was cut short costs too much to be kept
	return s.run.Spend(1)
}
