package ils

import "github.com/wtgrid/wtgrid/internal/base/portable"

// work counts effort the same way on every machine. A unit takes a nanosecond or two.
type work int64

// cooling describes rounds, in each of which the heat falls from hot to cold. Heat is the
// temperature as a share of what a kick that fails usually costs, and so suits any instance.
type cooling struct {
	hot, cold float64
	// Rounds' lengths are in work per job. They start short and grow, so that there is a good sequence early.
	firstRound, growth, longestRound float64
}

// moment is how far a chain has come: in work, and as a share of the run's budget.
type moment struct {
	work     work
	progress float64
}

// schedule follows a cooling, and fits its last round to the budget.
type schedule struct {
	cooling
	jobs  float64
	began moment
	// length is the present round's, per job, unless that is the last.
	length float64
	isLast bool
}

func newSchedule(c cooling, jobs int) schedule {
	return schedule{cooling: c, jobs: float64(jobs), length: c.firstRound}
}

func (s *schedule) roundWork() float64 { return s.length * s.jobs }

func (s *schedule) roundIsOver(now moment) bool {
	return !s.isLast && float64(now.work-s.began.work) >= s.roundWork()
}

func (s *schedule) beginRound(now moment) {
	pace := (now.progress - s.began.progress) / float64(now.work-s.began.work)
	s.began = now
	s.length = min(s.length*s.growth, s.longestRound)
	// One long round is worth more than a short one and a stump.
	thisAndNext := s.roundWork() * (1 + min(s.growth, 2))
	s.isLast = float64(pace*thisAndNext) > 1-now.progress
}

func (s *schedule) heat(now moment) float64 {
	share := 1.0
	if s.began.progress < 1 {
		share = (now.progress - s.began.progress) / (1 - s.began.progress)
	}
	if !s.isLast {
		share = max(share, float64(now.work-s.began.work)/s.roundWork())
	}
	return s.hot * portable.Pow(s.cold/s.hot, min(share, 1))
}
