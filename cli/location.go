package cli

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/protocol/security"
	"github.com/wtgrid/wtgrid/sweep"
)

// coordinatorFlags say how to reach a coordinator.
type coordinatorFlags struct{ address, tokenFile, authorityFile string }

func (f *coordinatorFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.address, "coordinator", "", "the coordinator's `address`, as HOST:PORT")
	flags.StringVar(&f.tokenFile, "token-file", "",
		"read the token from this `file` instead of "+security.TokenVariable)
	flags.StringVar(&f.authorityFile, "tls-ca", "",
		"trust the coordinator if the authority in this PEM `file` signed its certificate")
}

func environmentToken() string { return strings.TrimSpace(os.Getenv(security.TokenVariable)) }

func (f *coordinatorFlags) token() (string, error) {
	if f.tokenFile == "" {
		return environmentToken(), nil
	}
	content, err := textfile.Read(f.tokenFile, 1<<20)
	if err != nil {
		return "", blame.Input(err)
	}
	token := strings.TrimSpace(string(content))
	if token == "" {
		return "", wrongUsage(f.tokenFile + ": the file is empty")
	}
	return token, nil
}

// locationFlags say where experiments are: in a store, or with a coordinator.
type locationFlags struct {
	coordinatorFlags
	store string
}

func (f *locationFlags) add(command *cobra.Command) {
	command.Flags().StringVar(&f.store, "store", "", "the store's `file` (default: NAME.db, or the only .db file here)")
	f.coordinatorFlags.add(command)
	command.MarkFlagsMutuallyExclusive("store", "coordinator")
}

func (f *locationFlags) storePath(experiment string) (string, error) {
	if f.store != "" {
		return f.store, nil
	}
	// A tuning's test is in the tuning's store.
	for _, name := range []string{experiment, strings.TrimSuffix(experiment, "-test")} {
		own := client.DefaultStore(name)
		if _, err := os.Stat(own); experiment != "" && err == nil {
			return own, nil
		}
	}
	stores, _ := filepath.Glob("*.db") // the pattern is valid
	switch len(stores) {
	case 0:
		return "", wrongUsage("there is no store here; give --store FILE or --coordinator ADDRESS")
	case 1:
		return stores[0], nil
	}
	return "", wrongUsage("there are several stores here; give --store with one of: " + strings.Join(stores, ", "))
}

func (f *locationFlags) location(experiment string) (sweep.Location, error) {
	if f.address == "" {
		path, err := f.storePath(experiment)
		return sweep.Location{Store: path}, err
	}
	token, err := f.token()
	return sweep.Location{Coordinator: f.address, Token: token, AuthorityFile: f.authorityFile}, err
}

// coordinatorLocation is location for the commands that a store alone cannot answer.
func (f *locationFlags) coordinatorLocation(experiment string) (sweep.Location, error) {
	at, err := f.location(experiment)
	if err != nil && f.address == "" {
		return at, wrongUsage("give --coordinator ADDRESS, or the --store of a coordinator on this machine")
	}
	return at, err
}

// connect is for the commands that look after a store or its workers, which package sweep does not offer.
func (f *locationFlags) connect(ctx context.Context, experiment string) (client.Client, error) {
	at, err := f.location(experiment)
	if err != nil {
		return nil, err
	}
	return client.Location(at).Open(ctx)
}

func (f *locationFlags) refuseToOverwrite(experiment, output string) error {
	path, _ := f.storePath(experiment) // with no store here, there is none to protect
	if isSameFile(path, output) {
		return wrongUsage(output + " is the store itself; choose another file")
	}
	return nil
}

// resultFlags select results.
type resultFlags struct {
	locationFlags
	selection sweep.Selection
}

func (f *resultFlags) add(command *cobra.Command) {
	f.locationFlags.add(command)
	flags := command.Flags()
	flags.StringArrayVar(&f.selection.Algorithms, "algorithm", nil,
		"only the algorithms with these `names`; may be repeated")
	flags.StringArrayVar(&f.selection.Classes, "class", nil,
		"only this `class`, as in tau=0.3,eta=0.75; may be repeated")
}

// addAgainst is for the commands that test.
func (f *resultFlags) addAgainst(command *cobra.Command) {
	command.Flags().StringVar(&f.selection.Against, "against", "",
		"test all others against the algorithm of this `name`, and not each against each")
}

func (f *resultFlags) addSort(command *cobra.Command) {
	command.Flags().StringVar(&f.selection.SortBy, "sort", "",
		"sort the rows by these `columns`, as in gap,-hits; a minus means falling order")
}

func (f *resultFlags) addTargets(command *cobra.Command) {
	command.Flags().Float64SliceVar(&f.selection.Targets, "target", nil,
		"`percentages` above the reference for the table targets (default: 10,5,1,0.1,0)")
}

// open returns an experiment's results, which are to be written to output.
func (f *resultFlags) open(ctx context.Context, experiment, output string) (*sweep.Results, error) {
	if err := f.refuseToOverwrite(experiment, output); err != nil {
		return nil, err
	}
	from, err := f.location(experiment)
	if err != nil {
		return nil, err
	}
	selection := f.selection
	selection.Experiment = experiment
	return sweep.Open(ctx, from, selection)
}
