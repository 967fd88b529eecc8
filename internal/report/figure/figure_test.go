package figure

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/analysis/analysistest"
	"github.com/wtgrid/wtgrid/internal/report/plan"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// labels returns a figure's texts in the order of drawing, with bars between. It fails unless the SVG is well-formed.
func labels(t *testing.T, figure Figure) string {
	t.Helper()
	var svg strings.Builder
	Check(t, figure.WriteSVG(&svg))

	var texts []string
	decoder := xml.NewDecoder(strings.NewReader(svg.String()))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return strings.Join(texts, "|")
		}
		Check(t, err)
		if text, ok := token.(xml.CharData); ok && strings.TrimSpace(string(text)) != "" {
			texts = append(texts, string(text))
		}
	}
}

func figuresByName(t *testing.T, r *analysis.Results, columns []int) map[string]Figure {
	t.Helper()
	comparison, _ := r.Compare(columns) // the figures do without one
	byName := map[string]Figure{}
	for _, figure := range Must(ForResults(r, columns, comparison, 0.05))(t) {
		byName[figure.Name] = figure
	}
	return byName
}

func TestFiguresShowTheResults(t *testing.T) {
	figures := figuresByName(t, analysistest.Small(t).Load(t), []int{0, 1})
	Equal(t, "figures", len(figures), 7)
	for _, figure := range figures {
		Contains(t, labels(t, figure), "b(k=1)")
	}

	// The gaps of a's runs are 0, 20; -10, -10; 0, 50. Those of b's are 0, 50; 20, 0; none.
	const classes = "τ 0.3, R 0, η 0|τ 0.6, R 0, η 0|3 jobs"
	const tilesAndScale = "|a|10|-10|25|b(k=1)|25|10|-|mean gap (%)|0|0.1|1|10"
	Equal(t, "heat map", labels(t, figures["gap-by-class"]), classes+tilesAndScale)
	// On the three finished instances, a's ranks are 1, 2, 1.
	Equal(t, "ranks", labels(t, figures["ranks"]), "1|2|mean rank|a|1.33|b(k=1)|1.67")
	Contains(t, figures["gap-boxes"].Caption, "Over the 2 finished instances whose reference is not 0.")
	Contains(t, figures["performance-profile"].Caption, "Over the 3 finished instances.")

	var pdf strings.Builder
	Check(t, figures["gap-by-class"].WritePDF(&pdf))
	Contains(t, pdf.String(), "%PDF-", "/FontFile2", "%%EOF")
}

func TestWhatCannotBeDrawnSaysWhy(t *testing.T) {
	r := analysistest.Small(t).Load(t)
	figures := figuresByName(t, r, nil)
	for name, figure := range figures {
		Equal(t, name+" is empty", figure.Empty(), true)
	}
	Equal(t, "caption", figures["ranks"].Caption, "Mean ranks: not drawn, since there are no tests.")
	Contains(t, figures["gap-by-class"].Caption, "there are no results")
	Contains(t, figures["convergence"].Caption, "no instance has been finished")

	// Only i1, whose reference is 0, has results.
	source := analysistest.Small(t)
	source.Stored = source.Stored[4:8]
	figures = figuresByName(t, source.Load(t), []int{0, 1})
	Contains(t, figures["gap-boxes"].Caption, "every reference is 0")
	Contains(t, labels(t, figures["gap-by-class"]), "|a|1 of 2|", "|b(k=1)|2 of 2|")
}

func TestAnAlgorithmKeepsItsColourUnderAFilter(t *testing.T) {
	r := Must(analysis.Load(analysistest.Small(t), analysis.Filter{Algorithms: []string{"b"}}))(t)
	Equal(t, "b has the second colour", seriesOf(r, r.Columns())[0].line.Color == palette[1], true)
}

func TestProfileByHand(t *testing.T) {
	// The means of a are 110, 2, 45, and those of b 125, 0, 55.
	r := analysistest.Small(t).Load(t)
	distances, furthest := distancesFromBest(r.Instances[:3], seriesOf(r, r.Columns()))
	Equal(t, "distances", fmt.Sprintf("%.1f", distances), "[[0.0 0.0] [0.0 13.6 22.2]]")
	Equal(t, "furthest", fmt.Sprintf("%.1f", furthest), "22.2")

	steps := profileSteps([]float64{0, 5, 5}, 4, 10)
	Equal(t, "steps", fmt.Sprint(steps), "[{0 25} {5 75} {10 75}]")
}

