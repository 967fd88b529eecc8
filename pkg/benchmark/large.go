package benchmark

import (
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// These have a line for each instance of WTSDSLarge. Each bound has its proof in large/certificates.
var (
	//go:embed large/bounds.csv
	boundsText string
	//go:embed large/best.csv
	bestText string
)

func readLarge(bounds, best string) (entries []Entry, err error) {
	err = visitRows("large/bounds.csv", bounds, func(r *row) error {
		params, isName := generate.ParseName(r.text("instance"))
		if !isName {
			return errors.New("the instance is not named as the generator does")
		}
		entries = append(entries, Entry{
			Set:         WTSDSLarge,
			ID:          len(entries) + 1,
			Jobs:        params.Jobs,
			Tau:         params.Tau,
			R:           params.R,
			Eta:         params.Eta,
			Bound:       r.integer("bound"),
			name:        params.Name(),
			fingerprint: r.text("fingerprint"),
		})
		return nil
	})
	if err != nil {
		return nil, err
	}

	const bestFile = "large/best.csv"
	err = visitRows(bestFile, best, func(r *row) error { return addBest(entries, r) })
	lacking := slices.IndexFunc(entries, func(e Entry) bool { return e.sequence == "" })
	if err == nil && lacking >= 0 {
		return nil, fmt.Errorf("%s: %s has no line", bestFile, entries[lacking].name)
	}
	return entries, err
}

func addBest(entries []Entry, r *row) error {
	name, sequence := r.text("instance"), r.text("sequence")
	place := slices.IndexFunc(entries, func(e Entry) bool { return e.name == name })
	switch {
	case place < 0:
		return fmt.Errorf("%q is not in the set", name)
	case entries[place].sequence != "":
		return fmt.Errorf("%s has two lines; keep only the better", name)
	case sequence == "" || strings.Trim(sequence, " 0123456789") != "":
		return errors.New("a sequence is job numbers, with spaces between")
	}

	entry := &entries[place]
	entry.Value = r.integer("objective")
	entry.Proven = entry.Value == entry.Bound
	entry.FoundBy = r.text("found_by")
	entry.sequence = sequence
	return nil
}

// Sequence returns one that costs Value, with jobs numbered from 0. Only WTSDSLarge has them.
func (e Entry) Sequence() (jobs []int) {
	for word := range strings.FieldsSeq(e.sequence) {
		job, _ := strconv.Atoi(word) // addBest lets in only digits
		jobs = append(jobs, job)
	}
	return jobs
}

func (e Entry) generate() (*problem.Instance, error) {
	params, _ := generate.ParseName(e.name) // readLarge has checked it
	in, err := generate.Instance(params)
	if err == nil && in.Fingerprint() != e.fingerprint {
		return nil, fmt.Errorf("this build of wtgrid does not generate %s as it was published", e.name)
	}
	return in, err
}
