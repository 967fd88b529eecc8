//go:build unix

// Package e2e tests the command line with real processes, signals, sockets and files.
//
// Scenarios that are slow by nature have the build tag slow, and names that start with TestSlow:
//
//	go test -tags slow -run '^TestSlow' ./e2e
package e2e

import (
	"os"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/wtgrid/wtgrid/cli"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// The test binary is also the wtgrid that the tests run.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"wtgrid": wtgridMain})
}

// wtgridMain is the command line with three more solvers, which misbehave.
func wtgridMain() {
	solver.Register(solver.Definition{Name: "never-returns", Solver: solver.Func(neverReturn)})
	solver.Register(solver.Definition{Name: "kills-its-worker", Solver: solver.Func(killOwnProcess)})
	solver.Register(solver.Definition{Name: "boasts", Deterministic: true, Solver: solver.Func(boast)})
	cli.Main()
}

// boast calls a random sequence optimal.
func boast(run *solver.Run) error {
	sequence := run.Rand().Perm(run.Instance().Size())
	objective := run.Instance().Evaluate(sequence)
	run.Offer(sequence, objective)
	run.Prove(objective)
	return nil
}

func neverReturn(*solver.Run) error { select {} }

func killOwnProcess(*solver.Run) error {
	_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
	select {}
}
