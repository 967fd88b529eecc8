// Package benchmark knows the published instance sets: what identifies each
// instance, its reference values, and how to get it. The instances themselves
// belong to their authors, and are downloaded or imported into a cache.
//
// wtsds is Cicirello's 120 instances, with Tanaka and Araki's optima (2013) and
// the best values of Cicirello's 2009 paper. wt40, wt50 and wt100 are
// OR-Library's instances without setups, with the values that it lists. rubin-gagne is
// the instances without weights of Rubin and Ragatz (1995) and of Gagné, Price and
// Gravel (2002), with optima that wtgrid has proved, and the best published heuristics' values.
// wtsds-large is wtgrid's successor to wtsds. The generator makes it, so it is in no cache.
package benchmark

import (
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Set names a published set.
type Set string

// The published sets.
const (
	WTSDS      Set = "wtsds"
	WT40       Set = "wt40"
	WT50       Set = "wt50"
	WT100      Set = "wt100"
	RubinGagne Set = "rubin-gagne"
	WTSDSLarge Set = "wtsds-large"
)

// Sets lists the published sets.
func Sets() []Set { return []Set{WTSDS, WT40, WT50, WT100, RubinGagne, WTSDSLarge} }

// Check returns an error unless s is a published set.
func (s Set) Check() error {
	if slices.Contains(Sets(), s) {
		return nil
	}
	var names []string
	for _, set := range Sets() {
		names = append(names, string(set))
	}
	return spelling.Unknown("benchmark", string(s), names)
}

// ValuesBy says whose the set's reference values are.
func (s Set) ValuesBy() string {
	switch s {
	case WTSDS:
		return "Tanaka and Araki (2013)"
	case RubinGagne, WTSDSLarge:
		return "wtgrid"
	}
	return "OR-Library"
}

// Entry is what is published about one instance.
type Entry struct {
	Set Set
	// ID counts from 1 within the set.
	ID   int
	Jobs int
	// Tau, R and Eta are 0 where the set has no such parameter.
	Tau, R, Eta float64
	// Value is the optimum if Proven, and otherwise the best known.
	Value  int64
	Proven bool
	// Best2009 and FoundBy2009 are from the benchmark's paper, and only for WTSDS.
	Best2009    int64
	FoundBy2009 string
	// BestHeuristic is the best value of the published heuristics, and only for RubinGagne.
	BestHeuristic int64
	// Bound is a verified lower bound, and FoundBy says what found Value. Both are only for WTSDSLarge.
	Bound   int64
	FoundBy string

	name        string
	fingerprint string
	// digest also covers the header, on which the dispatch rules depend.
	digest   string
	sequence string
}

// Name returns the instance's name, as in wt_sds_7, wt40_7 or prob401, or the generator's name for it.
func (e Entry) Name() string {
	if e.name != "" {
		return e.name
	}
	if e.Set == WTSDS {
		return fmt.Sprintf("wt_sds_%d", e.ID)
	}
	return fmt.Sprintf("%s_%d", e.Set, e.ID)
}

//go:embed catalog.csv
var catalogText string

// catalog panics on a fault, since its tables are part of the program.
var catalog = sync.OnceValue(func() (entries []Entry) {
	err := visitRows("catalog.csv", catalogText, func(r *row) error {
		entries = append(entries, parseEntry(r))
		return nil
	})
	large, largeErr := readLarge(boundsText, bestText)
	if err != nil || largeErr != nil {
		panic(fmt.Sprintf("an embedded table is damaged: %v", errors.Join(err, largeErr)))
	}
	return append(entries, large...)
})

func parseEntry(r *row) Entry {
	return Entry{
		Set:           Set(r.text("set")),
		ID:            int(r.integer("id")),
		Jobs:          int(r.integer("jobs")),
		Tau:           r.number("tau"),
		R:             r.number("r"),
		Eta:           r.number("eta"),
		Value:         r.integer("value"),
		Proven:        r.text("status") == "proven",
		Best2009:      r.integer("best_2009"),
		FoundBy2009:   r.text("first_found_by_2009"),
		BestHeuristic: r.integer("best_heuristic"),
		name:          r.text("name"),
		fingerprint:   r.text("fingerprint"),
		digest:        r.text("digest"),
	}
}

// Entries returns a set's instances in order.
func (s Set) Entries() []Entry {
	return slices.DeleteFunc(slices.Clone(catalog()), func(e Entry) bool { return e.Set != s })
}

// Lookup recognises a published instance by its content, whatever its file was called.
func Lookup(in *problem.Instance) (Entry, bool) {
	if !slices.ContainsFunc(catalog(), func(e Entry) bool { return e.Jobs == in.Size() }) {
		return Entry{}, false // a large instance takes a while to hash
	}
	fingerprint := in.Fingerprint()
	i := slices.IndexFunc(catalog(), func(e Entry) bool { return e.fingerprint == fingerprint })
	if i < 0 {
		return Entry{}, false
	}
	return catalog()[i], true
}

func digestOf(in *problem.Instance) string {
	digest := sha256.Sum256(in.Encode())
	return hex.EncodeToString(digest[:16])
}
