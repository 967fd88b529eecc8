package cli

import (
	"bufio"
	"compress/gzip"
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
		Long: "Verify checks a file that wtgrid solve --certificate wrote, in whole numbers. It may be gzipped.\n" +
			"Its exit status is 1 if that does not hold for the instance, and 2 if it could not be checked.",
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
	if isCertificate(name) {
		return wrongUsage(name + " is a certificate; name the instance first")
	}
	if isFolder(path) {
		return wrongUsage(path + " is a folder, not a certificate")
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

	claim, err := verifyFile(ctx, in, file, memory)
	switch {
	case errors.Is(err, certificate.ErrMemory):
		return blame.Input(fmt.Errorf("%s is neither verified nor refuted: %w; raise --memory", path, err))
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case err != nil:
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

// verifyFile also takes a certificate that gzip has packed.
func verifyFile(ctx context.Context, in *problem.Instance, file io.Reader, memory int64) (certificate.Claim, error) {
	const gzipMark = "\x1f\x8b"
	content := bufio.NewReader(file)
	if start, _ := content.Peek(len(gzipMark)); string(start) != gzipMark {
		return certificate.Verify(ctx, in, content, memory) // which meets any error of Peek again
	}
	unpacked, err := gzip.NewReader(content)
	if err != nil {
		return certificate.Claim{}, err
	}
	return certificate.Verify(ctx, in, unpacked, memory)
}

// checkCertificatePath finds before a long run what would keep its certificate from being written.
func checkCertificatePath(path string) error {
	if path == "-" {
		return wrongUsage("--certificate needs a file, since standard output has the schedule")
	}
	if path != "" && (!isFolder(filepath.Dir(path)) || isFolder(path)) {
		return wrongUsage("--certificate needs a file in a folder that exists, not " + path)
	}
	return nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// isCertificate is for advice alone.
func isCertificate(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	var version int
	_, err = fmt.Fscanf(file, "wtgrid certificate %d", &version)
	return err == nil
}

func writeCertificate(out *console, path string, in *problem.Instance, result solver.Result) error {
	claim := certificate.Claim{Sequence: result.Sequence, Objective: result.Objective, Bound: result.Certified}
	if claim.Bound < result.Bound {
		const weaker = "the certificate shows only a bound of %v, not %v: " +
			"its rules cannot follow a job that takes no time, or less than a step of the rounded times"
		out.warn(fmt.Sprintf(weaker, inUnits(in, claim.Bound), inUnits(in, result.Bound)))
	}
	return out.deliver(path, func(w io.Writer) error { return certificate.Write(w, in, claim, result.Reasons) })
}
