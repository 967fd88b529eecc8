package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/csvtext"
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/internal/input"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// reportedTable reads a table of results from elsewhere, once the instances are known.
type reportedTable struct {
	*loader
	entry     node
	path      string
	algorithm *pb.Algorithm
	// column is the heading that the entry names, if any.
	column string

	separator rune
	headings  []string
	// These are places in a row. sequence is -1 if there are none.
	instance, value, sequence int
	index                     instanceIndex
	// unknown are the names in the table that are of no instance.
	unknown []string
}

func (l *loader) readReportedEntry(entry node) algorithmEntry {
	fields := entry.fields("name", "reported", "column", "source")
	path := l.resolve(fields["reported"].text())
	source := readName(fields["source"], filepath.Base(path))
	t := &reportedTable{
		loader:    l,
		entry:     entry,
		path:      path,
		column:    fields["column"].text(),
		algorithm: &pb.Algorithm{Reported: &pb.Reported{Source: source}},
	}
	l.reported = append(l.reported, t)
	return algorithmEntry{
		name:       readName(fields["name"], cmp.Or(t.column, baseName(path))),
		algorithms: []*pb.Algorithm{t.algorithm},
		variants:   []variant{{}},
	}
}

func (t *reportedTable) read() error {
	const maxBytes = 100 << 20
	if strings.HasPrefix(strings.ToLower(filepath.Ext(t.path)), ".xls") {
		return t.entry.at().Wrap(errors.New("save the table of reported results as CSV"))
	}
	text, err := readText(t.path, maxBytes)
	if err != nil {
		return t.entry.at().Wrap(err)
	}

	t.index = newInstanceIndex(t.experiment.Instances)
	t.separator, text = csvtext.Separator(text)
	err = csvtext.Records(text, t.separator, func(line int, cells []string) error {
		return textfile.Place{File: t.path, Line: line}.Wrap(t.readRow(cells))
	})
	switch {
	case err != nil:
		return err
	case len(t.algorithm.Reported.Values) == 0:
		const none = "%s has no value for any of the instances, which are named like %s"
		return t.entry.at().Wrap(fmt.Errorf(none, t.path, t.experiment.Instances[0].Name))
	case len(t.unknown) > 0:
		const passedOver = "%s: passed over %s for no instance of the experiment, such as %q"
		t.notify(fmt.Sprintf(passedOver, t.path, spelling.Count(len(t.unknown), "row"), spelling.Clip(t.unknown[0])))
	}
	return nil
}

func (t *reportedTable) readRow(cells []string) error {
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	switch {
	case strings.Join(cells, "") == "", t.headings == nil && len(cells) == 1: // a gap, or a title
		return nil
	case t.headings == nil:
		return cmp.Or(t.readHeadings(cells), t.checkHeadingsDiffer())
	case len(cells) != len(t.headings):
		return fmt.Errorf("the row has %d cells, but there are %d headings", len(cells), len(t.headings))
	}

	name := cells[t.instance]
	place, err := t.index.find(name)
	if err != nil {
		return err
	}
	if place == noPlace {
		t.unknown = append(t.unknown, name)
		return nil
	}
	return t.readValue(place, cells)
}

func (t *reportedTable) readHeadings(cells []string) error {
	t.headings = cells
	find := func(headings ...string) int {
		for _, heading := range headings {
			isIt := func(cell string) bool { return foldKey(cell) == foldKey(heading) }
			if place := slices.IndexFunc(cells, isIt); place >= 0 {
				return place
			}
		}
		return -1
	}
	if _, err := decimal.Parse(cells[len(cells)-1]); err == nil && find(t.column) < 0 {
		return errors.New("the table needs a first row of headings, such as instance,objective")
	}
	t.instance = max(0, find("instance", "file", "problem"))
	t.sequence = find("sequence", "solution", "permutation")
	if t.column != "" {
		t.value = find(t.column)
		if t.value < 0 {
			return spelling.Unknown("column", t.column, cells)
		}
		return nil
	}

	t.value = find(t.algorithm.Name, "objective", "value", "cost")
	var others []int
	for place := range cells {
		if place != t.instance && place != t.sequence {
			others = append(others, place)
		}
	}
	if t.value < 0 && len(others) != 1 {
		return fmt.Errorf("say with the key column which has the values; there are: %s", strings.Join(cells, ", "))
	}
	if t.value < 0 {
		t.value = others[0]
	}
	return nil
}

// checkHeadingsDiffer refuses a table that is set in two halves, or has a best and a mean under one name.
func (t *reportedTable) checkHeadingsDiffer() error {
	for place, heading := range t.headings {
		for _, used := range []int{t.instance, t.value} {
			if used >= 0 && used != place && foldKey(heading) == foldKey(t.headings[used]) {
				return fmt.Errorf("two columns are headed %q; rename one, or put the halves below each other", heading)
			}
		}
	}
	return nil
}

var (
	noValue       = regexp.MustCompile(`(?i)^([-–—]*|n/?a)$`)
	withThousands = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
)

func (t *reportedTable) readValue(place int, cells []string) error {
	places := int(t.experiment.Instances[place].Decimals)
	text := strings.TrimRight(cells[t.value], "*†‡ ") // as papers mark their best
	if noValue.MatchString(text) {
		return nil
	}
	// Where semicolons part the cells, a comma is the decimal point.
	if t.separator == ';' && !withThousands.MatchString(text) {
		text = strings.Replace(text, ",", ".", 1)
	} else if t.separator != ';' && withThousands.MatchString(text) {
		text = strings.ReplaceAll(text, ",", "")
	}
	number, err := decimal.Parse(text)
	if err != nil || number.Units < 0 || number.Float()*math.Pow10(places) > mostCounted {
		const noObjective = "%s must be an objective, such as 1234.5, not %q"
		return fmt.Errorf(noObjective, t.headings[t.value], spelling.Clip(cells[t.value]))
	}

	value := &pb.ReportedValue{Instance: int32(place)}
	value.Objective, _ = number.Scaled(places) // it is small enough
	if excess := number.Float()*math.Pow10(places) - float64(value.Objective); number.Places > places && excess > 1e-9 {
		value.Objective++
		value.Fraction = max(1-excess, 0)
	}
	t.algorithm.Reported.Values = append(t.algorithm.Reported.Values, value)
	if t.sequence < 0 || noValue.MatchString(cells[t.sequence]) {
		return nil
	}
	return t.checkSequence(value, cells[t.sequence], number)
}

func (t *reportedTable) checkSequence(value *pb.ReportedValue, text string, claimed decimal.Number) error {
	instance := t.experiment.Instances[value.Instance]
	in, err := problem.Decode(t.stored[matrix.Hash(instance.Hash)])
	if err != nil {
		return err
	}
	// No list of numbers is a sequence both from 0 and from 1.
	sequence, err := input.Sequence(in, text, 1)
	if err != nil {
		sequence, err = input.Sequence(in, text, 0)
	}
	if err != nil {
		return fmt.Errorf("the sequence for %s: %w", instance.Name, err)
	}
	if actual := in.Evaluate(sequence); actual != value.Objective || value.Fraction != 0 {
		cost := decimal.Number{Units: actual, Places: int(instance.Decimals)}
		return fmt.Errorf("the sequence for %s costs %v, not %v", instance.Name, cost, claimed)
	}
	for _, job := range sequence {
		value.Sequence = append(value.Sequence, uint32(job))
	}
	return nil
}
