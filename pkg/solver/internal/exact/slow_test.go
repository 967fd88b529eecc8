//go:build slow

package exact

import (
	"os"
	"testing"
)

func TestSlowManyProofsEqualASubsetProgramme(t *testing.T) {
	trials := 2000
	if os.Getenv("WTGRID_TEST_LONG") != "" {
		trials = 30_000
	}
	checkManyProofs(t, trials)
}
