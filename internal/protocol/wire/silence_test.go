package wire_test

import (
	"context"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// These tests run on synctest's clock, so their times are exact and take none.
const lease = 8 * time.Second

func TestSilenceIsCountedFromTheTickAfterThePeerWasHeard(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var heard atomic.Bool
		time.AfterFunc(6500*time.Millisecond, func() { heard.Store(true) })

		started := time.Now()
		var expiredAfter time.Duration
		wire.WatchSilence(t.Context(), lease, &heard, func() { expiredAfter = time.Since(started) })
		Equal(t, "expired after", expiredAfter, 7*time.Second+lease)
	})
}

func TestAWatchThatIsEndedDoesNotExpire(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), lease-time.Millisecond)
		defer cancel()
		wire.WatchSilence(ctx, lease, new(atomic.Bool), func() { t.Error("it expired") })
	})
}
