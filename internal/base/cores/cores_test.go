package cores

import (
	"runtime"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestOverlappingReservationsAddUpAndAreUndone(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	releaseFirst := Reserve(3)
	releaseSecond := Reserve(4)
	Equal(t, "threads with both", runtime.GOMAXPROCS(0), 9)
	Equal(t, "cores", Count(), 3)

	releaseFirst()
	releaseFirst()
	Equal(t, "threads with the second", runtime.GOMAXPROCS(0), 6)
	releaseSecond()
	Equal(t, "threads at the end", runtime.GOMAXPROCS(0), 3)
}
