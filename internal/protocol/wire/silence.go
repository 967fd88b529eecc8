package wire

import (
	"context"
	"sync/atomic"
	"time"
)

const (
	// BeatsPerLease is how many heartbeats each side sends within a lease.
	BeatsPerLease = 8
	// LongestReconnectPause is the most that a worker waits between two tries to connect.
	LongestReconnectPause = time.Second
)

// WatchSilence returns when ctx ends, or after calling expire if nothing sets
// heard for a lease. It counts its own ticks, so a process that was suspended
// does not blame its peer for the pause.
func WatchSilence(ctx context.Context, lease time.Duration, heard *atomic.Bool, expire func()) {
	ticker := time.NewTicker(lease / BeatsPerLease)
	defer ticker.Stop()

	for missed := 0; missed < BeatsPerLease; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}

		missed++
		if heard.Swap(false) {
			missed = 0
		}
	}
	expire()
}
