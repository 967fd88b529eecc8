package figure

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

const mostClasses = 100

func heatMap(r *analysis.Results, all []series) Figure {
	classes := r.Classes[:min(len(r.Classes), mostClasses)]
	var rowLabels, cellLabels []string
	var gaps []float64
	highest := 1.0
	for _, class := range classes {
		rowLabels = append(rowLabels, r.ClassLabel(class.ClassKey))
		for _, s := range all {
			m := analysis.Measure(class.Instances, s.column)
			label := table.Digits(math.Round(m.Gap*1000)/1000, 3).String()
			if m.Runs > 0 && m.Runs == m.ZeroRuns {
				label = fmt.Sprintf("%d of %d", m.Hits, m.Runs)
			}
			if gaps, cellLabels = append(gaps, m.Gap), append(cellLabels, label); m.Gap > highest {
				highest = m.Gap
			}
		}
	}
	if more := len(r.Classes) - len(classes); more > 0 {
		rowLabels = append(rowLabels, fmt.Sprintf("and %d more classes", more))
	}
	labelWidth, cellWidth := widest(rowLabels...)+8, max(40, widest(cellLabels...)+8)
	// Headings that do not fit above their columns are slanted.
	heading, headHeight, overhang := centre, rowHeight+4, vg.Length(0)
	if needed := widest(names(all)...) + 8; needed*vg.Length(len(all)) <= pageWidth-labelWidth {
		cellWidth = max(cellWidth, needed, min(70, (pageWidth-labelWidth)/vg.Length(len(all))))
	} else if needed > cellWidth {
		heading = left
		heading.Rotation, headHeight, overhang = math.Pi/4, needed*0.71+16, max(0, needed*0.71-cellWidth/2)
	}
	scale := gapScale{knee: 0.1}
	return Figure{
		width: 12 + labelWidth + cellWidth*vg.Length(len(all)) + overhang, height: 12 + headHeight + rowHeight*vg.Length(len(rowLabels)),
		draw: func(c draw.Canvas) {
			top := c.Max.Y - headHeight
			for row, label := range rowLabels {
				write(c, right, c.Min.X+labelWidth-6, top-rowHeight*(vg.Length(row)+0.5), label)
			}
			for i, s := range all {
				x := c.Min.X + labelWidth + cellWidth*vg.Length(i)
				write(c, heading, x+cellWidth/2, top+12, s.name)
				fill(c, s.line.Color, box(x+0.5, top+1.5, x+cellWidth-0.5, top+4))
				for row := range classes {
					y, gap, style, paint := top-rowHeight*vg.Length(row+1), gaps[row*len(all)+i], centre, color.Color(faint)
					if !math.IsNaN(gap) {
						level := scale.Normalize(0, highest, max(0, gap))
						if paint = shade(level); level > 0.6 {
							style.Color = white
						}
					}
					fill(c, paint, box(x+0.5, y+0.5, x+cellWidth-0.5, y+rowHeight-0.5))
					write(c, style, x+cellWidth/2, y+rowHeight/2, cellLabels[row*len(all)+i])
				}
			}
		},
	}
}

// shade runs from light to dark, so that it also reads in grey.
func shade(level float64) color.Color {
	stops := []color.RGBA{rgb(0xffffe5), rgb(0xfec44f), rgb(0xcc4c02), rgb(0x662506)}
	place := min(int(level*3), 2)
	blend := func(from, to uint8) uint8 {
		return uint8(float64(from) + (float64(to)-float64(from))*(level*3-float64(place)))
	}
	from, to := stops[place], stops[place+1]
	return color.RGBA{blend(from.R, to.R), blend(from.G, to.G), blend(from.B, to.B), 255}
}
