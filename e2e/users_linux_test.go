package e2e

import (
	"os"
	"os/exec"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// newStranger returns a folder with a copy of wtgrid, and the words that run that as another user.
func newStranger(t *testing.T) (home *place, wtgrid string) {
	if os.Geteuid() != 0 {
		Skip(t, "acting as another user needs root")
	}
	dir := Must(os.MkdirTemp("", "stranger"))(t)
	t.Cleanup(func() { Check(t, os.RemoveAll(dir)) })
	home = &place{TB: t, dir: dir, env: isolatedEnv(dir)}
	home.run("cp", Must(exec.LookPath("wtgrid"))(t), "wtgrid")
	home.write("mine", printsASequence)
	home.write("program.yaml", sweepOf("{command: [./mine], deterministic: true}", 1))
	home.write("plain.yaml", sweepOf("atcs", 1))
	home.run("chown", "-R", "65534", dir)
	return home, Tool(t, "setpriv") + " --reuid=65534 --regid=65534 --clear-groups ./wtgrid "
}

func TestC5AProgramFromAnotherUserNeedsTheToken(t *testing.T) {
	t.Parallel()
	home, asStranger := newStranger(t)
	const serve = "wtgrid coordinator --store lab.db --workers 1 --allow-commands --listen "
	address := newPlace(t).start(serve + "127.0.0.1:0").address()

	refused := home.start(asStranger + "submit program.yaml --coordinator " + address)
	refused.expectExit(1)
	Contains(t, refused.output(), "a program from another user needs the token")
	home.start(asStranger + "submit plain.yaml --wait --coordinator " + address).expectExit(0)
	home.wtgrid("submit program.yaml --wait --coordinator " + address)

	owner := newPlace(t)
	address = owner.start(serve + "127.0.0.1:0 --secure").address()
	home.write("token", owner.read("lab.db.token"))
	home.run("chown", "65534", "token")
	home.start(asStranger + "submit program.yaml --wait --token-file token --coordinator " + address).expectExit(0)
}

func TestW5AWorkerRunsNoProgramsForAnotherUsersCoordinator(t *testing.T) {
	t.Parallel()
	home, asStranger := newStranger(t)
	run := home.start(asStranger + "run program.yaml --workers 0 --listen 127.0.0.1:0")
	startWorker(t, run, "--allow-commands").await("running no programs")
	Equal(t, "done", home.status().Done, 0)

	home.start(asStranger + "worker --allow-commands --coordinator " + run.address())
	run.expectExit(0)
}

// runOnFUSE is a script for a mount namespace.
const runOnFUSE = `
mkdir real shared && bindfs real shared || exit 9
wtgrid run sweep.yaml --store shared/sweep.db
status=$?
umount shared && exit $status
`

func TestAStoreOnANetworkFilesystemGetsAWarning(t *testing.T) {
	t.Parallel()
	Tool(t, "bindfs")
	if os.Geteuid() != 0 {
		Skip(t, "mounting a filesystem needs root")
	}
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("atcs", 1))
	head.write("mount", runOnFUSE)

	run := head.start(Tool(t, "unshare") + " --mount sh mount")
	run.expectExit(0)
	Contains(t, run.output(), "the store is on a network filesystem", "filesystem=FUSE")
}
