package testkit

import (
	"strconv"
	"testing"
)

// Trials calls a check with the seeds from 0 up to some count, on several cores. It ends at the first that fails.
func Trials(t *testing.T, count int, check func(t *testing.T, seed uint64)) {
	const shards = 2
	for shard := range shards {
		t.Run(strconv.Itoa(shard), func(t *testing.T) {
			t.Parallel()
			seed := shard
			defer func() {
				if t.Failed() {
					t.Logf("the seed was %d", seed)
				}
			}()
			for ; seed < count; seed += shards {
				check(t, uint64(seed))
				if t.Failed() {
					return
				}
			}
		})
	}
}
