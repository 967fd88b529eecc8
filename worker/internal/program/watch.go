//go:build unix

package program

import (
	"context"
	"errors"
	"fmt"
	"syscall"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/bytesize"
)

const (
	meterEvery        = 10 * time.Millisecond
	longestMeterPause = 100 * time.Millisecond
	// termGrace lets a program that catches SIGTERM print its best.
	termGrace = 100 * time.Millisecond
)

// stopReason says why the supervisor ends a program that has not failed.
type stopReason int

const (
	notStopped stopReason = iota
	reachedTarget
	usedBudget
	satIdle
)

// watch follows the program until it exits, must be killed, or has failed.
func (s *supervisor) watch(ctx context.Context, sequences <-chan sequenceLine) error {
	pause := meterEvery
	meter := time.NewTimer(pause)
	defer meter.Stop()

	var idle idleMeter
	var lastCPU time.Duration
	var graceOver <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return errors.New("the run was cancelled")

		case <-graceOver:
			return nil

		case <-s.tree.childEnded:
			if _, exited := s.tree.exitStatus(); exited {
				return nil
			}

		case line, open := <-sequences:
			if !open {
				sequences = nil
				continue
			}
			if line.unfinished && s.stopped != notStopped {
				continue
			}
			if err := s.consider(line.sequence, s.tree.cpu()); err != nil {
				return err
			}

		case <-meter.C:
			processes := s.tree.measure()
			cpu := s.tree.cpu()
			if s.memoryBytes > 0 && s.tree.exceeds(processes, s.memoryBytes) {
				return fmt.Errorf("the program passed its memory limit of %s", bytesize.Format(s.memoryBytes))
			}

			idleTime := idle.observe(cpu, pause)
			pause = s.nextPause(pause, cpu, lastCPU)
			lastCPU = cpu
			meter.Reset(pause)

			reason := s.reasonToStop(cpu, idleTime)
			if reason == satIdle {
				s.result.Note = fmt.Sprintf("ended after sitting idle for %v", s.idleLimit())
			}
			if reason != notStopped && s.stopped == notStopped {
				s.stopped = reason
				graceOver = time.After(termGrace)
				s.tree.signal(syscall.SIGTERM)
			}
		}
	}
}

// nextPause looks less often at a tree that is waiting, so that many such can share a few cores.
func (s *supervisor) nextPause(last, cpu, lastCPU time.Duration) time.Duration {
	if cpu-lastCPU > last/20 {
		return meterEvery
	}
	pause := min(3*last, longestMeterPause)
	if s.budget > 0 {
		pause = min(pause, s.budget-cpu)
	}
	return max(pause, meterEvery)
}

func (s *supervisor) reasonToStop(cpu, idle time.Duration) stopReason {
	switch {
	case s.result.Objective <= s.target:
		return reachedTarget
	case s.budget > 0 && cpu >= s.cpuLimit():
		return usedBudget
	case idle >= s.idleLimit():
		return satIdle
	}
	return notStopped
}

func (s *supervisor) cpuLimit() time.Duration {
	if s.result.Sequence != nil {
		return s.budget
	}
	// A program that keeps its own time and prints only at the end overshoots a little.
	return s.budget + s.budget/10 + 500*time.Millisecond
}

func (s *supervisor) idleLimit() time.Duration {
	if s.budget > 0 {
		return min(time.Minute, 2*time.Second+2*s.budget)
	}
	return time.Minute
}

// idleMeter measures for how long a tree has used next to no CPU: under a hundredth of a core.
type idleMeter struct {
	idle time.Duration
	// cpuWhenBusy is the tree's CPU time when it was last seen at work.
	cpuWhenBusy time.Duration
}

// observe takes the tree's CPU time after each pause of the meter.
func (m *idleMeter) observe(cpu, pause time.Duration) (idle time.Duration) {
	const leastWork = 20 * time.Millisecond
	m.idle += pause
	if cpu-m.cpuWhenBusy > max(m.idle/100, leastWork) {
		m.idle = 0
		m.cpuWhenBusy = cpu
	}
	return m.idle
}
