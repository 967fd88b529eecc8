package figure

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/analysis"
)

// rankDiagram has a row for each algorithm, best first, and beside them a bar for each group that the tests cannot tell apart.
func rankDiagram(comparison *analysis.Comparison, all []series, alpha float64) Figure {
	ranks, order := comparison.Friedman.MeanRanks, make([]int, len(all))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	groups := alikeGroups(comparison, order, alpha)
	const barSpacing, axisHeight = 8, 30
	labelWidth, barsWidth := widest(names(all)...)+14, 40+barSpacing*vg.Length(len(groups))
	return Figure{width: max(pageWidth, labelWidth+barsWidth+300), height: 12 + axisHeight + rowHeight*vg.Length(len(all)), draw: func(c draw.Canvas) {
		toX := func(rank float64) vg.Length {
			return c.Min.X + labelWidth + (c.Size().X-labelWidth-barsWidth)*vg.Length((rank-1)/float64(len(all)-1))
		}
		toY := func(row int) vg.Length { return c.Max.Y - rowHeight*(vg.Length(row)+0.5) }
		for rank := 1; rank <= len(all); rank++ {
			c.StrokeLine2(draw.LineStyle{Color: faint, Width: 0.7}, toX(float64(rank)), c.Min.Y+axisHeight, toX(float64(rank)), c.Max.Y)
			write(c, centre, toX(float64(rank)), c.Min.Y+axisHeight-8, fmt.Sprint(rank))
		}
		write(c, centre, toX(float64(len(all)+1)/2), c.Min.Y+6, "mean rank")
		for row, i := range order {
			x, y := toX(ranks[i]), toY(row)
			write(c, right, toX(1)-10, y, all[i].name)
			c.StrokeLine2(draw.LineStyle{Color: all[i].line.Color, Width: 1}, toX(1), y, x, y)
			c.DrawGlyph(draw.GlyphStyle{Color: all[i].line.Color, Radius: 4, Shape: draw.CircleGlyph{}}, vg.Point{X: x, Y: y})
			write(c, left, x+7, y, fmt.Sprintf("%.2f", ranks[i]))
		}
		for i, group := range groups {
			x := c.Max.X - barSpacing*vg.Length(len(groups)-i)
			fill(c, ink, box(x, toY(group[1])-4, x+3, toY(group[0])+4))
		}
	}}
}

// alikeGroups returns the first and last row of each longest stretch in which no two differ significantly.
func alikeGroups(comparison *analysis.Comparison, order []int, alpha float64) (groups [][2]int) {
	differ := map[[2]int]bool{}
	for _, pair := range comparison.Pairs {
		differ[[2]int{pair.A, pair.B}], differ[[2]int{pair.B, pair.A}] = pair.Adjusted < alpha, pair.Adjusted < alpha
	}
	for first := range order {
		last := first
		for last+1 < len(order) && !slices.ContainsFunc(order[first:last+1], func(i int) bool { return differ[[2]int{i, order[last+1]}] }) {
			last++
		}
		if last > first && (groups == nil || last > groups[len(groups)-1][1]) {
			groups = append(groups, [2]int{first, last})
		}
	}
	return groups
}
