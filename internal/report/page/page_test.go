package page

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/wtgrid/wtgrid/internal/report/table"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// firstRows keeps some of five rows, of which the second starts a group and has the best gap.
func firstRows(t *testing.T, most int) Table {
	t.Helper()
	row := func(name string, gap float64) []table.Cell {
		cell := table.Float(gap, 1)
		cell.Best = gap == 0
		return []table.Cell{table.Text(name), table.Text("2 0 1"), cell}
	}
	rows := [][]table.Cell{row("<b>", 1.26), nil, row("c", 0), row("d", 3), nil, row("e", 4), row("f", 5)}
	return Must(NewTable(table.Table{
		Title:   "gaps",
		Columns: []table.Column{{Name: "name", IsText: true}, {Name: "sequence", Bulky: true}, {Name: "mean_gap"}},
		Rows:    table.Fixed(rows),
		Notes:   []string{"a & b"},
	}, most))(t)
}

func TestATableKeepsItsFirstRowsWithoutBulk(t *testing.T) {
	view := firstRows(t, 3)
	Equal(t, "rows", fmt.Sprint(view.Rows), "[{[<b> 1.3] false} {[c 0.0] true} {[d 3.0] false}]")
	Equal(t, "rows not shown", view.More, 2)
	Equal(t, "columns", len(view.Columns), 2)
}

func TestTheReportEscapesAllButItsFigures(t *testing.T) {
	report := Report{
		Name:     "<x>",
		Source:   "name: <x>",
		Warnings: []string{"<unfinished>"},
		Summary:  []Table{firstRows(t, 2)},
		Figures:  []Figure{{Base: "figures/f", Caption: "Drawn.", SVG: "<svg></svg>"}, {Caption: "Not drawn."}},
		Files:    []string{"tables/runs.csv"},
	}
	var html strings.Builder
	Check(t, report.Write(&html))

	Contains(t, html.String(),
		"<h1>&lt;x&gt;</h1>",
		"<pre>name: &lt;x&gt;</pre>",
		`<p class="warning">&lt;unfinished&gt;</p>`,
		`<tr><th class="text">name</th><th>mean gap</th></tr>`,
		`<tr><td class="text">&lt;b&gt;</td><td>1.3</td></tr>`,
		`<tr class="group"><td class="text">c</td><td><strong>0.0</strong></td></tr>`,
		"3 more rows are not shown here.",
		`<p class="note">a &amp; b</p>`,
		"<figure><svg></svg>",
		`<a href="figures/f.pdf">`,
		"<figcaption>Not drawn.</figcaption>",
		"No run is better than a published or best known value.",
		`<a href="tables/runs.csv">`,
	)
	Equal(t, "the page refers to another site", strings.Contains(html.String(), "://"), false)
}

func TestTheLivePageHoldsThePartThatChanges(t *testing.T) {
	live := Live{
		Experiments: []Experiment{{Name: "a&b", State: "running", Total: 10, Done: 4, Failed: 1, Left: time.Minute}},
		Selected:    "a&b",
		Tables:      []string{"runs"},
	}
	var whole, part strings.Builder
	Check(t, live.Write(&whole, true))
	Check(t, live.Write(&part, false))

	Contains(t, whole.String(), "<!doctype html>", `<main id="state">`+part.String()+"</main>")
	Contains(t, part.String(),
		`<a href="?name=a%26b">a&amp;b</a>: running`,
		`<progress value="4" max="10"`,
		`<span class="failed">1 failed</span>`,
		"about 1m0s left",
		"No worker is connected.",
		`href="export?name=a%26b&amp;table=runs&amp;format=csv"`,
	)
}
