package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
)

// usualWeights are assumed for priorities in words.
var usualWeights = map[string]int64{
	"low": 1, "medium": 2, "med": 2, "normal": 2, "standard": 2, "high": 3, "urgent": 4, "rush": 4, "critical": 5,
}

// blankWeight stands for an empty cell in the option of weights.
const blankWeight = "blank"

// readWeights returns no values if the table has no weights.
func (t *jobTable) readWeights() (series, error) {
	if !t.has(heading.Weight) && t.Weights != "" {
		err := errors.New("--weights needs a column of weights; name one with " + choose("weight", "HEADING"))
		return series{}, t.header.at.Wrap(err)
	}
	if !t.has(heading.Weight) {
		return series{}, nil
	}

	h := t.headingOf(heading.Weight)
	if h.IsRank() && t.Weights == "" {
		err := fmt.Errorf(`%s holds ranks, but a higher weight matters more; give each rank one, as in `+
			`--weights "1=3,2=2,3=1"`, quote(h.Title))
		return series{}, t.header.at.Wrap(err)
	}

	var d draft
	var assumed []string
	for job, r := range t.rows {
		c := t.cell(r, heading.Weight)
		weight, isAssumed, err := t.weightOf(c)
		if err == nil {
			err = d.add(heading.Weight, weight)
		}
		if err != nil {
			return series{}, t.blame(job, r, err)
		}
		if pair := strings.ToLower(c.Text) + "=" + weight.String(); isAssumed && !slices.Contains(assumed, pair) {
			assumed = append(assumed, pair)
		}
	}

	differ := slices.Min(d.weights.values) != slices.Max(d.weights.values)
	switch {
	case len(assumed) > 0:
		t.warnf(t.header.at, "the weights are words, and are taken as --weights %q; give that with other numbers "+
			"to change them", strings.Join(assumed, ","))
	case h.Unit.Piece != "" && heading.Has(t.headings, heading.Quantity):
		t.warnf(t.header.at, "%s is taken as the weight of the whole job, and not multiplied by a quantity",
			quote(h.Title))
	case h.IsPriority() && h.Chosen == "" && t.Weights == "" && differ:
		t.warnf(t.header.at, `%s is the weight, so a higher number matters more; if 1 is the most urgent, `+
			`give weights as in --weights "1=3,2=2,3=1"`, quote(h.Title))
	}
	return d.weights, nil
}

func (t *jobTable) weightOf(c cell.Cell) (weight decimal.Number, isAssumed bool, _ error) {
	label := looseForm(c.Text)
	if label == "" {
		label = blankWeight
	}
	if weight, isGiven := t.weights[label]; isGiven {
		return weight, false, nil
	}
	// Once any label has a weight, a number that has none is more likely a rank that was forgotten.
	_, hasBlank := t.weights[blankWeight]
	areLabelled := len(t.weights) > 1 || len(t.weights) == 1 && !hasBlank

	weight, err := c.Amount()
	switch {
	case c.Text == "":
		return weight, false, fmt.Errorf("the weight is missing; --weights %s=1 gives such jobs one", blankWeight)
	case c.Kind == cell.Unsaved:
		return weight, false, fmt.Errorf("weight: %w", err)
	case areLabelled:
		return weight, false, fmt.Errorf("--weights has no number for %s", quote(c.Text))
	case err == nil:
		weight, err = t.fit(weight)
		return weight, false, err
	case usualWeights[label] != 0:
		return decimal.Number{Units: usualWeights[label]}, true, nil
	case cell.LooksNumeric(c.Text):
		return weight, false, fmt.Errorf("weight: %w", err)
	}
	example := quote(c.Text + "=2,…")
	return weight, false, fmt.Errorf("weight: %w; give each label a number, as in --weights %s", err, example)
}
