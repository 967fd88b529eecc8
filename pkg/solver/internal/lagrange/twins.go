package lagrange

// twinRule gives rule C3 for each time of a block. It is quick if the blocks come in order.
type twinRule struct {
	*Grid
	// verdicts holds, for each pair of jobs, what is known of a stretch of blocks.
	verdicts []verdict
}

type verdict struct {
	// stretch is counted from 1.
	stretch           uint32
	sometimes, always bool
}

const blocksPerStretch, ticksPerStretch = 16, 16 * BlockTicks

// lanes returns the times of a block at which a job may be followed by its twin.
func (t *twinRule) lanes(first, second, block int) Lanes {
	if t.verdicts == nil {
		t.verdicts = make([]verdict, t.n*t.n)
	}
	v := &t.verdicts[first*t.n+second]
	if stretch := block / blocksPerStretch; v.stretch != uint32(stretch+1) {
		v.stretch = uint32(stretch + 1)
		v.sometimes, v.always = t.mayFollow(first, second, stretch*ticksPerStretch, ticksPerStretch)
	}
	sometimes, always := v.sometimes, v.always
	if sometimes && !always {
		sometimes, always = t.mayFollow(first, second, block*BlockTicks, BlockTicks)
	}
	if !sometimes {
		return 0
	}
	if always {
		return allLanes
	}

	var lanes Lanes
	for lane := range BlockTicks {
		allowed, _ := t.mayFollow(first, second, block*BlockTicks+lane, 1)
		if allowed {
			lanes |= 1 << lane
		}
	}
	return lanes
}

// mayFollow asks about every true time that some ticks can stand for.
func (t *twinRule) mayFollow(first, second, from, ticks int) (sometimes, always bool) {
	return t.problem.MayFollow(first, second, int64(from)*t.tick, int64(from+ticks-1)*t.tick+t.slack)
}
