package benchmark

import (
	_ "embed"
	"fmt"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// These have a line for each instance of WTSDSLarge, in the same order. Each bound has its proof in large/certificates.
var (
	//go:embed large/bounds.csv
	boundsText string
	//go:embed large/best.csv
	bestText string
)

func largeEntries() (entries []Entry) {
	best := readRows(bestText)
	for i, bound := range readRows(boundsText) {
		name := bound.text("instance")
		params, isName := generate.ParseName(name)
		if !isName || i >= len(best) || best[i].text("instance") != name {
			panic(fmt.Sprintf("line %d of the embedded best.csv should be for %s", i+2, name))
		}
		entry := Entry{
			Set:         WTSDSLarge,
			ID:          i + 1,
			Jobs:        params.Jobs,
			Tau:         params.Tau,
			R:           params.R,
			Eta:         params.Eta,
			Value:       best[i].integer("objective"),
			Bound:       bound.integer("bound"),
			FoundBy:     best[i].text("found_by"),
			name:        name,
			fingerprint: bound.text("fingerprint"),
			sequence:    best[i].text("sequence"),
		}
		entry.Proven = entry.Value == entry.Bound
		entries = append(entries, entry)
	}
	return entries
}

// Sequence returns one that costs Value, with jobs numbered from 0. Only WTSDSLarge has them.
func (e Entry) Sequence() (jobs []int) {
	for word := range strings.FieldsSeq(e.sequence) {
		job, err := strconv.Atoi(word)
		mustBeWhole(err)
		jobs = append(jobs, job)
	}
	return jobs
}

func (e Entry) generate() (*problem.Instance, error) {
	params, _ := generate.ParseName(e.name) // largeEntries has checked it
	in, err := generate.Instance(params)
	if err == nil && in.Fingerprint() != e.fingerprint {
		return nil, fmt.Errorf("this build of wtgrid does not generate %s as it was published", e.name)
	}
	return in, err
}
