package assignment

import "github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"

// An index of a row, or of a place in a list of rows, fits indexBits.
const (
	indexBits = 7
	indexMask = jobset.Capacity - 1
)

// label packs a row's distance above its number, so that labels order by distance.
type label int64

func newLabel(distance int32, row int) label { return label(distance)<<indexBits | label(row) }

func (l label) distance() int32 { return int32(l >> indexBits) }
func (l label) row() int        { return int(l & indexMask) }

// placedLabel packs a label above its place in a list, so that one minimum finds both.
type placedLabel int64

func (l label) at(place int) placedLabel { return placedLabel(l)<<indexBits | placedLabel(place) }

func (p placedLabel) label() label { return label(p >> indexBits) }
func (p placedLabel) place() int   { return int(p & indexMask) }

// augment matches a free column along a shortest path to an unmatched row,
// unless that is longer than most. It is Dijkstra's search on reduced durations.
func (a *Solution) augment(durations *Durations, free int, most int32) bool {
	var (
		// A row is open until its distance is final, and then closed.
		open, closed           [jobset.Capacity]label
		openCount, closedCount int
		// via holds the column from which each row's path comes.
		via [jobset.Capacity]uint8
	)
	for row := range a.rows.All {
		open[openCount&indexMask] = newLabel(Forbidden, row) // the mask spares a bounds check
		openCount++
	}

	// Each pass extends the paths through one column, and finds the nearest open row.
	column := free
	var reached label
	for {
		toColumn := &durations[column]
		base := reached.distance() - a.columnPotential[column]
		nearest := newLabel(Forbidden+1, 0).at(0)
		for place, current := range open[:openCount] {
			row := current.row()
			if offer := newLabel(base+toColumn[row]-a.rowPotential[row], row); offer < current {
				current = offer
				open[place] = offer
				via[row] = uint8(column)
			}
			nearest = min(nearest, current.at(place))
		}

		reached = nearest.label()
		if reached.distance() > most {
			return false
		}
		column = int(a.columnOf[reached.row()])
		if column == unmatched {
			break
		}

		closed[closedCount] = reached
		closedCount++
		openCount--
		open[nearest.place()] = open[openCount]
	}

	length := reached.distance()
	a.shiftPotentials(closed[:closedCount], length)
	a.columnPotential[free] += length
	a.Total += length
	a.flipPath(&via, reached.row(), free)
	return true
}

// shiftPotentials brings the reduced durations along a shortest path of some length to 0, and none below.
func (a *Solution) shiftPotentials(closed []label, length int32) {
	for _, l := range closed {
		shift := length - l.distance()
		a.rowPotential[l.row()] -= shift
		a.columnPotential[a.columnOf[l.row()]] += shift
	}
}

// flipPath matches each row of the path that ends at row with the column before it, back to the free column.
func (a *Solution) flipPath(via *[jobset.Capacity]uint8, row, free int) {
	for {
		column := via[row]
		displaced := int(a.rowOf[column])
		a.rowOf[column] = uint8(row)
		a.columnOf[row] = column
		if int(column) == free {
			return
		}
		row = displaced
	}
}
