//go:build unix

package e2e

import (
	"errors"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/scripts",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, isolatedEnv(env.WorkDir)...)
			return nil
		},
	})
}

// exits STATUS COMMAND... is a script's exec for a command that must fail with that status.
func exits(ts *testscript.TestScript, _ bool, words []string) {
	status, command := words[0], words[1:]
	err := ts.Exec(command[0], command[1:]...)
	exit, failed := errors.AsType[*exec.ExitError](err)
	if !failed || strconv.Itoa(exit.ExitCode()) != status {
		ts.Fatalf("the exit status is not %s: %v", status, err)
	}
}
