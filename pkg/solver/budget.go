package solver

import (
	"fmt"
	"strings"
	"time"
)

// Budget limits a run. The first limit reached ends it; 0 is no limit.
type Budget struct {
	Iterations  int64
	Evaluations int64
	// Time is the CPU time of the run itself, so a busy machine does not shorten the search.
	Time time.Duration
}

func (b Budget) String() string {
	var limits []string
	if b.Iterations > 0 {
		limits = append(limits, fmt.Sprintf("%d iterations", b.Iterations))
	}
	if b.Evaluations > 0 {
		limits = append(limits, fmt.Sprintf("%d evaluations", b.Evaluations))
	}
	if b.Time > 0 {
		limits = append(limits, b.Time.String())
	}
	if limits == nil {
		return "none"
	}
	return strings.Join(limits, " or ")
}
