package exact

// justify gives the run the reasons for as high a bound as the journal shows.
func (p *prover) justify() {
	if !p.run.Certifying() {
		return
	}
	p.run.Justify(p.problem.Objective(0), nil)
	if p.journal == nil {
		return
	}
	if bound := min(p.journal.Bound(), p.Cost()); bound > 0 {
		p.run.Prove(p.problem.Objective(bound))
		p.run.Justify(p.problem.Objective(bound), p.journal.Reasons(bound))
	}
}
