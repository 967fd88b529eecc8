package canonical

// findFamilies compares each job with one member of each family so far, since a twin's twin is a twin.
func (p *Problem) findFamilies(areTwins func(a, b int) bool) {
	p.members, p.Family = nil, nil
	for job := range p.N {
		family := 0
		for family < len(p.members) && !areTwins(job, p.members[family][0]) {
			family++
		}
		if family == len(p.members) {
			p.members = append(p.members, nil)
		}
		p.members[family] = append(p.members[family], job)
		p.Family = append(p.Family, family)
	}
}

// PartWeightless lets no job without weight have a twin, as in a certificate.
func (p *Problem) PartWeightless() {
	p.findFamilies(func(a, b int) bool { return min(p.Weights[a], p.Weights[b]) > 0 && p.haveSameSetups(a, b) })
}

// Setup returns the one from a job, or from N for the start, to another.
func (p *Problem) Setup(from, to int) int64 { return p.Durations(from)[to] - p.Processing[to] }

func (p *Problem) haveSameSetups(a, b int) bool {
	if p.Setup(a, b) != p.Setup(b, a) || p.Setup(p.N, a) != p.Setup(p.N, b) {
		return false
	}
	for other := range p.N {
		if other == a || other == b {
			continue
		}
		if p.Setup(a, other) != p.Setup(b, other) || p.Setup(other, a) != p.Setup(other, b) {
			return false
		}
	}
	return true
}

// Twins reports whether two jobs are twins.
func (p *Problem) Twins(a, b int) bool { return p.Family[a] == p.Family[b] }

// TwinsOf returns the members of a job's family, itself among them. The start, N, has none.
func (p *Problem) TwinsOf(job int) []int {
	if job == p.N {
		return nil
	}
	return p.members[p.Family[job]]
}

// HasTwins reports whether any two jobs are twins.
func (p *Problem) HasTwins() bool { return len(p.members) < p.N }

// MayFollow is rule C3 for two twins and a span of times at which the first may complete. It reports
// whether the second may follow it directly at some of those times, and whether at all of them.
func (p *Problem) MayFollow(first, second int, from, to int64) (sometimes, always bool) {
	duration := p.Durations(first)[second]
	to = min(to, p.Horizon-duration)
	from = max(from, p.Earliest(first))
	if from > to {
		return false, false
	}
	// Before this, the second is not released in time to take the first's place.
	free := p.Release[second] + p.Processing[first]
	if to < free {
		return true, true
	}
	sometimes, always = from < free, true
	from = max(from, free)

	shift := p.Processing[second] - p.Processing[first]
	try := func(time int64) {
		kept := p.Cost(first, time) + p.Cost(second, time+duration)
		swapped := p.Cost(second, time+shift) + p.Cost(first, time+duration)
		allowed := kept < swapped || kept == swapped && first < second
		sometimes = sometimes || allowed
		always = always && allowed
	}

	// The difference between the two costs is linear but where a completion meets a due date.
	try(from)
	try(to)
	firstDue, secondDue := p.Due[first], p.Due[second]
	for _, bend := range [...]int64{firstDue, firstDue - duration, secondDue - duration, secondDue - shift} {
		if from < bend && bend < to {
			try(bend)
		}
	}
	return sometimes, always
}

// Precedes is rule C4, for two jobs that have not begun by some time.
// By C2, the exchange that it stands for gives an earlier path even at equal cost.
func (p *Problem) Precedes(a, b int, time int64) bool {
	if a >= b || !p.Twins(a, b) || p.Processing[a] > p.Processing[b] || p.Weights[a] < p.Weights[b] {
		return false
	}
	start := max(time, p.Release[b])
	return p.Release[a] <= start && (p.Processing[a] == p.Processing[b] || p.LastRelease <= start+p.Processing[a])
}
