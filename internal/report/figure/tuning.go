package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/analysis/race"
	"github.com/wtgrid/wtgrid/internal/experiment/space"
)

const rankLabel = "rank (%)"

// Course draws each setting of a race from when it joined until it was dropped.
func Course(r *race.Race) Figure {
	p := newPlot("runs", rankLabel)
	runs := float64(len(r.Runs))
	var failed plotter.XYs
	for _, c := range r.Candidates {
		from := plotter.XY{X: float64(c.Joined), Y: r.RankOf(c).Mean}
		if c.Failed {
			failed = append(failed, plotter.XY{X: from.X, Y: 100})
			continue
		}
		to := plotter.XY{X: cmp.Or(float64(c.Dropped), runs), Y: from.Y}
		p.Add(&plotter.Line{XYs: plotter.XYs{from, to}, LineStyle: solid(translucent(grey, 0.5), 0.6)})
	}
	cross := draw.GlyphStyle{Color: vermilion, Radius: 2.5, Shape: draw.CrossGlyph{}}
	p.Add(&plotter.Scatter{XYs: failed, GlyphStyle: cross})

	var leads plotter.XYs
	for _, lead := range r.Leaders {
		leads = append(leads, plotter.XY{X: float64(lead.Runs), Y: r.RankOf(r.Candidates[lead.Candidate]).Mean})
	}
	p.Add(&plotter.Line{XYs: leads, LineStyle: solid(blue, 2), StepStyle: plotter.PostStep})
	p.X.Min, p.X.Max = 0, runs
	usePercentScale(&p.Y, 100)

	return Figure{
		Name: "race",
		Caption: "The course of the race; lower is better. A grey line is a setting, at its final rank, from when it " +
			"joined until it was clearly behind. The blue line follows the leader. A cross is a setting that failed.",
		width:  pageWidth,
		height: 300,
		draw:   func(c draw.Canvas) { p.Draw(draw.Crop(c, 0, -margin, 0, 0)) },
	}
}

// Effects draws how the winner would fare if one of its parameters had another value, for the most important ones.
func Effects(r *race.Race, importance []float64) Figure {
	const mostPanels, perRow, panelHeight = 12, 3, 135
	winner := r.Leader()
	var places []int
	for place := range importance {
		if winner.Setting.IsActive(place) {
			places = append(places, place)
		}
	}
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(importance[b], importance[a]) })

	var panels []*plot.Plot
	for _, place := range places {
		if effects := r.Effects(winner, place); len(effects) > 1 && len(panels) < mostPanels {
			parameter := r.Space().Parameters[place]
			label := fmt.Sprintf("%s (%.0f%%)", shorten(parameter.Name, 24), importance[place])
			panels = append(panels, effectPanel(label, parameter, effects, winner.Setting[place]))
		}
	}
	if panels == nil {
		return Figure{Name: "effects", Caption: "Effects: not drawn, since no parameter of the winner can vary."}
	}

	tiles := draw.Tiles{Cols: perRow, Rows: (len(panels) + perRow - 1) / perRow, PadX: 16, PadY: 10, PadRight: 8}
	return Figure{
		Name: "effects",
		Caption: "The winner's expected rank if one parameter had another value, with a 95% band; lower is better. " +
			"The dot is the chosen value, and the parameter's importance follows its name.",
		width:  pageWidth * 1.2,
		height: panelHeight * vg.Length(tiles.Rows),
		draw: func(c draw.Canvas) {
			for i, p := range panels {
				p.Draw(tiles.At(c, i%perRow, i/perRow))
			}
		},
	}
}

func effectPanel(label string, parameter *space.Parameter, effects []race.Effect, chosen float64) *plot.Plot {
	p := newPlot(label, rankLabel)
	var means, lows, highs plotter.XYs
	for _, e := range effects {
		means = append(means, plotter.XY{X: e.Share, Y: e.Mean})
		lows = append(lows, plotter.XY{X: e.Share, Y: e.Low})
		highs = append(highs, plotter.XY{X: e.Share, Y: e.High})
	}
	if parameter.Kind == space.Categorical {
		for i := range effects {
			wide := solid(translucent(blue, bandOpacity), 6)
			p.Add(&plotter.Line{XYs: plotter.XYs{lows[i], highs[i]}, LineStyle: wide})
		}
		point := draw.GlyphStyle{Color: blue, Radius: 2, Shape: draw.CircleGlyph{}}
		p.Add(&plotter.Scatter{XYs: means, GlyphStyle: point})
	} else {
		p.Add(band(lows, highs, blue), &plotter.Line{XYs: means, LineStyle: solid(blue, 1.4)})
	}

	nearest := slices.MinFunc(effects, func(a, b race.Effect) int {
		return cmp.Compare(math.Abs(a.Value-chosen), math.Abs(b.Value-chosen))
	})
	dot := draw.GlyphStyle{Color: vermilion, Radius: 3.2, Shape: draw.CircleGlyph{}}
	p.Add(&plotter.Scatter{XYs: plotter.XYs{{X: nearest.Share, Y: nearest.Mean}}, GlyphStyle: dot})

	p.X.Min, p.X.Max = 0, 1
	p.X.Tick.Marker = valueTicks(parameter, effects)
	usePercentScale(&p.Y, 100)
	return p
}

// valueTicks labels every choice if there are few, and else the ends and the middle.
func valueTicks(parameter *space.Parameter, effects []race.Effect) (ticks plot.ConstantTicks) {
	const mostTicks, lettersInAll = 7, 32
	if len(effects) > mostTicks {
		middle := max(slices.IndexFunc(effects, func(e race.Effect) bool { return e.Share >= 0.5 }), 0)
		effects = []race.Effect{effects[0], effects[middle], effects[len(effects)-1]}
	}
	var texts []string
	for _, e := range effects {
		texts = append(texts, parameter.Text(e.Value))
	}
	for i, label := range distinctLabels(texts, lettersInAll/len(effects)) {
		ticks = append(ticks, plot.Tick{Value: effects[i].Share, Label: label})
	}
	return ticks
}
