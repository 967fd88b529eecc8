package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/protocol/security"
)

// coordinatorFlags say how to reach a coordinator.
type coordinatorFlags struct{ address, tokenFile, authorityFile string }

func (f *coordinatorFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.address, "coordinator", "", "the coordinator's `address`, as HOST:PORT")
	flags.StringVar(&f.tokenFile, "token-file", "", "read the token from this `file` instead of "+security.TokenVariable)
	flags.StringVar(&f.authorityFile, "tls-ca", "", "trust the coordinator if the authority in this PEM `file` signed its certificate")
}

func environmentToken() string { return strings.TrimSpace(os.Getenv(security.TokenVariable)) }

func (f *coordinatorFlags) target() (connect.Target, *connect.Dialer, error) {
	target := connect.Target{Address: f.address, Token: environmentToken(), AuthorityFile: f.authorityFile}
	if f.tokenFile != "" {
		content, err := textfile.Read(f.tokenFile, 1<<20)
		if target.Token = strings.TrimSpace(string(content)); err == nil && target.Token == "" {
			err = errors.New(f.tokenFile + ": the file is empty")
		}
		if err != nil {
			return target, nil, inputError{err}
		}
	}
	dialer, err := connect.NewDialer(target)
	return target, dialer, wrongInput(err)
}

// sourceFlags say where experiments are: in a store, or with a coordinator.
type sourceFlags struct {
	coordinatorFlags
	store string
}

func (f *sourceFlags) add(command *cobra.Command) {
	command.Flags().StringVar(&f.store, "store", "", "the store's `file` (default: NAME.db, or the only .db file here)")
	f.coordinatorFlags.add(command)
	command.MarkFlagsMutuallyExclusive("store", "coordinator")
}

// storeFor returns the default store of an experiment.
func storeFor(name string) string {
	return strings.Map(func(c rune) rune {
		if strings.ContainsRune(`/\:*?"<>|`, c) {
			return '_'
		}
		return c
	}, name) + ".db"
}

func (f *sourceFlags) storePath(name string) (string, error) {
	if f.store != "" {
		return f.store, nil
	}
	if _, err := os.Stat(storeFor(name)); name != "" && err == nil {
		return storeFor(name), nil
	}
	switch stores, _ := filepath.Glob("*.db"); len(stores) {
	case 1:
		return stores[0], nil
	case 0:
		return "", inputError{errors.New("there is no store here; give --store FILE or --coordinator ADDRESS")}
	default:
		return "", inputError{fmt.Errorf("there are several stores here; give --store with one of: %s", strings.Join(stores, ", "))}
	}
}

func (f *sourceFlags) open(ctx context.Context, name string) (client.Client, error) {
	if f.address != "" {
		_, dialer, err := f.target()
		if err != nil {
			return nil, err
		}
		return client.Dial(ctx, dialer)
	}
	path, err := f.storePath(name)
	if err != nil {
		return nil, err
	}
	return client.OpenStore(ctx, path)
}

// openCoordinator is open for the commands that a store alone cannot answer.
func (f *sourceFlags) openCoordinator(ctx context.Context, name string) (*client.Remote, error) {
	if f.address == "" && f.store == "" {
		if _, err := f.storePath(name); err != nil {
			return nil, inputError{errors.New("give --coordinator ADDRESS, or the --store of a coordinator on this machine")}
		}
	}
	opened, err := f.open(ctx, name)
	if err != nil {
		return nil, err
	}
	if remote, ok := opened.(*client.Remote); ok {
		return remote, nil
	}
	return nil, errors.Join(errors.New("no coordinator holds the store; start wtgrid coordinator, or give --coordinator ADDRESS"), opened.Close())
}

// refuseToOverwrite keeps an output file from replacing the store that it is made from.
func (f *sourceFlags) refuseToOverwrite(name, output string) error {
	path, _ := f.storePath(name)
	store, storeErr := os.Stat(path)
	if target, err := os.Stat(output); err == nil && storeErr == nil && os.SameFile(store, target) {
		return inputError{errors.New(output + " is the store itself; choose another file")}
	}
	return nil
}

// resultFlags select results.
type resultFlags struct {
	sourceFlags
	filter analysis.Filter
}

func (f *resultFlags) add(command *cobra.Command) {
	f.sourceFlags.add(command)
	command.Flags().StringArrayVar(&f.filter.Algorithms, "algorithm", nil, "only the algorithms with these `names`; may be repeated")
	command.Flags().StringArrayVar(&f.filter.Classes, "class", nil, "only this `class`, as in tau=0.3,eta=0.75; may be repeated")
}

// with loads an experiment's results, and keeps their source open while use runs.
func (f *resultFlags) with(ctx context.Context, name, output string, use func(*analysis.Results) error) error {
	if err := f.refuseToOverwrite(name, output); err != nil {
		return err
	}
	opened, err := f.open(ctx, name)
	if err != nil {
		return err
	}
	defer opened.Close()
	results, err := load(ctx, opened, name, f.filter)
	if err != nil {
		return err
	}
	return use(results)
}

func load(ctx context.Context, from client.Client, name string, filter analysis.Filter) (*analysis.Results, error) {
	source, err := from.Source(ctx, name)
	if err != nil {
		return nil, err
	}
	return analysis.Load(source, filter)
}