func TestBarsJoinWhatDoesNotDiffer(t *testing.T) {
	// The first row differs from the third and fourth, and the last from all.
	order := []int{4, 0, 1, 2, 3}
	pairs := []analysis.Pair{
		{A: 0, B: 4, Test: analysis.Test{Adjusted: 0.05}},
		{A: 1, B: 4, Test: analysis.Test{Adjusted: 0.01}},
		{A: 2, B: 4, Test: analysis.Test{Adjusted: 0.01}},
		{A: 0, B: 3, Test: analysis.Test{Adjusted: 0.01}},
		{A: 1, B: 3, Test: analysis.Test{Adjusted: 0.01}},
		{A: 2, B: 3, Test: analysis.Test{Adjusted: 0.01}},
		{A: 3, B: 4, Test: analysis.Test{Adjusted: 0.01}},
	}
	Equal(t, "groups", fmt.Sprint(alikeGroups(pairs, order, 0.05)), "[{0 1} {1 3}]")
}

func TestScalesHaveRoundTicks(t *testing.T) {
	for want, use := range map[string]func(*plot.Axis){
		"-1 -0.1 0 0.1 1 10 100": func(axis *plot.Axis) { useGapScale(axis, -3, 40) },
		"1 10 100":               func(axis *plot.Axis) { useGapScale(axis, 2, 40) },
		"0.001 0.01 0.1":         func(axis *plot.Axis) { useTimeScale(axis, 0.004, 0.5) },
		"0.01 0.1":               func(axis *plot.Axis) { useTimeScale(axis, 0.2, 0.5) },
		"0 5 10 15 20 25":        func(axis *plot.Axis) { usePercentScale(axis, 12) },
	} {
		var axis plot.Axis
		use(&axis)
		var values []float64
		for _, tick := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
			values = append(values, tick.Value)
		}
		slices.Sort(values)
		Equal(t, "ticks", fmt.Sprint(values), "["+want+"]")
	}
}

func TestShortenKeepsBothEnds(t *testing.T) {
	Equal(t, "short", shorten("abcdef", 6), "abcdef")
	Equal(t, "long", shorten("abcdefg", 6), "ab…efg")
	Equal(t, "unprintable", shorten("a\nb\uffff", 6), "a b\ufffd")
}

func TestLabelsAlwaysDiffer(t *testing.T) {
	for _, c := range []struct{ names, want string }{
		{"a(k=1,same=2) a(k=2,same=2)", "a(k=1,same=2) a(k=2,same=2)"},
		{"a(population=10,k=1,restarts=100) a(population=10,k=2,restarts=100)", "a(…,k=1,…) a(…,k=2,…)"},
		{"a(crossover=ox,rate_of=1) a(crossover=cx,rate_of=0) b", "a(cro=ox,rat_of=1) a(cro=cx,rat_of=0) b"},
		{"the-long-one-1-its-middle the-long-one-2-its-middle", "the-long-…its-middle #1 the-long-…its-middle #2"},
		{"a\uffff a\ufffe", "a\ufffd #1 a\ufffd #2"},
	} {
		Equal(t, c.names, strings.Join(distinctLabels(strings.Fields(c.names), 20), " "), c.want)
	}
}

func TestGanttNamesTheJobsAndCutsOffFarDueDates(t *testing.T) {
	in := Must(problem.New(problem.Data{
		Processing:   []int64{30, 50},
		Weights:      []int64{1, 1},
		Due:          []int64{10, 9000},
		JobNames:     []string{"<cut>", "weld"},
		TimeDecimals: 1,
	}))(t)
	p := Must(plan.New(in, []int{1, 0}, format.Options{}, format.Details{}))(t)
	Contains(t, labels(t, Gantt(p, "a & b")), "a & b|", "|on time|late|due date", "weld|<cut>")

	Equal(t, "the axis ends soon after the last job, at 8", newTimeAxis(p, p.Jobs).to < 9, true)
}

func TestGanttOnACalendarShadesPausesAndCutsBarsAtThem(t *testing.T) {
	options := format.Options{Start: "2027-01-08 20:00", Shifts: []string{"Mon-Fri 06:00-22:00"}}
	var details format.Details
	options.Found = func(found format.Details) { details = found }
	const file = "job,family,p (h),due,release\nA,red,3,2027-01-08,\nB,blue,1,2027-01-11,2027-01-11 09:00\n"
	in := Must(format.Parse("f", []byte(file), options))(t)[0]
	p := Must(plan.New(in, []int{0, 1}, options, details))(t)
	Contains(t, labels(t, Gantt(p, "")), "|release date|no work|blue|red|", "Sat 9 Jan", "A · red|B · blue")

	axis := newTimeAxis(p, p.Jobs)
	inHours := func(intervals []interval) (text string) {
		for _, i := range intervals {
			text += fmt.Sprintf("%v-%v ", (i.from-axis.start)/3600, (i.to-axis.start)/3600)
		}
		return text
	}
	Equal(t, "the weekend", inHours(axis.pauses()[:1]), "2-58 ")
	Equal(t, "A's bars", inHours(axis.work(0, 3)), "0-2 58-59 ")
}
