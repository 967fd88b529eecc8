package schedule

import "time"

// unknownWall stands in for a task that nothing is known about.
const unknownWall = time.Second

func (a *algorithm) observe(wall time.Duration) {
	a.timedRuns++
	a.totalWall += wall
	a.recentWall = follow(a.recentWall, wall)
}

// follow moves an estimate up at once, and down slowly.
func follow(recent, wall time.Duration) time.Duration { return max(wall, recent-(recent-wall)/8) }

func (s *Sweep) expectedWall(algorithmIndex int) time.Duration {
	if a := &s.algorithms[algorithmIndex]; a.timedRuns > 0 {
		return a.recentWall
	}
	if budget := s.TimeBudget(algorithmIndex); budget > 0 {
		return budget
	}
	return unknownWall
}

// workLeft estimates the seconds that one slot would need for the unfinished tasks. An
// algorithm with neither a run nor a time budget is taken to be like the mean of those with runs.
func (s *Sweep) workLeft() (seconds float64, known bool) {
	const overheadSeconds = 50e-6
	var timedAlgorithms, sumOfMeans, unknownTasks float64
	for i, a := range s.algorithms {
		left := float64(a.unfinished)
		switch {
		case a.timedRuns > 0:
			mean := a.totalWall.Seconds()/float64(a.timedRuns) + overheadSeconds
			seconds += left * mean
			timedAlgorithms++
			sumOfMeans += mean
		case s.TimeBudget(i) > 0:
			seconds += left * s.TimeBudget(i).Seconds()
		default:
			unknownTasks += left
		}
	}

	if timedAlgorithms == 0 {
		return seconds, unknownTasks == 0
	}
	return seconds + unknownTasks*sumOfMeans/timedAlgorithms, true
}
