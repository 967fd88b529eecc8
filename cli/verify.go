package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/bytesize"
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/pkg/certificate"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

type verdictJSON struct {
	Objective decimal.Number `json:"objective"`
	Bound     decimal.Number `json:"bound"`
	Optimal   bool           `json:"optimal"`
	Sequence  []int          `json:"sequence"`
}

type verifyFlags struct {
	instance instanceFlags
	memory   string
	asJSON   bool
}

func verifyCommand(out *console) *cobra.Command {
	var f verifyFlags
	command := &cobra.Command{
		Use:   "verify INSTANCE CERTIFICATE",
		Short: "Check a certificate's sequence and bound, without any solver",
		Long: "Verify checks a file that wtgrid solve --certificate wrote, in whole numbers.\n" +
			"Its exit status is 1 if the certificate does not hold for the instance.",
		Example: examples("verify wt_sds_41 41.certificate", "verify jobs.csv jobs.certificate --json"),
		Args:    arguments(2, 2),
		RunE: func(command *cobra.Command, given []string) error {
			return f.verify(command.Context(), out, given[0], given[1])
		},
	}
	command.Flags().SortFlags = false
	command.Flags().BoolVar(&f.asJSON, "json", false, "print JSON")
	command.Flags().StringVar(&f.memory, "memory", "8GiB", "give up if the check needs more than about this `size`")
	f.instance.add(command)
	return command
}

func (f *verifyFlags) verify(ctx context.Context, out *console, name, path string) error {
	memory, err := bytesize.Parse(f.memory)
	if err != nil {
		return blame.Input(fmt.Errorf("--memory: %w", err))
	}
	file, err := os.Open(path)
	if err != nil {
		return blame.Input(err)
	}
	defer file.Close()
	in, err := f.instance.reader(out).Instance(ctx, name)
	if err != nil {
		return err
	}

	claim, err := certificate.Verify(ctx, in, file, memory)
	if errors.Is(err, certificate.ErrMemory) {
		return fmt.Errorf("%s is not verified: %w; raise --memory", path, err)
	}
	if err != nil {
		return fmt.Errorf("%s does not hold for %s: %w", path, name, err)
	}

	objective, bound := inUnits(in, claim.Objective), inUnits(in, claim.Bound)
	switch {
	case f.asJSON:
		verdict := verdictJSON{Objective: objective, Bound: bound, Optimal: claim.Optimal(), Sequence: claim.Sequence}
		return printJSON(out, verdict)
	case claim.Optimal():
		_, err = fmt.Fprintf(out.results, "verified: the sequence costs %v, which is optimal\n", objective)
	default:
		const bounded = "verified: the sequence costs %v, and none costs less than %v\n"
		_, err = fmt.Fprintf(out.results, bounded, objective, bound)
	}
	return err
}

// checkCertificatePath finds before a long run what would keep its certificate from being written.
func checkCertificatePath(path, instance string) error {
	if path == "" {
		return nil
	}
	folder, folderErr := os.Stat(filepath.Dir(path))
	existing, err := os.Stat(path)
	switch {
	case path == "-", folderErr != nil || !folder.IsDir(), err == nil && existing.IsDir():
		return wrongUsage("--certificate needs a file in a folder that exists, not " + path)
	case isSameFile(path, instance):
		return wrongUsage(path + " is the instance itself; choose another file")
	}
	return nil
}

func writeCertificate(out *console, path string, in *problem.Instance, result solver.Result) error {
	claim := certificate.Claim{Sequence: result.Sequence, Objective: result.Objective, Bound: result.Certified}
	if claim.Bound < result.Bound {
		const weaker = "the certificate shows only a bound of %v, not %v: it has no rule for the rest of the proof"
		out.warn(fmt.Sprintf(weaker, inUnits(in, claim.Bound), inUnits(in, result.Bound)))
	}
	return out.deliver(path, func(w io.Writer) error { return certificate.Write(w, in, claim, result.Reasons) })
}
