package slurm

import (
	"fmt"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestOnlyJobsThatNeverConnectCauseBackOff(t *testing.T) {
	joined := map[string]bool{"slurm-1": true, "slurm-9": true}
	a := New(Config{
		LogDir:    "logs",
		Log:       hclog.NewNullLogger(),
		HasJoined: func(name string) bool { return joined[name] },
	})
	now := time.Now()

	a.submitted = ids("1", "2")
	a.reviewSubmitted(now, ids("2"))
	Equal(t, "after a pre-emption", fmt.Sprint(a.backOff, a.Warnings()), "0s []")

	var waits []time.Duration
	for range 8 {
		a.submitted = ids("2")
		a.reviewSubmitted(now, nil)
		waits = append(waits, a.notBefore.Sub(now))
		now = a.notBefore
	}
	Equal(t, "waits", fmt.Sprint(waits), "[5s 10s 20s 40s 1m20s 2m40s 5m0s 5m0s]")
	Contains(t, fmt.Sprint(a.Warnings()), "job 2 ended without connecting; see logs")

	a.submitted = ids("9")
	a.reviewSubmitted(now, ids("9"))
	Equal(t, "after a job connects", fmt.Sprint(a.backOff, a.Warnings()), "0s []")
}

func ids(numbers ...string) (all []jobID) {
	for _, number := range numbers {
		all = append(all, jobID{number: number})
	}
	return all
}
