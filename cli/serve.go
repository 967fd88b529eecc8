package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/base/shellword"
	"github.com/wtgrid/wtgrid/internal/protocol/security"
	"github.com/wtgrid/wtgrid/worker"
)

// serveFlags are what run and coordinator share.
type serveFlags struct {
	config   coordinator.Config
	workers  int
	useSlurm bool
	slurm    coordinator.Slurm
}

func (f *serveFlags) add(command *cobra.Command, defaultWorkers int, workersDefault string) {
	flags, config := command.Flags(), &f.config
	flags.SortFlags = false
	flags.IntVar(&f.workers, "workers", defaultWorkers, "workers in this process, of one core each"+workersDefault)
	flags.StringVar(&config.Listen, "listen", "", "take workers at this `address`: 127.0.0.1:PORT for this machine, :PORT for all")
	flags.StringVar(&config.HTTP, "http", "", "serve the live page and /metrics at this `address`")
	flags.StringVar(&config.Advertise, "advertise", "", "the `host` that workers are told to connect to (default: this machine's name)")
	flags.DurationVar(&config.Lease, "lease", 0, "give a worker up after this much silence (default 20s)")
	flags.BoolVar(&config.Security.Always, "secure", false, "demand TLS and the token on loopback too, as on a machine that others use")
	flags.BoolVar(&config.Security.Off, "insecure", false, "turn TLS and the token off on every address")
	flags.StringVar(&config.Security.CertificateFile, "tls-cert", "", "use the certificate in this PEM `file`")
	flags.StringVar(&config.Security.KeyFile, "tls-key", "", "the PEM `file` with --tls-cert's key")
	flags.BoolVar(&f.useSlurm, "slurm", false, "start workers as Slurm jobs while work is waiting")
	flags.StringVar(&f.slurm.Partition, "slurm-partition", "", "the jobs' partition")
	flags.IntVar(&f.slurm.Cores, "slurm-cores", 1, "cores of a job")
	flags.StringVar(&f.slurm.Time, "slurm-time", "", "a job's time limit, as in 2h or 02:00:00")
	flags.IntVar(&f.slurm.Jobs, "slurm-jobs", 4, "most jobs at once")
	flags.StringArrayVar(&f.slurm.Options, "slurm-option", nil, "pass an `option` to sbatch, as in --slurm-option=--account=lab; may be repeated")
	flags.BoolVar(&f.slurm.AllowCommands, "allow-commands", false, "let the workers that this starts run experiments' programs")
}

const maxLocalWorkers = 4096

func (f *serveFlags) check(flags *pflag.FlagSet) (err error) {
	flags.Visit(func(flag *pflag.Flag) {
		if strings.HasPrefix(flag.Name, "slurm-") && !f.useSlurm {
			err = fmt.Errorf("--%s needs --slurm", flag.Name)
		}
	})
	if f.useSlurm && !flags.Changed("workers") {
		f.workers = 0 // this is probably a login node
	}
	switch {
	case f.workers < 0 || f.workers > maxLocalWorkers:
		err = fmt.Errorf("--workers must be from 0 to %d", maxLocalWorkers)
	case f.useSlurm:
		f.config.Slurm = &f.slurm
	case f.workers == 0 && f.config.Listen == "":
		f.config.Listen = defaultAddress
	}
	return wrongInput(err)
}

const defaultAddress = "127.0.0.1:7400"

// server is a coordinator with its local workers.
type server struct {
	*coordinator.Coordinator
	stopWorkers func()
}

func (f *serveFlags) start(out *console, localCommands bool) (*server, error) {
	f.config.Logger, f.config.Security.Token = out.log, environmentToken()
	c, err := coordinator.Start(f.config)
	if err != nil {
		return nil, err
	}
	announce(out, c.Access())
	leaveRoomForNetwork(f.workers)
	ctx, stop := context.WithCancel(context.Background())
	var workers sync.WaitGroup
	host, _ := os.Hostname()
	for i := range f.workers {
		config := worker.Config{Store: f.config.Store, Name: fmt.Sprintf("%s-local-%d", host, i+1), Slots: 1, AllowCommands: localCommands}
		if out.log.IsDebug() {
			config.Logger = out.log.Named(config.Name)
		}
		workers.Go(func() {
			if err := worker.Run(ctx, config); err != nil {
				out.log.Log(hclog.Error, "a local worker has stopped", "cause", err)
			}
		})
	}
	return &server{Coordinator: c, stopWorkers: func() { stop(); workers.Wait() }}, nil
}

// leaveRoomForNetwork keeps solvers, which never yield, from holding every thread that may run Go code.
func leaveRoomForNetwork(slots int) { runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), slots+2)) }

func (s *server) close() error {
	s.stopWorkers()
	return s.Close()
}

// until returns a context that also ends if the coordinator fails.
func (s *server) until(ctx context.Context) (context.Context, func()) {
	ctx, stop := context.WithCancelCause(ctx)
	go func() {
		select {
		case <-s.Stopped():
			stop(errors.New("the coordinator has stopped"))
		case <-ctx.Done():
		}
	}()
	return ctx, func() { stop(nil) }
}

// announce shows the token itself only on a terminal, so that it gets into no log.
func announce(out *console, access coordinator.Access) {
	tokenFile, _ := filepath.Abs(access.TokenFile)
	if access.Address != "" {
		line := shellword.Join("wtgrid", "worker", "--coordinator", access.Address)
		host, _, _ := net.SplitHostPort(access.Address)
		switch {
		case !access.Secure && net.ParseIP(host).IsLoopback():
			out.say("Add a worker on this machine with:\n  " + line)
		case !access.Secure:
			out.say("Add a worker with:\n  " + line)
		case access.TokenFile == "":
			out.say("Add a worker, with the same " + security.TokenVariable + " set, with:\n  " + line)
		case out.isTerminal():
			out.say("Add a worker with:\n  " + security.TokenVariable + "=" + shellword.Join(access.Token) + " " + line)
		default:
			out.say("Add a worker, on a machine that has a copy of the token file, with:\n  " + line + " " + shellword.Join("--token-file", tokenFile))
		}
	}
	switch {
	case strings.HasPrefix(access.Page, "https:"):
		out.say("Live page: " + access.Page + " (the password is the token)")
	case access.Page != "":
		out.say("Live page: " + access.Page)
	}
}
