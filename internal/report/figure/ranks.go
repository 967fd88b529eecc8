package figure

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/analysis"
)

const (
	rankAxisHeight  = 30
	minRankWidth    = 300
	groupBarSpacing = 8
)

// rankDiagram has a row for each algorithm, best first, and beside them a bar
// for each group that the tests cannot tell apart.
type rankDiagram struct {
	rows                  []rankedSeries
	groups                []rowRange
	inOneColumn           bool
	labelWidth, barsWidth vg.Length
}

type rankedSeries struct {
	series
	rank float64
}

// rowRange includes both its ends.
type rowRange struct{ first, last int }

// meanRanks takes the place of the algorithm that all were tested against, or -1.
func meanRanks(comparison *analysis.Comparison, all []series, control int, alpha float64) Figure {
	order := comparison.Friedman.BestFirst()
	groups := alikeGroups(comparison.Pairs, order, alpha)
	if control >= 0 {
		groups = likeControl(comparison.Pairs, order, control, alpha)
	}
	d := rankDiagram{
		groups:      groups,
		inOneColumn: control >= 0,
		labelWidth:  widestName(all) + 14,
		barsWidth:   40 + groupBarSpacing*vg.Length(len(groups)),
	}
	for _, i := range order {
		d.rows = append(d.rows, rankedSeries{series: all[i], rank: comparison.Friedman.MeanRanks[i]})
	}

	return Figure{
		width:  max(pageWidth, d.labelWidth+d.barsWidth+minRankWidth),
		height: 2*margin + rankAxisHeight + rowHeight*vg.Length(len(all)),
		draw:   d.draw,
	}
}

func (d rankDiagram) draw(c draw.Canvas) {
	lastRank := len(d.rows)
	axisWidth := c.Size().X - d.labelWidth - d.barsWidth
	toX := func(rank float64) vg.Length {
		return c.Min.X + d.labelWidth + axisWidth*vg.Length((rank-1)/float64(lastRank-1))
	}
	toY := func(row int) vg.Length { return c.Max.Y - rowHeight*(vg.Length(row)+0.5) }

	axisY := c.Min.Y + rankAxisHeight
	for rank := 1; rank <= lastRank; rank++ {
		x := toX(float64(rank))
		c.StrokeLine2(solid(lightGrey, 0.7), x, axisY, x, c.Max.Y)
		write(c, centredText, x, axisY-8, strconv.Itoa(rank))
	}
	write(c, centredText, toX(float64(lastRank+1)/2), c.Min.Y+6, "mean rank")

	for row, s := range d.rows {
		dot := vg.Point{X: toX(s.rank), Y: toY(row)}
		write(c, rightText, toX(1)-10, dot.Y, s.name)
		c.StrokeLine2(solid(s.line.Color, 1), toX(1), dot.Y, dot.X, dot.Y)
		c.DrawGlyph(draw.GlyphStyle{Color: s.line.Color, Radius: 4, Shape: draw.CircleGlyph{}}, dot)
		write(c, leftText, dot.X+7, dot.Y, fmt.Sprintf("%.2f", s.rank))
	}

	for i, group := range d.groups {
		x := c.Max.X - groupBarSpacing*vg.Length(len(d.groups)-i)
		if d.inOneColumn {
			x = c.Max.X - d.barsWidth + 40
		}
		fill(c, nearBlack, box(x, toY(group.last)-4, x+3, toY(group.first)+4))
	}
}

// likeControl returns the control's row, and each that does not differ from it significantly.
func likeControl(pairs []analysis.Pair, order []int, control int, alpha float64) (rows []rowRange) {
	for row, place := range order {
		isAlike := func(pair analysis.Pair) bool { return pair.B == place && !pair.Significant(alpha) }
		if place == control || slices.ContainsFunc(pairs, isAlike) {
			rows = append(rows, rowRange{first: row, last: row})
		}
	}
	return rows
}

// alikeGroups returns each longest stretch of rows in which no two differ significantly.
// order gives each row's algorithm.
func alikeGroups(pairs []analysis.Pair, order []int, alpha float64) []rowRange {
	type algorithms struct{ a, b int }
	differ := map[algorithms]bool{}
	for _, pair := range pairs {
		differ[algorithms{a: pair.A, b: pair.B}] = pair.Significant(alpha)
		differ[algorithms{a: pair.B, b: pair.A}] = pair.Significant(alpha)
	}
	differsFromAny := func(a int, others []int) bool {
		return slices.ContainsFunc(others, func(b int) bool { return differ[algorithms{a: a, b: b}] })
	}

	var groups []rowRange
	coveredUpTo := 0
	for first := range order {
		last := first
		for last+1 < len(order) && !differsFromAny(order[last+1], order[first:last+1]) {
			last++
		}
		if last > first && last > coveredUpTo {
			groups = append(groups, rowRange{first: first, last: last})
			coveredUpTo = last
		}
	}
	return groups
}
