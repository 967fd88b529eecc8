// Package cores shares the process's threads between solvers and the network.
package cores

import (
	"runtime"
	"sync"
)

// MaxSolvers is the most tasks that one process is asked to run at once.
const MaxSolvers = 4096

// spareThreads serve the network and the store.
const spareThreads = 2

var (
	mu sync.Mutex
	// original is GOMAXPROCS as it was before the present reservations.
	original     int
	reservations int
	solvers      int
)

// Count returns how many cores the process may use, whatever has been reserved.
func Count() int {
	mu.Lock()
	defer mu.Unlock()
	if reservations > 0 {
		return original
	}
	return runtime.GOMAXPROCS(0)
}

// Reserve raises GOMAXPROCS until release is called, so that some more
// solvers, which never yield, cannot hold every thread that may run Go code.
func Reserve(more int) (release func()) {
	adjust(1, more)
	return sync.OnceFunc(func() { adjust(-1, -more) })
}

func adjust(moreReservations, moreSolvers int) {
	mu.Lock()
	defer mu.Unlock()
	if reservations == 0 {
		original = runtime.GOMAXPROCS(0)
	}
	reservations += moreReservations
	solvers += moreSolvers

	threads := original
	if reservations > 0 {
		threads = max(original, solvers+spareThreads)
	}
	runtime.GOMAXPROCS(threads)
}
