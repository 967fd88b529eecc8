package solver

import "time"

// runClock follows a thread's CPU time. Asking the kernel is slow, so between
// readings it counts wall time, which errs by at most rereadEvery.
type runClock struct {
	started          time.Time
	startedCPU       time.Duration
	wall, cpu        time.Duration
	readWall, readAt time.Duration
}

const rereadEvery = 200 * time.Microsecond

func (c *runClock) start() { c.started, c.startedCPU = time.Now(), threadCPU() }

// tick updates wall and cpu. It never puts cpu past limit without asking the kernel.
func (c *runClock) tick(limit time.Duration) {
	c.wall = time.Since(c.started)
	estimate := c.readAt + c.wall - c.readWall
	if c.wall-c.readWall >= rereadEvery || limit > 0 && estimate >= limit {
		c.readWall, c.readAt = c.wall, threadCPU()-c.startedCPU
		estimate = c.readAt
	}
	c.cpu = max(c.cpu, estimate)
}

func (c *runClock) stop() {
	c.wall, c.cpu = time.Since(c.started), max(c.cpu, threadCPU()-c.startedCPU)
}
