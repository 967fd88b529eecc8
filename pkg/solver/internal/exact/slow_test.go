//go:build slow

package exact

import (
	"os"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestSlowEachMethodAloneProvesManyOptima(t *testing.T) {
	factor := 1
	if os.Getenv("WTGRID_TEST_LONG") != "" {
		factor = 15
	}
	t.Run("ties", func(t *testing.T) { Trials(t, 20_000*factor, checkTies) })
	t.Run("awkward", func(t *testing.T) { Trials(t, 1000*factor, checkAwkward) })
	t.Run("certificates", func(t *testing.T) { Trials(t, 1500*factor, checkCertificates) })
}
