package analysis

// ReadingFrom returns the same results, with Runs reading from another source of the same experiment.
func (r *Results) ReadingFrom(source Source) *Results {
	rebound := *r
	rebound.source = source
	return &rebound
}
