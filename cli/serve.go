package cli

import (
	"cmp"
	"fmt"
	"net"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/base/cores"
	"github.com/wtgrid/wtgrid/internal/base/shellword"
	"github.com/wtgrid/wtgrid/internal/protocol/security"
	"github.com/wtgrid/wtgrid/sweep"
)

const defaultAddress = "127.0.0.1:7400"

// serveFlags are what run and coordinator share.
type serveFlags struct {
	store    string
	workers  int
	config   coordinator.Config
	useSlurm bool
	slurm    coordinator.Slurm
}

func (f *serveFlags) add(command *cobra.Command, defaultWorkers int, workersNote string) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.workers, "workers", defaultWorkers, "workers in this process, of one core each"+workersNote)

	config := &f.config
	flags.StringVar(&config.Listen, "listen", "",
		"take workers at this `address`: 127.0.0.1:PORT for this machine, :PORT for all")
	flags.StringVar(&config.HTTP, "http", "", "serve the live page and /metrics at this `address`")
	flags.StringVar(&config.Advertise, "advertise", "",
		"the `host` that workers are told to connect to (default: this machine's name)")
	flags.DurationVar(&config.Lease, "lease", 0, "give a worker up after this much silence (default 20s)")

	flags.BoolVar(&config.Security.Always, "secure", false,
		"demand TLS and the token on loopback too, as on a machine that others use")
	flags.BoolVar(&config.Security.Off, "insecure", false, "turn TLS and the token off on every address")
	flags.StringVar(&config.Security.CertificateFile, "tls-cert", "", "use the certificate in this PEM `file`")
	flags.StringVar(&config.Security.KeyFile, "tls-key", "", "the PEM `file` with --tls-cert's key")

	flags.BoolVar(&f.useSlurm, "slurm", false, "start workers as Slurm jobs while work is waiting")
	flags.StringVar(&f.slurm.Partition, "slurm-partition", "", "the jobs' partition")
	flags.IntVar(&f.slurm.Cores, "slurm-cores", 1, "cores of a job")
	flags.StringVar(&f.slurm.Time, "slurm-time", "", "a job's time limit, as in 2h or 02:00:00")
	flags.IntVar(&f.slurm.Jobs, "slurm-jobs", 4, "most jobs at once")
	flags.StringArrayVar(&f.slurm.Options, "slurm-option", nil,
		"pass an `option` to sbatch, as in --slurm-option=--account=lab; may be repeated")
	flags.BoolVar(&f.slurm.AllowCommands, "allow-commands", false,
		"let the workers that this starts run experiments' programs")
}

func (f *serveFlags) check(flags *pflag.FlagSet) error {
	if f.workers < 0 || f.workers > cores.MaxSolvers {
		return wrongUsage(fmt.Sprintf("--workers must be from 0 to %d", cores.MaxSolvers))
	}
	var err error
	flags.Visit(func(flag *pflag.Flag) {
		if strings.HasPrefix(flag.Name, "slurm-") && !f.useSlurm {
			err = wrongUsage("--" + flag.Name + " needs --slurm")
		}
	})
	return err
}

func (f *serveFlags) options(flags *pflag.FlagSet, out *console) (sweep.Options, error) {
	if err := f.check(flags); err != nil {
		return sweep.Options{}, err
	}
	config := f.config
	config.Logger = out.log
	config.Security.Token = environmentToken()
	if f.useSlurm {
		config.Slurm = &f.slurm
		outliveReader()
	} else if f.workers == 0 {
		config.Listen = cmp.Or(config.Listen, defaultAddress)
	}

	workers := f.workers
	if workers == 0 || f.useSlurm && !flags.Changed("workers") {
		workers = sweep.NoWorkers
	}
	return sweep.Options{
		Store:         f.store,
		Workers:       workers,
		AllowCommands: f.slurm.AllowCommands,
		Coordinator:   config,
		OnStart:       func(access coordinator.Access) { announce(out, access) },
	}, nil
}

func announce(out *console, access coordinator.Access) {
	if access.Address != "" {
		out.say(joinAdvice(access, out.isTerminal()))
	}
	switch {
	case strings.HasPrefix(access.Page, "https:"):
		out.say("Live page: " + access.Page + " (the password is the token)")
	case access.Page != "":
		out.say("Live page: " + access.Page)
	}
}

// joinAdvice shows the token itself only on a terminal, so that it gets into no log.
func joinAdvice(access coordinator.Access, onTerminal bool) string {
	line := shellword.Join("wtgrid", "worker", "--coordinator", access.Address)
	host, _, _ := net.SplitHostPort(access.Address)
	switch {
	case !access.Secure && net.ParseIP(host).IsLoopback():
		return "Add a worker on this machine with:\n  " + line
	case !access.Secure:
		return "Add a worker with:\n  " + line
	case access.TokenFile == "":
		return "Add a worker, with the same " + security.TokenVariable + " set, with:\n  " + line
	case onTerminal:
		return "Add a worker with:\n  " + security.TokenVariable + "=" + shellword.Join(access.Token) + " " + line
	}
	tokenFile, _ := filepath.Abs(access.TokenFile)
	line += " " + shellword.Join("--token-file", tokenFile)
	return "Add a worker, on a machine that has a copy of the token file, with:\n  " + line
}
