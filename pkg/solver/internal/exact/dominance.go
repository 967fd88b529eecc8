package exact

// hash depends on the last job's family alone, since twins have the same setups to the jobs that are left.
func (f *forward) hash(s *state) uint64 { return s.key ^ f.familyKeys[f.problem.Family[s.job]] }

// compare is rule D1. A layer is in the order of its states' words, so a full tie goes to the older.
func (f *forward) compare(older, newer *state) (olderWins, newerWins bool) {
	if older.key != newer.key || f.problem.Family[older.job] != f.problem.Family[newer.job] {
		return false, false
	}
	if !f.done.At(int(older.parent)).EqualWith(int(older.job), f.done.At(int(newer.parent)), int(newer.job)) {
		return false, false
	}
	if older.time <= newer.time && older.cost <= newer.cost {
		return true, false
	}
	if newer.time <= older.time && newer.cost <= older.cost {
		// A wait can undo its lead, and then the two paths tie but for their words.
		return false, newer.cost < older.cost || !f.mayWait(newer)
	}
	if older.time < newer.time {
		return f.tradeOff(older, newer)
	}
	newerWins, olderWins = f.tradeOff(newer, older)
	return olderWins, newerWins
}

// mayWait reports whether a job that is left may have to wait for its release.
func (f *forward) mayWait(s *state) bool { return s.time < f.problem.LastRelease }

// tradeOff compares a state that ends earlier with one that has cost less. Ending later can
// delay every job that is left, and does delay those that are already due, unless a wait absorbs it.
func (f *forward) tradeOff(early, cheap *state) (earlyWins, cheapWins bool) {
	delay, saving := cheap.time-early.time, early.cost-cheap.cost
	var weightDue, weightLeft int64
	for job := range f.weighted.MissingFrom(f.done.At(int(early.parent))) {
		if job == int(early.job) {
			continue
		}
		weightLeft += f.problem.Weights[job]
		if f.problem.Due[job] <= early.time {
			weightDue += f.problem.Weights[job]
		}
	}
	return delay*weightDue >= saving && !f.mayWait(early), delay*weightLeft < saving
}
