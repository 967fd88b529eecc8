package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// interruption ends a command that a signal has stopped, with advice on going on.
type interruption string

func (i interruption) Error() string { return string(i) }

var (
	errInterrupt  = interruption("interrupted")
	errTerminated = interruption("terminated")
)

func isInterruption(err error) bool {
	_, ok := errors.AsType[interruption](err)
	return ok
}

// watchSignals lets the first signal stop the command in good order. A second
// one, or a command that takes too long about it, ends the process.
func watchSignals(stop func(error)) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	// A terminal that closes sends several, so these never count as a second. Under nohup they stay ignored.
	hangUps := make(chan os.Signal, 1)
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(hangUps, syscall.SIGHUP)
	}

	cause := errInterrupt
	select {
	case first := <-signals:
		if first == syscall.SIGTERM {
			cause = errTerminated
		}
	case <-hangUps:
	}
	stop(cause)

	// The program timeout signals its child, and then the child's group. That is still the first.
	time.Sleep(250 * time.Millisecond)
	for len(signals) > 0 {
		<-signals
	}
	select {
	case <-signals:
	case <-time.After(20 * time.Second):
	}
	os.Exit(exitInterrupted)
}

// outliveReader keeps a write to a closed pipe from ending the process before it has cancelled its jobs.
func outliveReader() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }

// serviceEnd makes SIGTERM a success: it is how systemd and Slurm ask a service to stop.
func serviceEnd(ctx context.Context) error {
	if cause := context.Cause(ctx); !errors.Is(cause, errTerminated) {
		return cause
	}
	return nil
}
