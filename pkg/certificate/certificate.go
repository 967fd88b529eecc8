// Package certificate checks that a sequence costs what is claimed, and that none costs less than a bound.
//
// It takes nothing from the solvers, and trusts nothing in a certificate: the numbers
// there only steer rules that are sound whatever they are. All arithmetic is on whole
// numbers. docs/certificates.md gives the format, and the reason for each rule, by its label.
//
// To read it, start at Verify. A bound rests either on a price of time (tariff.go), or on a graph
// that holds every cheaper path (paths.go, first.go), and which the steps of proof.go leave empty.
package certificate

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

const (
	firstLine = "wtgrid certificate 1\n"
	// A file may have usualBytes, or more if much memory is allowed.
	usualBytes = 128 << 20
)

// Claim is what a certificate says. Its numbers are in the instance's whole units.
type Claim struct {
	Sequence []int
	// Objective is the sequence's, and no sequence has one below Bound.
	Objective, Bound int64
}

// Optimal reports whether the bound meets the objective.
func (c Claim) Optimal() bool { return c.Bound == c.Objective }

// Write writes a certificate. reasons are the lines that justify the bound, as a solver's Result has them.
func Write(w io.Writer, in *problem.Instance, claim Claim, reasons []byte) error {
	sequence := strings.Trim(fmt.Sprint(claim.Sequence), "[]")
	const form = "%sinstance %s\nsequence %s\nobjective %d\nbound %d\n%s"
	body := fmt.Appendf(nil, form, firstLine, in.Fingerprint(), sequence, claim.Objective, claim.Bound, reasons)
	_, err := w.Write(append(body, lastLine(body)...))
	return err
}

func lastLine(body []byte) string { return fmt.Sprintf("sha256 %x\n", sha256.Sum256(body)) }

// Verify returns a certificate's claim if that holds for an instance, and else an error.
// It gives up if its tables would take more than about some memory, or when ctx ends.
func Verify(ctx context.Context, in *problem.Instance, certificate io.Reader, memoryBytes int64) (Claim, error) {
	if in.HasReleases() {
		return Claim{}, errors.New("there are no certificates for instances with release dates")
	}
	body, err := readBody(certificate, max(usualBytes, memoryBytes/64))
	if err != nil {
		return Claim{}, err
	}
	r := newReader(body)
	if r.line() != "instance "+in.Fingerprint() {
		return Claim{}, errors.New("it is for another instance, or for this one read with other options")
	}

	claim, err := readClaim(r, in)
	if err == nil {
		err = checkBound(&limits{ctx: ctx, bytesLeft: memoryBytes}, r, in, claim.Bound)
	}
	if err == nil && r.keyword() != "" {
		err = errors.New("the proof has ended, but more follows")
	}
	if err != nil {
		return Claim{}, fmt.Errorf("line %d: %w", r.number, err)
	}
	return claim, nil
}

// readBody returns all lines but the first and the last. The hash finds damage at once; soundness does not rest on it.
func readBody(certificate io.Reader, maxBytes int64) (string, error) {
	start, err := io.ReadAll(io.LimitReader(certificate, int64(len(firstLine))))
	if err != nil {
		return "", fmt.Errorf("it cannot be read: %w", err)
	}
	if want := strings.TrimSpace(firstLine); strings.TrimSpace(string(start)) != want {
		return "", fmt.Errorf("it is no certificate of this version: it begins %q, not %q", start, want)
	}
	all, err := io.ReadAll(io.MultiReader(bytes.NewReader(start), io.LimitReader(certificate, maxBytes)))
	if err != nil {
		return "", fmt.Errorf("it cannot be read to its end: %w", err)
	}
	if int64(len(all)) > maxBytes {
		return "", fmt.Errorf("it is larger than the limit of %d MiB", maxBytes>>20)
	}

	all = bytes.ReplaceAll(all, []byte("\r\n"), []byte("\n")) // as git or mail may change them
	end := len(all) - len(lastLine(nil))
	if end < len(firstLine) || !bytes.HasPrefix(all, []byte(firstLine)) || string(all[end:]) != lastLine(all[:end]) {
		return "", errors.New("it has been altered or cut off: its last line is not the hash of the others")
	}
	return string(all[len(firstLine):end]), nil
}

func readClaim(r *reader, in *problem.Instance) (claim Claim, err error) {
	sequence, err := r.numbers("sequence", in.Size(), 0, int64(in.Size()-1))
	if err != nil {
		return claim, err
	}
	claim.Sequence = toInts(sequence)
	if err := in.Check(claim.Sequence); err != nil {
		return claim, err
	}

	claim.Objective, err = r.one("objective", 0, math.MaxInt64)
	if err != nil {
		return claim, err
	}
	if actual := in.Evaluate(claim.Sequence); actual != claim.Objective {
		return claim, fmt.Errorf("the sequence costs %d, not %d", actual, claim.Objective)
	}
	claim.Bound, err = r.one("bound", 0, claim.Objective)
	return claim, err
}

func checkBound(l *limits, r *reader, in *problem.Instance, bound int64) error {
	switch {
	case r.keyword() == "tariff":
		return checkTariff(l, r, in, bound)
	case r.keyword() == "order":
		return checkPaths(l, r, in, bound)
	case bound > unavoidable(in):
		return errors.New("nothing justifies the bound")
	}
	return nil
}

// unavoidable returns what jobs cost by being due before time 0.
func unavoidable(in *problem.Instance) (cost int64) {
	for job, weight := range in.Weights() {
		cost += weight * max(0, -in.Due()[job])
	}
	return cost
}

// limits keep a check from taking more than it was given.
type limits struct {
	ctx       context.Context
	bytesLeft int64
}

// ErrMemory ends a check that has neither confirmed nor refuted its certificate.
var ErrMemory = errors.New("checking it needs more memory than is allowed")

// fit returns an error unless some things of some size have room.
func (l *limits) fit(count, bytesEach int64) error {
	if count > l.bytesLeft/bytesEach {
		return ErrMemory
	}
	return l.ctx.Err()
}
