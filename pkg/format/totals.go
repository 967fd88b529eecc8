package format

import (
	"math"

	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
)

// sums are those of the jobs so far, by which a row of totals is known.
type sums struct {
	// recent adds up the processing times since the last such row.
	processing, recent, due float64
}

// rough returns a row's time, in seconds if its cell has a unit, or else 0.
func (t *jobTable) rough(r row, f heading.Field) float64 {
	length, err := t.cell(r, f).Duration()
	if err != nil {
		return 0
	}
	if length.Unit == 0 {
		return length.Amount.Float()
	}
	return length.Amount.Float() * length.Unit.Seconds()
}

// addToSums warns of a job that holds the sums of all before it.
func (t *jobTable) addToSums(r row) {
	length, due := t.rough(r, heading.Processing), t.rough(r, heading.Due)
	isSum := len(t.rows) > 2 && length > 0 && isWithin(exactly, length, t.sums.processing)
	if isSum && (t.cell(r, heading.Due).Text == "" || isWithin(exactly, due, t.sums.due)) {
		t.warnf(r.at, `%s is read as a job, but holds the sums of those above; if it is none, name it "Total"`,
			quote(r.line()))
	}
	t.sums = sums{processing: t.sums.processing + length, recent: t.sums.recent + length, due: t.sums.due + due}
}

// A sum or a mean may have been rounded.
const exactly, roughly = 1e-9, 0.1

func isWithin(share, value, target float64) bool {
	return math.Abs(value-target) <= share*math.Abs(target)
}

// passesAsTotal recognises a row of sums or means, but not a job that happens to be called "total".
func (t *jobTable) passesAsTotal(r row) bool {
	jobs, label := float64(len(t.rows)), r.firstText()
	if jobs == 0 {
		return false
	}
	length, due := t.rough(r, heading.Processing), t.rough(r, heading.Due)
	// A formula without its result, or a date, counts as no due date here.
	lacksDue := due == 0 && (t.cell(r, heading.Due).Text == "" || t.cell(r, heading.Due).Check() != nil)
	fits := func(share, divisor float64) bool {
		isSum := isWithin(share, length, t.sums.processing/divisor) || isWithin(share, length, t.sums.recent/divisor)
		// After one job, a row with a due date is more likely a second job like it.
		return isSum && (lacksDue || jobs > 1 && isWithin(share, due, t.sums.due/divisor))
	}
	isNameless := t.has(heading.Name) && t.cell(r, heading.Name).Text == ""

	switch {
	case heading.IsTotal(label) && (fits(exactly, 1) || lacksDue && t.cell(r, heading.Processing).Text == ""):
	case heading.IsTotal(label) && lacksDue,
		heading.MentionsTotal(label) && length > 0 && fits(roughly, 1) && (jobs > 1 || lacksDue),
		heading.IsAverage(label) && fits(roughly, jobs),
		(isNameless || !t.has(heading.Name) && lacksDue) && jobs > 1 && length > 0 && fits(exactly, 1):
		t.warnf(r.at, "ignoring %s, which seems to be a row of totals", quote(r.line()))
	default:
		return false
	}
	t.sums.recent = 0
	return true
}
