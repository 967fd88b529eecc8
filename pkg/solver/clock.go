package solver

import "time"

// runClock follows a thread's CPU time. Asking the kernel is slow, so between
// readings it counts wall time, which errs by at most rereadEvery.
type runClock struct {
	started    time.Time
	startedCPU time.Duration
	wall, cpu  time.Duration
	// At the last reading, wall and cpu were these.
	readWall, readCPU time.Duration
}

const rereadEvery = 200 * time.Microsecond

func (c *runClock) start() {
	c.started = time.Now()
	c.startedCPU = threadCPU()
}

// tick updates wall and cpu. It never puts cpu past limit without asking the kernel.
func (c *runClock) tick(limit time.Duration) {
	c.wall = time.Since(c.started)
	sinceReading := c.wall - c.readWall
	estimate := c.readCPU + sinceReading
	if sinceReading >= rereadEvery || limit > 0 && estimate >= limit {
		c.read()
		return
	}
	c.cpu = max(c.cpu, estimate)
}

// read updates wall and cpu from the kernel.
func (c *runClock) read() {
	c.wall = time.Since(c.started)
	c.readWall = c.wall
	c.readCPU = threadCPU() - c.startedCPU
	c.cpu = max(c.cpu, c.readCPU)
}

// add counts time that another thread has used while this one waited.
func (c *runClock) add(cpu time.Duration) {
	c.startedCPU -= cpu
	c.read()
}
