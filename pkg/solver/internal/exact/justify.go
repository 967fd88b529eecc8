package exact

import "github.com/wtgrid/wtgrid/pkg/solver/internal/journal"

// Up to mostJobsSearched, a checker can try all beginnings in seconds. It then has fewer than mostStatesSearched.
const mostJobsSearched, mostStatesSearched = 16, 1 << 30

// justify gives the run the reasons for as high a bound as a certificate can show.
func (p *prover) justify() {
	if !p.run.Certifying() {
		return
	}
	p.run.Justify(p.problem.Objective(0), nil)
	if p.journal != nil {
		if bound := min(p.journal.Bound(), p.Cost()); bound > 0 {
			p.run.Prove(p.problem.Objective(bound))
			p.run.Justify(p.problem.Objective(bound), p.journal.Reasons(bound))
		}
	}
	if p.problem.N <= mostJobsSearched {
		reasons := p.problem.Heading() + journal.Line("forward", mostStatesSearched)
		p.run.Justify(p.problem.Objective(min(p.proved, p.Cost())), []byte(reasons))
	}
}
